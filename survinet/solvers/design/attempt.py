"""From a design problem to a checked result, by any method."""

import math
from typing import Any

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Ints, ints
from survinet.models.design.best_effort import MOST_LISTED, Lowered
from survinet.models.design.check import Violation, judge
from survinet.models.design.instance import Instance
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import Alternative, DesignResult
from survinet.models.result import Status
from survinet.solvers.clock import Clock
from survinet.solvers.design.incumbent import Incumbent
from survinet.solvers.design.job import Job
from survinet.solvers.design.methods import METHODS
from survinet.solvers.settings import Progress, Settings, Watcher
from survinet.solvers.supervisor import gave_up, stopped_early, supervise

_MOST_OBSTACLES = 10


def solve_design(
    problem: DesignProblem, method: str, settings: Settings, start: Ints | None, progress: Watcher
) -> DesignResult:
    attempt = _Attempt(problem, method, settings, start)
    interrupted = supervise(attempt.work, attempt.clock, lambda: progress and progress(attempt.progress()))
    return attempt.result(interrupted)


class _Attempt:
    """One solve. ``work`` runs on the method's thread, and the rest on the caller's."""

    def __init__(self, problem: DesignProblem, name: str, settings: Settings, start: Ints | None) -> None:
        self.clock = Clock(settings.time_limit)
        self._problem, self._name, self._method = problem, name, METHODS[name]
        self._settings, self._start = settings, start
        self._kept_cost = math.fsum(problem.network.costs(problem.network.kept))
        self._notes = problem.notes
        self._details: dict[str, Any] = {}
        self._designs: dict[tuple[int, ...], float] = {}
        self._obstacles: tuple[Violation, ...] = ()
        self._lowered: tuple[Lowered, ...] = ()
        self._incumbent: Incumbent | None = None

    def work(self) -> None:
        problem = self._problem
        self._lowered = problem.lowered
        self._obstacles = judge(problem, problem.backbone, _MOST_OBSTACLES).violations
        if self._obstacles:
            return
        instance = Instance.of(problem)
        self._incumbent = Incumbent(instance, self._settings.gap)
        if not instance.needs:
            self._incumbent.offer(instance.links(problem.network.kept))
            return
        job = Job(instance, problem.backbone, self._start, self._settings, self.clock, self._incumbent, self._details)
        job.bound_quickly()
        try:
            self._method.load()(job)
            if self._settings.alternatives:
                from survinet.solvers.design.alternatives import list_alternatives

                self._details["alternatives_proven"] = False
                list_alternatives(job, self._settings.alternatives, self._designs)
                self._details["alternatives_proven"] = True
        except SolverError as error:
            self._notes += (gave_up(error),)

    def progress(self) -> Progress:
        objective = bound = None
        if self._incumbent:
            objective = self._kept_cost + self._incumbent.cost if self._incumbent.exists else None
            bound = self._kept_cost + self._incumbent.bound
        return Progress(self.clock.seconds, objective, bound, self.clock.is_paused)

    def result(self, interrupted: bool) -> DesignResult:
        notes = self._notes
        if len(self._lowered) == MOST_LISTED:
            notes += (f"only the first {MOST_LISTED:,} lowered requirements are listed.",)
        outcome = self._outcome(interrupted)
        return DesignResult(
            problem="design",
            method=self._name,
            seconds=self.clock.seconds,
            interrupted=interrupted,
            notes=notes,
            details=dict(self._details),
            lowered=self._lowered,
            **outcome,
        )

    def _outcome(self, interrupted: bool) -> dict[str, Any]:
        incumbent, network = self._incumbent, self._problem.network
        if self._obstacles:
            reason = (
                f"Even with every candidate built, {self._obstacles[0]}. "
                "Add candidates, or go on with --best-effort (best_effort=True), which asks for as many as there are."
            )
            return {"status": Status.INFEASIBLE, "reason": reason, "violations": self._obstacles}
        if incumbent is None or not incumbent.exists or not self._method.seeks_solution:
            reason = stopped_early(interrupted, self.clock) if self._method.seeks_solution else "No design was sought."
            return {"status": Status.UNKNOWN, "reason": reason, "bound": self.progress().bound or 0.0}

        bound, optimal = self._kept_cost + incumbent.bound, incumbent.is_optimal
        keys = np.union1d(incumbent.keys, network.kept)  # after the bound: a method that was left behind may go on
        verdict = judge(self._problem, keys, most=1)
        if not verdict:
            raise AssertionError(f"the design of method {self._name} fails its check: {verdict.violations[0]}")
        return {
            "status": Status.OPTIMAL if optimal else Status.FEASIBLE,
            "objective": verdict.cost,
            "bound": min(bound, verdict.cost),
            "links": network.named_links(keys),
            "alternatives": self._alternatives(keys) if self._settings.alternatives else (),
        }

    def _alternatives(self, best: Ints) -> tuple[Alternative, ...]:
        network, designs, found = self._problem.network, dict(self._designs), []
        first = tuple(np.setdiff1d(best, network.kept).tolist())
        for design in list(dict.fromkeys([first, *sorted(designs, key=designs.__getitem__)]))[
            : self._settings.alternatives
        ]:
            keys = np.union1d(ints(design), network.kept)
            verdict = judge(self._problem, keys, most=1)
            if not verdict:
                raise AssertionError(f"an alternative fails its check: {verdict.violations[0]}")
            parts = keys, np.setdiff1d(keys, best), np.setdiff1d(best, keys)
            found.append(Alternative(verdict.cost, *map(network.named_links, parts)))
        return tuple(found)
