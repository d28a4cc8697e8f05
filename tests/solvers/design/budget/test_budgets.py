import json
import random

import networkx as nx
import pyomo.environ as pyo
import pytest

import survinet as sn
from survinet.solvers.design.budget.greedy import Greedy
from tests.support.budgets import random_budget
from tests.support.draws import seeds
from tests.support.networks import scattered

LINKS = "from,to,cost\nhub,a,2\na,b,2\nb,hub,2\nb,c,5\nc,hub,5\n"
KINDS = [(kind, disjoint) for kind in ("pairs", "roles") for disjoint in ("links", "nodes")]


def cases(kind, disjoint, count):
    for seed in seeds(count):
        rng = random.Random(f"{seed} {kind} {disjoint}")
        yield random_budget(rng, kind, disjoint, stages=1 + seed % 3, risks=seed % 4 // 3)


@pytest.mark.parametrize(("kind", "disjoint"), KINDS)
def test_the_cuts_alone_find_the_best_plan_and_the_cheapest_of_those(kind, disjoint, monkeypatch):
    monkeypatch.setattr(Greedy, "follow", lambda *_, **__: None)
    for case in cases(kind, disjoint, 12):
        result = sn.solve(case.problem())
        assert (result.status, result.objective, result.spent) == ("optimal", case.optimum, case.cheapest)
        assert case.value(result) == case.optimum


@pytest.mark.parametrize(("kind", "disjoint"), KINDS)
def test_the_complete_model_has_the_same_optimum(kind, disjoint):
    for case in cases(kind, disjoint, 4):
        model = case.problem().to_pyomo(complete=True)
        pyo.SolverFactory("appsi_highs").solve(model)
        assert pyo.value(model.objective) == pytest.approx(case.optimum, abs=1e-6)


@pytest.mark.parametrize("paths", [1, 2])
def test_leaving_out_dear_pairs_of_sites_loses_nothing(paths, monkeypatch):
    problem = sn.DesignProblem(scattered(paths, 12, role=["supply", "demand", "demand"]), paths, budget=130)
    reduced = sn.solve(problem)
    monkeypatch.setattr("survinet.models.design.budget.instance._dominated", lambda _, links, *__: links.cost < 0)
    whole = sn.solve(problem)
    assert (reduced.objective, reduced.spent) == (whole.objective, pytest.approx(whole.spent))


def test_stages_are_saved_checked_and_started_from(write, command, tmp_path):
    words = "design", write(LINKS), "--root", "hub", "--json", "--budget"
    result = json.loads(command(*words, "6,14", "-o", saved := tmp_path / "plan.csv")[1])
    assert (result["objective"], result["spent"], len(result["unserved"])) == (2, 6, 1)
    assert json.loads(command(*words, "6,16", "--start", saved)[1])["objective"] == 1
    assert json.loads(command(*words, "6,16", "--check", saved)[1])["gap"] == 0.5
    checked = json.loads(command(*words, "5,16", "--check", saved)[1])
    assert (checked["status"], checked["violations"][0]["stage"]) == ("invalid", 1)


@pytest.mark.parametrize(
    ("flags", "words"),
    [("--budget 5", "needs demands"), ("--root hub --budget 9,4", "such as 9,13"), ("--root hbu", "'hub'")],
)
def test_a_budget_that_makes_no_sense_is_refused(write, command, flags, words):
    code, _, errors = command("design", write(LINKS), *flags.split())
    assert code == 2
    assert words in errors


def test_a_study_draws_the_value_served_against_the_money(write, tmp_path):
    plan = {"networks": [write(LINKS)], "settings": {"root": "hub", "budget": [0, 7, 20, [6, 16]]}}
    study = sn.study(plan, tmp_path / "out", workers=1)
    figures = [(row["spent"], row["served"], row["most_served"]) for row in study.rows]
    assert figures == [(0, 0, 0), (6, 2, 2), (14, 3, 3), (16, 3, None)]
    assert sn.plot(study).lines[0].get_xydata().tolist() == [[0, 0], [6, 2], [14, 3]]


def test_a_graph_of_a_plan_has_its_stages(write):
    problem = sn.DesignProblem(sn.read(write(LINKS)), root="hub", budget=[6, 16])
    graph = sn.to_networkx(sn.solve(problem))
    assert sorted(nx.get_edge_attributes(graph, "stage").values()) == [1, 1, 1, 2, 2]
    assert sn.check(problem, graph).cost == 1
