"""What the searches of a user model share: the side constraints, the problem as an oracle, and the best so far."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic

import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.user_models.side_constraints import SideConstraints
from survinet.solvers.backends.cuts import Conflict, Cuts
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.protocol import Run, S
from survinet.solvers.user_models.oracle import Oracle, Solution


@dataclass(frozen=True)
class Found(Generic[S]):
    """A value for each of the model's variables, and the problem's solution among them."""

    point: Floats
    solution: Solution[S]


@dataclass(frozen=True)
class ModelContext(Generic[S]):
    """``plain`` is a solution of the problem without its side constraints, and ``plain_bound`` a bound on that.

    ``doubt`` says why no solver's bound counts.
    """

    side: SideConstraints
    oracle: Oracle[S]
    run: Run[Found[S]]
    plain: S | None
    plain_bound: float | None
    doubt: str | None

    @property
    def incumbent(self) -> Incumbent[Found[S]]:
        return self.run.incumbent

    def guess(self, decisions: Floats | None) -> str | None:
        """Offer decisions that were made without regard to the side constraints. Returns what is wrong with them."""
        solution = None if decisions is None else self.oracle.solution(decisions)
        if solution is None:
            return "it does not hold"
        point = self.side.guess(solution.decisions)
        if breach := self.side.breach(point):
            return f"it does not meet {breach.name}"
        value = self.side.value(point)
        self.incumbent.offer(Found(point, solution), value)
        return "the objective has a variable with no value" if np.isnan(value) else None

    def with_decisions(self, point: Floats, solution: Solution[S]) -> Floats:
        return np.append(solution.decisions, point[self.side.decisions :])

    def cuts(self, point: Floats, directions: Floats) -> Cuts:
        """The oracle's. It numbers the directions from the last decision on, and a master from the last variable."""
        count = self.side.decisions
        cuts = self.oracle.cuts(point[:count], directions)
        items = cuts.columns.items
        return Cuts(cuts.rhs, cuts.columns._replace(items=items + (len(point) - count) * (items >= count)), cuts.values)

    def take(self, point: Floats, solution: Solution[S]) -> Conflict | None:
        """Offer a solver's point. Returns what must change for a better solution, as far as integers decide that.

        A solver may miss a side constraint by its tolerance, or a better point by its rounding.
        """
        side, point = self.side, self.with_decisions(point, solution)
        breach = side.breach(point)
        if breach is None:
            self.incumbent.offer(Found(point, solution), side.value(point))
        variables, ways = (side.in_objective, side.descent()) if breach is None else (breach.variables, breach.slopes)
        is_free = side.lower[variables] < side.upper[variables]
        variables, ways = variables[is_free], ways[is_free]
        if side.integer[variables].all():
            return Conflict(variables, point[variables], ways)
        variables = variables[side.integer[variables]]
        return Conflict(variables, point[variables], np.zeros(len(variables)), is_exact=False) if breach else None

    def pruned(self, found: Found[S]) -> Found[S]:
        """The solution without anything that both the problem and the side constraints can do without at no loss."""
        while leaner := next(self._leaner(found), None):
            found = leaner
        return found

    def _leaner(self, found: Found[S]) -> Iterator[Found[S]]:
        side, value = self.side, self.side.value(found.point)
        for decisions in self.oracle.leaner(found.solution.decisions):
            point = np.append(decisions, found.point[side.decisions :])
            if side.value(point) <= value and not side.breach(point) and (leaner := self.oracle.solution(decisions)):
                yield Found(point, leaner)
