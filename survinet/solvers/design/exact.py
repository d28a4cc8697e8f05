"""The exact method: a first design, the root LP over all candidates, then branch-and-cut on ever larger cores."""

from survinet.errors import SolverError
from survinet.solvers.design.builder import Builder
from survinet.solvers.design.job import Job
from survinet.solvers.design.relaxation import Relaxation
from survinet.solvers.design.root import solve_root
from survinet.solvers.design.scale import Scale

_FIRST_CORE = 3
"""The first core's links, for each node and path."""
_TRIAL_NODES = 200


def run(job: Job) -> None:
    instance, incumbent = job.instance, job.incumbent
    job.build_quickly()
    if incumbent.is_settled:
        return

    def follow(relaxation: Relaxation) -> None:
        builder = Builder(instance, relaxation.columns.links, job.rng("root designs"), job.clock.halt)
        if design := builder.follow(relaxation.usage(builder.links)):
            incumbent.offer(design)

    relaxation = solve_root(job, follow)
    most = int(_FIRST_CORE * instance.node_count * max(2, instance.most_paths) / 2)
    cautious = False
    while not incumbent.is_settled:
        from survinet.solvers.design.tree import Core  # SCIP takes a while to load, and many roots need no tree

        core = Core(job, relaxation, most, Scale.of(incumbent, cautious=cautious))
        try:
            core.search(lambda builder: None, -1 if core.complete else _TRIAL_NODES)
            most = min(4 * most, instance.network.link_count)
        except SolverError:
            if cautious:
                raise
            cautious = True
