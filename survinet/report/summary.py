"""A result in one screen of text, with the verdict first."""

from typing import Any

from survinet.errors import counted
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult
from survinet.models.result import Status
from survinet.report.comparison import comparison_summary
from survinet.report.wording import aligned, amount, percent, printable
from survinet.studies.comparison import Comparison

_SCREEN, _FEWEST_LINKS = 23, 3
_MOST_PAIRS = 5
_SHARES = ("premium", "local_search_saving")


def summary(result: DesignResult | Comparison, problem: DesignProblem | None = None) -> str:
    """The text that the command prints. With the problem, it also says what was asked."""
    if isinstance(result, Comparison):
        return comparison_summary(result)
    blocks = [[printable(_verdict(result))], aligned(_facts(result, problem))]
    if others := result.violations[1:]:  # the first is in the verdict
        blocks.append(["Also short of paths:", *_some([f"  {printable(one)}" for one in others], _MOST_PAIRS)])
    if result.lowered:
        lines = [
            printable(f"  {a} to {'the supplies' if b is None else b}: {paths} instead of {required}")
            for a, b, required, paths in result.lowered[:_MOST_PAIRS]
        ]
        title = f"Best effort lowered {counted(len(result.lowered), 'requirement')}:"
        blocks.append([title, *_some(lines, _MOST_PAIRS, len(result.lowered))])
    blocks += _details(result.details)
    new = [link for link in result.links if not link.built]
    if new and result.method != "check":
        most = max(_FEWEST_LINKS, _SCREEN - sum(len(block) + 1 for block in blocks) - 2)
        rows = [(link.id, link.source, link.target, amount(link.cost)) for link in new[:most]]
        blocks.append(_some(aligned([("id", "from", "to", "cost"), *rows], numeric=1), most + 1, len(new) + 1))
    if result.certificate is not None:
        lines = [printable("  " + " > ".join(map(str, path.nodes))) for path in result.certificate]
        blocks.append([f"Certificate, {counted(len(lines), 'disjoint path')}:", *lines])
    return "\n\n".join("\n".join(block) for block in blocks)


def _verdict(result: DesignResult) -> str:
    if result.status == Status.OPTIMAL:
        return f"Optimal: the design costs {amount(result.objective)}, and none is cheaper."
    if result.status == Status.FEASIBLE:
        stopped = " (interrupted)" if result.interrupted else ""
        saving = f"a better one saves {percent(result.gap)} at most"
        return f"Feasible{stopped}: the design costs {amount(result.objective)}; {saving}."
    if result.status == Status.UNKNOWN and result.method == "bound":
        return f"Bound: no design costs less than {amount(result.bound)}."
    return f"{result.status.title()}: {result.reason}"


def _facts(result: DesignResult, problem: DesignProblem | None) -> list[tuple[str, str]]:
    facts = []
    if problem is not None:
        network = problem.network
        size = f"{counted(len(network.nodes), 'node')}, {counted(network.link_count, 'link')} to choose from"
        facts += [("network", f"{network.source}: {size}"), ("required", problem.description)]
    if result.objective is not None:
        built = sum(link.built for link in result.links)
        facts.append(
            ("design", counted(len(result.links) - built, "new link") + (f", {built:,} built" if built else ""))
        )
    if result.bound is not None:
        facts.append(("bound", amount(result.bound) + ("" if result.gap is None else f" (gap {percent(result.gap)})")))
    return [*facts, ("status", f"{result.status}, by {result.method} in {result.seconds:.2f} s")]


def _details(details: dict[str, Any]) -> list[list[str]]:
    """A method's own figures: the single ones in a block, and each list as a table."""

    def shown(name: str, value: object) -> str:
        if not isinstance(value, float):
            return (
                {True: "yes", False: "no"}[value] if isinstance(value, bool) else "-" if value is None else str(value)
            )
        return percent(value) if name in _SHARES else f"{value:.3f}" if name == "seconds" else amount(value)

    singles = [
        (name.replace("_", " "), shown(name, value)) for name, value in details.items() if not isinstance(value, list)
    ]
    blocks = [aligned(singles)] if singles else []
    for table in (value for value in details.values() if isinstance(value, list) and value):
        rows = [list(table[0]), *([shown(*cell) for cell in row.items()] for row in table[: _MOST_PAIRS + 1])]
        blocks.append(_some(aligned(rows, numeric=2), _MOST_PAIRS + 2, len(table) + 1))
    return blocks


def _some(lines: list[str], most: int, total: int | None = None) -> list[str]:
    hidden = (len(lines) if total is None else total) - most
    return lines[:most] + ([f"  ... and {hidden:,} more (-o or --json gives all)"] if hidden > 0 else [])
