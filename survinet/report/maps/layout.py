"""Positions for nodes that have no place. They are the same every time."""

import numpy as np

from survinet.graph.arrays import Floats, Ints, indices, totals

_FEWEST_PIVOTS, _MOST_TERMS, _WORK = 30, 250_000, 25_000_000


def among_neighbours(points: Floats, tail: Ints, head: Ints) -> Floats:
    """The same points, where each that is NaN goes to the middle of its neighbours."""
    size, missing, points = len(points), np.isnan(points[:, 0]), points.copy()
    points[missing] = np.nanmean(points, axis=0)
    ends, others = np.hstack((tail, head)), np.hstack((head, tail))
    degree = np.bincount(ends, minlength=size)
    free = missing & (degree > 0)
    for _ in range(50 if free.any() else 0):
        points[free] = _sums(ends, points[others], size)[free] / degree[free, None]
    points[missing] += np.random.default_rng(0).normal(0, 0.01 * np.ptp(points, axis=0).max(), (missing.sum(), 2))
    return points


def by_hops(size: int, tail: Ints, head: Ints) -> Floats:
    """Distances on the page follow those in links: Brandes and Pich's pivot scaling, then stress majorization.

    The stress is that of the links and of the distances to the pivots, which in a small network are all nodes.
    """
    from scipy.sparse import coo_array, csgraph

    rng = np.random.default_rng(0)
    pivots = rng.permutation(size)[: max(_FEWEST_PIVOTS, _MOST_TERMS // max(size, 1))]
    graph = coo_array((np.ones(len(tail)), (tail, head)), (size, size)).tocsr()
    hops = csgraph.shortest_path(graph, directed=False, unweighted=True, indices=pivots)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centred = hops**2 - (hops**2).mean(axis=0) - (hops**2).mean(axis=1, keepdims=True) + (hops**2).mean()
    axes = np.linalg.svd(centred, full_matrices=False)[2][:2]
    points = np.pad(axes.T, ((0, 0), (0, 2 - len(axes))))
    points = points * hops.max() / (np.ptp(points) or 1.0) + rng.normal(0, 0.1, points.shape)  # twins would coincide

    node = np.hstack((np.tile(indices(size), len(pivots)), tail, head))
    other = np.hstack((np.repeat(pivots, size), head, tail))
    wanted = np.hstack((hops.ravel(), np.ones(2 * len(tail))))
    weight = np.minimum(wanted, size / len(pivots)) / np.maximum(wanted, 1) ** 2 * (node != other)
    whole = totals(node, weight, size)[:, None] + 1e-9
    for _ in range(min(300, _WORK // len(node))):
        apart = points[node] - points[other]
        pull = weight * (wanted / (np.hypot(*apart.T) + 1e-9) - 1)
        points = points + 0.8 * _sums(node, apart * pull[:, None], size) / whole
    points -= points.mean(axis=0)
    return points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]  # the long side lies flat


def _sums(owners: Ints, points: Floats, size: int) -> Floats:
    return np.column_stack([totals(owners, axis, size) for axis in points.T])
