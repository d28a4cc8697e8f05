"""Solve, add the rows that the solution violates, and solve again: what any solver can do.

Rounds on the relaxation come first, since they are cheap and find most of the rows.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats
from survinet.solvers.cuts import Cuts
from survinet.solvers.opened.job import Job

_RELAXED_ROUNDS = 60
_FRACTIONAL = 1e-3
_STALE = 32


class Outcome(NamedTuple):
    """The bound is infinite where there is no solution. ``directions`` are those of the oracle's split decisions."""

    bound: float
    point: Floats | None = None
    directions: Floats = np.zeros(0)


class Master(Protocol):
    can_relax: bool

    def solve(self, size: float | None, *, relaxed: bool) -> Outcome:
        """``size`` is about that of the objective, where that is known."""

    def add(self, cuts: Cuts) -> None:
        """Their columns are the point's variables, and then the directions."""


def run(job: Job, master: Master, tick: Callable[[], object]) -> None:
    rules, oracle = job.rules, job.oracle
    relaxed_rounds = _RELAXED_ROUNDS if master.can_relax and rules.whole.any() else 0
    size, last = None, np.zeros(0)
    while not job.incumbent.is_settled:
        tick()
        job.checkpoint()
        bound, point, directions = master.solve(size, relaxed=relaxed_rounds > 0)
        job.incumbent.prove(bound)
        if bound == math.inf or job.incumbent.is_settled:
            return
        if point is None:
            job.checkpoint()
            raise SolverError("it ended with no solution")
        value = abs(rules.value(point))
        is_stale = 0 < value < math.inf and (size is None or not size / _STALE < value < size * _STALE)
        size = value if is_stale else size
        here = np.append(point, directions)
        relaxed = relaxed_rounds > 0
        cuts = (
            _shifted(job, oracle.cuts(point[: rules.decisions], directions))
            if relaxed
            else _answer(job, point, directions)
        )
        is_stuck = not len(cuts) or np.array_equal(here, last)
        if is_stuck and not (relaxed or is_stale):
            break
        relaxed_rounds, last = (0, here[:0]) if is_stuck else (max(relaxed_rounds - 1, 0), here)
        master.add(cuts)
    if job.incumbent.plan is None:
        raise SolverError("it is not accurate enough for its solution to pass the check")


def _answer(job: Job, point: Floats, directions: Floats) -> Cuts:
    rules, oracle = job.rules, job.oracle
    if (np.abs(point - np.round(point))[rules.whole] > _FRACTIONAL).any():
        raise SolverError("it does not keep variables whole")
    point = rules.tidied(point)
    decisions = point[: rules.decisions]
    solution = oracle.solution(decisions)
    cuts = _shifted(job, oracle.cuts(decisions, directions))
    if solution is None:
        job.guess(oracle.repaired(decisions))
    elif not (len(cuts) and rules.breach(job.with_decisions(point, solution))):  # else the cuts may mend that
        return cuts.followed_by(job.take(point, solution))
    return cuts


def _shifted(job: Job, cuts: Cuts) -> Cuts:
    """An oracle numbers the directions from the last decision on, and a master from the last variable."""
    items, others = cuts.columns.items, len(job.rules.lower) - job.rules.decisions
    return Cuts(cuts.least, cuts.columns._replace(items=items + others * (items >= job.rules.decisions)), cuts.values)
