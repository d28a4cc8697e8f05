"""Every method on a few tiny problems: enough to reach each kernel, and quick enough to run uncompiled."""

import pytest

import survinet as sn
from survinet.solvers.design.exact import method as exact
from tests.support import capacities, protection
from tests.support.exhaustive import KINDS, random_case
from tests.support.networks import scattered, sparse, spelled_out

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("disjoint", ["links", "nodes"])
@pytest.mark.parametrize("kind", KINDS)
def test_designs_are_sound(kind, disjoint, monkeypatch):
    for seed in range(4):
        monkeypatch.setattr(exact, "_FEW_STEPS", 1e9 * (seed % 2))
        case = random_case(seed, kind, disjoint, best_effort=True, risks=seed == 3)
        for method in ["exact", "heuristic", *(["grasp"] if kind != "roles" and seed < 3 else [])]:
            case.assert_sound(sn.solve(case.problem(), method=method, iterations=2))


@pytest.mark.parametrize("attributes", [{}, {"role": ["supply", "demand", "demand"]}])
def test_implicit_pairs_are_as_listed_ones(attributes):
    sites = scattered(1, 24, clusters=2, **attributes)
    optimum = sn.solve(sn.DesignProblem(spelled_out(sites))).objective
    assert sn.solve(sn.DesignProblem(sites)).objective == pytest.approx(optimum)
    result = sn.solve(sn.DesignProblem(sites), method="delaunay")
    assert result.bound * (1 - 1e-9) <= optimum <= result.objective * (1 + 1e-9)


def test_x_changes_end_at_a_design():
    problem = sn.DesignProblem(scattered(0, 9), paths=3)
    assert sn.solve(problem, method="x-change", iterations=2).objective >= sn.solve(problem).objective * (1 - 1e-9)


def test_key_stars_keep_a_design_between_bound_and_construction():
    problem = sn.DesignProblem(sparse(0, 24, 50, role=["terminal", "optional", "optional"]), paths=2)
    result = sn.solve(problem, method="grasp", iterations=3)
    assert sn.solve(problem).objective <= result.objective
    assert result.details["local_search_saving"] >= 0


@pytest.mark.parametrize("seed", range(3))
def test_capacities_and_paths_are_optimal(seed):
    case = capacities.random_case(seed)
    assert sn.solve(case.problem()).objective == pytest.approx(case.optimum())
    paths = protection.random_case(seed, 2)
    assert sn.solve(paths.problem()).objective == pytest.approx(paths.best and paths.best[0])
