"""The root LP on HiGHS, with all cut families."""

import logging
import math

import numpy as np

from survinet.graph.arrays import Floats, Ragged
from survinet.models.scaling.objective import LINEAR_PROGRAM, ObjectiveScale
from survinet.models.tolerances import ROUNDING, VIOLATION
from survinet.solvers.backends.highs import LinearProgram
from survinet.solvers.capacity.discrete.separator import Separator
from survinet.solvers.capacity.separation.rounding import DenseRows

_EFFORT = 6
_STATES = 3  # in a round, for residual capacity inequalities
_PATIENCE = 10  # rounds that a row may be slack
_STALL_ROUNDS, _STALL_SHARE = 15, 2e-4
_SOME_ROWS, _FEW_ROWS = 10, 3  # with fewer than these in a round, the dearer families are tried
_log = logging.getLogger(__name__)


class Root:
    """Its bound is computed from the duals, and so does not rest on the solver."""

    def __init__(self, separator: Separator) -> None:
        self._separator, self._context, purchases = separator, separator.context, separator.purchases
        self._cost, self._most = purchases.cost, purchases.most
        sizes = [one for one in (self._context.incumbent.value, float(self._cost.max(initial=0))) if 0 < one < math.inf]
        self._scale = ObjectiveScale.of(sizes[0] if sizes else 1.0, LINEAR_PROGRAM)
        self._program, count = LinearProgram(), len(self._cost)
        self._program.add_columns(
            self._scale.costs(self._cost), np.zeros(count), self._most, Ragged.empty(count), np.zeros(0)
        )
        self._rows = purchases.own_rows()
        self._program.add_dense_rows(self._rows.rhs, self._rows.matrix)
        self._own, self._age = len(self._rows.rhs), np.zeros(len(self._rows.rhs))
        self.values, self.bound, self.has_ended = np.zeros(count), 0.0, False

    @property
    def tight_rows(self) -> DenseRows:
        return self._rows.take(self._own + np.flatnonzero(self._age[self._own :] <= 1))

    def add(self, rows: DenseRows) -> None:
        self._program.add_dense_rows(rows.rhs, rows.matrix)
        self._rows, self._age = DenseRows.joined([self._rows, rows]), np.append(self._age, np.zeros(len(rows.rhs)))

    def converge(self) -> None:
        separator, context, history = self._separator, self._context, list[float]()
        while not context.incumbent.is_gap_closed:
            values = self.solve()
            history.append(self.bound)
            context.count("rounds")
            if len(history) > _STALL_ROUNDS and history[-1] - history[-1 - _STALL_ROUNDS] <= _STALL_SHARE * history[-1]:
                break
            found = [separator.pooled(values), separator.combinatorial(values, _EFFORT)]
            if sum(len(rows.rhs) for rows in found) < _SOME_ROWS:
                found += [
                    separator.residual_capacity(values) for _ in range(min(len(separator.data.residual), _STATES))
                ]
            if sum(len(rows.rhs) for rows in found) < _FEW_ROWS:
                found.append(separator.metric(context.examine(separator.purchases.added(values), roughly=True), values))
                if not any(len(rows.rhs) for rows in found):
                    break
            self.add(DenseRows.joined(found))
        _log.info("root: %d rounds, LP %.9g, %d rows; cuts: %s", len(history), self.bound, len(self._age), separator)

    def solve(self) -> Floats:
        values, activity, duals = self._program.solve(self._context.clock)
        duals, rows, before = np.maximum(duals, 0.0) * self._scale.unit, self._rows, self.bound
        paid = duals @ rows.matrix
        terms = np.hstack((duals * rows.rhs, np.minimum(self._cost - paid, 0.0) * self._most))
        self.values = np.clip(values, 0.0, self._most)
        self.bound = math.fsum(terms) - ROUNDING * float(np.abs(terms).sum())
        self._context.incumbent.prove(self.bound)
        self._age = np.where(activity > rows.rhs + VIOLATION, self._age + 1, 0)
        self._age[: self._own] = 0
        if self.bound > before and (old := self._age > _PATIENCE).any():
            self._program.delete_rows(np.flatnonzero(old))
            self._rows, self._age = rows.take(~old), self._age[~old]
        return self.values
