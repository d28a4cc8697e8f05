"""Solve, add the rows that the solution violates, and solve again: what any solver can do.

Rounds on the relaxation come first, since they are cheap and find most of the rows.
"""

import logging
import math
from typing import NamedTuple, Protocol

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.protocol import S
from survinet.solvers.user_models.context import ModelContext

_RELAXED_ROUNDS = 60
_FRACTIONAL = 1e-3
_STALE = 32

_log = logging.getLogger(__name__)


class MasterSolution(NamedTuple):
    """The bound is infinite where there is no solution. ``directions`` are those of the oracle's split decisions."""

    bound: float
    point: Floats | None = None
    directions: Floats = np.zeros(0)


class Master(Protocol):
    can_relax: bool

    def solve(self, size: float | None, *, relaxed: bool) -> MasterSolution:
        """``size`` is about that of the objective, where that is known."""

    def add(self, cuts: Cuts) -> None:
        """Their columns are the point's variables, and then the directions."""


def run(context: ModelContext[S], master: Master) -> None:
    side, oracle = context.side, context.oracle
    relaxed_rounds = _RELAXED_ROUNDS if master.can_relax and side.integer.any() else 0
    size, last = None, np.zeros(0)
    while not context.incumbent.is_gap_closed:
        context.run.clock.checkpoint()
        bound, point, directions = master.solve(size, relaxed=relaxed_rounds > 0)
        context.incumbent.prove(bound)
        if bound == math.inf or context.incumbent.is_gap_closed:
            return
        if point is None:
            context.run.clock.checkpoint()
            raise SolverError("it ended with no solution")
        value = abs(side.value(point))
        is_stale = 0 < value < math.inf and (size is None or not size / _STALE < value < size * _STALE)
        size = value if is_stale else size
        here = np.append(point, directions)
        relaxed = relaxed_rounds > 0
        cuts = (
            _shifted(context, oracle.cuts(point[: side.decisions], directions))
            if relaxed
            else _answer(context, point, directions)
        )
        _log.info("cut loop: %s solved; cuts: %d", "LP" if relaxed else "MILP", len(cuts))
        is_stuck = not len(cuts) or np.array_equal(here, last)
        if is_stuck and not (relaxed or is_stale):
            break
        relaxed_rounds, last = (0, here[:0]) if is_stuck else (max(relaxed_rounds - 1, 0), here)
        master.add(cuts)
    if context.incumbent.solution is None:
        raise SolverError("it is not accurate enough for its solution to pass the check")


def _answer(context: ModelContext[S], point: Floats, directions: Floats) -> Cuts:
    side, oracle = context.side, context.oracle
    if (np.abs(point - np.round(point))[side.integer] > _FRACTIONAL).any():
        raise SolverError("it does not keep variables integer")
    point = side.tidied(point)
    decisions = point[: side.decisions]
    solution = oracle.solution(decisions)
    cuts = _shifted(context, oracle.cuts(decisions, directions))
    if solution is None:
        context.guess(oracle.repaired(decisions))
    elif not (len(cuts) and side.breach(context.with_decisions(point, solution))):  # else the cuts may mend that
        return cuts.followed_by(context.take(point, solution))
    return cuts


def _shifted(context: ModelContext[S], cuts: Cuts) -> Cuts:
    """An oracle numbers the directions from the last decision on, and a master from the last variable."""
    items, others = cuts.columns.items, len(context.side.lower) - context.side.decisions
    return Cuts(cuts.rhs, cuts.columns._replace(items=items + others * (items >= context.side.decisions)), cuts.values)
