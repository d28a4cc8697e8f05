import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import survinet as sn
from survinet.report.kinds.registry import view_of
from survinet.report.maps.geometry import Geometry
from tests.support.networks import scattered


def ring(*places):
    graph = nx.cycle_graph(len(places))
    for node, (lon, lat) in enumerate(places):
        graph.add_node(node, lon=lon, lat=lat)
    return Geometry.of(view_of(sn.from_networkx(graph)).scene())


def length(line):
    return np.nansum(np.hypot(*np.diff(line, axis=0).T))


def test_a_region_across_the_antimeridian_is_in_one_piece_and_in_kilometres():
    fiji = ring((179, -17), (-179, -17), (180, -18))
    assert length(fiji.lines[0]) == pytest.approx(212.7, rel=1e-3)


def test_a_ring_round_the_world_leaves_at_one_edge_and_comes_back_at_the_other():
    world = ring((140, 0), (-120, 0), (-70, 0), (0, 0), (80, 0))
    assert sum(np.isnan(line).any() for line in world.lines) == 1
    assert sum(map(length, world.lines)) * world.stretch(np.zeros(1))[0] == pytest.approx(40_030, rel=1e-3)


@pytest.mark.parametrize("places", [[(0, 90), (0, -90)], [(5, 5), (5, 5)], [(0, 0), (180, 0)], [(350, 1)]])
def test_odd_places_give_finite_bounds(places):
    low, high = ring(*places).bounds
    assert np.isfinite([low, high]).all()
    assert (high > low).all()


def test_a_layout_keeps_nodes_apart_and_links_alike():
    found = Geometry.of(view_of(sn.from_networkx(nx.balanced_tree(3, 4))).scene())
    lengths = list(map(length, found.lines))
    assert pdist(found.points).min() > 0.1 * np.median(lengths)
    assert max(lengths) < 3 * min(lengths)


def test_the_page_of_8000_sites_is_small(tmp_path):
    graph = scattered(0, 8000)
    nx.add_cycle(graph, graph)
    sn.save(sn.inspect(graph), tmp_path / "large.html")
    assert (tmp_path / "large.html").stat().st_size < 1_000_000
