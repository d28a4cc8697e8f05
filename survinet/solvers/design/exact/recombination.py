"""Better Steiner trees from good ones: the problem on the links of a few trees is small enough to solve."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from survinet.errors import SolverError
from survinet.solvers.design.context import DesignContext
from survinet.solvers.design.exact import branch_and_cut
from survinet.solvers.design.heuristics.builder import minimal
from survinet.solvers.design.presolve.passes import presolved_part
from survinet.solvers.design.steiner.graph import SteinerGraph
from survinet.solvers.design.steiner.local_search import TreeSearch

_MOST_TREES, _RESTARTS = 8, 2
_WORK = 100_000
"""Restarts from the best tree in each generation, times the links."""
_ROUNDS, _NODES = 15, 3


def generations(context: DesignContext) -> Iterator[None]:
    """Improve the incumbent until its gap is closed. More trees are combined while that does not succeed."""
    instance, incumbent, halt = context.instance, context.incumbent, context.clock.halt
    links = (
        instance.listed if instance.sites is None else instance.links(np.hstack((context.best, context.neighbour_keys)))
    )
    graph = SteinerGraph.of(links.tail, links.head, links.cost, instance.least_degree > 0)
    rng, trees = context.rng("recombination"), 2
    while not incumbent.is_gap_closed:
        before, search = incumbent.value, TreeSearch(graph, rng, halt)
        search.follow(np.isin(links.keys, context.best))
        union = search.wander(_WORK // len(links.keys))
        if search.value < incumbent.value:
            context.offer(minimal(context, links.keys[union]))
        for _ in range(trees):
            yield
            context.clock.checkpoint()
            union = union | TreeSearch(graph, rng, halt).wander(_RESTARTS)
        if part := presolved_part(context, np.hstack((links.keys[union], context.best))):
            with suppress(SolverError):
                branch_and_cut.search(part, _ROUNDS, _NODES)
        trees = trees if incumbent.value < before else 1 + trees % _MOST_TREES


def keep_recombining(context: DesignContext) -> None:
    for _ in generations(context):
        pass
