"""Each reduction keeps the optimum, and its postsolve gives a design of that cost."""

import random

import numpy as np
import pytest

import survinet as sn
from survinet.solvers.design.exact import method
from survinet.solvers.design.presolve import degree, distance, passes
from survinet.solvers.design.presolve.reduction import Reduction
from survinet.solvers.design.steiner.local_search import TreeSearch
from survinet.solvers.design.steiner.nearest import nearest_terminals
from tests.support import steiner
from tests.support.draws import seeds
from tests.support.exhaustive import COSTS, KINDS, random_case
from tests.support.networks import graph_of


def nearest(reduction):
    return nearest_terminals(reduction.graph, distance.NEAR_TERMINALS)


REDUCTIONS = {
    "dead blocks": lambda one: one.delete(degree.dead_blocks(one.graph)),
    "chains": lambda one: one.bypass(degree.chain_nodes(one.graph)),
    "forced links": lambda one: one.contract(degree.forced_links(one.graph, one.graph.terminal * 1)),
    "long links": lambda one: one.delete(distance.long_links(one.graph, steiner.NOT_HALTED)),
    "special distance": lambda one: one.delete(distance.special_distance_links(one.graph, nearest(one))),
    "short links": lambda one: one.contract(distance.short_links(one.graph, nearest(one))),
}


@pytest.mark.kernels
@pytest.mark.parametrize("name", [*REDUCTIONS, "all in turn"])
def test_a_reduction_keeps_the_optimum(name):
    removed = 0
    for seed in range(120):
        rng = random.Random(seed)
        graph = steiner.random_graph(rng)
        reduction = Reduction(graph)
        for step in [REDUCTIONS[name]] * 2 if name in REDUCTIONS else rng.choices(list(REDUCTIONS.values()), k=9):
            if len(reduction.graph.terminals) > 1:
                step(reduction)
        left, removed = reduction.graph, removed + len(graph.cost) - reduction.size
        assert reduction.fixed_cost + steiner.optimum(left) == steiner.optimum(graph)
        tree = TreeSearch(left, np.random.default_rng(0), steiner.NOT_HALTED).build(left.cost)
        chosen = reduction.postsolve(tree)
        assert steiner.connects(graph, chosen)
        assert graph.cost[chosen].sum() == reduction.fixed_cost + left.cost[tree].sum()
    assert removed > 40


@pytest.mark.parametrize("costs", COSTS)
def test_trees_come_through_all_passes(costs, monkeypatch):
    monkeypatch.setattr(method, "_FEW_STEPS", 0)
    for seed in seeds(12):
        rng = random.Random(seed)
        links, terminals = steiner.random_links(rng, 14, COSTS[costs]), rng.sample(range(14), rng.randint(6, 9))
        result = sn.solve(sn.DesignProblem(graph_of(*links), requirements=steiner.requirements_of([terminals])))
        optimum = steiner.cheapest_tree(links, terminals)
        assert result.status == "optimal"
        assert result.bound <= optimum <= result.objective <= optimum * (1 + 1e-6)


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
@pytest.mark.parametrize("kind", KINDS)
def test_any_requirement_comes_through_presolve(kind, disjoint, monkeypatch):
    monkeypatch.setattr(method, "_FEW_STEPS", 0)
    monkeypatch.setattr(passes, "_WORTHWHILE", 1.0)
    for seed in seeds(10, first=100):
        case = random_case(seed, kind, disjoint, ["whole", "zero", "real"][seed % 3], best_effort=True, built=0.15)
        result = sn.solve(case.problem())
        assert result.status == "optimal"
        case.assert_sound(result)


def test_a_ring_of_chains_with_a_dead_block_leaves_nothing_to_search(monkeypatch):
    monkeypatch.setattr(method, "race", None)
    graph = graph_of(*((a, b, 1) for a, b in ["ab", "bc", "cd", "da", "bx", "xy", "yb"]))
    result = sn.solve(sn.DesignProblem(graph, requirements={("a", "c"): 2}))
    assert (result.status, result.objective) == ("optimal", 4)


@pytest.mark.parametrize("gap", [0.003, 0.02])
def test_a_bound_stays_true_where_links_go_for_the_sake_of_a_gap(gap, monkeypatch):
    monkeypatch.setattr(method, "_FEW_STEPS", 0)
    for seed in seeds(30):
        rng = random.Random(seed)
        links, terminals = steiner.random_links(rng, 15, lambda rng: rng.uniform(9, 11)), rng.sample(range(15), 7)
        problem = sn.DesignProblem(graph_of(*links), requirements=steiner.requirements_of([terminals]))
        result = sn.solve(problem, gap=gap)
        assert result.bound <= steiner.cheapest_tree(links, terminals)
        assert result.gap <= gap
        assert not result.notes
