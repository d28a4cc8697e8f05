"""What we write means the same in the programs that it is meant for."""

import json
import shutil
import subprocess

import highspy
import networkx as nx
import pyomo.environ as pyo
import pyscipopt
import pytest

import survinet as sn
from tests.support.networks import graph_of

NAMES = """max min maximize Minimum subject to such that st s_t bounds bound free end bin binary binaries general gen
generals integer integers int semi semis sos sos1 s1 inf infinity inflow nan nano e e1 E5x RHS BOUND MARKER NAME ROWS"""
KEYWORDS = NAMES.split()


def _by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(path) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue()


def _by_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.optimize()
    return model.getObjVal()


def _by_glpk(path):
    if not shutil.which("glpsol"):
        pytest.skip("GLPK is not installed")
    form = "--lp" if path.endswith(".lp") else "--freemps"
    subprocess.run(["glpsol", form, path, "-w", f"{path}.out"], check=True, capture_output=True)
    with open(f"{path}.out") as lines:
        return float(next(line for line in lines if line.startswith("s ")).split()[-1])


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("optimum_of", [_by_highs, _by_scip, _by_glpk])
def test_no_name_in_a_model_file_is_a_keyword(tmp_path, ending, optimum_of):
    model = sn.DesignProblem(graph_of(("a", "b", 1), ("b", "c", 2), ("c", "a", 3))).to_pyomo()
    model.crews = pyo.ConstraintList()
    for name in KEYWORDS:
        model.add_component(name, variable := pyo.Var(domain=pyo.Integers, bounds=(0, 9)))
        model.crews.add(variable >= 1.5 * model.build["c", "a"])
        model.objective.expr += variable
    sn.save(model, path := str(tmp_path / f"model.{ending}"))
    assert optimum_of(path) == pytest.approx(6 + 2 * len(KEYWORDS))


@pytest.fixture
def answer(write):
    links = write("from;to;cost;fibres;postcode;owner\n1;2;1,5;24;01067;7\n2;3;2;48;10115;Ash\n3;1;3;;20095;8\n")
    sites = write("name,lon,lat,people\n1,0.5,0,100\n2,2,0,2500\n3,0,1,7\n", "sites.csv")
    return sn.solve(sn.CapacityProblem(sn.read(links, sites=sites), {("1", "2"): 9}))


def test_numbers_in_graphml_are_numbers_and_codes_are_text(answer, tmp_path):
    sn.save(answer, path := tmp_path / "plan.graphml")
    graph = nx.read_graphml(path, force_multigraph=True)
    (link,) = graph["1"]["2"].values()
    assert [link[key] for key in ("cost", "fibres", "postcode", "owner")] == [1.5, 24, "01067", "7"]
    assert [graph.nodes["1"][key] for key in ("lon", "people", "name")] == [0.5, 100, "1"]
    assert path.read_text().count('attr.name="cost"') == 1


def test_numbers_in_geojson_and_networkx_are_numbers(answer, tmp_path):
    sn.save(answer, path := tmp_path / "plan.geojson")
    first = json.loads(path.read_text())["features"][0]["properties"]
    assert [first[key] for key in ("from", "cost", "fibres")] == ["1", 1.5, 24]
    assert sn.to_networkx(answer).nodes["2"]["people"] == 2500
