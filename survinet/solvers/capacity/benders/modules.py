"""Whole modules by Benders decomposition: one branch-and-cut on their numbers, with the faults as its oracle."""

import math

import numpy as np

from survinet.errors import InfeasibleError
from survinet.graph.arrays import Floats, Ragged, indices
from survinet.models.capacity.formulations.metric import MetricInequality
from survinet.models.capacity.selection import module_counts
from survinet.models.scaling import BRANCH_AND_CUT, ObjectiveScale
from survinet.models.tolerances import INTEGRALITY, VIOLATION
from survinet.solvers.backends import scip
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.capacity.benders.context import NO_MODULES_FIT, CapacityContext
from survinet.solvers.capacity.benders.master import Master, objective_size, thinned

_MOST_ROWS = 15
_MOST_DIVISORS = 4
_ROUNDING_FREQUENCY = 50  # separation rounds between tries of the rounded-up point


class ModuleSearch:
    """The oracle of the search. Rows count capacity in the smallest module."""

    def __init__(self, context: CapacityContext, master: Master) -> None:
        assert context.problem.modules is not None
        self._context, self._master, self._modules = context, master, context.problem.modules
        modules = self._modules
        self._sizes = np.zeros((len(context.lower), len(modules.link)))
        self._sizes[modules.link, indices(len(modules.link))] = modules.size
        size = max(objective_size(context), modules.cost.max() / BRANCH_AND_CUT.size)
        self._scale = ObjectiveScale.of(size, BRANCH_AND_CUT)
        self._doubt, self._calls = math.inf, 0

    def run(self) -> None:
        context, modules = self._context, self._modules
        if context.incumbent.is_gap_closed:
            return
        limited = np.flatnonzero(np.isfinite(context.upper))
        weights = np.vstack((self._master.weights, np.eye(len(context.lower)), -np.eye(len(context.lower))[limited]))
        rhs = np.hstack((self._master.rhs, context.lower, -context.upper[limited]))
        most = np.minimum(
            np.ceil(context.top[modules.link] / modules.size),
            np.floor(context.upper[modules.link] / modules.size + INTEGRALITY),
        )
        matrix, rhs = self._rows([MetricInequality(*row) for row in zip(weights, rhs, strict=True)])
        model = scip.Model(modules.cost / self._scale.unit, 0 * most, most, True, Ragged.empty(0), Cuts.of(rhs, matrix))
        if (
            scip.search(model, self, context.clock, general_cuts=True)
            and context.incumbent.solution is None
            and self._doubt == math.inf
        ):
            raise InfeasibleError(NO_MODULES_FIT)

    def limit(self) -> float:
        return self._scale.up(self._context.incumbent.cutoff + self._scale.safety_margin)

    def report(self, bound: float) -> None:
        incumbent = self._context.incumbent
        inside = math.inf if bound >= self.limit() else self._scale.bound(bound)
        incumbent.prove(min(inside, incumbent.closing_bound, self._doubt))

    def separate(self, values: Floats) -> Cuts:
        context, added = self._context, self._sizes @ values
        cuts = context.cut_sets.tightest(added, 3)
        self._calls += 1
        if self._calls % _ROUNDING_FREQUENCY == 1:
            cuts += context.examine(self._sizes @ module_counts(self._modules, added, context.upper))
        return self._violated(cuts, values, VIOLATION * 100)

    def reject(self, values: Floats) -> Cuts:
        context, counts = self._context, np.round(values)
        added = self._sizes @ counts
        rows = self._violated(context.cut_sets.tightest(added), values, VIOLATION)
        if not len(rows.rhs):
            rows = self._violated(context.examine(added), values, VIOLATION)
            context.offer_modules(counts)
        if not len(rows):  # the node ends here, so nothing above this cost is proven, even if the point fell short
            self._doubt = min(self._doubt, float(self._modules.cost @ counts))
        return rows

    def _rows(self, cuts: list[MetricInequality]) -> tuple[Floats, Floats]:
        weights, rhs = np.array([cut.weights for cut in cuts]), np.array([cut.rhs for cut in cuts])
        weights, rhs = thinned(weights.reshape(-1, len(self._sizes)), rhs, self._context)
        unit = np.abs(weights).max(axis=1, initial=0.0) * self._modules.size.min()
        return weights @ self._sizes / unit[:, None], rhs / unit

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
