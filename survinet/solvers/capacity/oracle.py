"""A capacity problem as an oracle for the cut loop.

Its decisions are what each link gets; then the modules bought or, in Pyomo, the terms of a queueing objective.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numpy as np

from survinet.graph.arrays import Floats, Ragged, indices, totals
from survinet.models.capacity.check import replay
from survinet.models.capacity.objectives import Queueing
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.capacity.result import named_capacities
from survinet.models.capacity.selection import module_counts, select_capacities
from survinet.models.opened.rules import Rules
from survinet.models.tolerances import SEARCH_GAP
from survinet.solvers.capacity.job import CORES, Job
from survinet.solvers.clock import Clock
from survinet.solvers.cuts import Cuts
from survinet.solvers.opened import job
from survinet.solvers.settings import Settings

_T = TypeVar("_T")
_NEGLIGIBLE, _STEEPER = 10, 4
_ROW_SIZE = 100
"""What a cut makes of an average link's capacity, so that a solver's tolerance is far below the check's."""


class Oracle(job.Oracle):
    def __init__(self, rules: Rules, settings: Settings, clock: Clock) -> None:
        problem: CapacityProblem = rules.problem
        self._problem, self._size = problem, len(problem.links)
        self._threads = ThreadPoolExecutor(CORES + 1, thread_name_prefix="survinet")
        self._job = Job(problem, settings, clock, self._threads)
        self.prices = problem.prices
        has_terms = rules.decisions > self._size and isinstance(problem.objective, Queueing)
        self._queueing = cast(Queueing, problem.objective) if has_terms else None

    def open(self) -> None:
        self._aside(self._job.open)

    def decisions_of(self, solution: Any) -> Floats:
        added, modules = select_capacities(self._problem, solution), self._problem.modules
        return self._with_terms(added) if modules is None else np.append(added, module_counts(modules, added, added))

    def solution(self, decisions: Floats) -> job.Solution | None:
        problem, modules = self._problem, self._problem.modules
        added, counts = decisions[: self._size], None
        if modules is not None:
            counts = decisions[self._size :]
            added = totals(modules.link, modules.size * counts, self._size)
        self._aside(lambda: self._job.examine(added))
        plan = self._job.plan(added, counts)
        if replay(problem, plan):
            return None
        return job.Solution(
            self._with_terms(added) if counts is None else np.append(added, counts),
            lambda: {"links": named_capacities(problem, plan), "_plan": plan},
        )

    def cuts(self, decisions: Floats, directions: Floats) -> Cuts:
        added, terms = np.split(decisions, [self._size])
        cuts = self._metric_cuts(added)
        return cuts.followed_by(_tangents(self._queueing, added, terms)) if self._queueing else cuts

    def _with_terms(self, added: Floats) -> Floats:
        return (
            np.append(added, self._queueing.terms(np.minimum(added, self._queueing.ceiling)))
            if self._queueing
            else added
        )

    def _metric_cuts(self, added: Floats) -> Cuts:
        inner = self._job
        splits = [cut for cut in inner.cut_sets.tightest(added, 2) if cut.violation(added) > inner.slack]
        cuts = splits + self._aside(lambda: inner.examine(added))
        if not cuts:
            return Cuts.none()
        weights, least = map(np.array, zip(*cuts, strict=True))
        # Tiny weights lead some solvers to false optima. No link needs more than its top, so they can be left out.
        tiny = weights * inner.top <= _NEGLIGIBLE * inner.slack
        least -= (weights * tiny) @ inner.top
        return Cuts.of(least * (_ROW_SIZE / inner.unit), weights * ~tiny * (_ROW_SIZE / inner.unit))

    def repaired(self, decisions: Floats) -> Floats | None:
        return None if self._problem.modules else np.maximum(decisions[: self._size], self._job.needed())

    def _aside(self, step: Callable[[], _T]) -> _T:
        """HiGHS fixes its number of threads for each thread that calls it, and the caller's may be the user's."""
        return self._threads.submit(step).result()


def _tangents(queueing: Queueing, added: Floats, terms: Floats) -> Cuts:
    """Under the terms that are too low. One at a full link would be nearly upright, so it is taken further back."""
    at = np.minimum(added, queueing.nominal * (1 - 1 / (_STEEPER * (terms + 1))))
    value, slope = queueing.terms(at), queueing.subgradient(at)
    low = np.flatnonzero(terms < value * (1 - SEARCH_GAP / 10))
    size = _ROW_SIZE / np.maximum(value[low], value.mean())
    columns = Ragged(2 * indices(len(low) + 1), np.column_stack((low, low + len(added))).ravel())
    return Cuts((value - slope * at)[low] * size, columns, np.column_stack((-slope[low] * size, size)).ravel())
