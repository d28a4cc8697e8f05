"""The dense simplex method against SciPy's, and its branch-and-cut against every 0-1 point."""

import itertools
import math
import threading

import numpy as np
import pytest
from scipy.optimize import linprog

from survinet.graph.arrays import indices, zeros
from survinet.solvers.backends.binary import linear_program, nodes, simplex
from survinet.solvers.backends.binary.linear_program import LinearProgram, Start
from survinet.solvers.backends.binary.tree import Search
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.runtime.clock import Clock
from tests.support.draws import seeds

NO_START, FAR = Start(zeros(0), zeros(0)), 1e4


def random_program(seed, width, count):
    """Costs with ties and zeros, and rows of both signs, some of which repeat."""
    rng = np.random.default_rng(seed)
    matrix = rng.choice([0, 0, 0, 0, 1, 1, 1, 0.5, 2, -1], (count, width))
    rhs = np.floor(2 * rng.uniform(0.2, 0.55) * np.maximum(matrix, 0).sum(axis=1) - rng.integers(0, 3, count)) / 2
    matrix[-1], rhs[-1] = matrix[0], rhs[0]
    return rng, rng.integers(0, rng.choice([3, 100]), width).astype(float), matrix, rhs


def optimum(cost, matrix, rhs, lower, upper):
    found = linprog(cost, -matrix, -rhs, bounds=np.column_stack((lower, upper)))
    return found.fun if found.success else math.inf


def assert_solves(program, expected):
    assert program.solve(FAR, Clock()) == (expected < math.inf)
    assert min(expected, FAR) - 1e-3 <= program.bound <= expected


@pytest.mark.kernels
def test_the_bound_is_the_lps_optimum_as_rows_and_limits_change():
    infeasible = 0
    for seed in seeds(60):
        rng, cost, matrix, rhs = random_program(seed, 14, 16)
        program, held, lower, upper = LinearProgram(cost, rng), indices(8), np.zeros(14), np.ones(14)
        program.load(Cuts.of(rhs[held], matrix[held]), lower, upper, NO_START)
        for new in np.split(np.arange(8, 16), 4):
            assert_solves(program, best := optimum(cost, matrix[held], rhs[held], lower, upper))
            if best == math.inf:
                infeasible += 1
                break
            kept = np.flatnonzero(program.slacks < 1)
            program.change_rows(kept, Cuts.of(rhs[new], matrix[new]))
            held = np.hstack((held[kept], new))
            if rng.random() < 0.7:
                for column in rng.integers(14, size=2):
                    lower[column] = upper[column] = rng.random() < 0.2
                program.load(program.rows, lower, upper, program.start)
    assert infeasible > 0


@pytest.mark.kernels
@pytest.mark.parametrize("iterations", [1, 3, 200])
def test_strong_branching_gives_true_bounds_however_early_it_ends(iterations):
    probed = 0
    for seed in seeds(15):
        rng, cost, matrix, rhs = random_program(seed, 12, 10)
        program = LinearProgram(cost, rng)
        program.load(Cuts.of(rhs, matrix), np.zeros(12), np.ones(12), NO_START)
        assert program.solve(FAR, Clock())
        columns = np.flatnonzero(np.abs(program.values - 0.5) < 0.49)
        for (place, side), bound in np.ndenumerate(program.probe(columns, FAR, iterations)):
            lower, upper = np.zeros(12), np.ones(12)
            lower[columns[place]] = upper[columns[place]] = side
            best, probed = optimum(cost, matrix, rhs, lower, upper), probed + 1
            assert (min(best, FAR) - 1e-3 if iterations == 200 else -math.inf) <= bound <= best
    assert probed > 20


def test_any_start_leads_to_the_optimum_and_the_inverse_grows(monkeypatch):
    monkeypatch.setattr(linear_program, "_SPARE_SIZE", 2)
    for seed in seeds(40):
        rng, cost, matrix, rhs = random_program(seed, 40, 40)
        program, size = LinearProgram(cost, rng), rng.integers(0, 8)
        start = Start(rng.permutation(40)[:size], rng.permutation(40)[:size])
        program.load(Cuts.of(rhs, matrix), np.zeros(40), np.ones(40), start)
        assert_solves(program, optimum(cost, matrix, rhs, np.zeros(40), np.ones(40)))


class Hidden:
    """An oracle that tells its rows only as they are violated, and holds each bound against the optimum."""

    def __init__(self, cost, matrix, rhs):
        points = np.array(list(itertools.product((0.0, 1.0), repeat=len(cost))))
        self.optimum = (points @ cost)[(points @ matrix.T >= rhs).all(axis=1)].min(initial=FAR)
        self.cost, self.rows, self.best, self.lock = cost, Cuts.of(rhs, matrix), FAR, threading.Lock()

    def limit(self):
        return self.best - 0.99

    def separate(self, values, _):
        return (violated := self.rows.violated_by(values)).take(indices(min(2, len(violated))))

    def reject(self, values):
        point = np.round(values)
        if len(violated := self.rows.violated_by(point)):
            return violated
        with self.lock:
            self.best = min(self.best, self.cost @ point)
        return Cuts.of(np.array([1.0 - point.sum()]), 1.0 - 2.0 * point[None])

    def report(self, bound):
        assert bound <= self.optimum or self.best == self.optimum


def search_of(seed, width=13):
    _, cost, matrix, rhs = random_program(seed, width, 14)
    oracle = Hidden(cost, matrix, rhs)
    return oracle, Search(cost, np.zeros(width), oracle.rows.take(indices(3)), oracle, Clock(), seed)


@pytest.mark.parametrize("most_waiting", [1, 10_000])
def test_the_search_finds_the_best_of_all_points(most_waiting, monkeypatch):
    monkeypatch.setattr(nodes, "_MOST_WAITING", most_waiting)
    for seed in seeds(100):
        oracle, search = search_of(seed)
        assert search.run()
        assert oracle.best == oracle.optimum


def test_threads_that_join_the_search_lose_no_node():
    def join(search, done):
        while not done.wait(0.0001):
            search.step()

    for seed in seeds(50):
        (oracle, search), done = search_of(seed), threading.Event()
        helpers = [threading.Thread(target=join, args=(search, done)) for _ in range(2)]
        for helper in helpers:
            helper.start()
        try:
            assert search.run()
        finally:
            done.set()
        assert oracle.best == oracle.optimum


def test_the_end_is_reported_against_a_limit_that_has_just_fallen():
    oracle, search = search_of(1)
    reports = []

    def report(bound):
        reports.append(bound >= oracle.limit())
        if bound > -math.inf:
            oracle.best = min(oracle.best, bound)  # as another thread may

    oracle.report = report
    assert search.run()
    assert reports[-1]


def test_a_search_that_is_cut_short_says_so():
    assert not search_of(1)[1].run(nodes=1)


def test_a_node_whose_solve_fails_stays_open_and_the_error_is_raised(monkeypatch):
    monkeypatch.setattr(simplex, "solve", lambda *_: (False, -math.inf))
    _, search = search_of(0)
    assert not search.step()
    with pytest.raises(linear_program.SolverError, match="accuracy"):
        search.run()
