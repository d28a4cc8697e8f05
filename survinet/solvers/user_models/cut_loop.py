"""Solve, add the rows that the solution violates, and solve again: what any solver can do.

Rounds on the relaxation come first, since they are cheap and find most of the rows. A point may also miss the check by
less than the solver can see. No row then cuts it off, so the loop branches on the integer variables concerned.
"""

import logging
import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats
from survinet.models.user_models.side_constraints import SideConstraints
from survinet.solvers.backends.cuts import Conflict, Cuts
from survinet.solvers.protocol import S
from survinet.solvers.runtime.clock import Clock, Halted
from survinet.solvers.second_opinion import patience
from survinet.solvers.user_models.context import ModelContext
from survinet.solvers.user_models.master import Master, MasterSolution

_RELAXED_ROUNDS = 60
_FRACTIONAL = 1e-3
_MOST_BRANCHINGS = 500
_TINY, _STALL_SECONDS = 300, 2.0

_log = logging.getLogger(__name__)


def run(context: ModelContext[S], master: Master) -> None:
    """A solver's word stands once a second solver has found nothing better.

    That one takes over where it does, and where the first has given up or has left the gap open.
    """
    incumbent, clock = context.incumbent, context.run.clock
    started, failure = clock.counted, None
    is_watched = master.is_highs and context.doubt is None and _can_stall_highs(context.side)
    try:
        with clock.phase(_STALL_SECONDS if is_watched else math.inf) as phase, suppress(Halted):
            _Loop(context, master, phase).run(_RELAXED_ROUNDS if master.can_relax and context.side.integer.any() else 0)
    except SolverError as error:
        failure = error
    clock.stop_if_due()
    clock.checkpoint()
    second = master.second_opinion() if context.doubt is None else None
    if second is None and failure:
        raise failure
    if second and not incumbent.is_gap_closed:
        if incumbent.is_closed_by(incumbent.bound):
            _log.info("second opinion")
            with clock.phase(patience(clock.counted - started)) as phase, suppress(Halted, SolverError):
                _Loop(context, second, phase, reports=False).run()
        if not incumbent.is_closed_by(incumbent.bound):
            _log.info("the second solver takes over: %s", failure or "the first one's bound is false or too low")
            _Loop(context, second, clock).run()
    incumbent.confirm()


def _can_stall_highs(side: SideConstraints) -> bool:
    """On integers with no upper bound it may not end even a tiny model, which SCIP does at once."""
    return len(side.upper) <= _TINY and bool(np.isinf(side.upper - side.lower)[side.integer].any())


@dataclass
class _Box:
    """Bounds on the variables. No solution within them that beats the incumbent is below ``bound``."""

    lower: Floats
    upper: Floats
    bound: float = -math.inf


class _Loop(Generic[S]):
    def __init__(self, context: ModelContext[S], master: Master, clock: Clock, *, reports: bool = True) -> None:
        self._context, self._master, self._clock, self._reports = context, master, clock, reports
        self._open = [_Box(context.side.lower, context.side.upper)]
        self._closed_bound, self._branchings = math.inf, 0

    def run(self, relaxed_rounds: int = 0) -> None:
        self._solve_relaxation(relaxed_rounds)
        while self._open and not self._context.incumbent.is_gap_closed:
            conflict = self._solve_box(self._open[-1])
            box = self._open.pop()
            if conflict is not None and self._branchings < _MOST_BRANCHINGS:
                self._branchings += 1
                self._open += [_Box(*limits, box.bound) for limits in conflict.branches(box.lower, box.upper)]
                if conflict.is_exact or conflict.can_move(box.lower, box.upper).any():
                    box.bound = math.inf
            self._closed_bound = min(self._closed_bound, box.bound)
            self._report()

    def _solve_relaxation(self, rounds: int) -> None:
        context, last = self._context, None
        for _ in range(rounds):
            found = self._solve(self._open[0], relaxed=True)
            if found.point is None:
                return
            cuts = context.cuts(found.point, found.directions)
            _log.info("cut loop: LP solved; cuts: %d", len(cuts))
            self._master.rescale(found.point)
            if not len(cuts) or found.repeats(last):
                return
            self._master.add(cuts)
            last = found

    def _solve_box(self, box: _Box) -> Conflict | None:
        """Returns what to branch on, where cuts don't close the box."""
        incumbent, last = self._context.incumbent, None
        while True:
            found = self._solve(box, relaxed=False)
            if found.point is None:
                if found.bound < math.inf:
                    self._clock.checkpoint()
                    raise SolverError("it ended with no solution")
                return None
            cuts, conflict = self._examine(found)
            _log.info("cut loop: master solved; cuts: %d", len(cuts))
            allowance = 2 * self._master.scale.safety_margin if self._master.has_sharper_second else 0.0
            if incumbent.is_closed_by(box.bound + allowance):
                return None
            if not self._master.rescale(found.point) and (not len(cuts) or found.repeats(last)):
                self._clock.checkpoint()
                return conflict
            self._master.add(cuts)
            last = found

    def _solve(self, box: _Box, *, relaxed: bool) -> MasterSolution:
        self._clock.checkpoint()
        found = self._master.solve(box.lower, box.upper, self._clock, relaxed=relaxed)
        box.bound = found.bound if found.bound > -math.inf else box.bound
        self._report()
        return found

    def _report(self) -> None:
        if self._reports and self._context.doubt is None:
            self._context.incumbent.report(min([self._closed_bound, *(box.bound for box in self._open)]))

    def _examine(self, found: MasterSolution) -> tuple[Cuts, Conflict | None]:
        """Offer the point, or a repair of it."""
        context, side, point = self._context, self._context.side, found.point
        assert point is not None
        if (np.abs(point - np.round(point))[side.integer] > _FRACTIONAL).any():
            raise SolverError("it does not keep variables integer")
        point = side.tidied(point)
        decisions = point[: side.decisions]
        solution, cuts = context.oracle.solution(decisions), context.cuts(point, found.directions)
        if solution is None:
            conflict = context.oracle.conflict(decisions)
            context.guess(context.oracle.repaired(decisions))
        else:
            conflict = context.take(point, solution)
        if conflict is not None and conflict.is_exact and side.are_binary(conflict.variables):
            return cuts.followed_by(conflict.as_cut()), None
        return cuts, conflict
