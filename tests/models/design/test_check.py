import random

import networkx as nx
import pytest

import survinet as sn
from tests.support.draws import seeds
from tests.support.exhaustive import KINDS, random_case
from tests.support.networks import graph_of, scattered


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_check_agrees_with_exhaustive_search(kind, disjoint):
    for seed in seeds(15):
        case, rng = random_case(seed, kind, disjoint), random.Random(seed)
        problem = case.problem()
        for _ in range(12):
            mask = rng.getrandbits(len(case.links)) | rng.getrandbits(len(case.links)) | case.built
            verdict = sn.check(problem, case.ids(mask))
            assert (verdict.holds, verdict.cost) == (case.holds[mask], case.cost(mask))
            for violation in verdict.violations[:2]:
                assert_true_cut(case, mask, violation)


def assert_true_cut(case, mask, violation):
    supplies = {node for node, role in case.graph.nodes(data="role") if role == "supply"}
    targets = supplies if violation.target is None else {violation.target}
    assert violation.found == case.paths(violation.source, targets)[mask] < violation.required
    assert len(violation.links) + len(violation.nodes) == violation.found
    rest = nx.empty_graph(case.graph)
    rest.add_edges_from(case.links[int(bit)][:2] for bit in case.ids(mask & ~case.mask(violation.links)))
    rest.remove_nodes_from(violation.nodes)
    assert not targets & nx.node_connected_component(rest, violation.source)


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
def test_a_certificate_is_as_many_disjoint_simple_paths_as_exist(disjoint):
    for seed in seeds(40):
        case = random_case(seed, "uniform", disjoint)
        paths = sn.check(case.problem(), case.graph).paths(0, 1)
        assert len(paths) == case.paths(0, {1})[-1]
        for path in paths:
            assert (path.nodes[0], path.nodes[-1], len(set(path.nodes))) == (0, 1, len(path.nodes))
            for place, link in enumerate(path.links):
                assert set(case.links[int(link)][:2]) == set(path.nodes[place : place + 2])
        used = [one for path in paths for one in (*path.links, *(path.nodes[1:-1] if disjoint == "nodes" else ()))]
        assert len(used) == len(set(used))


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
@pytest.mark.parametrize("kind", KINDS)
def test_best_effort_reports_just_the_pairs_that_it_lowers(kind, disjoint):
    for seed in seeds(25):
        case = random_case(seed, kind, disjoint, best_effort=True)
        expected = {}
        for (node, targets, paths), counts in reversed(list(zip(case.wanted, case.counts, strict=True))):
            if counts[-1] < paths:
                expected[frozenset([node, *targets] if len(targets) == 1 else [node, None])] = (paths, counts[-1])
        assert {frozenset(one[:2]): one[2:] for one in case.problem().lowered} == expected


def test_a_pair_named_twice_takes_two_parallel_links_cheapest_first():
    problem = sn.DesignProblem(graph_of(("s", "t", 9), ("s", "t", 2), ("s", "t", 5)))
    assert not sn.check(problem, [("s", "t")])
    assert sn.check(problem, [("s", "t"), ("t", "s")]).cost == 7
    assert sn.check(problem, [("s", "t", 0), ("s", "t", 1)]).cost == 11
    assert not sn.check(problem, ["1", "1"])


def test_a_design_on_implicit_pairs_can_be_named_in_every_way():
    problem = sn.DesignProblem(scattered(0, 8))
    result = sn.solve(problem)
    pairs = [(link.source, link.target) for link in result.links]
    for design in (result, pairs, nx.Graph(pairs), [link.id for link in result.links], result.to_dict()["links"]):
        assert sn.check(problem, design).cost == result.objective
    assert not sn.check(problem, pairs[:-1] + pairs[:1])


@pytest.mark.parametrize(
    ("design", "cause"),
    [([("a", "c")], "no link between"), ([("a", "z")], "not a node"), (["7"], "no link with the id"), (3, "list of")],
)
def test_a_link_that_is_no_candidate_is_refused(design, cause):
    with pytest.raises(sn.InputError, match=cause):
        sn.check(sn.DesignProblem(graph_of(("a", "b", 1), ("b", "c", 1))), design)
