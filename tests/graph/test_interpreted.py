"""A kernel must mean the same as plain Python as it does compiled, and a call must be fit to be taken back."""

import copy
import random
import threading
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

import networkx as nx
import numba
import numpy as np
import pytest

import survinet as sn
from survinet.graph.kernels.interpreter import Abandoned, Call
from survinet.graph.kernels.kernel import Kernel
from tests.campaign.running import trial_of
from tests.campaign.test_without_oracle import network, posed

CALLS, PATIENCE = 2, 0.25  # of each kernel in each solve, and the seconds after which a call is not compared


def grid(size):
    graph, rng = nx.convert_node_labels_to_integers(nx.grid_2d_graph(size, size)), random.Random(0)
    nx.set_edge_attributes(graph, {link: rng.randint(10, 14) for link in graph.edges}, "cost")
    nx.set_edge_attributes(graph, 3, "capacity")
    return graph


def tree(size, terminals):
    first, *others = random.Random(0).sample(range(size * size), terminals)
    return sn.DesignProblem(grid(size), requirements={(first, other): 1 for other in others})


def solve_all_kinds():
    supplied = sn.DesignProblem(sn.generate("supply-demand", 14, seed=1).network)
    few = sn.DesignProblem(sn.generate("sites", 8).network)
    demands = [(0, 4, 3), (2, 6, 1), (1, 8, 2), (3, 5, 2)]
    wanted = [{"from": a, "to": b, "bandwidth": 1, "max_failure": 0} for a, b, _ in demands * 3]
    families = ("design", "steiner", "capacity", "modules")
    for problem, method in [
        *((supplied, method) for method in (None, "delaunay", "bound")),
        *((few, method) for method in ("grasp", "x-change")),
        *((posed(family, *network(family, 0)), None) for family in families),
        *((tree(size, terminals), None) for size, terminals in ((5, 4), (14, 40))),
        (sn.DesignProblem(sn.generate("sites", 22).network, paths=3), None),
        (sn.DesignProblem(grid(3), root=0, budget=60), None),
        (sn.CapacityProblem(grid(3), demands, max_hops=5), None),
        (sn.ProtectionProblem(grid(3), wanted, minimize="cost"), None),
        (sn.ProtectionProblem(grid(3), wanted[:1]), "suurballe"),
    ]:
        yield lambda problem=problem, method=method: sn.solve(problem, method=method, threads=1, time_limit=1.5)
    yield trial_of("terrain", 0).solve
    yield lambda: sn.inspect(grid(4), availability=True, unavailability=0.01)


def run_briefly(call, seconds):
    timer = threading.Timer(seconds, call.abandon)
    timer.start()
    try:
        return call.run()
    finally:
        timer.cancel()


def same(one, other):
    return one is other or np.allclose(one, other, rtol=1e-12, atol=0, equal_nan=True)


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
def test_kernels_do_the_same_as_plain_python(monkeypatch):
    calls, agrees, compiled = Counter(), {}, Kernel.__call__

    def both_ways(kernel, *arguments):
        calls[kernel] += 1
        if calls[kernel] > CALLS:
            return compiled(kernel, *arguments)
        plain, own = Call(kernel.function, copy.deepcopy(arguments)), Call(kernel.function, arguments)
        result = compiled(kernel, *arguments)
        with suppress(Abandoned):
            pairs = [(run_briefly(plain, PATIENCE), result), *zip(plain.arrays, own.arrays, strict=True)]
            name = f"{kernel.__module__}.{kernel.__name__}"
            agrees[name] = agrees.get(name, True) and (own.is_halted or all(same(*pair) for pair in pairs))
        return result

    monkeypatch.setattr(Kernel, "__call__", both_ways)
    for solve in solve_all_kinds():
        calls.clear()
        solve()
    assert [name for name, is_same in agrees.items() if not is_same] == []
    assert len(agrees) > 40


class State(NamedTuple):
    counts: np.ndarray
    halt: np.ndarray


def test_an_abandoned_call_leaves_its_arrays_as_they_were_but_for_the_clocks_flag():
    def endless(state):
        state.halt[0] = True
        while True:
            state.counts[0] += 1

    state = State(np.array([7]), np.array([False]))
    with pytest.raises(Abandoned):
        run_briefly(Call(endless, (state,)), 0.05)
    assert (state.counts[0], state.halt[0]) == (7, True)


@pytest.mark.parametrize("function", [lambda small: small[0] * 1000, lambda small: 1.0 / (int(small[0]) - 100)])
def test_arithmetic_that_is_not_the_machines_is_left_to_the_compiled_kernel(function):
    with pytest.raises(Abandoned):
        Call(function, (np.array([100], dtype=np.int16),)).run()


def test_a_call_that_has_ended_is_not_abandoned():
    call = Call(lambda: 5, ())
    assert call.run() == 5
    call.abandon()
    assert sum(range(10_000)) > 0  # an exception would strike here
