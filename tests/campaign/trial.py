"""One solve, what an oracle knows of its optimum, and the judgement of the result."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import survinet as sn

TIME_LIMIT = 30
FALSE_CLAIM, CRASH, UNPROVEN = "false claim", "crash", "unproven"


@dataclass
class Trial:
    """``high`` is the optimum, and ``low`` the same with all that the check's tolerances allow.

    Either is infinite where there is no solution. ``error`` is the oracle's own, in the objective's unit. ``value`` is
    the oracle's objective for a result's solution, which is infinite where that does not hold. A solve that
    ``must_prove`` ends optimal or infeasible. One that ``may_excuse`` itself can claim less, with a note on why.
    """

    description: str
    model: object
    options: dict
    low: float
    high: float
    error: float = 0.0
    value: Callable[[sn.Result], float] | None = None
    must_prove: bool = True
    may_excuse: bool = False

    def solve(self):
        return sn.solve(self.model, time_limit=TIME_LIMIT, **self.options)

    def fault(self, result):
        """The kind of what is wrong with the result and the words for it, or None."""
        figures = f"{result.status.value} {result.objective}, bound {result.bound}, for {self.low}..{self.high}"
        if lie := self._lie(result):
            return FALSE_CLAIM, f"{lie}: {figures}"
        is_proven = result.status in ("optimal", "infeasible")
        is_excused = self.may_excuse and any("proof" in note or "gave up" in note for note in result.notes)
        if self.must_prove and not is_proven and not is_excused:
            return UNPROVEN, f"{figures} {result.notes}"
        return None

    def _lie(self, result):
        objective, error = result.objective, self.error
        if result.status == "infeasible" and self.high < math.inf:
            return "there is a solution"
        if result.bound is not None and result.bound > self.high + error:
            return "the bound is above the optimum"
        if objective is None:
            return None
        if objective < self.low - error:
            return "the objective is below the optimum"
        if self.value and not math.isclose(objective, self.value(result), rel_tol=1e-6, abs_tol=error):
            return f"the solution is worth {self.value(result)}"
        if result.status == "optimal" and objective > self.high + 1e-6 * abs(objective) + error:
            return "there is a better solution"
        return None
