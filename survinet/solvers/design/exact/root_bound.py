"""The bound alone: the root LP over all candidates, and before it something faster where that will take a while."""

from survinet.graph.arrays import Floats
from survinet.models.design.links import Links
from survinet.solvers.design.bounds.early import bound_early
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact import attaching
from survinet.solvers.design.exact.milp import PlainMilp
from survinet.solvers.design.exact.root import solve_root
from survinet.solvers.design.heuristics.choice import builder
from survinet.solvers.design.heuristics.start import build_quickly

LARGEST_LP = 30_000
"""Past this many nodes only the exact method tries the LP."""


def run(context: DesignContext) -> None:
    """The LP needs a design for its scale and to stay feasible. That design is no part of the answer."""
    context = context.apart()
    build_quickly(context, attaching.bound_quickly)

    def follow(links: Links, usage: Floats) -> None:
        context.offer(builder(context.instance, links, context.rng("bound"), context.clock.halt).follow(usage))

    bound_early(context, follow)
    if context.incumbent.is_gap_closed or context.instance.node_count > LARGEST_LP:
        return
    if attaching.applies(context.instance):
        attaching.bound_separate_sets(context)
    solve_root(PlainMilp(context), lambda lp: follow(*lp.built()))
