"""Components and minimum spanning forests."""

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, indices, ints, zeros
from survinet.graph.jit import kernel, routine
from survinet.graph.spatial import SiteTree, nearest_sites, site_search


@routine
def leader(parent: Ints, node: int) -> int:
    """The node that stands for the node's set, in a union-find forest."""
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def _unite(parent: Ints, tail: Ints, head: Ints, order: Ints, joins: Flags) -> None:
    for link in order:
        a, b = leader(parent, tail[link]), leader(parent, head[link])
        joins[link] = a != b
        parent[max(a, b)] = min(a, b)
    for node in range(len(parent)):
        parent[node] = leader(parent, node)


def components(node_count: int, tail: Ints, head: Ints) -> Ints:
    """Label each node with the lowest node of its component.

    >>> components(4, ints([3]), ints([1])).tolist()
    [0, 1, 2, 1]
    """
    label = indices(node_count)
    _unite(label, ints(tail), ints(head), indices(len(tail)), np.zeros(len(tail), dtype=bool))
    return label


def spanning_forest(node_count: int, tail: Ints, head: Ints, cost: Floats) -> Flags:
    """Which links form a cheapest spanning forest, by Kruskal's algorithm."""
    joins = np.zeros(len(tail), dtype=bool)
    _unite(indices(node_count), ints(tail), ints(head), ints(np.argsort(cost, kind="stable")), joins)
    return joins


def spanning_pairs(tree: SiteTree, prize: Floats) -> tuple[Ints, Ints]:
    """A cheapest spanning tree over all pairs of sites, by Borůvka's algorithm.

    A pair costs its distance less the prizes of both its ends.
    """
    size = len(prize)
    tail, head, label = zeros(0), zeros(0), indices(size)
    while len(tail) < size - 1:
        sites, others = nearest_sites(site_search(tree, prize, label), 1)
        order = np.argsort(tree.metric.between(sites, others) - prize[sites] - prize[others], kind="stable")
        best = np.sort(np.unique(label[sites[order]], return_index=True)[1])
        tail, head = np.hstack((tail, sites[order[best]])), np.hstack((head, others[order[best]]))
        joins = np.zeros(len(tail), dtype=bool)
        label = indices(size)
        _unite(label, tail, head, indices(len(tail)), joins)
        tail, head = tail[joins], head[joins]
    return tail, head
