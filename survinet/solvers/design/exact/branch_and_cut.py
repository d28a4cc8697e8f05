"""Branch-and-cut: a good design, the root LP over all candidates, then a tree on ever larger cores."""

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats
from survinet.models.design.links import Links
from survinet.solvers.design.bounds.early import bound_early
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact.core import Core
from survinet.solvers.design.exact.milp import PlainMilp
from survinet.solvers.design.exact.relaxation import Relaxation
from survinet.solvers.design.exact.root import solve_root
from survinet.solvers.design.exact.tightening import tightened
from survinet.solvers.design.exact.tree import CoreSearch
from survinet.solvers.design.heuristics.choice import at_incumbent, improver

_FIRST_CORE = 2.5
"""The first core's links, for each node and pair of paths."""
_WIDE, _GROWTH = 8, 4
"""The core that is tightened, and each next one that is searched, are so many times as large."""
_MOST_TIGHTENED = 3_000
"""On more nodes the wide core's rows take more memory than all else together, which only a proof is worth."""
_WORTH_FINISHING = 3
"""A core that would finish the proof is taken even if it is so many times as large."""
_FIRST_KICKS, _ROOT_KICKS, _LAST_KICKS = 0.2, 0.1, 2.0
"""For each link of the design: before the root, at each pricing in it, and before the tree."""
_SMALL = 60  # nodes, on which the root LP is quicker than local search


def search(context: DesignContext, rounds: int | None = None, nodes: int | None = None) -> None:
    """Improve the incumbent and its bound until they meet, or for so many root rounds and tree nodes (0 or more)."""
    instance, incumbent = context.instance, context.incumbent

    def follow(links: Links, usage: Floats) -> None:
        local = improver(instance, links, rng, context.clock.halt)
        if design := local.follow(usage):
            context.offer(design if is_small else local.improve(local.kicks(_ROOT_KICKS)))

    rng, polishes = context.rng("exact"), not (context.is_inner or context.is_assisted)
    if not (is_small := instance.node_count <= _SMALL and not context.is_inner):
        polish(context, rng)
    bound_early(context, follow)
    if not incumbent.is_gap_closed:
        relaxation = solve_root(PlainMilp(context), lambda lp: follow(*lp.built()), rounds)
        if polishes:
            slowness = max(1.0, instance.most_paths / 3) ** 2  # many paths mean many links, and slow kicks
            polish(context, rng, _LAST_KICKS / slowness)
        if nodes != 0:
            branch(relaxation, nodes)


def polish(context: DesignContext, rng: np.random.Generator, kicks: float = _FIRST_KICKS) -> None:
    """Local search from the best design."""
    if not context.incumbent.is_gap_closed and (local := at_incumbent(improver, context, rng)):
        context.log("local search")
        context.offer(local.improve(local.kicks(kicks)))


def branch(relaxation: Relaxation, nodes: int | None = None) -> None:
    """Search ever larger cores until the gap is closed, or one core for so many nodes."""
    milp, instance = relaxation.milp, relaxation.milp.context.instance
    most = int(_FIRST_CORE * instance.node_count * max(2, instance.most_paths) / 2)
    cautious, wide = False, None
    tightens = milp.is_tightened and (nodes is None or instance.node_count <= _MOST_TIGHTENED)
    while not milp.incumbent.is_gap_closed:
        if wide is None and tightens:
            wide = tightened(Core.of(relaxation, _WIDE * most, milp.scale(cautious=cautious)))
            continue
        if wide is None:
            core = Core.of(relaxation, most, milp.scale(cautious=cautious))
        elif not (core := wide.narrowed(_WORTH_FINISHING * most)).is_complete:
            core = wide.narrowed(most)
        try:
            is_exhausted = CoreSearch(core).run(nodes)
        except SolverError:
            if cautious:
                raise
            cautious, wide = True, None
            continue
        if nodes or (is_exhausted and core.is_complete):
            return
        if wide and (core.outside >= wide.outside or wide.scale.is_stale(milp.size)):
            wide = None
        most = min(_GROWTH * most + 1, milp.formulation.width * instance.network.link_count)
