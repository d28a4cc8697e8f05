"""The master LP of a cutting-plane method, on HiGHS: rows that come and go, and columns that are priced."""

import math

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Flags, Floats, Matrix, Ragged, totals, zeros
from survinet.models.scaling.objective import ObjectiveScale
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.backends.highs import LinearProgram
from survinet.solvers.lp.bound import column_terms, safe_sum
from survinet.solvers.runtime.clock import Clock

_SLACK = 1e-4


class RowAges:
    """A row is old once it was slack in ``patience`` solves in a row. The first ``lasting`` rows never are."""

    def __init__(self, patience: int) -> None:
        self.ages, self.lasting, self._patience = zeros(0), 0, patience
        self._objective, self._has_risen = -math.inf, False

    def add(self, count: int) -> None:
        self.ages = np.hstack((self.ages, zeros(count)))

    def record(self, is_slack: Flags, objective: float) -> None:
        """Take note of a solve."""
        self.ages = np.where(is_slack, self.ages + 1, 0)
        self.ages[: self.lasting] = 0
        self._objective, self._has_risen = objective, objective > self._objective

    def take_old(self) -> Flags:
        """Forget the old rows, and say which they were. While the objective stalls, that could go round in circles."""
        is_old = (self.ages >= self._patience) & self._has_risen
        self.ages = self.ages[~is_old]
        return is_old


class MasterLp:
    """After a solve, every point that meets the rows costs ``bound`` or more, and ``reduced`` more for each unit that
    it moves a variable from the limit which that favours.

    The solver holds only the ``first`` variables, and those that price out later. The ``lasting`` rows never go.
    """

    def __init__(
        self,
        cost: Floats,
        scale: ObjectiveScale,
        patience: int,
        *,
        lower: Floats | None = None,
        upper: Floats | None = None,
        lasting: Cuts | None = None,
        first: Flags | None = None,
        precise: bool = False,
    ) -> None:
        self._cost, self._scale, self._ages = cost, scale, RowAges(patience)
        self._program = LinearProgram(precise=precise)
        self._lower = np.zeros(len(cost)) if lower is None else lower
        self._upper = np.ones(len(cost)) if upper is None else upper
        self._held, self.rows = zeros(0), Cuts.none()
        self.values, self.bound, self.reduced = np.zeros(len(cost)), -math.inf, cost
        self._program.suit_perturbation(cost)
        self._hold(np.ones(len(cost), dtype=bool) if first is None else first | (self._lower > 0))
        self.add(lasting or Cuts.none())
        self._ages.lasting = len(self.rows)

    @property
    def is_infeasible(self) -> bool:
        """By the solver's word, once it has given up."""
        return self._program.is_infeasible

    def tight_rows(self, most_age: int = 0) -> Cuts:
        """Those that were slack in no more than so many of the last solves, without the lasting ones."""
        lasting = self._ages.lasting
        return self.rows.take(lasting + np.flatnonzero(self._ages.ages[lasting:] <= most_age))

    def add(self, rows: Cuts) -> None:
        """Add these rows, and drop the old ones."""
        if (is_old := self._ages.take_old()).any():
            self._program.delete_rows(np.flatnonzero(is_old))
            self.rows = self.rows.take(np.flatnonzero(~is_old))
        held = rows.on(self._is_held)
        self._program.add_rows(
            rows.rhs, Ragged(held.columns.start, np.argsort(self._held)[held.columns.items]), held.values
        )
        self.rows = self.rows.followed_by(rows)
        self._ages.add(len(rows))

    def solve(self, clock: Clock) -> float:
        """Solve over all variables, and return the bound."""
        while True:
            try:
                values, activity, duals = self._program.solve(clock)
            except SolverError:
                if not self._hold(~self._is_held):
                    raise
                continue
            self._price(np.maximum(duals, 0.0) * self._scale.unit)
            if not self._hold(~self._is_held & (self.reduced < -self._scale.safety_margin / 1000)):
                break
        self.values = np.zeros(len(self._cost))
        self.values[self._held] = values
        self._ages.record(activity > self.rows.rhs + _SLACK, self.bound)
        return self.bound

    def keep(self, kept: Flags) -> None:
        """Fix the other variables at 0, where they are, and number these anew."""
        self._program.delete_columns(np.flatnonzero(~kept[self._held]))
        self._held = np.cumsum(kept)[self._held[kept[self._held]]] - 1
        self._cost, self._lower, self._upper = self._cost[kept], self._lower[kept], self._upper[kept]
        self.rows, self.values, self.reduced = self.rows.on(kept), self.values[kept], self.reduced[kept]

    @property
    def _is_held(self) -> Flags:
        return np.bincount(self._held, minlength=len(self._cost)) > 0

    def _price(self, duals: Floats) -> None:
        lists = self.rows.columns
        paid = totals(lists.items, self.rows.values * np.repeat(duals, lists.sizes), len(self._cost))
        self.reduced = self._cost - paid
        self.bound = safe_sum(self.rows.rhs * duals, column_terms(self.reduced, self._lower, self._upper))

    def _hold(self, new: Flags) -> bool:
        """Give these variables to the solver. Returns whether there were any."""
        if count := int(new.sum()):
            matrix = Matrix(self.rows.columns, self.rows.values).on(new).transposed(count)
            self._program.add_columns(self._scale.costs(self._cost[new]), self._lower[new], self._upper[new], *matrix)
            self._held = np.hstack((self._held, np.flatnonzero(new)))
        return bool(count)
