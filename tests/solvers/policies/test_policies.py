"""Policies and periods, beyond the optima that the campaign checks."""

import itertools
import json
import math
import random

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest

import survinet as sn
from survinet.models.capacity.formulations import path_columns
from survinet.models.capacity.formulations.path_columns import all_columns, usage
from survinet.models.capacity.policies.paths import OnPaths, RowPaths
from survinet.solvers.policies.context import PolicyContext
from survinet.solvers.policies.ordering import Ordering
from survinet.solvers.policies.paths import generation, milp
from survinet.solvers.policies.paths.pricing import PathPricer
from survinet.solvers.runtime.clock import Clock
from tests.support.draws import seeds
from tests.support.policies import random_review

EXAMPLE = ("example:backbone", "--demands", "example:backbone-demands", "--duplex", "--modules")
YEARS = ("--years", 3, "--growth", 0.3, "--discount", 0.1)
SQUARE = "from,to,cost,length,modules\na,b,1,1,4:3\nb,c,1,1,4:3\nc,d,2,1,4:5\nd,a,2,1,4:5\na,c,5,1,4:9\n"


@pytest.fixture
def square(write):
    return write(SQUARE), "--demands", write("from,to,demand\na,c,3\nb,d,2\nb,a,1\n", "demands.csv")


@pytest.mark.parametrize("seed", seeds(8))
def test_the_policies_costs_keep_their_order(seed):
    case = random_review(random.Random(seed))
    case.rows.clear()
    results = {one: sn.solve(case.problem(one)) for one in ("free", "unsplit", "shared", "dedicated", "ecmp")}
    cost = {policy: math.inf if one.objective is None else one.objective for policy, one in results.items()}
    for lower, higher in (*itertools.pairwise(list(cost)[:4]), ("free", "ecmp")):
        assert cost[lower] <= cost[higher] * (1 + 1e-6)
    assert {one.free_objective for one in results.values() if one.links} <= {None} | {
        one.free_objective for one in results.values() if one.free_objective == pytest.approx(cost["free"])
    }


@pytest.mark.parametrize("seed", seeds(25))
def test_pricing_finds_the_cheapest_of_all_pairs(seed):
    rng = random.Random(seed)
    rules = random_review(rng).problem(rng.choice(["shared", "dedicated"])).paths
    usable = rules.states.usables()
    tolls = np.random.default_rng(seed).integers(-2, 4, usable.shape).clip(0) * usable
    columns, cheapest = all_columns(rules), np.where(rules.excused[:, 0], 0.0, np.inf)
    always, extra = usage(rules, columns)
    by_table = tolls.reshape(-1, len(rules.states.failures), tolls.shape[1]).sum(axis=1)
    np.minimum.at(cheapest, [one.row for one in columns], by_table.ravel() @ always + tolls.ravel() @ extra)
    assert PathPricer(rules).pairs(tolls, Clock()).cost * rules.rows.amount == pytest.approx(cheapest)
    assert (PathPricer(rules).pairs(tolls, Clock(), steps=3).bound * rules.rows.amount <= cheapest + 1e-9).all()


@pytest.mark.parametrize("seed", seeds(40))
def test_a_links_orders_are_the_cheapest_of_all(seed):
    rng = random.Random(seed)
    offers = [(size, round(size ** rng.uniform(0.5, 1) * 4)) for size in rng.sample([2, 3, 4.5, 7, 10], 3)]
    limit, factors = rng.choice([None, rng.randint(8, 16)]), [rng.choice([1, 0.9, 0.5, 1.2]) for _ in range(2)]
    link = nx.Graph([(0, 1, {"modules": offers, "max_added": limit})])
    periods = [{"period": at, "price_factor": factor} for at, factor in enumerate(factors)]
    problem, needs = (
        sn.CapacityProblem(link, {(0, 1): 14}, modules=True, periods=periods),
        sorted(rng.sample(range(15), 2)),
    )
    sizes, prices = np.array(offers).T
    mixes = np.array([one for one in itertools.product(range(8), repeat=3) if one @ sizes < 25])
    added, paid = mixes @ sizes, mixes @ prices
    total = added[:, None] + added
    fits = (added >= needs[0])[:, None] & (total >= needs[1]) & (total <= (limit or math.inf))
    best = (factors[0] * paid[:, None] + factors[1] * paid)[fits].min(initial=math.inf)
    orders = Ordering(problem, np.arange(3), np.array([14.0])).cheapest(np.array(needs, dtype=float)[:, None])
    assert (math.inf if orders is None else factors @ orders.counts @ prices) == pytest.approx(best)


@pytest.mark.parametrize("more", [(), ("--tune-metrics", "--iterations", 1, "--time-limit", 3)])
@pytest.mark.parametrize("ending", ["json", "csv"])
def test_a_plan_for_ecmp_shows_no_overload(command, tmp_path, more, ending):
    plan, ceiling = tmp_path / f"plan.{ending}", ("--max-utilization", 0.8)
    assert command("capacity", *EXAMPLE, "--policy", "ecmp", *ceiling, "--demand-factor", 2, *more, "-o", plan)[0] == 0
    found = json.loads(command("simulate", *EXAMPLE[:-1], *ceiling, "--demand-factor", 2, "--plan", plan, "--json")[1])
    assert (found["overloaded"], found["headroom"] >= 1) == (0, True)


