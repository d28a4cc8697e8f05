"""Our heuristic, on two cores.

One runs iterated local search, and re-solves regions exactly. The other runs the exact method's root LP, builds
designs that follow it, and searches its core for a while, which also gives the bound.

Under a time limit alone the two take up each other's designs. With a number of iterations they work apart, so that
the answer does not depend on which is faster.
"""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.design.instance import Links
from survinet.solvers.design import exact
from survinet.solvers.design.bound import LARGEST_LP, bound_early
from survinet.solvers.design.job import Job
from survinet.solvers.design.local_search import LocalSearch, around_incumbent
from survinet.solvers.design.regions import resolved
from survinet.solvers.threads import alongside

_ITERATIONS = 30
_KICKS = 0.5
"""In one iteration, for each link of the design."""
_ROUNDS, _NODES = 3, 3
"""The root rounds and tree nodes that the second core gets for each iteration."""
_TIMED_NODES = 300
_REGION = 120
_REGIONS_FROM = 1000
"""In a smaller network the kicks and the core's tree do better than regions."""


def run(job: Job) -> None:
    job.build_quickly()
    iterations = job.settings.iterations_or(_ITERATIONS)
    if iterations is None:

        def guide_then_wander() -> None:
            _guide(job, None, _TIMED_NODES)
            _wander(job, job, itertools.count(), "second")

        with alongside(guide_then_wander, job.clock):
            _wander(job, job, itertools.count(), "first")
        return

    own = job.apart()
    own.incumbent.offer(job.instance.links(job.incumbent.keys))
    with alongside(lambda: _guide(job, _ROUNDS * iterations, _NODES * iterations), job.clock) as guide:
        try:
            _wander(own, job, range(iterations), "first")
            while not job.clock.halt[0] and not guide.wait(0.05):
                pass
        finally:
            if not job.incumbent.is_settled:  # else how far the search came is a matter of timing, and of no use
                job.incumbent.offer(job.instance.links(own.incumbent.keys))


def _guide(job: Job, rounds: int | None, nodes: int) -> None:
    def follow(links: Links, usage: Floats) -> None:
        local = LocalSearch(job.instance, links, job.rng("guide"), job.clock.halt)
        job.incumbent.offer(local.follow(usage) and local.improve(0))

    if job.instance.node_count <= LARGEST_LP:
        exact.search(job, rounds, nodes)
    else:
        bound_early(job, follow)


def _wander(job: Job, whole: Job, iterations: Iterable[int], name: str) -> None:
    """Improve the job's incumbent, until that of the whole is settled."""
    incumbent, rng = job.incumbent, job.rng(name)
    local, known = None, math.inf
    for _ in iterations:
        job.clock.checkpoint()
        if whole.incumbent.is_settled:
            return
        adopted = incumbent.cost < known
        if adopted or local is None:
            known, local = incumbent.cost, around_incumbent(job, rng)
        if local is not None:
            _resolve_regions(job, local, rng)
            design = local.improve(local.kicks(_KICKS), descend=adopted)
            if design and incumbent.offer(design):
                known = math.fsum(design.cost)


def _resolve_regions(job: Job, local: LocalSearch, rng: np.random.Generator) -> None:
    if job.instance.node_count < _REGIONS_FROM:
        return
    before = chosen = local.draft.chosen.copy()
    nodes = np.flatnonzero(local.draft.degree)
    for centre in rng.choice(nodes, min(1 + len(nodes) // (8 * _REGION), 25)):
        chosen = resolved(job, local.draft, chosen, centre, _REGION)
    design = local.build(chosen)
    if design is None or design.cost.sum() > local.links.cost[before].sum():
        local.build(before)
