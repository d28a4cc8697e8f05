"""The GRASP's local search: replace a key path by a cheaper path, and a key star by a cheaper star.

A *key node* is a terminal, or an optional node with three links or more. A *key path* joins two key nodes through
optional nodes with two links. A *key star* is all key paths at one key node. A replacement may use the rest of the
design for free, except the links of paths that must stay disjoint from one that it carries.
"""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, zeros
from survinet.graph.cheapest import link_of, nearest_sink, route
from survinet.graph.flows import TARGET, USED, clear, is_reached
from survinet.graph.jit import kernel, routine
from survinet.models.design.instance import Instance
from survinet.models.tolerances import ROUNDING
from survinet.solvers.design.published.certificates import (
    BITS,
    Certificates,
    bar,
    drop_unused,
    forget,
    has_bit,
    recount,
    required,
    set_chosen,
)


class Workbench(NamedTuple):
    """``piece`` has the bits of the links to replace, ``legs`` the paths that must reach each node in their stead."""

    anchored: Flags
    most_paths: Ints
    piece: Ints
    barred: Ints
    affected: Flags
    legs: Ints
    estimate: Floats


def new_workbench(instance: Instance, state: Certificates) -> Workbench:
    size, words, links = instance.node_count, state.bits.shape[1], state.links
    anchored = instance.least_degree > 0
    anchored[links.tail[links.kept]] = anchored[links.head[links.kept]] = True
    affected = np.zeros(len(state.found), dtype=bool)
    return Workbench(anchored, instance.least_degree, zeros(words), zeros(words), affected, zeros(size), np.zeros(size))


@routine
def _is_key(state: Certificates, bench: Workbench, node: int) -> bool:
    return bench.anchored[node] or state.degree[node] > 2


@routine
def _add_key_path(state: Certificates, bench: Workbench, node: int, link: int) -> float:
    """Add the key path that starts along this link to the piece, with a leg at its far end. Returns its cost."""
    cost = 0.0
    while True:
        bench.piece[link // BITS] |= 1 << link % BITS
        cost += state.links.cost[link]
        node = state.links.tail[link] + state.links.head[link] - node
        if _is_key(state, bench, node):
            bench.legs[node] += 1
            return cost
        for onward in state.around.items[state.around.start[node] : state.around.start[node + 1]]:
            if state.chosen[onward] and onward != link:
                link = onward
                break


@routine
def _lift_piece(state: Certificates, bench: Workbench) -> None:
    """Take the piece out of the design, and bar the other paths of every pair that has one through it."""
    words = len(bench.piece)
    for word in range(words):
        bench.barred[word] = 0
    for pair in range(len(bench.affected)):
        through = last = 0
        for path in range(state.first_path[pair], state.first_path[pair + 1]):
            for word in range(words):
                if state.bits[path, word] & bench.piece[word]:
                    through, last = through + 1, path
                    break
        bench.affected[pair] = through > 0
        for path in range(state.first_path[pair], state.first_path[pair + 1] if through else 0):
            for word in range(words if through > 1 or path != last else 0):
                bench.barred[word] |= state.bits[path, word] & ~bench.piece[word]
    bar(state, bench.barred)
    for link in range(len(state.chosen)):
        if has_bit(bench.piece, link):
            set_chosen(state, link, False)


@routine
def _star_cost(state: Certificates, bench: Workbench, centre: int, buy: bool) -> float:
    """The cost of the cheapest disjoint legs from a centre, which are added to the design with ``buy``."""
    graph, wanted = state.router.graph, 0
    for node in range(len(bench.legs)):
        state.router.intake[node] = bench.legs[node] * (node != centre)
        graph.sink[node] = TARGET * (state.router.intake[node] > 0)
        wanted += state.router.intake[node]
    cost = 0.0 if route(state.router, centre + graph.offset, TARGET, wanted) == wanted else np.inf
    for arcs in graph.used[: graph.tally[USED]]:
        link = link_of(graph, arcs)
        if link >= 0 and graph.flow[2 * arcs] != 0 and not state.chosen[link]:
            cost += state.links.cost[link]
            set_chosen(state, link, buy)
    clear(graph)
    for node in range(len(bench.legs)):
        state.router.intake[node] = graph.sink[node] = 0
    return cost


@routine
def _best_centre(state: Certificates, bench: Workbench, limit: float) -> int:
    """The centre of the cheapest star below the limit, or -1. Distances rule most centres out, and no better one."""
    graph, size, best = state.router.graph, len(bench.legs), -1
    for node in range(size):
        passable = graph.offset == 0 or graph.capacity[2 * (2 * graph.link_count + node)] > 0
        bench.estimate[node] = 0.0 if passable else np.inf
    for leaf in range(size):
        if bench.legs[leaf]:
            nearest_sink(state.router, leaf + graph.offset, 0)
            for node in range(size):
                length = state.router.heap.key[node] if is_reached(graph, node) else np.inf
                bench.estimate[node] += 0.0 if node == leaf else bench.legs[leaf] * length
    for node in range(size):
        cost = _star_cost(state, bench, node, False) if bench.estimate[node] < limit else np.inf
        if cost < limit:
            best, limit = node, cost
    return best


@routine
def _replace(state: Certificates, bench: Workbench, cost: float, centre: int) -> bool:
    """Replace the piece by a cheaper star from this centre or, for -1, from the best one. Clears the bench."""
    _lift_piece(state, bench)
    limit = cost * (1.0 - ROUNDING)
    if centre < 0:
        centre = _best_centre(state, bench, limit)
    better = centre >= 0 and _star_cost(state, bench, centre, False) < limit
    if better:
        _star_cost(state, bench, centre, True)
        for pair in range(len(bench.affected)):
            if bench.affected[pair]:
                forget(state, pair)
                recount(state, pair)
                assert state.found[pair] == required(state, pair)
    drop_unused(state)
    for word in range(len(bench.piece)):
        bench.piece[word] = 0
    for node in range(len(bench.legs)):
        bench.legs[node] = 0
    return better


@kernel
def improve(state: Certificates, bench: Workbench, stars: bool, halt: Flags) -> bool:
    """Try each key path once or, with ``stars``, each key star until one is replaced. Returns whether any was."""
    improved = False
    for node in range(len(bench.legs)):
        # Where paths are node-disjoint, only the star of an optional node can move: a key tree.
        if halt[0] or (stars and bench.anchored[node] and (state.design.offset or not bench.most_paths[node])):
            continue
        cost = 0.0
        for link in state.around.items[state.around.start[node] : state.around.start[node + 1]]:
            if state.chosen[link] and not state.links.kept[link] and _is_key(state, bench, node):
                cost += _add_key_path(state, bench, node, link)
                if not stars:
                    improved |= _replace(state, bench, cost, node)
                    cost = 0.0
            elif state.links.kept[link] and stars:
                bench.legs[node] += 1  # paths may come in on this link, and must still reach the star
        if stars and _is_key(state, bench, node):
            bench.legs[node] += bench.most_paths[node]
            if _replace(state, bench, cost, -1):
                return True
    return improved
