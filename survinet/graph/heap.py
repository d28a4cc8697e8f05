"""A binary heap of nodes, whose keys can be lowered."""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats, Ints, zeros
from survinet.graph.jit import routine


class Heap(NamedTuple):
    """``nodes[0]`` is the size, and the heap follows it. ``place`` is 0 for a node that is not in it."""

    nodes: Ints
    place: Ints
    key: Floats


def new_heap(size: int) -> Heap:
    return Heap(zeros(size + 1), zeros(size), np.zeros(size))


@routine
def offer(heap: Heap, node: int, key: float) -> None:
    """Put the node in, or lower its key."""
    place = heap.place[node]
    if place == 0:
        heap.nodes[0] += 1
        place = heap.nodes[0]
    while place > 1 and heap.key[heap.nodes[place >> 1]] > key:
        heap.nodes[place] = heap.nodes[place >> 1]
        heap.place[heap.nodes[place]] = place
        place >>= 1
    heap.nodes[place], heap.place[node], heap.key[node] = node, place, key


@routine
def pop(heap: Heap) -> int:
    """Take out the node with the lowest key, which stays in ``key``."""
    top, last = heap.nodes[1], heap.nodes[heap.nodes[0]]
    heap.nodes[0] -= 1
    size, place = heap.nodes[0], 1
    while 2 * place <= size:
        child = 2 * place
        child += child < size and heap.key[heap.nodes[child + 1]] < heap.key[heap.nodes[child]]
        if heap.key[heap.nodes[child]] >= heap.key[last]:
            break
        heap.nodes[place] = heap.nodes[child]
        heap.place[heap.nodes[place]] = place
        place = child
    heap.nodes[place], heap.place[last] = last, place
    heap.place[top] = 0
    return top


@routine
def drain(heap: Heap) -> None:
    for node in heap.nodes[1 : heap.nodes[0] + 1]:
        heap.place[node] = 0
    heap.nodes[0] = 0


@routine
def restart(heap: Heap, source: int) -> None:
    """Begin Dijkstra's algorithm: the source has the key 0, and no other node is reached."""
    drain(heap)
    for node in range(len(heap.key)):
        heap.key[node] = np.inf
    offer(heap, source, 0.0)
