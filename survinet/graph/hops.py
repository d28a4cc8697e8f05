"""Shortest paths of at most so many links, by the rounds of Bellman and Ford."""

import numpy as np

from survinet.graph.arrays import Floats, Floats2D, Ints, Ints2D, Ragged, zeros
from survinet.graph.jit import kernel
from survinet.graph.shortest import Arcs, reverse

_WAIT = -1


def shortest_within(arcs: Arcs, length: Floats, source: Ints, target: Ints, hops: int) -> tuple[Floats, Ragged]:
    """As :func:`shortest_paths`, in O(hops · links) for each source. Of equally short paths it takes the fewest links.

    >>> from survinet.graph.arrays import ints
    >>> from survinet.graph.shortest import arcs_of
    >>> arcs = arcs_of(3, ints([0, 1, 0]), ints([1, 2, 2]), directed=False)
    >>> shortest_within(arcs, np.array([1.0, 1.0, 5.0]), ints([2]), ints([0]), 1)[0].tolist()
    [5.0]
    """
    shape, distance = (hops + 1, len(arcs.leaving.start) - 1), np.empty(len(source))
    paths = Ragged(zeros(len(source) + 1), np.empty(len(source) * hops, dtype=np.int64))
    _search_all(arcs, length, source, target, np.empty(shape), np.empty(shape, dtype=np.int64), distance, paths)
    return distance, Ragged(paths.start, paths.items[: paths.start[-1]].copy())


@kernel
def _search_all(
    arcs: Arcs, length: Floats, source: Ints, target: Ints, best: Floats2D, via: Ints2D, distance: Floats, paths: Ragged
) -> None:
    hops, size = len(best) - 1, best.shape[1]
    for pair in range(len(source)):
        if pair == 0 or source[pair] != source[pair - 1]:
            for node in range(size):
                best[0, node], via[0, node] = np.inf, _WAIT
            best[0, source[pair]], via[0, source[pair]] = 0.0, 0
            for hop in range(hops):
                for node in range(size):
                    best[hop + 1, node], via[hop + 1, node] = best[hop, node], _WAIT
                for node in range(size):
                    if via[hop, node] != _WAIT:  # it came nearer in the last round
                        for link in arcs.leaving.items[arcs.leaving.start[node] : arcs.leaving.start[node + 1]]:
                            other = arcs.end_sum[link] - node
                            if best[hop, node] + length[link] < best[hop + 1, other]:
                                best[hop + 1, other], via[hop + 1, other] = best[hop, node] + length[link], link
        node, first, last = target[pair], paths.start[pair], paths.start[pair]
        distance[pair] = best[hops, node]
        for hop in range(hops, 0, -1):
            if via[hop, node] != _WAIT:
                paths.items[last], node, last = via[hop, node], arcs.end_sum[via[hop, node]] - node, last + 1
        paths.start[pair + 1] = last
        reverse(paths.items[first:last])
