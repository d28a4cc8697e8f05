"""Tests that look at the graph's shape alone. They hold for any requirements."""

from typing import NamedTuple

from survinet.graph.arrays import Flags, Ints, zeros
from survinet.graph.jit import kernel
from survinet.solvers.design.steiner.graph import SteinerGraph


def chain_nodes(graph: SteinerGraph) -> Flags:
    """Optional nodes with two links. A minimal design has both or neither."""
    return (graph.degree == 2) & ~graph.terminal


def forced_links(graph: SteinerGraph, least_degree: Ints) -> Flags:
    """The links at nodes that need all that they have."""
    needs_all = graph.degree <= least_degree
    return needs_all[graph.tail] | needs_all[graph.head]


def dead_blocks(graph: SteinerGraph) -> Flags:
    """The links of the parts without a terminal that hang on one node, or on none. No design needs them."""
    size = graph.node_count
    is_alive = graph.terminal.copy()
    _find_alive(graph, _Search(graph.start[:-1].copy(), *(zeros(size) for _ in range(4))), is_alive)
    return ~(is_alive[graph.tail] & is_alive[graph.head])


class _Search(NamedTuple):
    next_slot: Ints
    number: Ints
    low: Ints
    parent: Ints
    order: Ints


@kernel
def _find_alive(graph: SteinerGraph, search: _Search, is_alive: Flags) -> None:
    """Depth first from terminals. A subtree lives if it has a terminal, or a link past its parent, which lives."""
    next_slot, number, low, parent, order = search
    count = 0
    for root in range(len(number)):
        node = root if graph.terminal[root] and not number[root] else -1
        parent[root] = -1 if node == root else parent[root]
        while node >= 0:
            if not number[node]:
                order[count] = node
                count += 1
                number[node] = low[node] = count
            if next_slot[node] < graph.start[node + 1]:
                other = graph.neighbour[next_slot[node]]
                next_slot[node] += 1
                if number[other]:
                    low[node] = min(low[node], number[other])
                else:
                    parent[other], node = node, other
                continue
            if parent[node] >= 0:
                low[parent[node]] = min(low[parent[node]], low[node])
                is_alive[parent[node]] |= is_alive[node]
            node = parent[node]
    for node in order[:count]:
        if not is_alive[node]:
            is_alive[node] = is_alive[parent[node]] and low[node] < number[parent[node]]
