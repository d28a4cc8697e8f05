"""Where to draw nodes and links: at their coordinates, else in a layout that is the same every time."""

import math
from collections import Counter

import numpy as np

from survinet.data.network import Network
from survinet.graph.arrays import Floats, Ints, totals
from survinet.graph.metric import GEO, GEO_METRES, GREAT_CIRCLE

_LARGEST_STRESS_LAYOUT = 150
_PIVOTS = 50


def is_on_globe(network: Network) -> bool:
    """SNDlib's native files don't say what their coordinates are, so for a picture their range decides."""
    if network.metric is not None or network.coordinates is None:
        return network.metric is not None and network.metric.rule in (GREAT_CIRCLE, GEO, GEO_METRES)
    return network.traffic is not None and not (np.abs(network.coordinates) > (180, 90)).any()


def has_places(network: Network) -> bool:
    return network.coordinates is not None and not np.isnan(network.coordinates).all()


def positions(network: Network, tail: Ints, head: Ints) -> Floats:
    """Positions to be drawn with equal axes. A node with no place goes among its neighbours."""
    size = len(network.nodes)
    if network.coordinates is None or not has_places(network):
        return _by_hops(size, tail, head)
    places, missing = network.coordinates.copy(), np.isnan(network.coordinates[:, 0])
    places[:, 0] *= narrowing_of(network)
    places[missing] = np.nanmean(places, axis=0)
    ends, others = np.hstack((tail, head)), np.hstack((head, tail))
    degree = np.bincount(ends, minlength=size)
    free = missing & (degree > 0)
    for _ in range(50 if free.any() else 0):
        places[free] = (
            np.column_stack([totals(ends, axis[others], size) for axis in places.T])[free] / degree[free, None]
        )
    places[missing] += np.random.default_rng(0).normal(0, 0.01 * np.ptp(places, axis=0).max(), (missing.sum(), 2))
    return places


def drawn_route(route: Floats, ends: Floats, narrowing: float, *, on_globe: bool) -> Floats:
    """From the position of one end to that of the other. One that crosses the picture's edge is a straight line."""
    points = route[~np.isnan(route[:, 0])] * (narrowing, 1)
    if on_globe:
        turn = 360 * narrowing
        points[:, 0] -= turn * np.round((points[:, 0].mean() - ends[:, 0].mean()) / turn)
        if abs(ends[0, 0] - ends[1, 0]) > turn / 2:
            return ends
    is_forward = np.abs(points[[0, -1]] - ends).sum() <= np.abs(points[[-1, 0]] - ends).sum()
    return np.vstack((ends[0], points if is_forward else points[::-1], ends[1]))


def narrowing_of(network: Network) -> float:
    """What a degree of longitude is of one of latitude."""
    if network.coordinates is None or not is_on_globe(network):
        return 1.0
    return max(0.1, math.cos(math.radians(np.nanmean(network.coordinates[:, 1]))))


def link_lines(places: Floats, tail: Ints, head: Ints) -> Floats:
    """Three points for each link. Parallel links bend apart."""
    start, stop = places[np.minimum(tail, head)], places[np.maximum(tail, head)]
    seen: Counter[frozenset[int]] = Counter()
    bends = []
    for pair in map(frozenset, zip(tail.tolist(), head.tolist(), strict=True)):
        bends.append(0.07 * (-1) ** seen[pair] * ((seen[pair] + 1) // 2))
        seen[pair] += 1
    middle = (start + stop) / 2 + (stop - start)[:, ::-1] * (1, -1) * np.array(bends).reshape(-1, 1)
    return np.stack((start, middle, stop), axis=1)


def _by_hops(size: int, tail: Ints, head: Ints) -> Floats:
    """Brandes and Pich's pivot scaling of the distances in links, refined by Kamada and Kawai's method where small."""
    import networkx as nx
    from scipy.sparse import coo_array, csgraph

    rng = np.random.default_rng(0)
    pivots = rng.permutation(size)[:_PIVOTS]
    hops = csgraph.shortest_path(
        coo_array((np.ones(len(tail)), (tail, head)), (size, size)).tocsr(),
        directed=False,
        unweighted=True,
        indices=pivots,
    )
    squares = np.where(np.isinf(hops), hops[np.isfinite(hops)].max() + 1, hops) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, weights, axes = np.linalg.svd(centred, full_matrices=False)
    places = np.pad((axes[:2] * np.sqrt(weights[:2, None])).T, ((0, 0), (0, 2 - len(axes[:2]))))
    places += rng.normal(0, 0.01 * np.ptp(places) or 1.0, places.shape)  # twins would hide each other
    if 2 < size <= _LARGEST_STRESS_LAYOUT and np.isfinite(hops).all():
        graph = nx.empty_graph(size)
        graph.add_edges_from(zip(tail.tolist(), head.tolist(), strict=True))
        return np.array(list(nx.kamada_kawai_layout(graph, pos=dict(enumerate(places))).values()))
    return places
