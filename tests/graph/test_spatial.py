import networkx as nx
import numpy as np
import pytest

from survinet.graph import metric
from survinet.graph.metric import Metric
from survinet.graph.spanning import spanning_pairs
from survinet.graph.spatial import nearest_sites, site_search, site_tree

SIZE = 70

pytestmark = pytest.mark.kernels


def metrics():
    rng = np.random.default_rng(0)
    for rule in (metric.EUCLIDEAN, metric.ROUNDED, metric.CEILING, metric.MANHATTAN, metric.MAXIMUM, metric.ATT):
        yield Metric.flat(rule, rng.integers(0, 30, (SIZE, 3 if rule % 2 else 2)).astype(float))
    for rule in (metric.GREAT_CIRCLE, metric.GEO):
        yield Metric.spherical(rule, rng.uniform(-3.2, 3.2, SIZE), rng.uniform(-1.5, 1.5, SIZE))
    half = rng.random((SIZE, SIZE)) * 20
    yield Metric.tabulated(half + half.T)


def all_distances(sites):
    return sites.between(*np.indices((SIZE, SIZE)).reshape(2, -1)).reshape(SIZE, SIZE)


@pytest.mark.parametrize("sites", list(metrics()))
def test_the_tree_finds_the_neighbours_that_a_full_scan_does(sites):
    prize = np.random.default_rng(1).uniform(0, 8, SIZE)
    values = all_distances(sites) - prize + np.diag(np.full(SIZE, np.inf))
    found = values[nearest_sites(site_search(site_tree(sites), prize), 5)]
    assert found.reshape(SIZE, 5) == pytest.approx(np.sort(values)[:, :5])


@pytest.mark.parametrize("sites", list(metrics()))
@pytest.mark.parametrize("spread", [0, 8])
def test_the_spanning_tree_with_prizes_is_the_cheapest_over_all_pairs(sites, spread):
    prize = np.random.default_rng(2).uniform(-spread, spread, SIZE)
    values = all_distances(sites) - prize - prize[:, None]
    graph = nx.complete_graph(SIZE)
    nx.set_edge_attributes(graph, {edge: values[edge] for edge in graph.edges}, "weight")
    found = values[spanning_pairs(site_tree(sites), prize)].sum()
    assert found == pytest.approx(nx.minimum_spanning_tree(graph).size("weight"))


def test_a_quarter_of_the_equator_is_a_quarter_of_the_globe():
    globe = Metric.spherical(metric.GREAT_CIRCLE, np.radians([135.0, -135.0]), np.zeros(2))
    assert globe.between(np.array([0]), np.array([1]))[0] == pytest.approx(6371.0088 * np.pi / 2, rel=1e-14)
