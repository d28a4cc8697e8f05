"""A k-d tree that searches all pairs of sites without listing them.

A site may carry a *prize*, which is taken off its distance: a dual value in pricing, a multiplier in a Lagrangian
bound. Under a matrix all sites share one place, no box can be ruled out, and each search is a scan of a row.
"""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats, Floats2D, Ints, Ints2D, indices, zeros
from survinet.graph.jit import kernel, routine
from survinet.graph.metric import Metric, distance, length

_LEAF_SIZE = 8
_MIXED = -1


class SiteTree(NamedTuple):
    """Box 1 holds all sites; box ``b`` is split into ``2b`` and ``2b + 1``, and holds ``order[first[b]:last[b]]``."""

    metric: Metric
    order: Ints
    first: Ints
    last: Ints
    low: Floats2D
    high: Floats2D


class SiteSearch(NamedTuple):
    """A tree with a prize and a label for each site. Sites with the same label never find each other."""

    tree: SiteTree
    prize: Floats
    label: Ints
    top_prize: Floats
    box_label: Ints
    stack: Ints


def site_tree(metric: Metric) -> SiteTree:
    """Split each box at the median of its longest side, a level at a time. O(n log² n)."""
    size = len(metric.points)
    order = indices(size)
    first, last, low, high = [zeros(1)], [zeros(1)], [np.zeros((1, 3))], [np.zeros((1, 3))]
    boxes = 1
    while True:
        edges = indices(boxes + 1) * size // boxes
        points = metric.points[order]
        first.append(edges[:-1])
        last.append(edges[1:])
        low.append(np.minimum.reduceat(points, edges[:-1]))
        high.append(np.maximum.reduceat(points, edges[:-1]))
        if size <= boxes * _LEAF_SIZE:
            return SiteTree(metric, order, np.hstack(first), np.hstack(last), np.vstack(low), np.vstack(high))
        box = np.repeat(indices(boxes), np.diff(edges))
        axis = np.argmax(high[-1] - low[-1], axis=1)[box]
        order = order[np.lexsort((points[indices(size), axis], box))]
        boxes *= 2


def site_search(tree: SiteTree, prize: Floats, label: Ints | None = None) -> SiteSearch:
    label = indices(len(prize)) if label is None else label
    top, least, most = [np.zeros(1)], [zeros(1)], [zeros(1)]
    for level in range((len(tree.first) - 1).bit_length()):
        starts = tree.first[2**level : 2 ** (level + 1)]
        top.append(np.maximum.reduceat(prize[tree.order], starts))
        least.append(np.minimum.reduceat(label[tree.order], starts))
        most.append(np.maximum.reduceat(label[tree.order], starts))
    shared = np.where(np.hstack(least) == np.hstack(most), np.hstack(least), _MIXED)
    return SiteSearch(tree, prize, label, np.hstack(top), shared, zeros(2 * len(top)))


@routine
def _least_value(search: SiteSearch, site: int, box: int) -> float:
    """No site in the box has a lower distance less prize."""
    if search.box_label[box] == search.label[site]:
        return np.inf
    p, low, high = search.tree.metric.points, search.tree.low, search.tree.high
    dx = max(0.0, low[box, 0] - p[site, 0], p[site, 0] - high[box, 0])
    dy = max(0.0, low[box, 1] - p[site, 1], p[site, 1] - high[box, 1])
    dz = max(0.0, low[box, 2] - p[site, 2], p[site, 2] - high[box, 2])
    return search.tree.metric.scale * length(search.tree.metric.rule, dx, dy, dz) - search.top_prize[box]


@routine
def find_sites(search: SiteSearch, site: int, limit: float, found: Ints, values: Floats) -> int:
    """Find the other sites whose distance less prize is below ``limit``, and return their number.

    Where ``found`` is too short for all sites, it gets the best ones, best first.
    """
    tree, stack = search.tree, search.stack
    ranked = len(found) < len(tree.order)
    count, depth = 0, 1
    stack[0] = 1
    while depth:
        depth -= 1
        box = stack[depth]
        if _least_value(search, site, box) >= limit:
            continue
        if 2 * box < len(tree.first):
            near = 2 * box + (_least_value(search, site, 2 * box + 1) < _least_value(search, site, 2 * box))
            stack[depth], stack[depth + 1] = near ^ 1, near
            depth += 2
            continue
        for other in tree.order[tree.first[box] : tree.last[box]]:
            value = distance(tree.metric, site, other) - search.prize[other]
            if value >= limit or search.label[other] == search.label[site]:
                continue
            count = min(count + 1, len(found))
            place = count - 1
            while ranked and place and values[place - 1] > value:
                found[place], values[place] = found[place - 1], values[place - 1]
                place -= 1
            found[place], values[place] = other, value
            if count == len(found):
                limit = values[count - 1]
    return count


@kernel
def _find_for_all(search: SiteSearch, shared: Floats, found: Ints2D, values: Floats2D) -> None:
    for site in search.tree.order:
        label = search.label[site]
        count = find_sites(search, site, shared[label] + search.prize[site], found[site], values[site])
        if count == found.shape[1]:
            shared[label] = values[site, count - 1] - search.prize[site]


def nearest_sites(search: SiteSearch, count: int) -> tuple[Ints, Ints]:
    """Pairs that join each site to its ``count`` best others, by distance less prize.

    Sites with one label search as one: each reports only pairs that can beat those of the sites before it.
    """
    size = len(search.prize)
    count = min(count, size - 1)
    found = np.full((size, count), -1, dtype=np.int64)
    if count:
        _find_for_all(search, np.full(size, np.inf), found, np.empty((size, count)))
    sites, places = np.nonzero(found >= 0)
    return sites, found[sites, places]
