import itertools

import networkx as nx
import pytest
from scipy.optimize import linprog

import survinet as sn
from tests.support.exhaustive import KINDS, random_case
from tests.support.networks import graph_of, scattered, spelled_out


def bounds(problem):
    return sn.solve(problem, method="lp-bounds").details


def all_cuts(case):
    """The undirected LP with every cut written out."""
    rows = [
        ([-float((a in inside) != (b in inside)) for a, b, *_ in case.links], -paths)
        for node, targets, paths in case.wanted
        for size in range(len(case.graph))
        for inside in itertools.combinations(set(case.graph) - targets, size)
        if node in inside
    ]
    cost = [0 if built else cost for *_, cost, built in case.links]
    return linprog(cost, *zip(*rows, strict=True), bounds=(0, 1)).fun


@pytest.mark.parametrize("kind", KINDS)
def test_the_bounds_rise_from_that_of_all_cuts_to_no_more_than_the_optimum(kind):
    for case in (random_case(seed, kind, "links", best_effort=False) for seed in range(12)):
        if case.optimum:
            found = bounds(case.problem())
            assert found["undirected"] == pytest.approx(all_cuts(case))
            assert found["undirected"] - 1e-6 <= found["oriented"] <= found["strengthened"] + 1e-6
            assert found["strengthened"] <= case.optimum


def test_orientation_closes_the_gap_of_a_tree_on_a_ring():
    ring = nx.cycle_graph(6)
    nx.set_edge_attributes(ring, 1, "cost")
    assert bounds(sn.DesignProblem(ring, 1)) == pytest.approx({"undirected": 3, "oriented": 5, "strengthened": 5})


def test_blossoms_close_the_gap_of_two_triangles():
    triangles = [(a, b, 2) for corners in ("abc", "xyz") for a, b in itertools.combinations(corners, 2)]
    prism = graph_of(*triangles, *((a, b, 1) for a, b in zip("abc", "xyz", strict=True)))
    assert bounds(sn.DesignProblem(prism)) == pytest.approx({"undirected": 9, "oriented": 9, "strengthened": 10})


def test_the_bounds_are_over_all_pairs():
    sites = scattered(2, 45, clusters=3, role=["supply", "demand"])
    implicit, listed = (bounds(sn.DesignProblem(graph)) for graph in (sites, spelled_out(sites)))
    assert implicit["oriented"] == pytest.approx(listed["oriented"])
    assert implicit["undirected"] == pytest.approx(listed["undirected"])
