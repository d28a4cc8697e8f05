"""The bounds and the heuristic for many connections, against every choice of simple paths."""

import itertools
import math

import pytest

import survinet as sn
from survinet.errors import InfeasibleError
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.protect.bounds import cost, losses
from survinet.solvers.protect.bounds.quick import quick_bound
from survinet.solvers.protect.context import ProtectionContext
from survinet.solvers.protect.heuristics import annealing
from survinet.solvers.protocol import Run
from survinet.solvers.runtime.clock import Clock
from survinet.solvers.runtime.supervisor import Supervisor
from survinet.solvers.settings import Settings
from tests.support.networks import SHARED, needs_shared
from tests.support.protection import many_case

BOUNDS = {
    "design": ("cost", lambda context: cost.by_design(context, math.inf)),
    "capacity": ("cost", lambda context: cost.by_capacity(context, math.inf)),
    "refusals": ("refused", losses.of_refusals),
    "failures": ("failure", losses.of_failures),
}
OPTIONS = [(), ("nodes",), ("max_length",), ()]


def context_of(case):
    clock = Clock()
    return ProtectionContext(case.problem(), Run("test", Settings(threads=1), clock, Supervisor(clock), Incumbent()))


@pytest.mark.parametrize("name", BOUNDS)
def test_a_bound_is_true_and_beats_that_of_single_connections(name):
    (minimize, bound), better = BOUNDS[name], 0
    for seed in range(12):
        case = many_case(seed, minimize, *OPTIONS[seed % 4])
        context = context_of(case)
        try:
            quick = quick_bound(context)
            bound(context)
        except InfeasibleError:
            assert case.best is None
            continue
        assert case.best is None or context.incumbent.bound <= case.best[0] + 1e-9
        better += context.incumbent.bound > quick + 1e-6
    assert better


@pytest.mark.kernels
@pytest.mark.parametrize("minimize", ["cost", "refused", "failure"])
def test_annealing_mostly_finds_the_optimum(minimize, monkeypatch):
    monkeypatch.setitem(annealing._MOVES, minimize, 20 if minimize == "failure" else 3)
    monkeypatch.setattr(annealing, "_PATIENCE", 4)
    hits = []
    for seed in range(8):
        case = many_case(seed, minimize, *OPTIONS[seed % 4])
        if case.best is not None:
            context = context_of(case)
            context.offer([((), ())] * 4 if minimize == "refused" else None)
            list(itertools.islice(annealing.Annealing(context, 0).runs(), 1))
            assert context.incumbent.value >= case.best[0] - 1e-9
            hits.append(context.incumbent.value <= case.best[0] + 1e-9)
    assert sum(hits) > len(hits) / 2


@needs_shared
def test_twenty_connections_on_polska_are_proven():
    name = SHARED / "cases/large/polska-20"
    result = sn.solve(sn.ProtectionProblem(sn.read(f"{name}.csv"), f"{name}-connections.csv", minimize="cost"))
    assert result.status == "optimal"
    assert 1487 <= result.objective <= 1744


@needs_shared
def test_a_long_list_is_checked_without_a_search():
    name = SHARED / "cases/large/germany50-500"
    problem = sn.ProtectionProblem(sn.read(f"{name}.csv"), f"{name}-connections.csv", minimize="cost")
    found = sn.solve(problem, gap=0.5)
    checked = sn.evaluate(problem, found)
    assert (checked.status, checked.objective) == ("feasible", found.objective)
    assert "give --time-limit" in checked.notes[-1]
