"""Tests that compare a link with the paths round it, where nothing needs more than one path.

They are from Duin and Volgenant, "Reduction Tests for the Steiner Problem in Graphs", in the fast forms of Polzin and
Vahdati Daneshmand, "Improved Algorithms for the Steiner Problem in Networks". Only the first holds for forests.
"""

import numpy as np

from survinet.graph.arrays import Flags, Floats, Floats2D, Ints, Ints2D, indices, zeros
from survinet.graph.heap import Heap, drain, new_heap, offer, pop
from survinet.graph.jit import kernel, routine
from survinet.solvers.design.steiner.graph import SteinerGraph
from survinet.solvers.design.steiner.nearest import Nearest

NEAR_TERMINALS = 3
_MOST_SETTLED = 24
_HUB = 100
"""A search does not go on from a node with so many times the links of its source, which would be quadratic."""


def long_links(graph: SteinerGraph, halt: Flags) -> Flags:
    """Links whose ends are joined as cheaply without them. Each is tested with the earlier ones gone."""
    size, is_long = graph.node_count, np.zeros(len(graph.cost), dtype=bool)
    _find_long(graph, new_heap(size), zeros(size), zeros(size), is_long, halt)
    return is_long


def special_distance_links(graph: SteinerGraph, nearest: Nearest) -> Flags:
    """Links whose ends are joined by a walk that takes less than the link's cost from each terminal on it to the next.

    No optimum has such a link: one of those stretches would join the two halves for less.
    """
    base, distance = nearest.terminal[:, 0], nearest.distance[:, 0]
    border = np.flatnonzero(base[graph.tail] != base[graph.head])
    length = (distance[graph.tail] + graph.cost + distance[graph.head])[border]
    order = np.argsort(length)
    parent, joined_at = indices(graph.node_count), np.full(graph.node_count, np.inf)
    ends = base[graph.tail[border[order]]], base[graph.head[border[order]]]
    _join_terminals(*ends, length[order], parent, joined_at, zeros(graph.node_count))
    is_long = np.zeros(len(graph.cost), dtype=bool)
    _find_special(graph, nearest, parent, joined_at, is_long)
    return is_long


def short_links(graph: SteinerGraph, nearest: Nearest) -> Flags:
    """Links that some optimum has, all at once: the nearest-vertex test and the short-link test.

    A tree leaves each terminal, and its Voronoi region, by some link. Where the second cheapest costs as much as a
    path to another terminal over the cheapest, that path can take its place.
    """
    is_short = np.zeros(len(graph.cost), dtype=bool)
    size = graph.node_count
    _find_short(graph, nearest, np.full((2, size), -1), np.full((2, size), np.inf), np.zeros(size, bool), is_short)
    return is_short


@kernel
def _find_long(graph: SteinerGraph, heap: Heap, seen: Ints, via: Ints, is_long: Flags, halt: Flags) -> None:
    for source in range(len(seen)):
        reach, settled = 0.0, 0
        for arc in graph.arc[graph.start[source] : graph.start[source + 1]]:
            reach = reach if is_long[arc >> 1] else max(reach, graph.cost[arc >> 1])
        seen[source] = source + 1
        offer(heap, source, 0.0)
        while heap.nodes[0] and settled < _MOST_SETTLED and not halt[0]:
            node = pop(heap)
            settled += 1
            if graph.start[node + 1] - graph.start[node] > _HUB * (graph.start[source + 1] - graph.start[source]):
                continue
            for slot in range(graph.start[node], graph.start[node + 1]):
                other, link = graph.neighbour[slot], graph.arc[slot] >> 1
                further = heap.key[node] + graph.cost[link]
                if is_long[link] or further > reach:
                    continue
                if seen[other] != source + 1 or further < heap.key[other]:
                    seen[other], via[other] = source + 1, link
                    offer(heap, other, further)
                elif further == heap.key[other] and heap.place[other]:
                    via[other] = link
        drain(heap)
        for slot in range(graph.start[source], graph.start[source + 1] if settled else 0):
            is_long[graph.arc[slot] >> 1] |= via[graph.neighbour[slot]] != graph.arc[slot] >> 1


@kernel
def _join_terminals(tail: Ints, head: Ints, length: Floats, parent: Ints, joined_at: Floats, rank: Ints) -> None:
    """Kruskal's algorithm, with a union-find forest that keeps the length at which each set was joined."""
    for link in range(len(tail)):
        one, other = tail[link], head[link]
        while parent[one] != one:
            one = parent[one]
        while parent[other] != other:
            other = parent[other]
        if one != other:
            one, other = (one, other) if rank[one] <= rank[other] else (other, one)
            parent[one], joined_at[one] = other, length[link]
            rank[other] += rank[one] == rank[other]


@routine
def _joined_below(parent: Ints, joined_at: Floats, terminal: int, limit: float) -> int:
    while joined_at[terminal] < limit:
        terminal = parent[terminal]
    return terminal


@kernel
def _find_special(graph: SteinerGraph, nearest: Nearest, parent: Ints, joined_at: Floats, is_long: Flags) -> None:
    ranks = nearest.terminal.shape[1]
    for link in range(len(is_long)):
        tail, head, cost = graph.tail[link], graph.head[link], graph.cost[link]
        for one in range(ranks):
            if nearest.distance[tail, one] < cost:
                joined = _joined_below(parent, joined_at, nearest.terminal[tail, one], cost)
                for other in range(ranks):
                    if nearest.distance[head, other] < cost:
                        is_long[link] |= joined == _joined_below(parent, joined_at, nearest.terminal[head, other], cost)


@routine
def _rank(graph: SteinerGraph, cheapest: Ints, second: Floats, terminal: int, arc: int) -> None:
    if cheapest[terminal] >= 0:
        if graph.cost[arc >> 1] < graph.cost[cheapest[terminal] >> 1]:
            arc, cheapest[terminal] = cheapest[terminal], arc
        second[terminal] = min(second[terminal], graph.cost[arc >> 1])
    else:
        cheapest[terminal] = arc


@kernel
def _find_short(
    graph: SteinerGraph, nearest: Nearest, cheapest: Ints2D, second: Floats2D, touched: Flags, is_short: Flags
) -> None:
    """Row 0 has the arcs out of each terminal, and row 1 those out of its region, which no earlier link may touch."""
    base, distance = nearest.terminal, nearest.distance
    for node in range(len(touched)):
        for slot in range(graph.start[node], graph.start[node + 1]):
            if graph.terminal[node]:
                _rank(graph, cheapest[0], second[0], node, graph.arc[slot])
            if base[node, 0] != base[graph.neighbour[slot], 0]:
                _rank(graph, cheapest[1], second[1], base[node, 0], graph.arc[slot])
    for terminal in range(len(touched)):
        for row in range(2):
            arc = cheapest[row, terminal]
            if arc < 0 or touched[terminal]:
                continue
            link = arc >> 1
            near, far = (graph.head[link], graph.tail[link]) if arc & 1 else (graph.tail[link], graph.head[link])
            onward = distance[far, 1 if base[far, 0] == terminal else 0]
            if distance[near, 0] + graph.cost[link] + onward <= second[row, terminal]:
                is_short[link] = touched[terminal] = touched[base[far, 0]] = True
