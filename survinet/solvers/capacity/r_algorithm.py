"""The r-algorithm in the space of the added capacities, after Stetsyuk and Lykhovyd.

It minimizes the objective plus an exact penalty on the most violated cut or limit. The faults are routed only at
points that violate no known cut; elsewhere a known cut already gives a subgradient. Each routing yields capacities
that are feasible, and the cuts give the bound.
"""

from typing import Any

import numpy as np

from survinet.graph.arrays import Floats
from survinet.solvers.capacity.job import Job
from survinet.solvers.capacity.master import master_for
from survinet.solvers.subgradient import r_algorithm

_RESTARTS = 8
_FIRST_PENALTY, _HARSHER = 2.0, 3.0
"""The first penalty, in times what it costs to add a unit to every link; and its growth with each restart."""
_BOUND_EVERY = 100


def run(job: Job) -> None:
    search = _Search(job)
    for restart in range(_RESTARTS):
        start = job.top if job.relaxed.plan is None else job.relaxed.plan.added
        slope = np.abs(job.problem.objective.subgradient(start)).sum() or 1.0
        left = None if job.settings.iterations is None else job.settings.iterations - job.details.get("iterations", 0)
        if job.relaxed.is_settled or left == 0:
            return
        penalty = _FIRST_PENALTY * _HARSHER**restart * slope
        options: dict[str, Any] = {"step": job.unit, "step_down": 0.95, "xtol": job.slack * 10, "maxiter": left}
        best = r_algorithm(search.penalized, start, (penalty,), callback=search.after_iteration, **options)
        search.ask(np.clip(best.x, job.lower, job.upper))
        search.master.solve()


class _Search:
    def __init__(self, job: Job) -> None:
        self._job, self.master = job, master_for(job)
        size = len(job.lower)
        self._weights = np.vstack((np.eye(size), -np.eye(size)))
        self._least = np.hstack((job.lower, -job.upper))

    def penalized(self, point: Floats, penalty: float) -> tuple[float, Floats]:
        job = self._job
        job.clock.checkpoint()
        within = np.clip(point, job.lower, job.upper)
        if (self._least - self._weights @ point).max() <= 0:
            self.ask(point)
        # Outside the limits the objective may be infinite, so it is continued from them in a straight line.
        slope = job.problem.objective.subgradient(within)
        value = job.problem.objective.value(within) + float(slope @ (point - within))
        violation = self._least - self._weights @ point
        worst = np.argmax(violation)
        if violation[worst] <= 0:
            return value, slope
        return value + penalty * violation[worst], slope - penalty * self._weights[worst]

    def ask(self, added: Floats) -> None:
        if cuts := self._job.examine(added):
            self.master.add(cuts)
            self._weights = np.vstack((self._weights, *(cut.weights for cut in cuts)))
            self._least = np.hstack((self._least, [cut.least for cut in cuts]))

    def after_iteration(self, best: Floats) -> None:
        job = self._job
        job.details["iterations"] = job.details.get("iterations", 0) + 1
        if job.details["iterations"] % _BOUND_EVERY == 0:
            self.ask(np.clip(best, job.lower, job.upper))
            self.master.solve()
        if job.relaxed.is_settled:
            raise StopIteration
