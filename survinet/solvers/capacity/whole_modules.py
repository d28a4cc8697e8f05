"""Whole modules by decomposition: one branch-and-cut on the numbers of modules, with the faults as its oracle."""

import math

import numpy as np

from survinet.errors import InfeasibleError
from survinet.graph.arrays import Floats, Ragged, indices
from survinet.models.capacity.metric_cuts import MetricCut
from survinet.models.capacity.selection import module_counts
from survinet.models.tolerances import INTEGRALITY, SEARCH_GAP, VIOLATION
from survinet.solvers import scip
from survinet.solvers.capacity.job import NO_MODULES_FIT, Job
from survinet.solvers.capacity.master import Master, thinned, value_scale
from survinet.solvers.cuts import Cuts

_TOTAL = 1e6
_SOLVER_ERROR = 1e-3
_MOST_ROWS = 15
_MOST_DIVISORS = 4
_ROUND_UP_EVERY = 50


class ModuleSearch:
    """The oracle of the search. Rows count capacity in the smallest module."""

    def __init__(self, job: Job, master: Master) -> None:
        assert job.problem.modules is not None
        self._job, self._master, self._modules = job, master, job.problem.modules
        modules = self._modules
        self._sizes = np.zeros((len(job.lower), len(modules.link)))
        self._sizes[modules.link, indices(len(modules.link))] = modules.size
        self._cost_unit = max(value_scale(job), modules.cost.max() / _TOTAL) / _TOTAL or 1.0
        self._is_whole = bool((modules.cost == np.floor(modules.cost)).all())
        self._doubt, self._calls = math.inf, 0

    def run(self) -> None:
        job, modules = self._job, self._modules
        if job.incumbent.is_settled:
            return
        limited = np.flatnonzero(np.isfinite(job.upper))
        weights = np.vstack((self._master.weights, np.eye(len(job.lower)), -np.eye(len(job.lower))[limited]))
        least = np.hstack((self._master.least, job.lower, -job.upper[limited]))
        most = np.minimum(
            np.ceil(job.top[modules.link] / modules.size),
            np.floor(job.upper[modules.link] / modules.size + INTEGRALITY),
        )
        rows = _sparse(*self._rows([MetricCut(*row) for row in zip(weights, least, strict=True)]))
        model = scip.Model(modules.cost / self._cost_unit, 0 * most, most, True, Ragged.empty(0), rows)
        if (
            scip.search(model, self, job.clock, general_cuts=True)
            and job.incumbent.plan is None
            and self._doubt == math.inf
        ):
            raise InfeasibleError(NO_MODULES_FIT)

    def limit(self) -> float:
        goal = self._goal()
        return min((goal - self._is_whole) / self._cost_unit + _SOLVER_ERROR, 1e19)

    def report(self, bound: float) -> None:
        inside = math.inf if bound >= self.limit() else (bound - _SOLVER_ERROR) * self._cost_unit
        bound = min(inside, self._goal(), self._doubt)
        if math.isfinite(bound):
            self._job.incumbent.prove(math.ceil(bound) if self._is_whole else bound)

    def separate(self, values: Floats) -> Cuts:
        job, added = self._job, self._sizes @ values
        cuts = job.cut_sets.tightest(added, 3)
        self._calls += 1
        if self._calls % _ROUND_UP_EVERY == 1:
            cuts += job.examine(self._sizes @ module_counts(self._modules, added, job.upper))
        return self._violated(cuts, values, VIOLATION * 100)

    def reject(self, values: Floats) -> Cuts:
        job, counts = self._job, np.round(values)
        added = self._sizes @ counts
        rows = self._violated(job.cut_sets.tightest(added), values, VIOLATION)
        if not len(rows.least):
            rows = self._violated(job.examine(added), values, VIOLATION)
            job.offer_modules(counts)
        if not len(
            rows.least
        ):  # the node ends here, so nothing above this cost is proven, even if the point fell short
            self._doubt = min(self._doubt, float(self._modules.cost @ counts))
        return rows

    def _goal(self) -> float:
        """The bound that ends the search."""
        value, gap = self._job.incumbent.value, self._job.settings.gap
        if value == math.inf:
            return value
        return math.ceil(value * (1 - gap)) if self._is_whole else value * (1 - max(gap, SEARCH_GAP))

    def _rows(self, cuts: list[MetricCut]) -> tuple[Floats, Floats]:
        weights, least = np.array([cut.weights for cut in cuts]), np.array([cut.least for cut in cuts])
        weights, least = thinned(weights.reshape(-1, len(self._sizes)), least, self._job)
        unit = np.abs(weights).max(axis=1, initial=0.0) * self._modules.size.min()
        return weights @ self._sizes / unit[:, None], least / unit

    def _violated(self, cuts: list[MetricCut], values: Floats, tolerance: float) -> Cuts:
        matrix, least = self._rows(cuts)
        rounded = [row for one, side in zip(matrix, least, strict=True) for row in rounded_rows(one, side)]
        matrix, least = (
            np.vstack((matrix, *(row for row, _ in rounded))),
            np.hstack((least, [side for _, side in rounded])),
        )
        violation = least - matrix @ values
        best = np.argsort(-violation / np.linalg.norm(matrix, axis=1).clip(1e-9), kind="stable")
        best = best[violation[best] > tolerance * np.maximum(1.0, least[best] / 10)][:_MOST_ROWS]
        return _sparse(matrix[best], least[best])


def rounded_rows(row: Floats, least: float) -> list[tuple[Floats, float]]:
    """Mixed-integer roundings of row · n ≥ least for whole n ≥ 0, dividing by each of its few coefficients.

    >>> rounded_rows(np.array([4.0]), 9.0)
    [(array([1.]), 3.0)]
    """
    divisors, found = np.unique(row[row > 0]), []
    for divisor in divisors if len(divisors) <= _MOST_DIVISORS else ():
        whole, rest = divmod(float(least / divisor), 1.0)
        if least > 0 and rest > VIOLATION:
            floor, fraction = np.divmod(row / divisor, 1.0)
            found.append((floor + np.minimum(fraction / rest, 1.0), whole + 1))
    return found


def _sparse(matrix: Floats, least: Floats) -> Cuts:
    rows, columns = np.nonzero(matrix)
    return Cuts(least, Ragged.grouped(rows, columns, len(least)), matrix[rows, columns])
