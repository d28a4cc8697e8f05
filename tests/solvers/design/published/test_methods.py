import itertools
import math

import networkx as nx
import pytest

import survinet as sn
from tests.support.draws import seeds
from tests.support.exhaustive import KINDS, random_case
from tests.support.networks import graph_of, scattered, sparse, spelled_out

PAIR_KINDS = [kind for kind in KINDS if kind != "roles"]


def sites_at(*places, supplies=1):
    graph = nx.Graph()
    for node, place in enumerate(places):
        graph.add_node(node, pos=place, role="supply" if node < supplies else "demand")
    return graph


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
@pytest.mark.parametrize("kind", PAIR_KINDS)
def test_grasp_is_sound_and_nearly_always_optimal_on_small_multigraphs(kind, disjoint):
    hits = 0
    for seed, costs in itertools.product(range(10), ["whole", "zero", "real"]):
        case = random_case(seed, kind, disjoint, costs, best_effort=True)
        result = sn.solve(case.problem(), method="grasp", iterations=30, time_limit=60)
        case.assert_sound(result)
        hits += result.objective <= case.optimum * (1 + 1e-9)
    assert hits >= 27


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
@pytest.mark.parametrize("types", [[1, 0, 0], [2, 0, 0], [3, 2, 1, 0, 0, 0]])
def test_grasps_local_search_keeps_its_certificates_and_saves(types, disjoint):
    problem = sn.DesignProblem(sparse(1, 40, 110, paths=types), disjoint=disjoint, best_effort=True)
    result = sn.solve(problem, method="grasp")
    assert result.details["local_search_saving"] > 0
    assert result.objective <= 1.2 * sn.solve(problem).objective  # the worst in the paper's own table


def test_grasp_gets_past_a_shortest_path_that_is_in_no_disjoint_pair():
    trap = graph_of(("s", "a", 0), ("a", "b", 0), ("b", "t", 0), ("s", "b", 3), ("a", "t", 3))
    assert sn.solve(sn.DesignProblem(trap, requirements={("s", "t"): 2}), method="grasp", iterations=1).objective == 6


def test_a_key_star_moves_its_centre_where_no_key_path_can():
    stars = graph_of(*((hub, leaf, cost) for hub, cost in (("dear", 10), ("cheap", 9)) for leaf in "abc"))
    problem = sn.DesignProblem(stars, requirements=dict.fromkeys(itertools.combinations("abc", 2), 1))
    assert {sn.solve(problem, method="grasp", iterations=1, seed=seed).objective for seed in range(8)} == {27}


@pytest.mark.parametrize("kind", KINDS)
def test_the_node_disjoint_form_has_the_link_disjoint_optimum(kind):
    for seed in seeds(10):
        case = random_case(seed, kind, "links")
        form = sn.to_node_disjoint(case.problem())
        result = sn.solve(form.problem)
        assert (form.problem.disjoint, result.objective) == ("nodes", case.optimum)
        if result.links:
            mask = case.mask(form.restore(result))
            assert (case.holds[mask], case.cost(mask)) == (True, case.optimum)


@pytest.mark.parametrize(("paths", "disjoint"), [(2, "links"), (3, "nodes"), (4, "nodes")])
def test_x_change_ends_where_no_x_change_saves(paths, disjoint):
    graph = spelled_out(scattered(paths, 10))
    problem = sn.DesignProblem(graph, paths, disjoint)
    result = sn.solve(problem, method="x-change", iterations=20)
    optima = result.details["local_optima"]
    assert sum(one["frequency"] for one in optima) == 20
    assert optima[0]["cost"] == pytest.approx(result.objective) == min(one["cost"] for one in optima)
    design = {frozenset(link[1:3]) for link in result.links}
    for (a, b), other in itertools.combinations(design, 2):
        for c, d in itertools.permutations(other):
            changed = design - {frozenset((a, b)), other} | {frozenset((a, d)), frozenset((c, b))}
            if len(changed) == len(design) and len({a, b, c, d}) == 4:
                verdict = sn.check(problem, changed)
                assert not verdict or verdict.cost >= result.objective - 1e-9


def test_x_change_takes_a_requirement_matrix():
    problem = sn.DesignProblem(scattered(0, 10, paths=[3, 2, 4]), disjoint="nodes")
    result = sn.solve(problem, method="x-change")
    assert result.bound <= sn.solve(problem).objective <= result.objective * (1 + 1e-9)


def test_x_change_that_draws_no_feasible_start_is_unknown():
    problem = sn.DesignProblem(scattered(0, 30, paths=[2, 2, *[1] * 30]))
    result = sn.solve(problem, method="x-change")
    assert (result.status, result.bound > 0) == ("unknown", True)


@pytest.mark.parametrize("roles", [["supply"], ["supply", "demand"], ["supply", *["demand"] * 9], ["terminal"]])
def test_delaunay_reports_each_phase_and_the_premium(roles):
    sites = scattered(0, 80, role=roles)
    result = sn.solve(sn.DesignProblem(sites), method="delaunay")
    tree = nx.minimum_spanning_tree(spelled_out(sites), weight="cost").size("cost")
    first, *later = (phase["cost"] for phase in result.details["phases"])
    assert (first, later[-1]) == (pytest.approx(tree), result.objective)
    assert later == sorted(later, reverse=True)
    assert result.details["premium"] == pytest.approx(result.objective / tree - 1, abs=1e-12)
    assert result.bound <= result.objective < 1.5 * tree


@pytest.mark.parametrize(
    ("sites", "optimum"),
    [
        (sites_at(*((3 * k, 4 * k) for k in range(9))), 80),
        (sites_at((0, 0), (1, 0), (2, 0)), 4),
        (sites_at(*[(5, 5)] * 6, supplies=2), 0),
        (sites_at((0, 0), (0, 0), (30, 40), (30, 40), (30, 0), supplies=2), 120),
        (sites_at((0, 0), (2, 0), (1, 0), supplies=2), 2),
        (sites_at((0, 0), (1, 0), (0, 1)), 2 + math.sqrt(2)),
    ],
)
def test_delaunay_takes_collinear_and_coincident_sites(sites, optimum):
    assert optimum - 1e-9 <= sn.solve(sn.DesignProblem(sites), method="delaunay").objective <= optimum * 1.3


def test_delaunay_works_on_the_globe():
    assert sn.solve(sn.DesignProblem(sn.read("example:europe")), method="delaunay").objective < 1.25 * 14973


@pytest.mark.parametrize(
    ("method", "graph", "options", "served_by"),
    [
        ("delaunay", sparse(0, 8, 14), {}, "exact, heuristic, flow or grasp"),
        ("delaunay", scattered(0, 8), {"paths": 3}, "grasp or x-change"),
        ("delaunay", scattered(0, 8, role=["supply", "demand", "optional"]), {}, "exact"),
        ("x-change", sparse(0, 8, 14), {}, "flow or grasp"),
        ("grasp", scattered(0, 12, role=["supply", "demand"]), {}, "flow or delaunay"),
        ("flow", scattered(0, 200), {}, "exact, heuristic"),
    ],
)
def test_a_method_outside_its_class_says_which_serve(method, graph, options, served_by):
    with pytest.raises(sn.InputError, match=f"method {method} does not serve here: .*; use .*{served_by}"):
        sn.solve(sn.DesignProblem(graph, **options), method=method)
