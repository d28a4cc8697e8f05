"""The exact method: a good design, the root LP over all candidates, then branch-and-cut on ever larger cores."""

import math

from survinet.errors import SolverError
from survinet.graph.arrays import Floats
from survinet.models.design.instance import Links
from survinet.solvers.design import few_terminals
from survinet.solvers.design.bound import bound_early
from survinet.solvers.design.job import Job
from survinet.solvers.design.local_search import LocalSearch, around_incumbent
from survinet.solvers.design.relaxation import Relaxation
from survinet.solvers.design.root import solve_root
from survinet.solvers.design.scale import Scale

_FIRST_CORE = 2.5
"""The first core's links, for each node and pair of paths."""
_FIRST_KICKS, _ROOT_KICKS, _LAST_KICKS = 0.2, 0.1, 2.0
"""For each link of the design: before the root, at each pricing in it, and before the tree."""
_FEW_STEPS, _MOST_STEPS, _STEPS_FOR_NODE = 2e8, 1e11, 5e7
"""Dynamic programming goes first where it takes few steps. Up to the most, it takes over from a search of its size."""


def run(job: Job) -> None:
    job.build_quickly()
    if job.incumbent.is_settled:
        return
    steps = few_terminals.steps(job.instance)
    if steps > _MOST_STEPS:
        search(job)
        return
    if steps > _FEW_STEPS:
        search(job, nodes=math.ceil(steps / _STEPS_FOR_NODE))
    if not job.incumbent.is_settled:
        few_terminals.run(job)


def search(job: Job, rounds: int | None = None, nodes: int | None = None) -> None:
    """Improve the incumbent and its bound until they meet, or for so many root rounds and tree nodes."""
    instance, incumbent = job.instance, job.incumbent

    def follow(links: Links, usage: Floats) -> None:
        local = LocalSearch(instance, links, rng, job.clock.halt)
        if local.follow(usage):
            incumbent.offer(local.improve(local.kicks(_ROOT_KICKS)))

    def polish(kicks: float) -> None:
        if not incumbent.is_settled and (local := around_incumbent(job, rng)):
            incumbent.offer(local.improve(local.kicks(kicks)))

    rng = job.rng("exact")
    polish(_FIRST_KICKS)
    bound_early(job, follow)
    if not incumbent.is_settled:
        relaxation = solve_root(job, follow, rounds)
        polish(_LAST_KICKS / max(1.0, instance.most_paths / 3) ** 2)  # many paths mean many links, and dear kicks
        _branch(job, relaxation, nodes)


def _branch(job: Job, relaxation: Relaxation, nodes: int | None) -> None:
    instance, incumbent = job.instance, job.incumbent
    most = int(_FIRST_CORE * instance.node_count * max(2, instance.most_paths) / 2)
    cautious = False
    while not incumbent.is_settled:
        from survinet.solvers.design.tree import Core  # SCIP takes a while to load, and many roots need no tree

        core = Core(job, relaxation, most, Scale.of(incumbent, cautious=cautious))
        try:
            core.search(nodes)
        except SolverError:
            if cautious:
                raise
            cautious = True
            continue
        if nodes:
            return
        most = min(4 * most, instance.network.link_count)
