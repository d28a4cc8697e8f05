"""The terminals that are near each node."""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats2D, Ints2D
from survinet.graph.heap import Heap, new_heap, offer, pop
from survinet.graph.jit import kernel, routine
from survinet.solvers.design.steiner.graph import SteinerGraph


class Nearest(NamedTuple):
    """For each node, distinct terminals and the lengths of paths to them, or -1 and infinity.

    The first is the nearest, at its true distance: the nodes that share it are its Voronoi region.
    """

    terminal: Ints2D
    distance: Floats2D


def nearest_terminals(graph: SteinerGraph, count: int) -> Nearest:
    shape = graph.node_count, count
    nearest = Nearest(np.full(shape, -1), np.full(shape, np.inf))
    terminals = nearest.terminal[graph.terminal, 0] = graph.terminals
    nearest.distance[terminals, 0] = 0.0
    _label_all(graph, nearest, new_heap(graph.node_count))
    return nearest


@routine
def _pass_on(graph: SteinerGraph, nearest: Nearest, heap: Heap, node: int, known: int, rank: int) -> None:
    """Offer the node's terminal of the ``known`` rank to its neighbours, for this rank."""
    terminal, distance = nearest.terminal[node, known], nearest.distance[node, known]
    for slot in range(graph.start[node], graph.start[node + 1]):
        other, further = graph.neighbour[slot], distance + graph.cost[graph.arc[slot] >> 1]
        is_new = further < nearest.distance[other, rank]
        for earlier in range(rank if is_new else 0):
            is_new &= nearest.terminal[other, earlier] != terminal
        if is_new:
            nearest.terminal[other, rank], nearest.distance[other, rank] = terminal, further
            offer(heap, other, further)


@kernel
def _label_all(graph: SteinerGraph, nearest: Nearest, heap: Heap) -> None:
    for rank in range(nearest.terminal.shape[1]):
        for node in range(len(graph.terminal)):
            for known in range(max(rank, graph.terminal[node] * 1)):
                _pass_on(graph, nearest, heap, node, known, rank)
        while heap.nodes[0]:
            _pass_on(graph, nearest, heap, pop(heap), rank, rank)
