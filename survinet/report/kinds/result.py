"""What the results of all kinds show alike: one screen of text, with the verdict first."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

from survinet.models.result import Result, Status
from survinet.report.text.summary import FEW, Block, Summary, some
from survinet.report.text.wording import aligned, amount, percent, printable
from survinet.report.view import View

R = TypeVar("R", bound=Result)

_SCREEN, _FEWEST_ROWS = 23, 4
_SHARES = ("premium", "local_search_saving")


class Parts(NamedTuple):
    """What one kind of result adds to the summary.

    ``table`` has a header and ``numeric`` columns of numbers, and is cut to fit the screen. ``asked`` is what the
    user asked to see, and is not.
    """

    solution: str
    facts: list[tuple[str, str]]
    violations: Sequence[object]
    blocks: list[Block]
    table: list[tuple[object, ...]]
    numeric: int
    asked: Block


class ResultView(View[R]):
    def __init__(self, answer: R) -> None:
        super().__init__(answer)
        self.network = answer.posed.network if answer.posed else None
        self.history, self.notes, self.settings = answer.history, answer.notes, answer.settings

    @abstractmethod
    def parts(self) -> Parts: ...

    def summary(self) -> Summary:
        result, parts, blocks = self.answer, self.parts(), list[Block]()
        verdict, facts = printable(self.verdict(parts)), aligned(self._facts(parts))
        if others := parts.violations[1:]:  # the first is in the verdict
            blocks.append(["Also:", *some([f"  {printable(one)}" for one in others], FEW)])
        blocks += parts.blocks + _details(result.details)
        if len(parts.table) > 1 and result.method != "check":
            used = sum(len(block) + 1 for block in ([verdict], facts, *blocks))
            most = max(_FEWEST_ROWS, _SCREEN - used - 1)
            blocks.append(some(aligned(parts.table[:most], parts.numeric), most, len(parts.table)))
        return Summary(verdict, facts, [*blocks, parts.asked])

    def verdict(self, parts: Parts) -> str:
        result = self.answer
        if result.status == Status.OPTIMAL:
            return f"Optimal: {parts.solution}, and nothing does better."
        if result.status == Status.FEASIBLE:
            saving = "" if result.gap is None else f"; the optimum saves {percent(result.gap)} at most"
            return f"Feasible{' (interrupted)' * result.interrupted}: {parts.solution}{saving}."
        return f"{result.status.title()}: {result.reason}"

    def _facts(self, parts: Parts) -> list[tuple[str, str]]:
        result, facts = self.answer, []
        if problem := result.posed:
            facts += [*problem.account, ("required", problem.description)]
        if result.objective is not None:
            facts += parts.facts
        if result.bound is not None:
            gap = "" if result.gap is None else f" (gap {percent(result.gap)})"
            facts.append(("bound", amount(result.bound) + gap))
        status = ("status", f"{result.status}, by {result.method} in {result.seconds:.2f} s")
        return [*(fact for fact in facts if fact[1]), status]


def _details(details: Mapping[str, object]) -> list[Block]:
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
