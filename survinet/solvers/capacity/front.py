"""From a capacity problem to a checked result, by any method; and the judging of a user's own capacities."""

import threading
import time
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from survinet.errors import InfeasibleError, SolverError
from survinet.graph.arrays import Floats
from survinet.models.capacity.check import CapacityVerdict, judge, objective_value, replay
from survinet.models.capacity.plan import Plan
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.capacity.result import CapacityResult, named_capacities
from survinet.models.capacity.selection import module_counts, select_capacities
from survinet.models.result import Status
from survinet.solvers.capacity.job import CORES, Job
from survinet.solvers.capacity.methods import METHODS, by_size
from survinet.solvers.clock import Clock
from survinet.solvers.judging import judged
from survinet.solvers.settings import Progress, Settings, Watcher
from survinet.solvers.supervisor import gave_up, stopped_early, supervise

__all__ = ["METHODS", "check", "evaluate", "solve"]

_PATIENCE = 30.0


def solve(problem: CapacityProblem, method: str, settings: Settings, start: Any, progress: Watcher) -> CapacityResult:
    attempt = _Attempt(problem, method, settings, None if start is None else select_capacities(problem, start))
    interrupted = supervise(attempt.work, attempt.clock, lambda: progress and progress(attempt.progress()))
    return attempt.result(interrupted)


def check(problem: CapacityProblem, solution: Any) -> CapacityVerdict:
    return judge(problem, *_with_modules(problem, solution))


def evaluate(
    problem: CapacityProblem, solution: Any, method: str, settings: Settings, progress: Watcher
) -> CapacityResult:
    """The capacities stay as the user gave them. The method starts from them, and supplies the bound."""
    started = time.perf_counter()
    added, counts = _with_modules(problem, solution)
    verdict, links = judge(problem, added, counts), named_capacities(problem, Plan(added, (), counts))
    if not verdict:
        return CapacityResult(
            problem="capacity",
            method="check",
            status=Status.INVALID,
            seconds=time.perf_counter() - started,
            reason=f"With these capacities, {verdict.violations[0]}.",
            notes=problem.notes,
            links=links,
            violations=verdict.violations,
        )
    attempt = _Attempt(problem, method, settings.less(time.perf_counter() - started), added)
    best = attempt.result(supervise(attempt.work, attempt.clock, lambda: progress and progress(attempt.progress())))
    own = Plan(added, attempt.start_routings, counts)
    return judged(
        best,
        verdict.cost,
        links=named_capacities(problem, own),
        seconds=time.perf_counter() - started,
        _plan=own if own.routings else None,
    )


def _with_modules(problem: CapacityProblem, solution: Any) -> tuple[Floats, Floats | None]:
    added = select_capacities(problem, solution)
    return added, None if problem.modules is None else module_counts(problem.modules, added, added)


class _Attempt:
    """One solve, then those that put its price in proportion. ``work`` runs on the method's thread."""

    def __init__(self, problem: CapacityProblem, method: str, settings: Settings, start: Floats | None) -> None:
        self.clock = Clock(settings.time_limit)
        self.start_routings: tuple[Any, ...] = ()
        self._problem, self._settings, self._start = problem, settings, start
        self._name = by_size(problem) if method == "auto" else method
        self._job: Job | None = None
        self._notes, self._reason = problem.notes, ""
        self._optima: dict[str, float] = {}

    def work(self) -> None:
        problem = self._problem
        with ThreadPoolExecutor(CORES, thread_name_prefix="survinet") as threads:
            job = self._job = Job(problem, self._settings, self.clock, threads)
            try:
                job.open()
                if self._start is not None:
                    self.start_routings = job.start_from(self._start)
                self._run(job, self._name)
                if self._settings.with_bound:
                    self._solve_easier(threads)
            except InfeasibleError as error:
                self._reason = str(error)
            except SolverError as error:
                self._notes += (gave_up(error),)

    def _solve_easier(self, threads: Executor) -> None:
        """With whole modules these can be far harder than the problem itself, so they get only so much patience."""
        problem = self._problem
        easier = {} if problem.demands.routes is None else {"any_path_objective": problem.with_any_path()}
        easier |= {"no_fault_objective": problem.without_faults()} if len(problem.faults) > 1 else {}
        timer = threading.Timer(max(_PATIENCE, 3 * self.clock.counted), self.clock.stop)
        timer.daemon = True
        timer.start()
        try:
            for name, other in easier.items():
                aside = Job(other, self._settings, self.clock, threads)
                aside.open()
                self._run(aside, by_size(other))
                if aside.incumbent.is_settled or aside.incumbent.is_optimal:
                    self._optima[name] = aside.incumbent.value
        finally:
            timer.cancel()

    @staticmethod
    def _run(job: Job, method: str) -> None:
        if job.ideal is not None and all(cut.violation(job.ideal) <= 0 for cut in job.cut_sets.tightest(job.ideal)):
            job.examine(job.ideal)  # where that is enough, it is the optimum exactly, as no solver would give it
        if not job.incumbent.is_settled:
            METHODS[method].load()(job)

    def progress(self) -> Progress:
        value, bound = self._job.incumbent.figures() if self._job else (None, None)
        return Progress(self.clock.seconds, value, bound, self.clock.is_paused)

    def result(self, interrupted: bool) -> CapacityResult:
        problem, job, bound = self._problem, self._job, self.progress().bound
        blank = CapacityResult(
            problem="capacity", method=self._name, status=Status.UNKNOWN, interrupted=interrupted, notes=self._notes
        )
        optimal, plan = (job.incumbent.is_optimal, job.incumbent.plan) if job else (False, None)
        if job is None or plan is None:
            if self._reason:
                return replace(blank, status=Status.INFEASIBLE, reason=self._reason, seconds=self.clock.seconds)
            return replace(
                blank, bound=bound, reason=stopped_early(interrupted, self.clock), seconds=self.clock.seconds
            )
        if fault := replay(problem, plan):
            raise AssertionError(f"the capacities of method {self._name} fail their check: {fault}")
        value = objective_value(problem, plan.added, plan.counts)
        return replace(
            blank,
            status=Status.OPTIMAL if optimal else Status.FEASIBLE,
            objective=value,
            bound=None if bound is None else min(bound, value),
            links=named_capacities(problem, plan),
            details=dict(job.details),
            no_fault_objective=self._optima.get("no_fault_objective"),
            any_path_objective=self._optima.get("any_path_objective"),
            seconds=self.clock.seconds,
            _plan=plan,
        )
