"""What the searches of an extended model share: the user's rules, the problem as an oracle, and the best so far."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats, Ragged, zeros
from survinet.models.opened.rules import Rules
from survinet.solvers.clock import Clock, Halted
from survinet.solvers.cuts import Cuts
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.settings import Settings


class Solution(NamedTuple):
    """Decisions that have passed the problem's own check, and the fields of a result that show them."""

    decisions: Floats
    fields: Callable[[], dict[str, Any]]


class Oracle(ABC):
    """A problem without the user's rules. ``prices`` are its own objective on the decisions, where it is linear.

    Each decision in ``split`` is the sum of two directions, which follow the decisions in the columns of a cut.
    """

    prices: Floats | None
    split = zeros(0)

    @abstractmethod
    def decisions_of(self, solution: Any) -> Floats:
        """Those of anything that :func:`survinet.check` takes."""

    @abstractmethod
    def solution(self, decisions: Floats) -> Solution | None:
        """None where they fail the problem's check."""

    def open(self) -> None:  # noqa: B027 - only some have anything to do
        """Get ready. May raise InfeasibleError."""

    def cuts(self, decisions: Floats, directions: Floats) -> Cuts:
        """Rows that all solutions satisfy and this point does not."""
        return Cuts.none()

    def repaired(self, decisions: Floats) -> Floats | None:
        """Decisions near these that are likely to be a solution."""
        return None

    def leaner(self, decisions: Floats) -> Iterator[Floats]:
        """The same decisions, each time without one thing that may be spare."""
        return iter(())


class Found(NamedTuple):
    point: Floats
    solution: Solution


@dataclass(frozen=True)
class Job:
    """A bound that is proven here need hold only for what beats the incumbent, so an infinite one ends the search."""

    rules: Rules
    oracle: Oracle
    settings: Settings
    clock: Clock
    incumbent: Incumbent[Found]

    def checkpoint(self) -> None:
        if self.clock.halt[0] or not self.clock.remaining:
            raise Halted

    def guess(self, decisions: Floats | None) -> str | None:
        """Offer decisions that were made without regard to the rules. Returns what is wrong with them."""
        solution = None if decisions is None else self.oracle.solution(decisions)
        if solution is None:
            return "it does not hold"
        point = self.rules.guess(solution.decisions)
        if breach := self.rules.breach(point):
            return f"it does not meet {breach.name}"
        value = self.rules.value(point)
        self.incumbent.offer(Found(point, solution), value)
        return "the objective has a variable with no value" if np.isnan(value) else None

    def with_decisions(self, point: Floats, solution: Solution) -> Floats:
        return np.append(solution.decisions, point[self.rules.decisions :])

    def take(self, point: Floats, solution: Solution) -> Cuts:
        """Offer a solver's point. Returns a row that rules it out and nothing better, where there is one.

        A solver may miss a rule by its tolerance, or a better point by its rounding. Where the variables concerned are
        binary, that row settles the doubt.
        """
        point = self.with_decisions(point, solution)
        breach = self.rules.breach(point)
        if breach is None:
            self.incumbent.offer(Found(point, solution), self.rules.value(point))
        variables = self.rules.in_objective if breach is None else breach.variables
        if len(variables) and self.rules.are_binary(variables):
            chosen = point[variables]
            return Cuts(np.array([1.0 - chosen.sum()]), Ragged.of([variables]), 1.0 - 2.0 * chosen)
        if breach:
            raise SolverError(f"its solution does not meet {breach.name} once whole numbers are rounded")
        return Cuts.none()

    def pruned(self, found: Found) -> Found:
        """The solution without anything that both the problem and the rules can do without at no loss."""
        while leaner := next(self._leaner(found), None):
            found = leaner
        return found

    def _leaner(self, found: Found) -> Iterator[Found]:
        rules, value = self.rules, self.rules.value(found.point)
        for decisions in self.oracle.leaner(found.solution.decisions):
            point = np.append(decisions, found.point[rules.decisions :])
            if rules.value(point) <= value and not rules.breach(point) and (leaner := self.oracle.solution(decisions)):
                yield Found(point, leaner)
