"""Shortest paths from many sources at once, on a graph whose lengths change from call to call.

Nodes are eliminated once, by least degree, and the neighbours of each are joined by shortcuts. For any lengths, a pass
over the triangles gives the shortcuts theirs (Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies").
Every shortest path then goes up the order and down again, so two sweeps with no heap find the distances, for a batch of
sources side by side (Delling, Goldberg, Nowatzyk and Werneck, "PHAST: Hardware-Accelerated Shortest Path Trees").
"""

import heapq
import itertools
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats, Floats2D, Ints, Ints2D, Ragged, ints, zeros
from survinet.graph.jit import kernel, routine, view
from survinet.graph.shortest import Arcs, reverse, shortest_paths

_BATCH = 64
_MOST_TRIANGLES = 100  # for each arc; a graph with more is far from planar, and Dijkstra's algorithm is the quicker
_UP, _DOWN = range(2)


class Hierarchy(NamedTuple):
    """``higher`` has each node's neighbours that come later in the ``order``, and an edge is a place among its items.

    A triangle is two edges from one node, and the edge from the first's upper end to the second's. Each arc of
    ``entering`` has a ``slot``: twice its edge, plus 1 if it points down.
    """

    arcs: Arcs
    entering: Arcs
    order: Ints
    higher: Ragged
    triangles: Ints2D
    slot: Ints

    @classmethod
    def of(cls, arcs: Arcs) -> "Hierarchy | None":
        """None where it would have too many shortcuts."""
        size, links, tail = len(arcs.leaving.sizes), arcs.leaving.items, arcs.leaving.owners
        head = arcs.end_sum[links] - tail
        links, tail, head = links[tail != head], tail[tail != head], head[tail != head]
        if (eliminated := _eliminate(size, tail, head)) is None:
            return None
        rank = {node: place for place, node in enumerate(eliminated)}
        above = [sorted(eliminated[node], key=rank.__getitem__) for node in range(size)]
        edge = {ends: place for place, ends in enumerate((low, high) for low in range(size) for high in above[low])}
        triangles = [
            (edge[node, low], edge[node, high], edge[low, high])
            for node in eliminated
            for low, high in itertools.combinations(above[node], 2)
        ]
        entering = Arcs(Ragged.grouped(head, links, size), arcs.end_sum)
        head = entering.leaving.owners
        ends = zip((arcs.end_sum[entering.leaving.items] - head).tolist(), head.tolist(), strict=True)
        slot = [2 * edge[a, b] + _UP if (a, b) in edge else 2 * edge[b, a] + _DOWN for a, b in ends]
        higher = Ragged.of(list(map(ints, above)))
        return cls(arcs, entering, ints(list(eliminated)), higher, ints(triangles).reshape(-1, 3), ints(slot))

    def distances(self, length: Floats, source: Ints, target: Ints) -> Floats:
        """Pairs with the same source should stand together."""
        return self._search(length, source, target, Ragged.empty(len(source)))

    def shortest_paths(self, length: Floats, source: Ints, target: Ints) -> tuple[Floats, Ragged]:
        """As :func:`shortest_paths`, which takes over where lengths near 0 hide the way back along the distances."""
        paths = Ragged(zeros(len(source) + 1), np.empty(len(source) * len(self.order), dtype=np.int64))
        distance = self._search(length, source, target, paths)
        if paths.start[-1] < 0:
            return shortest_paths(self.arcs, length, source, target)
        return distance, Ragged(paths.start, paths.items[: paths.start[-1]].copy())

    def _search(self, length: Floats, source: Ints, target: Ints, paths: Ragged) -> Floats:
        weight, labels = np.full((len(self.higher.items), 2), np.inf), np.empty((len(self.order), _BATCH))
        _search(self, length, source, target, weight, labels, distance := np.empty(len(source)), paths)
        return distance


