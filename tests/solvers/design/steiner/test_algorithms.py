"""Dual ascent, local search and the pruned dynamic program, against exhaustive search."""

import math
import random

import networkx as nx
import numpy as np
import pytest

import survinet as sn
from survinet.solvers.design.exact import method, steiner_tree
from survinet.solvers.design.steiner import pruned_dp
from survinet.solvers.design.steiner.ascent import arc_bounds, ascend
from survinet.solvers.design.steiner.local_search import TreeSearch
from survinet.solvers.design.steiner.pruned_dp import PrunedProgram
from tests.support import steiner
from tests.support.networks import SHARED, graph_of, needs_shared


def programmed(graph, limit=math.inf):
    program = PrunedProgram(graph, lambda: limit)
    list(program.steps())
    return program.tree


def hypercube():
    """Its terminals are the even corners, and the cut model's bound is below its optimum of 20."""
    cube = nx.convert_node_labels_to_integers(nx.hypercube_graph(5))
    nx.set_edge_attributes(cube, 1, "cost")
    nx.set_node_attributes(cube, {node: "optional" if node.bit_count() % 2 else "terminal" for node in cube}, "role")
    return sn.DesignProblem(cube, paths=1)


@pytest.mark.kernels
def test_the_shares_of_an_ascent_bound_the_tree_of_any_of_its_terminals():
    tight = 0
    for seed in range(80):
        rng = random.Random(seed)
        graph = steiner.random_graph(rng)
        root, members = graph.terminals[0], graph.terminals[1:]
        ascent = ascend(graph, root, members, steiner.NOT_HALTED, np.array([rng.choice([0.1, 1]) for _ in members]))
        some = np.array([rng.random() < 0.6 for _ in members])
        assert ascent.reduced.min() >= 0
        assert ascent.shares[some].sum() <= steiner.cheapest_tree(steiner.links_of(graph), [root, *members[some]])
        assert ascent.bound <= steiner.optimum(graph)
        tight += ascent.bound == steiner.optimum(graph)
    assert tight > 60


@pytest.mark.kernels
def test_no_tree_is_cheaper_than_the_bounds_of_its_links():
    for seed in range(80):
        graph, rng = steiner.random_graph(random.Random(seed)), np.random.default_rng(seed)
        ascent = ascend(graph, rng.choice(graph.terminals), graph.terminals, steiner.NOT_HALTED)
        bounds = arc_bounds(graph, ascent).reshape(-1, 2).min(axis=1)
        for _ in range(6):
            price = rng.random(len(graph.cost))
            tree = TreeSearch(graph._replace(cost=price), rng, steiner.NOT_HALTED).build(price)
            assert bounds[tree].max() <= graph.cost[tree].sum()


@pytest.mark.kernels
def test_local_search_gives_trees_whose_leaves_are_terminals_and_mostly_the_optimum():
    hits = 0
    for seed in range(80):
        graph = steiner.random_graph(random.Random(seed))
        tree = TreeSearch(graph, np.random.default_rng(seed), steiner.NOT_HALTED).wander(2)
        degree = np.bincount(np.hstack((graph.tail[tree], graph.head[tree])), minlength=graph.node_count)
        assert steiner.connects(graph, tree)
        assert tree.sum() == np.count_nonzero(degree) - 1
        assert graph.terminal[degree == 1].all()
        hits += graph.cost[tree].sum() == steiner.optimum(graph)
    assert hits >= 76


@pytest.mark.kernels
def test_the_pruned_program_finds_the_optimum_and_nothing_below():
    for seed in range(60):
        graph = steiner.random_graph(random.Random(seed))
        optimum = steiner.optimum(graph)
        for limit in (math.inf, optimum):
            tree = programmed(graph, limit)
            assert steiner.connects(graph, tree)
            assert graph.cost[tree].sum() == optimum
        assert programmed(graph, optimum - 1) is None


def test_the_pruned_program_agrees_with_the_whole_one_on_larger_graphs(monkeypatch):
    monkeypatch.setattr(method, "_FEW_STEPS", math.inf)
    for seed in range(70):
        rng = random.Random(seed)
        graph = steiner.random_graph(rng, rng.randint(20, 70), rng.randint(5, 10))
        wanted = steiner.requirements_of([graph.terminals.tolist()])
        whole = sn.solve(sn.DesignProblem(graph_of(*steiner.links_of(graph)), requirements=wanted))
        assert graph.cost[programmed(graph)].sum() == whole.objective


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("room", [50, 10**6])
def test_either_side_of_the_race_proves_a_hypercube(threads, room, monkeypatch):
    monkeypatch.setattr(steiner_tree, "_FIRST_WORK", 0)
    monkeypatch.setattr(pruned_dp, "_MOST_SETS", room)
    result = sn.solve(hypercube(), threads=threads)
    assert (result.status, result.objective) == ("optimal", 20)


@needs_shared
@pytest.mark.parametrize(
    ("name", "optimum"), [("1-111", 914), ("1-191", 1590), ("2-041", 295208), ("2-151", 3400525), ("2-171", 3903734)]
)
def test_cases_of_pace_are_proven(name, optimum):
    result = sn.solve(sn.DesignProblem(sn.read(SHARED / f"data/pace2018/track{name}.gr"), paths=1))
    assert (result.status, result.objective) == ("optimal", optimum)
