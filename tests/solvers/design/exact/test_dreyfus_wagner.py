import dataclasses
import itertools
import math

import pytest

import survinet as sn
from survinet.models.design.instance import Instance
from survinet.solvers.design.exact import branch_and_cut, dreyfus_wagner, method
from tests.support.exhaustive import COSTS, random_case
from tests.support.networks import SHARED, needs_shared, scattered, sparse

ROLES = {"role": ["terminal", "optional", "optional", "optional"]}


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(branch_and_cut, "search", None)


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize("costs", COSTS)
def test_it_agrees_with_exhaustive_search(costs):
    for seed, kind in itertools.product(range(25), ["uniform", "terminals"]):
        case = random_case(seed, kind, "links", costs, best_effort=False)
        wanted = [(node, targets, 1) for node, targets, _ in case.wanted]
        case = dataclasses.replace(case, wanted=wanted, options=case.options | {"paths": 1})
        result = sn.solve(case.problem())
        assert result.status == ("infeasible" if case.optimum is None else "optimal")
        if case.optimum is not None:
            case.assert_sound(result)


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_branch_and_cut_on_listed_links_and_on_implicit_pairs(seed, monkeypatch):
    problems = [
        sn.DesignProblem(graph, paths=1) for graph in (sparse(seed, 32, 90, **ROLES), scattered(seed, 30, **ROLES))
    ]
    with monkeypatch.context() as patch:
        patch.setattr(method, "_FEW_STEPS", 0)
        expected = [sn.solve(problem).objective for problem in problems]
    monkeypatch.setattr(method, "_FEW_STEPS", math.inf)
    monkeypatch.setattr(branch_and_cut, "search", None)
    assert [sn.solve(problem).objective for problem in problems] == pytest.approx(expected)


@pytest.mark.parametrize("requirements", [{(0, 1): 2}, {(0, 1): 1, (2, 3): 1}, {(0, node): 1 for node in range(1, 70)}])
def test_it_leaves_rings_forests_and_many_terminals_alone(requirements):
    problem = sn.DesignProblem(sparse(0, 70, 100), requirements=requirements)
    assert dreyfus_wagner.steps(Instance.of(problem)) == math.inf


@needs_shared
@pytest.mark.parametrize(("name", "optimum"), [("cc3-4p", 2338), ("cc6-2p", 3271)])
def test_the_code_covering_cases_of_steinlib_are_proven(name, optimum):
    result = sn.solve(sn.DesignProblem(sn.read(SHARED / f"data/steinlib/{name}.stp"), paths=1))
    assert (result.status, result.objective) == ("optimal", optimum)
