"""The master problem: the best capacities that satisfy the cuts found so far.

Its bound does not rest on the solver. For any multipliers u ≥ 0 of cuts A y ≥ b, the optimum is at least
u·b + min (f(y) − u·A y) over the links' limits, and that minimum has a closed form for the four objectives.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats, Ragged, totals
from survinet.models.capacity.metric_cuts import MetricCut
from survinet.models.capacity.objectives import Deviation, Queueing, Throughput
from survinet.models.tolerances import ROUNDING
from survinet.solvers.capacity.job import Job
from survinet.solvers.highs import LinearProgram

_NEGLIGIBLE = 2e-9
_OLD_AGE = 12
_SOLVER_ERROR = 1e-8


class Master(ABC):
    def __init__(self, job: Job) -> None:
        self.job = job
        self.weights, self.least = np.zeros((0, len(job.lower))), np.zeros(0)
        self._age = np.zeros(0)

    def add(self, cuts: Sequence[MetricCut]) -> None:
        self.weights = np.vstack((self.weights, *(cut.weights for cut in cuts)))
        self.least = np.hstack((self.least, [cut.least for cut in cuts]))
        self._age = np.hstack((self._age, np.zeros(len(cuts))))

    def solve(self) -> Floats:
        """The best capacities, whose bound goes to the incumbent."""
        before = self.job.relaxed.bound
        added = np.clip(self._solve(), self.job.lower, self.job.upper)
        self._age = np.where(self.weights @ added > self.least + 1e-4 * self.job.unit, self._age + 1, 0)
        if self.job.relaxed.bound > before and (old := self._age > _OLD_AGE).any():
            self._drop(np.flatnonzero(old))
            self.weights, self.least, self._age = self.weights[~old], self.least[~old], self._age[~old]
        return added

    @abstractmethod
    def _solve(self) -> Floats: ...

    def _drop(self, cuts: np.ndarray) -> None:  # noqa: B027 - only a master that keeps a model has anything to do
        pass

    def _prove(self, multipliers: Floats, at: Floats, value: float) -> None:
        """``at`` minimizes f(y) − u·A y within the limits, and ``value`` is f there."""
        terms = np.hstack((multipliers * self.least, -(multipliers @ self.weights) * at, value))
        self.job.prove(float(terms.sum() - ROUNDING * np.abs(terms).sum()))


class LinearMaster(Master):
    """Cost, or throughput as one more column that is at least each node's sum. HiGHS keeps its basis."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        objective, size = job.problem.objective, len(job.lower)
        self._at_nodes = objective.at_nodes if isinstance(objective, Throughput) else Ragged.empty(0)
        self._first_cut = len(self._at_nodes.sizes)
        self._price = np.zeros(size) if self._first_cut else objective.subgradient(job.lower)
        self._cost_unit = 1.0 if self._first_cut else job.relaxed.value / job.unit / size or 1.0
        self._program = program = LinearProgram(precise=True)
        lower, upper = np.append(job.lower, 0.0) / job.unit, np.append(job.top, np.inf) / job.unit
        program.add_columns(
            np.append(self._price / self._cost_unit, 1.0), lower, upper, Ragged.empty(size + 1), np.zeros(0)
        )
        sums = np.zeros((self._first_cut, size + 1))
        sums[self._at_nodes.owners, self._at_nodes.items], sums[:, size] = -1.0, 1.0
        program.add_dense_rows(np.zeros(self._first_cut), sums)

    def add(self, cuts: Sequence[MetricCut]) -> None:
        known = len(self.least)
        super().add(cuts)
        weights, least = thinned(self.weights[known:], self.least[known:], self.job)
        self._program.add_dense_rows(least / self.job.unit, weights)

    def _solve(self) -> Floats:
        job = self.job
        values, _, duals = self._program.solve(job.clock)
        shares, multipliers = np.split(np.maximum(duals, 0.0) * self._cost_unit, [self._first_cut])
        shares /= max(1.0, shares.sum())  # a mean of the nodes' sums is never above the largest
        price = self._price + totals(self._at_nodes.items, shares[self._at_nodes.owners], len(self._price))
        at = np.where(price < multipliers @ self.weights, job.top, job.lower)
        self._prove(multipliers, at, float(price @ at))
        return values[:-1] * job.unit

    def _drop(self, cuts: np.ndarray) -> None:
        self._program.delete_rows(self._first_cut + cuts)


class ConvexMaster(Master):
    """Any other objective, on Clarabel. For a user's own, the bound is the solver's value less an allowance."""

    def _solve(self) -> Floats:
        import cvxpy as cp

        from survinet.solvers.cvx import minimize

        job, objective = self.job, self.job.problem.objective
        added, upper = cp.Variable(len(job.lower), nonneg=True), job.upper if job.ideal is None else job.top
        finite = np.flatnonzero(np.isfinite(upper))
        cuts = [self.weights @ added >= self.least / job.unit] if len(self.least) else []
        limits = [added >= job.lower / job.unit, *([added[finite] <= upper[finite] / job.unit] if len(finite) else [])]
        scale = value_scale(job)
        model = cp.Problem(cp.Minimize(objective.expression(added, job.unit) / scale), cuts + limits)
        if not minimize(model, job.clock, linear=False):
            raise SolverError("the objective is not finite for any capacities that are enough")
        if isinstance(objective, Deviation | Queueing):
            multipliers = np.maximum(cuts[0].dual_value, 0.0) * scale / job.unit if cuts else np.zeros(0)
            at = np.clip(objective.cheapest_at(multipliers @ self.weights), job.lower, job.top)
            self._prove(multipliers, at, objective.value(at))
        elif model.status == cp.OPTIMAL:
            job.prove((model.value - _SOLVER_ERROR * max(1.0, abs(model.value))) * scale)
        return added.value * job.unit


def master_for(job: Job) -> Master:
    return LinearMaster(job) if job.problem.objective.is_linear else ConvexMaster(job)


def value_scale(job: Job) -> float:
    """About the size of the optimum. A first plan can be far dearer than that, so a bound is the better guess."""
    sizes = [abs(value) for value in (job.relaxed.bound, job.relaxed.value) if value and np.isfinite(value)]
    return min(sizes, default=1.0)


def thinned(weights: Floats, least: Floats, job: Job) -> tuple[Floats, Floats]:
    """The cuts without the weights that are too small for a solver, weakened by the most that those could add."""
    small = np.where((weights > 0) & (weights < _NEGLIGIBLE), weights, 0.0)
    return weights - small, least - small @ job.top
