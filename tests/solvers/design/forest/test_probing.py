import networkx as nx
import pytest

import survinet as sn
from survinet.solvers.design.exact import layers
from survinet.solvers.design.forest.probing import Probing, terminal_sets
from tests.support import exhaustive
from tests.support.networks import SHARED, needs_shared


def is_connected(case, mask, nodes):
    graph = nx.empty_graph(case.graph)
    graph.add_edges_from(link[:2] for bit, link in enumerate(case.links) if mask >> bit & 1)
    return set(nodes) <= nx.node_connected_component(graph, nodes[0])


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
def test_sets_are_joined_only_where_every_better_design_joins_them(disjoint, monkeypatch):
    """Probing meets the first design, which is poor enough to leave better ones."""
    probed = []

    def probe(context, _):
        if layers.applies(context.instance, 1.0):
            sets = terminal_sets(context.instance)
            context.incumbent.value += 2
            joined = [0, *Probing(context, sets).joined()]
            probed.append(([int(sets.row(one)[0]) for one in joined], context.incumbent.value))

    monkeypatch.setattr("survinet.solvers.design.exact.method.race", probe)
    monkeypatch.setattr("survinet.solvers.design.exact.method.presolved", lambda context: context)
    joins = refusals = 0
    for seed in range(40):
        case = exhaustive.random_case(seed, "apart", disjoint, best_effort=False)
        sn.solve(case.problem())
        if probed:
            roots, value = probed.pop()
            assert all(is_connected(case, mask, roots) for mask in case.minimal if case.cost(mask) < value)
            joins, refusals = joins + len(roots) - 1, refusals + 3 - len(roots)
    assert min(joins, refusals) > 2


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
