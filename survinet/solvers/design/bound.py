"""The bound alone: the root LP over all candidates, and before it something faster where that will take a while."""

from collections.abc import Callable

from survinet.graph.arrays import Floats
from survinet.models.design.cuts.ascent import moats
from survinet.models.design.cuts.formulation import formulate
from survinet.models.design.cuts.pricing import price
from survinet.models.design.instance import Links
from survinet.solvers.design.builder import Builder
from survinet.solvers.design.job import Job
from survinet.solvers.design.lagrangian import bound_by_trees
from survinet.solvers.design.root import solve_root

LARGEST_LP = 30_000
"""Past this many nodes only the exact method tries the LP."""
_LARGE = 1000


def run(job: Job) -> None:
    """The LP needs a design for its scale and to stay feasible. That design is no part of the answer."""
    job = job.apart()
    job.build_quickly()

    def follow(links: Links, usage: Floats) -> None:
        job.incumbent.offer(Builder(job.instance, links, job.rng("bound"), job.clock.halt).follow(usage))

    bound_early(job, follow)
    if not job.incumbent.is_settled and job.instance.node_count <= LARGEST_LP:
        solve_root(job, follow)


def bound_early(job: Job, follow: Callable[[Links, Floats], None]) -> None:
    """On a large network, a Lagrangian bound where all nodes are needed, and else one by dual ascent."""
    instance = job.instance
    if instance.node_count < _LARGE or job.incumbent.is_settled:
        return
    if instance.is_spanning:
        follow(*bound_by_trees(job))
    else:
        bound_by_ascent(job)


def bound_by_ascent(job: Job) -> None:
    formulation = formulate(job.instance)
    columns = formulation.columns(job.candidates)
    family = max(formulation.moat_families(), key=lambda one: one.least * len(one.members), default=None)
    if family is not None:
        job.incumbent.prove(price(job.instance, columns, *moats(columns, family), 0.0, 1, job.clock.checkpoint).bound)
