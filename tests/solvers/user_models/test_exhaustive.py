"""Extended models and named solvers against exhaustive search."""

import itertools
import random
import shutil

import cvxpy as cp
import pyomo.environ as pyo
import pytest

import survinet as sn
from survinet.solvers.design.exact import branch_and_cut, constrained
from tests.support import capacities, protection
from tests.support.draws import seeds
from tests.support.exhaustive import COSTS, KINDS, random_case
from tests.support.networks import scattered
from tests.support.side_constraints import LINEAR, Extended

SEEDS = 3
SOLVERS = [
    "highs",
    "scip",
    pytest.param("glpk", marks=pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")),
    pytest.param("cbc", marks=pytest.mark.skipif(not shutil.which("cbc"), reason="CBC is not installed")),
]


def extended(seed, kind, costs, more=(), **options):
    rng = random.Random(f"{seed} {kind} {costs}")
    case = random_case(seed, kind, rng.choice(["links", "nodes"]), costs, rng.random() < 0.9, risks=seed % 3 == 2)
    return Extended(case, seed, [*rng.sample(LINEAR, rng.randint(1, 2)), *more], **options)


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("kind", KINDS)
def test_branch_and_cut_with_linear_rules(kind, costs):
    for seed in seeds(SEEDS):
        case = extended(seed, kind, costs)
        case.assert_solved(sn.solve(case.model))


@pytest.mark.parametrize("kind", KINDS)
def test_links_outside_the_first_core_are_found_and_bounded(kind, monkeypatch):
    monkeypatch.setattr(branch_and_cut, "_FIRST_CORE", 0.3)
    monkeypatch.setattr(constrained, "thinned", lambda _, links, count: links.keys[: count // 3])
    for seed, costs in itertools.product(seeds(SEEDS), ["whole", "real"]):
        case = extended(seed + 100, kind, costs)
        case.assert_solved(sn.solve(case.model))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_named_solver_with_linear_rules(kind, solver):
    for seed, costs in zip(range(SEEDS), itertools.cycle(["whole", "zero", "real", "tiny", "huge"])):
        case = extended(seed, kind, costs)
        case.assert_solved(sn.solve(case.model, solver=solver))


@pytest.mark.parametrize("kind", KINDS)
def test_rules_that_are_not_linear(kind):
    for seed in seeds(SEEDS):
        case = extended(seed, kind, "whole", ["product"])
        case.assert_solved(sn.solve(case.model))


@pytest.mark.parametrize("kind", KINDS)
def test_the_complete_model_needs_no_cuts(kind):
    for seed in seeds(SEEDS):
        case = extended(seed, kind, "whole", complete=True)
        results = pyo.SolverFactory("scip_direct").solve(case.model, load_solutions=False)
        if case.optimum is None:
            assert results.solver.termination_condition == "infeasible"
        else:
            assert results.problem.upper_bound == pytest.approx(case.optimum)


@pytest.mark.parametrize("attributes", [{}, {"role": ["supply", "demand", "demand"]}, {"paths": [2, 0, 1]}])
def test_pricing_all_pairs_agrees_with_a_solver_that_has_them_all(attributes):
    model = sn.DesignProblem(scattered(1, 22, **attributes)).to_pyomo()
    model.hub = pyo.Constraint(expr=sum(model.build[link] for link in model.links_at[0]) >= 6)
    model.far = pyo.Constraint(expr=sum(model.build[e] for e in model.links if model.price[e] > 80) >= 2)
    ours, theirs = sn.solve(model), sn.solve(model, solver="highs")
    assert (ours.status, theirs.status) == ("optimal", "optimal")
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-6)


def assert_optimum(result, optimum):
    if optimum is None:
        assert result.status == "infeasible", result.notes
    else:
        assert result.status == "optimal", result.notes
        assert result.objective == pytest.approx(optimum, rel=2e-6, abs=1e-9)
        assert result.bound <= optimum + 1e-8 * max(optimum, 1)


@pytest.mark.parametrize("goal", [{}, {"objective": "throughput"}, {"modules": True}])
@pytest.mark.parametrize("way", [*SOLVERS, "cvxpy"])
def test_capacity_with_limits_as_rules_equals_all_paths_with_those_limits(way, goal):
    for seed in (0, 1, 6, 7):  # the last two have misled GLPK and SCIP
        case = capacities.random_case(seed, routed=seed % 3 == 0)
        problem = case.problem(**goal)
        model = problem.to_cvxpy(complete=seed % 4 == 1) if way == "cvxpy" else problem.to_pyomo(complete=seed % 4 == 1)
        added = model if way == "cvxpy" else model.added
        rules = [added["L0"] <= 3.5, added["L2"] >= 2.25]
        if way == "cvxpy":
            model.constraints += rules
        else:
            model.rules = pyo.ConstraintList(rule=rules)
        links = {data["id"]: data for *_, data in case.graph.edges(data=True)}
        links["L0"]["max_added"] = min(3.5, links["L0"].get("max_added", 3.5))
        links["L2"]["min_added"] = 2.25
        result = sn.solve(model, solver=None if way == "cvxpy" else way)
        assert_optimum(result, case.optimum(**goal))
        assert result.objective is None or sn.check(problem, result)


@pytest.mark.parametrize("objective", ["deviation", "queueing"])
def test_convex_capacity_models_equal_the_whole_model_in_cvxpy(objective):
    for seed in seeds(SEEDS):
        problem = capacities.random_case(seed).problem(objective=objective)
        whole, lazy, in_pyomo = problem.to_cvxpy(complete=True), problem.to_cvxpy(), problem.to_pyomo()
        for model in (whole, lazy):
            model.constraints.append(model["L0"] == 2 * model["L1"] + 1)
        in_pyomo.rule = pyo.Constraint(expr=in_pyomo.added["L0"] == 2 * in_pyomo.added["L1"] + 1)
        optimum = cp.Problem(cp.Minimize(whole.objective), whole.constraints).solve(cp.CLARABEL)
        for model in (lazy, in_pyomo):
            result = sn.solve(model)
            if optimum == float("inf"):
                assert result.status == "infeasible"
            else:
                assert result.status == "optimal", (result, result.notes)
                assert result.objective == pytest.approx(optimum, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("bandwidths", "minimize"), [(False, "failure"), (True, "failure"), (False, "cost")])
def test_protection_with_rules_equals_trying_all_paths(bandwidths, minimize, solver):
    for seed in seeds(SEEDS):
        case = protection.random_case(seed, 2, bandwidths, minimize)
        model = case.problem().to_pyomo()
        first, second = model.connection.values()
        model.long = pyo.Constraint(expr=sum(second.primary.values()) >= 2)  # a cycle on the side must not count
        model.via = pyo.Constraint(expr=first.backup["L0"] + second.backup["L2"] >= model.used["L3"])
        values = [
            case.value((a, b))
            for a, b in itertools.product(*case.options)
            if len(b[0]) >= 2 and ("L0" in a[1]) + ("L2" in b[1]) >= any("L3" in path for path in (*a, *b))
        ]
        result = sn.solve(model, solver=solver)
        assert_optimum(result, min((value for value in values if value is not None), default=None))
        assert result.objective is None or case.value(case.chosen(result)) == pytest.approx(result.objective)
