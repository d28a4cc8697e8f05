"""All states' subproblems together: the latest routing of each, and the cuts of capacities that are too small."""

from concurrent.futures import Executor

import numpy as np

from survinet.graph.arrays import Flags, Floats
from survinet.models.capacity.formulations.metric import MetricInequality, Pricer
from survinet.models.capacity.objectives import Cost
from survinet.models.capacity.plan import Plan
from survinet.models.capacity.problem import CapacityProblem
from survinet.solvers.capacity.benders.subproblem import Subproblem
from survinet.solvers.runtime.clock import Clock

_LIGHTEST = 0.05


class Router:
    """It starts with each demand on its cheapest way. No demand may be cut off, and ``top`` is finite."""

    def __init__(self, problem: CapacityProblem, pricer: Pricer, top: Floats, clock: Clock) -> None:
        self._problem, self._top, self.clock = problem, top, clock
        price = problem.objective.price if isinstance(problem.objective, Cost) else np.ones(len(top))
        typical = float(np.median(price[price > 0])) if price.any() else 1.0
        weight = np.clip(price / typical, _LIGHTEST, 1 / _LIGHTEST)
        self._states = [Subproblem(problem, pricer, state, weight) for state in range(len(problem.faults))]
        self._order = list(self._states)

    def cuts(self, added: Floats, threads: Executor | None = None) -> list[MetricInequality]:
        """Route every state over these capacities. Returns a violated cut of each that does not fit."""
        routed = (threads.map if threads else map)(lambda one: one.examine(added, self._top, self.clock), self._states)
        return [cut for cut in routed if cut and cut.violation(added) > 0]

    def first_cuts(self, added: Floats, most: int) -> list[MetricInequality]:
        """The same, until there are so many. The states that were the last to fail go first."""
        found: list[MetricInequality] = []
        for state in list(self._order):
            if (cut := state.examine(added, self._top, self.clock)) and cut.violation(added) > 0:
                self._order.insert(0, self._order.pop(self._order.index(state)))
                found.append(cut)
                if len(found) == most:
                    break
        return found

    @property
    def loads(self) -> Floats:
        return np.array([state.loads for state in self._states])

    def needed(self) -> Floats:
        """What the last routings need to have added."""
        links, residual, loads = self._problem.links, self._problem.faults.residual, self.loads
        asked = np.divide(loads, residual, out=np.zeros_like(loads), where=residual > 0).max(axis=0)
        return np.maximum(asked - links.existing, links.lower)

    def covers(self, added: Floats) -> Flags:
        """For each link, whether this is enough for the last routings, well within the check's tolerance."""
        room = self._problem.faults.residual * (self._problem.links.existing + added)
        return np.all(self.loads <= room + self._problem.overload(room) / 10, axis=0)

    def plan(self, added: Floats, counts: Floats | None = None) -> Plan:
        """With the last routings."""
        return Plan(added, tuple(state.routing for state in self._states), counts)
