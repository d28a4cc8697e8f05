import math
import random

import networkx as nx
import pytest

import survinet as sn
from survinet.solvers.design.bounds.components import unprotected_sets
from survinet.solvers.design.exact import attaching
from tests.support import exhaustive
from tests.support.networks import SHARED, needs_shared


def component_of(case, mask, node):
    graph = nx.empty_graph(case.graph)
    graph.add_edges_from(link[:2] for bit, link in enumerate(case.links) if mask >> bit & 1)
    return nx.node_connected_component(graph, node)


@pytest.mark.parametrize("has_many_pairs", [False, True])
@pytest.mark.parametrize("disjoint", ["links", "nodes"])
def test_the_bounds_hold_for_all_designs_and_for_those_with_a_separate_set(disjoint, has_many_pairs, monkeypatch):
    found = []

    def bound(context, _):
        instance, incumbent = context.instance, context.incumbent
        if attaching.applies(instance):
            incumbent.value, incumbent.on_bound = 10 * incumbent.value + 10, (proven := [0]).append
            attaching.bound_by_joined_ascent(context)
            separate = attaching.bound_separate_sets(context) + instance.offset
            roots = unprotected_sets(instance).items[unprotected_sets(instance).start[:-1]]
            protected = {node for node, paths in enumerate(instance.least_degree) if paths > 1}
            found.append((max(proven) + instance.offset, zip(roots.tolist(), separate, strict=True), protected))

    monkeypatch.setattr("survinet.solvers.design.exact.method.race", bound)
    monkeypatch.setattr("survinet.solvers.design.exact.method.presolved", lambda context: context)
    monkeypatch.setattr(attaching, "has_many_pairs", lambda instance: has_many_pairs)
    tight = attached = 0
    for seed in range(60):
        kind, costs = random.Random(seed).choice(["apart", "apart", "pairs"]), ["whole", "zero", "real"][seed % 3]
        case = exhaustive.random_case(seed, kind, disjoint, costs, best_effort=False)
        sn.solve(case.problem())
        for bound, sets, protected in found:
            assert bound <= case.optimum + 1e-9
            tight += bound >= case.optimum - 1e-6
            for root, separate in sets:
                apart = (case.cost(mask) for mask in case.minimal if not protected & component_of(case, mask, root))
                assert separate <= min(apart, default=math.inf) + 1e-9
                attached += separate > case.optimum
        found.clear()
    assert min(tight, attached) > 2


@pytest.mark.parametrize("costs", ["whole", "zero", "real", "huge"])
def test_several_sets_with_mixed_requirements_are_proven(costs):
    for seed in range(12):
        case = exhaustive.random_case(seed, "apart", ["links", "nodes"][seed % 2], costs, best_effort=False)
        result = sn.solve(case.problem(), threads=1)
        assert result.status == ("infeasible" if case.optimum is None else "optimal")
        assert result.objective == (None if case.optimum is None else pytest.approx(case.optimum, rel=1e-12))


@needs_shared
@pytest.mark.slow
def test_twenty_pairs_with_one_to_three_paths_are_proven():
    name = SHARED / "cases/large/pairs-200"
    result = sn.solve(sn.DesignProblem(sn.read(f"{name}.csv"), requirements=f"{name}-requirements.csv"))
    assert (result.status, result.objective) == ("optimal", 6535)
