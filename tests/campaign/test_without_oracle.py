"""What must hold between solves, on problems too large for exhaustive search."""

import random

import networkx as nx
import pytest

import survinet as sn
from survinet.solvers.kinds import KINDS
from tests.support.draws import seeds

SEEDS = seeds(2)
SIZES = {"design": (30, 70), "steiner": (40, 80), "capacity": (12, 24), "modules": (6, 9), "protect": (8, 13)}


def network(family, seed):
    rng, (nodes, links) = random.Random(f"{family} {seed}"), SIZES[family]
    pairs = [*nx.cycle_graph(nodes).edges, *(rng.sample(range(nodes), 2) for _ in range(links - nodes))]
    values = [{"cost": rng.randint(5, 40), "failure": rng.randint(1, 9), "room": rng.randint(2, 4)} for _ in pairs]
    wanted = [(*rng.sample(range(nodes), 2), rng.randint(1, 2)) for _ in range(3 if family == "protect" else 6)]
    return list(zip(pairs, values, strict=True)), wanted


def posed(family, links, wanted, money=1.0, room=1.0, name=lambda node: node):
    graph = nx.MultiGraph()
    for (a, b), own in links:
        values = {"cost": own["cost"] * money}
        if family == "protect":
            values |= {"failure": own["failure"] * room, "capacity": own["room"] * room}
        elif family in ("capacity", "modules"):
            offers = [(own["room"] * room, own["cost"] * money)]
            values = {"cost": own["cost"] * money / room, "modules": offers}
        graph.add_edge(name(a), name(b), **values)
    rows = [(name(a), name(b), amount) for a, b, amount in wanted]
    if family == "design":
        return sn.DesignProblem(graph, paths=2)
    if family == "steiner":
        return sn.DesignProblem(graph, requirements={frozenset(row[:2]): row for row in rows}.values())
    if family == "protect":
        connections = [{"from": a, "to": b, "bandwidth": size * room, "max_failure": 0.1} for a, b, size in rows]
        return sn.ProtectionProblem(graph, connections, minimize="cost")
    return sn.CapacityProblem(graph, [(a, b, amount * room) for a, b, amount in rows], modules=family == "modules")


def optimum(problem):
    result = sn.solve(problem)
    assert result.status == "optimal", (result.reason, result.notes)
    return result.objective


@pytest.fixture(scope="module", params=[(family, seed) for family in SIZES for seed in SEEDS], ids=str)
def solved(request):
    family, seed = request.param
    links, wanted = network(family, seed)
    return family, links, wanted, optimum(posed(family, links, wanted))


@pytest.mark.parametrize(("money", "room"), [(1e-9, 1e12), (1e12, 1e-9)])
def test_units_change_nothing(solved, money, room):
    family, links, wanted, best = solved
    assert optimum(posed(family, links, wanted, money, room)) == pytest.approx(best * money, rel=2e-6, abs=0)


def test_names_and_order_change_nothing(solved):
    family, links, wanted, best = solved
    shuffled = [(pair[::-1], own) for pair, own in random.Random(0).sample(links, len(links))]
    assert optimum(posed(family, shuffled, wanted, name=lambda node: f"n{99 - node}")) == pytest.approx(best, rel=2e-6)


def test_a_new_link_never_raises_the_optimum(solved):
    """One that can't fail, where failures have weights: otherwise it would change all probabilities."""
    family, links, wanted, best = solved
    more = [*links, (wanted[0][:2], {"cost": 7, "failure": 0, "room": 3})]
    assert optimum(posed(family, more, wanted)) <= best * (1 + 1e-6)


def test_no_bound_passes_another_methods_solution(solved):
    family, links, wanted, best = solved
    problem = posed(family, links, wanted)
    methods = [name for name, one in KINDS[problem.kind].methods.items() if not one.unsupported(problem)]
    results = [sn.solve(problem, method=name, time_limit=0.5) for name in methods]
    results.append(sn.solve(problem, solver="highs", time_limit=0.5))
    assert max(one.bound or 0 for one in results) <= best * (1 + 1e-9)
    assert min(one.objective for one in results if one.objective is not None) >= best * (1 - 1e-6)
