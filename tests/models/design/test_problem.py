import dataclasses

import networkx as nx
import pytest

import survinet as sn
from tests.support.networks import SQUARE, graph_of, scattered


def cost(network, **options):
    return sn.solve(sn.DesignProblem(network, **options)).objective


def test_requirements_come_from_the_first_rule_that_applies(write):
    links = write(SQUARE)

    def with_sites(text):
        return sn.read(links, sites=write(text, "sites.csv"))

    both = with_sites("name,role,paths\na,supply,0\nb,demand,1\nc,demand,1\nd,,0\n")
    assert cost(both, requirements={("c", "d"): 1}) == 3
    assert cost(both) == 2
    assert cost(with_sites("name,role\na,supply\nb,demand\nc,supply\n")) == 3
    assert cost(with_sites("name,role\na,terminal\nb,terminal\n"), paths=1) == 1
    assert cost(with_sites("name,role\nd,optional\n"), paths=1) == 3
    assert cost(sn.read(links)) == 10


def test_built_links_are_kept_and_free_and_need_no_cost(write):
    result = sn.solve(sn.DesignProblem(sn.read(write("from,to,cost,built\na,b,50,yes\nb,c,,TRUE\nc,a,3,no\nc,c,,y\n"))))
    assert result.objective == 3
    assert [(link.cost, link.built) for link in result.links] == [(0, True), (0, True), (3, False), (0, True)]


def test_paths_that_has_no_say_is_noted():
    assert "paths=3 is not used" in sn.DesignProblem(scattered(0, 5, paths=[1]), paths=3).notes[0]


def test_a_problem_is_immutable_and_does_not_follow_its_graph():
    graph = graph_of(("a", "b", 1), ("a", "b", 2))
    problem = sn.DesignProblem(graph)
    graph.clear()
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.paths = 1
    assert sn.solve(problem).objective == 3


def test_more_paths_than_all_pairs_can_give_is_infeasible():
    assert sn.solve(sn.DesignProblem(scattered(0, 6), paths=6)).status == "infeasible"
    assert len(sn.solve(sn.DesignProblem(scattered(0, 6), paths=10**6, best_effort=True)).links) == 15


@pytest.mark.parametrize(
    ("network", "options", "cause"),
    [
        (scattered(0, 3), {"paths": -1}, "paths is -1"),
        (scattered(0, 3), {"paths": 1.5}, "paths is 1.5"),
        (scattered(0, 3), {"disjoint": "edges"}, "'links' or 'nodes'"),
        (scattered(0, 3), {"requirements": {(0, 0): 1}}, "no path to itself"),
        (scattered(0, 3), {"requirements": [(0, 1)]}, "triples"),
        (scattered(0, 3, role=["demand"]), {}, "no supply"),
        (nx.path_graph(3), {}, r"edge \(0, 1\): the link has no cost"),
        (nx.empty_graph(3), {}, "no links and no places"),
        ("links.csv", {}, "survinet.read"),
    ],
)
def test_a_problem_is_validated_when_made(network, options, cause):
    with pytest.raises(sn.InputError, match=cause):
        sn.DesignProblem(network, **options)
