"""The cheapest minimal designs, none of which can therefore contain another.

The tree cuts off every design that it comes upon, and goes on below the incumbent's cost. So an incumbent whose cost
is that of the N-th best design makes the exact method list the best N.
"""

import math
from dataclasses import replace

import numpy as np

from survinet.graph.arrays import Ints, indices, zeros
from survinet.models.design.instance import Instance, Links
from survinet.solvers.design import exact
from survinet.solvers.design.incumbent import Incumbent
from survinet.solvers.design.job import Job

_FIRST_REACH, _WIDER = 0.005, 4


class Shortlist(Incumbent):
    """Adds to ``designs``, which maps keys to costs. Until that holds enough, it looks no further than a ceiling."""

    def __init__(self, best: Incumbent, designs: dict[tuple[int, ...], float], count: int, ceiling: float) -> None:
        super().__init__(best.instance)
        self.keys, self._designs, self._count, self.cost = best.keys, designs, count, ceiling
        self._lower_ceiling()

    def offer(self, design: Links | None) -> bool:
        if design is not None:
            self._designs.setdefault(tuple(np.sort(design.keys[~design.kept]).tolist()), math.fsum(design.cost))
            self._lower_ceiling()
        return False

    def _lower_ceiling(self) -> None:
        if len(self._designs) >= self._count:
            self.cost = min(self.cost, sorted(self._designs.values())[self._count - 1])


def list_alternatives(job: Job, count: int, designs: dict[tuple[int, ...], float]) -> None:
    """After the optimum is found, fill ``designs`` until it holds the cheapest so many, or all that there are."""
    best, step = job.incumbent, job.instance.cost_step
    designs[tuple(best.keys.tolist())] = best.cost
    dearest = _dearest_design(job.instance)
    costs = job.candidates.cost
    reach = _FIRST_REACH * best.cost or float(costs[costs > 0].min(initial=dearest + 1.0))
    while len(best.keys):
        ceiling = math.ceil((best.cost + reach) / step) * step if step else best.cost + reach
        shortlist = Shortlist(best, designs, count, ceiling)
        exact.search(replace(job, incumbent=shortlist))
        if ceiling > dearest * 1.01 or (len(designs) >= count and sorted(designs.values())[count - 1] <= ceiling):
            return
        reach *= _WIDER


def _dearest_design(instance: Instance) -> float:
    """No design costs more."""
    listed, size = math.fsum(instance.listed.cost), instance.node_count
    if instance.sites is None:
        return listed
    metric = instance.sites.metric
    from_first: Ints = indices(size)
    longest = metric.matrix.max() if metric.matrix.size else 2 * metric.between(zeros(size), from_first).max() + 2
    return listed + float(longest) * size * (size - 1) / 2