@pytest.mark.parametrize(
    ("policy", "ending"),
    [*itertools.product(["free", "ecmp", "unsplit"], ["json", "xlsx"]), ("dedicated", "json"), ("shared", "xlsx")],
)
def test_a_saved_plan_is_checked_and_starts_a_solve(command, square, tmp_path, policy, ending):
    plan, asked = tmp_path / f"plan.{ending}", ("capacity", *square, "--policy", policy, "--modules", *YEARS, "--json")
    result = json.loads(command(*asked, "-o", plan, "-o", tmp_path / "page.html", "-o", tmp_path / "map.svg")[1])
    assert sum(one["total"] for one in result["orders"]) == pytest.approx(result["objective"])
    assert sum(one["spent"] for one in result["periods"]) == pytest.approx(result["objective"])
    for option in ("--check", "--start"):
        again = json.loads(command(*asked, option, plan)[1])
        assert (again["status"], again["objective"]) == ("optimal", pytest.approx(result["objective"]))
    assert json.loads(command(*asked, "--check", plan, "--demand-factor", 3)[1])["status"] == "invalid"


@pytest.mark.parametrize("policy", ["ecmp", "unsplit", "dedicated", "shared"])
def test_a_routing_carries_each_demand_round_the_fault(square, policy):
    result = sn.solve(sn.CapacityProblem(sn.read(square[0]), square[2], policy=policy))
    for fault in (None, *result.posed.link_ids):
        flows = result.routing(fault)
        assert sum(flow.amount for flow in flows) == pytest.approx(6)
        assert not any(fault in flow.links for flow in flows)


def test_the_check_refuses_paths_that_break_a_rule(square):
    problem = sn.CapacityProblem(sn.read(square[0]), {("a", "c"): 1}, policy="shared")
    broken = {(0, 1): "both paths on link a-b", (2,): "no backup path", (): "no backup path"}
    for backup, words in broken.items():
        assert words in next(OnPaths(problem.paths, [RowPaths((0, 1), backup)]).breaches())


def test_a_link_fills_in_the_first_year_in_which_it_is_too_small(write):
    links = sn.read(write("from,to,capacity,cost\na,b,10,1\nb,c,100,1\n"))
    result = sn.solve(sn.CapacityProblem(links, {("a", "c"): 4}, faults="none", years=4, growth=1, discount=1))
    assert result.fills_in == {"1": "year 2"}
    assert [(one.period, one.size, one.total) for one in result.orders] == [("year 2", 6, 1.5), ("year 3", 16, 2)]
    assert "takes 1 link past the ceiling in year 2, up to 320%" in sn.summary(result)


@pytest.mark.parametrize(
    ("links", "row", "options", "words"),
    [
        ("d,e,1,1,\n", "a,e,1,", ("--faults", "nodes"), "the demand of 1 from a to e has no path"),
        ("d,e,1,1,\n", "a,e,1,", ("--faults", "none"), "the demand of 1 from a to e: all its paths take link d-e"),
        ("", "a,c,1,1.5", (), "demand of 1 from a to c there is no working and backup path"),
    ],
)
def test_a_demand_with_no_pair_of_paths_is_named(command, write, links, row, options, words):
    demands = write(f"from,to,demand,max_length\n{row}\n", "demands.csv")
    code, text, _ = command("capacity", write(SQUARE + links), "--demands", demands, "--policy", "dedicated", *options)
    assert (code, text.startswith("Infeasible")) == (1, True)
    assert words in text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--tune-metrics",), "--tune-metrics has no meaning under --policy free"),
        (("--policy", "ecmp", "--routes", 2), "--routes has no meaning under --policy ecmp"),
        (("--policy", "shared", "--residual", 0.5), "takes a link as up or down"),
        (("--policy", "ecmp", "--objective", "throughput"), "go with the objective cost only"),
        (("--growth", 0.2), "add --years N"),
        (("--policy", "ecmp", "--method", "direct"), "there is no capacity method 'direct'"),
    ],
)
def test_a_combination_with_no_meaning_is_refused(command, square, options, words):
    code, _, errors = command("capacity", *square, *options)
    assert code == 2
    assert words in errors


def test_searches_that_are_cut_short_grow_deeper(square, monkeypatch):
    problem = sn.CapacityProblem(sn.read(square[0]), square[2], policy="shared")
    monkeypatch.setattr(milp, "small_model", lambda context: None)
    monkeypatch.setattr(PolicyContext, "solve_free", lambda context, seconds: None)
    usual = sn.solve(problem).bound
    monkeypatch.setattr(generation, "_STEPS", 1)
    assert sn.solve(problem).bound == pytest.approx(usual, rel=1e-3)


def test_a_model_with_only_some_paths_claims_nothing_by_them(square, monkeypatch):
    problem = sn.CapacityProblem(sn.read(square[0]), square[2], policy="shared")
    monkeypatch.setattr(path_columns, "_ABOVE_MEAN", 0)
    model = problem.to_pyomo()
    model.more = pyo.Constraint(expr=model.added["a", "c"] >= 30)
    result = sn.solve(model)
    assert (result.status, result.links[-1].added) == ("feasible", pytest.approx(30))
    with pytest.raises(sn.InputError, match="lists all paths"):
        problem.to_pyomo(complete=True)


def test_a_period_may_have_its_own_budget(square):
    problem = sn.CapacityProblem(sn.read(square[0]), square[2], policy="ecmp", years=2, growth=1, price_change=0.5)
    model, plain = problem.to_pyomo(), sn.solve(problem)
    model.budget = pyo.Constraint(expr=model.period["year 0"].cost <= 0.75 * plain.objective)
    assert sn.solve(model).objective == pytest.approx((0.75 + 1.5 * 0.25) * plain.objective)
