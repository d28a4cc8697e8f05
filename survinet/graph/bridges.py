"""Bridges, each with the weight of what hangs on it, by one depth-first search. O(nodes + links)."""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Ints, ints, zeros
from survinet.graph.jit import kernel, routine
from survinet.graph.spanning import components

NO_BRIDGE = -1


class BridgeSearch(NamedTuple):
    """Room for a search. Afterwards ``beyond`` has, for each link, the weight on its far side, or NO_BRIDGE."""

    beyond: Ints
    first_arc: Ints
    next_arc: Ints
    came_by: Ints
    number: Ints
    low: Ints
    below: Ints


def bridge_search(node_count: int, most_links: int) -> BridgeSearch:
    return BridgeSearch(
        zeros(most_links), zeros(node_count), zeros(2 * most_links), *(zeros(node_count) for _ in range(4))
    )


@routine
def find_bridges(search: BridgeSearch, tail: Ints, head: Ints, weight: Ints, root: int) -> int:
    """Search the root's component, and return the number of its nodes. Links elsewhere count as no bridges."""
    for node in range(len(weight)):
        search.first_arc[node], search.number[node], search.below[node] = -1, 0, weight[node]
    for arc in range(2 * len(tail)):
        origin = head[arc >> 1] if arc & 1 else tail[arc >> 1]
        search.next_arc[arc], search.first_arc[origin], search.beyond[arc >> 1] = (
            search.first_arc[origin],
            arc,
            NO_BRIDGE,
        )
    node, count = root, 1
    search.number[root], search.low[root], search.came_by[root] = 1, 1, -1
    while node != root or search.first_arc[root] >= 0:
        arc = search.first_arc[node]
        link = arc >> 1 if arc >= 0 else search.came_by[node]
        other = tail[link] + head[link] - node
        if arc < 0:
            if search.low[node] > search.number[other]:
                search.beyond[link] = search.below[node]
            search.low[other] = min(search.low[other], search.low[node])
            search.below[other] += search.below[node]
            node = other
            continue
        search.first_arc[node] = search.next_arc[arc]
        if search.number[other] == 0:
            count += 1
            search.number[other], search.low[other], search.came_by[other] = count, count, link
            node = other
        elif link != search.came_by[node]:
            search.low[node] = min(search.low[node], search.number[other])
    return count


@kernel
def _find_bridges(search: BridgeSearch, tail: Ints, head: Ints, weight: Ints, root: int) -> None:
    find_bridges(search, tail, head, weight, root)


def weight_beyond(tail: Ints, head: Ints, weight: Ints, root: int) -> Ints:
    """For each bridge in the root's component the weight that it would cut off, and NO_BRIDGE for the other links.

    >>> weight_beyond(ints([0, 1, 1, 2]), ints([1, 2, 2, 3]), ints([1, 1, 1, 5]), 0).tolist()
    [7, -1, -1, 5]
    """
    search = bridge_search(len(weight), len(tail))
    _find_bridges(search, ints(tail), ints(head), ints(weight), int(root))
    return search.beyond


def bridges(node_count: int, tail: Ints, head: Ints) -> Flags:
    """The links that lie on no cycle.

    >>> from survinet.graph.arrays import ints
    >>> bridges(5, ints([0, 0, 1, 3]), ints([1, 1, 2, 4])).tolist()
    [False, False, True, True]
    """
    firsts = np.unique(components(node_count, tail, head))
    tail, head = np.append(tail, firsts), np.append(head, np.full(len(firsts), node_count))
    return weight_beyond(tail, head, np.ones(node_count + 1, dtype=np.int64), node_count)[: -len(firsts)] > 0
