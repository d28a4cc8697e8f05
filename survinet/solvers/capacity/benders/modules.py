"""Whole modules by Benders decomposition: one branch-and-cut on their numbers, with the faults as its oracle."""

import math
from contextlib import suppress

import numpy as np

from survinet.errors import InfeasibleError
from survinet.graph.arrays import Floats, Ragged, indices
from survinet.models.capacity.formulations.metric import MetricInequality
from survinet.models.capacity.selection import module_counts
from survinet.models.scaling.objective import BRANCH_AND_CUT, ObjectiveScale
from survinet.models.scaling.units import units_for
from survinet.models.tolerances import INTEGRALITY, VIOLATION
from survinet.solvers.backends import scip
from survinet.solvers.backends.cuts import Conflict, Cuts
from survinet.solvers.capacity.benders.context import NO_MODULES_FIT, CapacityContext
from survinet.solvers.capacity.benders.master import Master, thinned

_MOST_BRANCHINGS = 20_000  # on points that no row cuts off
_MOST_ROWS = 15
_ROW_SIZE = 4.0
_MOST_DIVISORS = 4
_ROUNDING_FREQUENCY = 50  # separation rounds between tries of the rounded-up point


class _StaleError(Exception):
    """Ends a search whose best plan has become far cheaper than its scale."""


class ModuleSearch:
    """The oracle of the search."""

    def __init__(self, context: CapacityContext, master: Master) -> None:
        assert context.problem.modules is not None
        self._context, self._master, self._modules = context, master, context.problem.modules
        modules = self._modules
        self._sizes = np.zeros((len(context.lower), len(modules.link)))
        self._sizes[modules.link, indices(len(modules.link))] = modules.size
        self._doubt, self._calls, self._branchings = math.inf, 0, 0

    def run(self, nodes: int = -1) -> None:
        """Search for so many nodes, or to the end."""
        context = self._context
        while not context.incumbent.is_gap_closed:
            with suppress(_StaleError):
                is_exhausted = scip.search(self._model(), self, context.clock, nodes, general_cuts=True)
                if is_exhausted and context.incumbent.solution is None and self._doubt == math.inf:
                    raise InfeasibleError(NO_MODULES_FIT)
                return

    def _model(self) -> scip.Model:
        context, modules, value = self._context, self._modules, self._context.incumbent.value
        self._scale = ObjectiveScale.of(value if value < math.inf else float(modules.cost.max()) or 1.0, BRANCH_AND_CUT)
        self._cost, self._doubt = self._scale.costs(modules.cost, 2.0 if value < math.inf else math.inf), math.inf
        limited = np.flatnonzero(np.isfinite(context.upper))
        weights = np.vstack((self._master.weights, np.eye(len(context.lower)), -np.eye(len(context.lower))[limited]))
        rhs = np.hstack((self._master.rhs, context.lower, -context.upper[limited]))
        most = np.minimum(
            np.ceil(context.top[modules.link] / modules.size),
            np.floor(context.upper[modules.link] / modules.size + INTEGRALITY),
        )
        matrix, rhs = self._rows([MetricInequality(*row) for row in zip(weights, rhs, strict=True)])
        return scip.Model(self._cost, 0 * most, most, True, Ragged.empty(0), Cuts.of(rhs, matrix))

    def limit(self) -> float:
        return self._scale.up(self._context.incumbent.cutoff + self._scale.safety_margin)

    def report(self, bound: float) -> None:
        incumbent = self._context.incumbent
        inside = math.inf if bound >= self.limit() else self._scale.bound(bound)
        incumbent.prove(min(inside, incumbent.closing_bound, self._doubt))
        if self._scale.is_stale(incumbent.value):
            raise _StaleError

    def separate(self, values: Floats) -> Cuts:
        context, added = self._context, self._sizes @ values
        cuts = context.cut_sets.tightest(added, 3)
        self._calls += 1
        if self._calls % _ROUNDING_FREQUENCY == 1:
            cuts += context.examine(self._sizes @ module_counts(self._modules, added, context.upper))
        return self._violated(cuts, values, VIOLATION * 100)

    def reject(self, values: Floats) -> Cuts | Conflict:
        """A point may fall short by less than SCIP can see. No row cuts it off then, but branching does."""
        context, counts = self._context, np.round(values)
        added = self._sizes @ counts
        if len(rows := self._violated(context.cut_sets.tightest(added), values, VIOLATION)):
            return rows
        cuts = context.examine(added)
        holds, rows = context.offer_modules(counts), self._violated(cuts, values, VIOLATION)
        bound = self._scale.bound(float(self._cost @ values))
        if len(rows) or context.incumbent.is_closed_by(bound):
            return rows
        bought = np.flatnonzero(counts * self._modules.cost)  # anything cheaper has fewer of one of these
        conflict = Conflict(bought, counts[bought], -np.ones(len(bought))) if holds else context.conflict(counts, cuts)
        self._branchings += 1
        if conflict is not None and self._branchings <= _MOST_BRANCHINGS:
            return conflict
        self._doubt = min(self._doubt, bound)  # the node ends here, so nothing above its bound is proven
        return rows

    def _rows(self, cuts: list[MetricInequality]) -> tuple[Floats, Floats]:
        weights, rhs = np.array([cut.weights for cut in cuts]), np.array([cut.rhs for cut in cuts])
        weights, rhs = thinned(weights.reshape(-1, len(self._sizes)), rhs, self._context)
        matrix = weights @ self._sizes
        unit = units_for(np.abs(matrix).max(axis=1, initial=0.0), _ROW_SIZE)
        return matrix / unit[:, None], rhs / unit

    def _violated(self, cuts: list[MetricInequality], values: Floats, tolerance: float) -> Cuts:
        matrix, rhs = self._rows(cuts)
        rounded = [row for one, side in zip(matrix, rhs, strict=True) for row in rounded_rows(one, side)]
        matrix, rhs = (
            np.vstack((matrix, *(row for row, _ in rounded))),
            np.hstack((rhs, [side for _, side in rounded])),
        )
        violation = rhs - matrix @ values
        best = np.argsort(-violation / np.linalg.norm(matrix, axis=1).clip(1e-9), kind="stable")
        best = best[violation[best] > tolerance * np.maximum(1.0, rhs[best] / 10)][:_MOST_ROWS]
        return Cuts.of(rhs[best], matrix[best])


def rounded_rows(row: Floats, rhs: float) -> list[tuple[Floats, float]]:
    """Mixed-integer roundings of row · n ≥ rhs for integer n ≥ 0, dividing by each of its few coefficients.

    >>> rounded_rows(np.array([4.0]), 9.0)
    [(array([1.]), 3.0)]
    """
    divisors, found = np.unique(row[row > 0]), []
    for divisor in divisors if len(divisors) <= _MOST_DIVISORS else ():
        integer, rest = divmod(float(rhs / divisor), 1.0)
        if rhs > 0 and rest > VIOLATION:
            floor, fraction = np.divmod(row / divisor, 1.0)
            found.append((floor + np.minimum(fraction / rest, 1.0), integer + 1))
    return found
