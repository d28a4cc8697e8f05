"""Sweeps over a hierarchy find what Dijkstra's algorithm does."""

import itertools

import numpy as np
import pytest

from survinet.graph.arrays import ints
from survinet.graph.elimination import Hierarchy
from survinet.graph.shortest import arcs_of, shortest_paths
from tests.support.draws import seeds


@pytest.mark.kernels
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", seeds(6))
def test_distances_and_paths_are_the_shortest(seed, directed):
    """With loops, parallel links, missing links, several pieces, and for odd seeds lengths of 0."""
    rng, size = np.random.default_rng(seed), 45
    tail, head = rng.integers(size, size=(2, 110))
    length = np.where(rng.random(110) < 0.1, np.inf, rng.integers(1 - seed % 2, 5, 110) * 0.1)
    source, target = np.sort(rng.integers(size, size=150)), rng.integers(size, size=150)
    arcs = arcs_of(size, tail, head, directed=directed)
    hierarchy, right = Hierarchy.of(arcs), shortest_paths(arcs, length, source, target)[0]
    distance, paths = hierarchy.shortest_paths(length, source, target)
    assert distance == pytest.approx(right)
    assert hierarchy.distances(length, source, target) == pytest.approx(right)
    for pair in np.flatnonzero(np.isfinite(right)):
        node = source[pair]
        for link in paths.row(pair):
            assert node in ((tail[link],) if directed else (tail[link], head[link]))
            node = tail[link] + head[link] - node
        assert (node, length[paths.row(pair)].sum()) == (target[pair], pytest.approx(right[pair]))


def test_a_graph_that_would_fill_up_has_no_hierarchy():
    tail, head = ints(list(itertools.product(range(700), range(3)))).T
    head = np.random.default_rng(0).integers(700, size=len(head))
    assert Hierarchy.of(arcs_of(700, tail, head, directed=False)) is None