def _eliminate(size: int, tail: Ints, head: Ints) -> dict[int, set[int]] | None:
    """The nodes in their order, each with the neighbours that it has left."""
    around, eliminated, room = [set[int]() for _ in range(size)], dict[int, set[int]](), _MOST_TRIANGLES * len(tail)
    for a, b in zip(tail.tolist(), head.tolist(), strict=True):
        around[a].add(b)
        around[b].add(a)
    waiting = sorted((len(own), node) for node, own in enumerate(around))
    while waiting and room >= 0:
        degree, node = heapq.heappop(waiting)
        if node not in eliminated and degree == len(around[node]):
            eliminated[node], room = around[node], room - degree * (degree - 1) // 2
            for other in around[node]:
                around[other] = (around[other] | around[node]) - {node, other}
                heapq.heappush(waiting, (len(around[other]), other))
    return eliminated if room >= 0 else None


@routine
def _customize(hierarchy: Hierarchy, length: Floats, weight: Floats2D) -> None:
    for arc in range(len(hierarchy.slot)):
        edge, way = hierarchy.slot[arc] // 2, hierarchy.slot[arc] % 2
        weight[edge, way] = min(weight[edge, way], length[hierarchy.entering.leaving.items[arc]])
    triangles = hierarchy.triangles
    for place in range(len(triangles)):
        first, second, top = triangles[place, 0], triangles[place, 1], triangles[place, 2]
        weight[top, _UP] = min(weight[top, _UP], weight[first, _DOWN] + weight[second, _UP])
        weight[top, _DOWN] = min(weight[top, _DOWN], weight[second, _DOWN] + weight[first, _UP])


@view
def _relax(near: Floats, length: float, far: Floats) -> None:
    for lane in range(len(near)):
        far[lane] = min(far[lane], near[lane] + length)


@routine
def _sweep(hierarchy: Hierarchy, weight: Floats2D, labels: Floats2D) -> None:
    start, higher = hierarchy.higher
    for node in hierarchy.order:
        is_reached = False
        for lane in range(labels.shape[1]):
            is_reached |= labels[node, lane] < np.inf
        for edge in range(start[node], start[node + 1] if is_reached else 0):
            _relax(labels[node], weight[edge, _UP], labels[higher[edge]])
    for node in hierarchy.order[::-1]:
        for edge in range(start[node], start[node + 1]):
            _relax(labels[higher[edge]], weight[edge, _DOWN], labels[node])


@routine
def _trace(entering: Arcs, length: Floats, label: Floats, source: int, node: int, path: Ints) -> int:
    """Returns the number of its links, or -1 where the labels don't fall all the way."""
    count = 0
    while node != source:
        via, least = -1, np.inf
        for link in entering.leaving.items[entering.leaving.start[node] : entering.leaving.start[node + 1]]:
            if label[entering.end_sum[link] - node] + length[link] < least:
                via, least = link, label[entering.end_sum[link] - node] + length[link]
        if label[entering.end_sum[via] - node] >= label[node]:
            return -1
        path[count], node, count = via, entering.end_sum[via] - node, count + 1
    reverse(path[:count])
    return count


@kernel
def _search(
    hierarchy: Hierarchy,
    length: Floats,
    source: Ints,
    target: Ints,
    weight: Floats2D,
    labels: Floats2D,
    distance: Floats,
    paths: Ragged,
) -> None:
    """Paths are traced if there is room for them. Where that fails, their end is -1."""
    _customize(hierarchy, length, weight)
    first = 0
    while first < len(source):
        for node in range(len(labels)):
            for lane in range(_BATCH):
                labels[node, lane] = np.inf
        last, lane = first, -1
        while last < len(source) and (lane + 1 < _BATCH or source[last] == source[last - 1]):
            lane += last == first or source[last] != source[last - 1]
            labels[source[last], lane], last = 0.0, last + 1
        _sweep(hierarchy, weight, labels)
        lane = -1
        for pair in range(first, last):
            lane += pair == first or source[pair] != source[pair - 1]
            distance[pair], end, count = labels[target[pair], lane], paths.start[pair], 0
            if len(paths.items) and distance[pair] < np.inf:
                count = _trace(
                    hierarchy.entering, length, labels[:, lane], source[pair], target[pair], paths.items[end:]
                )
            if count < 0:
                paths.start[-1] = -1
                return
            paths.start[pair + 1] = end + count
        first = last
