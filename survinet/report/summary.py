"""A result in one screen of text, with the verdict first."""

import importlib
from typing import Any

from survinet.errors import counted
from survinet.models.inspection import Inspection
from survinet.models.problem import Problem
from survinet.models.result import Result, Status
from survinet.report.blocks import FEW, Block, Parts, some
from survinet.report.comparison import comparison_summary
from survinet.report.inspection import inspection_summary
from survinet.report.study import study_summary
from survinet.report.wording import aligned, amount, percent, printable
from survinet.studies.comparison import Comparison
from survinet.studies.table import Study

Answer = Result | Comparison | Inspection | Study

_SCREEN, _FEWEST_ROWS = 23, 4
_SHARES = ("premium", "local_search_saving")


def summary(result: Answer, problem: Problem[Any, Any] | None = None) -> str:
    """The text that the command prints. A result is described with its own problem, unless another is given."""
    if isinstance(result, Inspection):
        return inspection_summary(result)
    if isinstance(result, Comparison):
        return comparison_summary(result)
    if isinstance(result, Study):
        return study_summary(result)
    parts: Parts = importlib.import_module(f"survinet.report.{result.problem}").parts_of(result)
    blocks = [[printable(_verdict(result, parts))], aligned(_facts(result, parts, problem or result.posed))]
    if others := parts.violations[1:]:  # the first is in the verdict
        blocks.append(["Also:", *some([f"  {printable(one)}" for one in others], FEW)])
    blocks += parts.blocks + _details(result.details)
    if len(parts.table) > 1 and result.method != "check":
        most = max(_FEWEST_ROWS, _SCREEN - sum(len(block) + 1 for block in blocks) - 1)
        blocks.append(some(aligned(parts.table[:most], parts.numeric), most, len(parts.table)))
    return "\n\n".join("\n".join(block) for block in (*blocks, parts.asked) if block)


def _verdict(result: Result, parts: Parts) -> str:
    if result.status == Status.OPTIMAL:
        return f"Optimal: {parts.solution}, and nothing does better."
    if result.status == Status.FEASIBLE:
        saving = "" if result.gap is None else f"; the optimum saves {percent(result.gap)} at most"
        return f"Feasible{' (interrupted)' * result.interrupted}: {parts.solution}{saving}."
    if result.status == Status.UNKNOWN and result.method in ("bound", "lp-bounds"):
        return f"Bound: no design costs less than {amount(result.bound)}."
    return f"{result.status.title()}: {result.reason}"


def _facts(result: Result, parts: Parts, problem: Problem[Any, Any] | None) -> list[tuple[str, str]]:
    facts = []
    if problem is not None:
        network = problem.network
        size = f"{counted(len(network.nodes), 'node')}, {counted(network.link_count, 'link')}"
        measured = (
            [f"pairs of sites cost their {network.metric.description}"] if network.metric and network.all_pairs else []
        )
        understood = "; ".join((*network.understood, *measured))
        facts += [("network", f"{network.source}: {size}"), ("read as", understood), ("required", problem.description)]
    if result.objective is not None:
        facts += parts.facts
    if result.bound is not None:
        facts.append(("bound", amount(result.bound) + ("" if result.gap is None else f" (gap {percent(result.gap)})")))
    return [
        *(fact for fact in facts if fact[1]),
        ("status", f"{result.status}, by {result.method} in {result.seconds:.2f} s"),
    ]


def _details(details: dict[str, Any]) -> list[Block]:
    """A method's own figures: the single ones in a block, and each list as a table."""
    singles = [
        (name.replace("_", " "), _shown(name, one)) for name, one in details.items() if not isinstance(one, list)
    ]
    blocks = [aligned(singles)] if singles else []
    for table in (one for one in details.values() if isinstance(one, list) and one):
        rows = [list(table[0]), *([_shown(*cell) for cell in row.items()] for row in table[: FEW + 1])]
        blocks.append(some(aligned(rows, numeric=2), FEW + 2, len(table) + 1))
    return blocks


def _shown(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is not None and not isinstance(value, float):
        return str(value)
    return percent(value) if name in _SHARES else f"{value:.3f}" if name == "seconds" else amount(value)
