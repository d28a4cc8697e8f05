"""Ctrl-C as a terminal sends it, to the whole process group, while a named solver is at work."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

PROGRAM = """
import json, logging, random, sys
import networkx as nx, pyomo.environ as pyo, survinet as sn

class Teller(logging.Handler):
    def emit(self, record):
        if "search: by cut-loop" in record.getMessage():
            print("searching", file=sys.__stderr__, flush=True)

logging.getLogger("survinet").addHandler(Teller())
logging.getLogger("survinet").setLevel(logging.INFO)

# Market split rows (Cornuéjols and Dawande), which no solver closes.
ring, rng = nx.cycle_graph(4), random.Random(0)
nx.set_edge_attributes(ring, 1, "cost")
model = sn.DesignProblem(ring).to_pyomo()
model.x = pyo.Var(range(60), domain=pyo.Binary, initialize=0)
model.short, model.split = pyo.Var(range(7), bounds=(0, None)), pyo.ConstraintList()
for row in range(7):
    weights = [rng.randint(0, 99) for _ in model.x]
    model.short[row] = half = sum(weights) // 2
    model.split.add(sum(weight * model.x[i] for i, weight in enumerate(weights)) + model.short[row] == half)
model.objective.expr += sum(model.short.values())
if sys.argv[2] == "quadratic":
    model.product = pyo.Constraint(expr=model.x[0] * model.x[1] <= 0)
print(json.dumps(sn.solve(model, solver=sys.argv[1], time_limit=100).to_dict()))
"""
PROGRAMS = {"glpk": "glpsol", "cbc": "cbc"}


@pytest.mark.skipif(os.name == "nt", reason="process groups are POSIX")
@pytest.mark.parametrize(
    ("solver", "form"),
    [
        *((name, "linear") for name in ("highs", "scip", "cbc")),
        *(pytest.param(name, "linear", marks=pytest.mark.slow) for name in ("appsi_highs", "scip_direct", "glpk")),
        pytest.param("scip", "quadratic", marks=pytest.mark.slow),
    ],
)
def test_ctrl_c_returns_the_best_so_far(solver, form):
    if solver in PROGRAMS and not shutil.which(PROGRAMS[solver]):
        pytest.skip(f"{solver} is not installed")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", PROGRAM, solver, form], start_new_session=True, **pipes) as process:
        assert process.stderr.readline() == "searching\n"
        time.sleep(1.5)
        os.killpg(process.pid, signal.SIGINT)
        try:
            output, errors = process.communicate(timeout=150)
        finally:
            process.kill()
    assert process.returncode == 0, errors
    result = json.loads(output)
    assert (result["status"], result["interrupted"]) == ("feasible", True)
    assert result["bound"] <= result["objective"]
    assert result["seconds"] < result["settings"]["time_limit"]
