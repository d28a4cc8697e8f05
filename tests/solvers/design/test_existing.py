"""Shared risks, alternatives, upgrades and requirements taken from a network."""

import itertools
import math
import random

import networkx as nx
import pytest

import survinet as sn
from tests.support.draws import seeds
from tests.support.exhaustive import KINDS, random_case
from tests.support.networks import graph_of, scattered, spelled_out


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
@pytest.mark.parametrize("kind", KINDS)
class TestAgainstExhaustiveSearch:
    @pytest.mark.parametrize("method", ["exact", "heuristic", "tree"])
    def test_shared_risks_are_met_at_the_least_cost(self, kind, disjoint, method, request):
        if method == "tree":
            request.getfixturevalue("no_help")
        for seed in seeds(3 if method == "heuristic" else 9):
            case = random_case(seed, kind, disjoint, risks=3)
            result = sn.solve(case.problem(), method=method.replace("tree", "exact"), iterations=2)
            if case.optimum is None:
                assert result.status == "infeasible"
            else:
                case.assert_sound(result)
                assert result.status == "optimal" or method == "heuristic"

    def test_the_check_knows_shared_risks(self, kind, disjoint):
        for seed in seeds(10):
            case, rng = random_case(seed, kind, disjoint, risks=2), random.Random(seed)
            for _ in range(8):
                mask = rng.getrandbits(len(case.links)) | rng.getrandbits(len(case.links)) | case.built
                assert sn.check(case.problem(), case.ids(mask)).holds == case.holds[mask]

    @pytest.mark.parametrize("count", [4, 1000])
    def test_alternatives_are_the_cheapest_minimal_designs(self, kind, disjoint, count):
        for seed, costs in itertools.product(seeds(2), ["whole", "zero", "real"] if count < 1000 else ["zero"]):
            case = random_case(seed, kind, disjoint, costs, best_effort=True)
            result = sn.solve(case.problem(), alternatives=count)
            masks = [case.mask(one.links) for one in result.alternatives]
            assert len(set(masks) & set(case.minimal)) == len(masks)
            assert [one.objective for one in result.alternatives] == pytest.approx(
                sorted(map(case.cost, case.minimal))[:count]
            )
            for one, mask in zip(result.alternatives, masks, strict=True):
                assert mask == case.mask(result.links) - case.mask(one.removed) + case.mask(one.added)


def test_alternatives_on_implicit_pairs_are_those_of_all_pairs_listed():
    sites = scattered(1, 14)
    implicit, listed = (sn.solve(sn.DesignProblem(graph), alternatives=5) for graph in (sites, spelled_out(sites)))
    assert [one.objective for one in implicit.alternatives] == pytest.approx(
        [one.objective for one in listed.alternatives]
    )
    assert implicit.details["alternatives_proven"]


def test_infeasible_names_the_shared_risk():
    graph = graph_of(("a", "b", 1), ("a", "b", 1))
    nx.set_edge_attributes(graph, "bridge", "risk")
    assert "with the shared risk bridge down" in sn.solve(sn.DesignProblem(graph)).reason
    with pytest.raises(sn.InputError, match="no shared risks; use exact, heuristic or flow"):
        sn.solve(sn.DesignProblem(graph), method="grasp")


@pytest.mark.parametrize("attributes", [{}, {"role": ["supply", "demand", "demand"]}])
@pytest.mark.parametrize("risky", [False, True])
def test_an_upgrade_costs_what_all_pairs_do_with_todays_links_built(attributes, risky):
    today = scattered(2, 20, **attributes)
    everything = spelled_out(today)
    for place, edge in enumerate(nx.minimum_spanning_tree(everything, weight="cost").edges):
        own = {"risk": f"r{place // 3}"} if risky else {}
        today.add_edge(*edge, **own)
        everything.edges[edge].update(built=True, **own)
    result = sn.solve(sn.DesignProblem(today, upgrade=True))
    assert (result.status, result.objective) == (
        "optimal",
        pytest.approx(sn.solve(sn.DesignProblem(everything)).objective),
    )
    assert sum(link.built for link in result.links) == 19


def test_an_upgrade_takes_in_new_sites_and_gives_new_links_ids_of_their_own(write):
    old = 'graph [ node [ id 0 label "a" x 0 y 0 ] node [ id 1 label "b" x 3 y 0 ] edge [ source 0 target 1 id 3 ] ]'
    problem = sn.DesignProblem(sn.read(write(old, "old.gml"), sites=write("name,x,y\nc,3,4\n")), upgrade=True)
    result = sn.solve(problem)
    assert (result.objective, [link.id for link in result.links]) == (9, ["3", "new-3", "new-4"])
    assert sn.check(problem, ["new-3", "new-4"])


def test_an_upgrade_offers_no_new_link_to_a_node_that_lacks_a_place():
    today = scattered(0, 3)
    today.add_edge(0, "Nowhere")
    result = sn.solve(sn.DesignProblem(today, paths=1, upgrade=True))
    assert [link.built for link in result.links if "Nowhere" in link[1:3]] == [True]
    assert len(result.links) == 3
    assert "no place ('Nowhere')" in result.notes[0]
    assert sn.solve(sn.DesignProblem(today, paths=2, upgrade=True)).status == "infeasible"


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
def test_like_asks_each_pair_for_just_the_paths_that_it_has_today(disjoint):
    for seed in seeds(12):
        case = random_case(seed, "uniform", disjoint, built=0)
        case.wanted = [(node, targets, int(case.paths(node, targets)[-1])) for node, targets, _ in case.wanted]
        case.options = {"disjoint": disjoint, "best_effort": False, "like": True}
        case.assert_sound(sn.solve(case.problem()))


def test_like_designs_anew_among_all_pairs_where_the_nodes_have_places():
    crossed = nx.cycle_graph([(0, 0), (1, 1), (1, 0), (0, 1)])
    nx.set_node_attributes(crossed, {node: node for node in crossed}, "pos")
    assert math.isclose(sn.solve(sn.DesignProblem(crossed, like=True)).objective, 4)
