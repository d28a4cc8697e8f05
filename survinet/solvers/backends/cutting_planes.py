"""An LP on HiGHS over variables up to 1, whose rows come and go, and whose bound is true whatever its accuracy."""

import math

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Flags, Floats, Ints, Matrix, Ragged, totals, zeros
from survinet.models.scaling.objective import ObjectiveScale
from survinet.models.tolerances import ROUNDING
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.backends.highs import LinearProgram
from survinet.solvers.runtime.clock import Clock

_SLACK = 1e-4


class CuttingPlanes:
    """After a solve, every point that meets the rows costs ``bound`` or more, and ``reduced`` more for each variable
    that it moves from the limit which that favours.

    The solver holds only the ``first`` variables, and those that price out later. A row goes once it was slack in
    ``patience`` solves in a row, unless it is one of the ``lasting``.
    """

    def __init__(
        self,
        cost: Floats,
        lower: Floats,
        scale: ObjectiveScale,
        lasting: Cuts,
        patience: int,
        first: Flags | None = None,
    ) -> None:
        self._cost, self._lower, self._scale, self._patience = cost, lower, scale, patience
        self._program, self._lasting = LinearProgram(), len(lasting)
        self._held, self._age = zeros(0), zeros(0)
        self.rows, self.values = Cuts.none(), np.zeros(len(cost))
        self.bound, self.reduced, self.objectives = -math.inf, cost, list[float]()
        self._program.suit_perturbation(cost)
        self._hold(np.ones(len(cost), dtype=bool) if first is None else first | (lower > 0))
        self.add(lasting)

    @property
    def tight_rows(self) -> Cuts:
        """Without the lasting ones."""
        return self.rows.take(self._lasting + np.flatnonzero(self._age[self._lasting :] == 0))

    def has_stalled(self, rounds: int, gain: float) -> bool:
        return len(self.objectives) > rounds and self.objectives[-1] - self.objectives[-1 - rounds] <= gain

    def add(self, rows: Cuts) -> None:
        is_old = self._age >= self._patience
        if is_old.any() and not self.has_stalled(1, 0.0):  # dropping rows with no progress could go round in circles
            self._program.delete_rows(np.flatnonzero(is_old))
            self.rows, self._age = self.rows.take(np.flatnonzero(~is_old)), self._age[~is_old]
        held = rows.on(self._is_held)
        self._program.add_rows(
            rows.rhs, Ragged(held.columns.start, np.argsort(self._held)[held.columns.items]), held.values
        )
        self.rows, self._age = self.rows.followed_by(rows), np.hstack((self._age, zeros(len(rows))))

    def solve(self, clock: Clock) -> None:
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
        self.objectives.append(self.bound)
        self._age = np.where(activity > self.rows.rhs + _SLACK, self._age + 1, 0)
        self._age[: self._lasting] = 0

    def raise_to_one(self, columns: Ints) -> None:
        """Fix these variables, which the solver must hold."""
        self._lower[columns], ones = 1.0, np.ones(len(columns))
        self._program.set_limits(np.flatnonzero(np.isin(self._held, columns)), ones, ones)

    def set_costs(self, cost: Floats) -> None:
        self._cost, self.objectives = cost, []
        self._program.set_costs(self._scale.costs(cost[self._held]))

    def keep(self, kept: Flags) -> None:
        """Fix the other variables at 0, where they are, and number these anew."""
        self._program.delete_columns(np.flatnonzero(~kept[self._held]))
        self._held = np.cumsum(kept)[self._held[kept[self._held]]] - 1
        self._cost, self._lower, self.rows = self._cost[kept], self._lower[kept], self.rows.on(kept)
        self.values, self.reduced = self.values[kept], self.reduced[kept]

    @property
    def _is_held(self) -> Flags:
        return np.bincount(self._held, minlength=len(self._cost)) > 0

    def _price(self, duals: Floats) -> None:
        lists = self.rows.columns
        self.reduced = self._cost - totals(
            lists.items, self.rows.values * np.repeat(duals, lists.sizes), len(self._cost)
        )
        terms = np.hstack((self.rows.rhs * duals, np.where(self.reduced < 0, self.reduced, self.reduced * self._lower)))
        self.bound = math.fsum(terms[terms != 0]) - ROUNDING * float(np.abs(terms).sum())

    def _hold(self, new: Flags) -> bool:
        """Give these variables to the solver. Returns whether there were any."""
        if count := int(new.sum()):
            matrix = Matrix(self.rows.columns, self.rows.values).on(new).transposed(count)
            self._program.add_columns(self._scale.costs(self._cost[new]), self._lower[new], np.ones(count), *matrix)
            self._held = np.hstack((self._held, np.flatnonzero(new)))
        return bool(count)
