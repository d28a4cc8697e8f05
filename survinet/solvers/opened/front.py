"""From an extended model, or a problem with a solver's name, to a checked result.

The problem is first solved without the rules, briefly. That shows whether it has any solution; its answer is a start
if it meets the rules; and its bound holds if the objective is still the problem's own.
"""

import importlib
import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

from survinet.errors import InfeasibleError, InputError, SolverError, listing
from survinet.graph.jit import watching_compiler
from survinet.models.opened.rules import Rules
from survinet.models.problem import is_pyomo_model
from survinet.models.result import Result, Status
from survinet.solvers.clock import Clock, Halted
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.opened import cut_loop
from survinet.solvers.opened.job import Found, Job
from survinet.solvers.settings import Progress, Settings, Watcher
from survinet.solvers.supervisor import gave_up, stopped_early, supervise

_PLAIN_SECONDS, _PLAIN_SHARE = 10.0, 0.3


def rules_of(model: Any) -> Rules:
    if not is_pyomo_model(model):
        from survinet.models.capacity.cvxpy_model import CvxpyRules

        return CvxpyRules(model)
    from survinet.models.opened.pyomo_rules import PyomoRules

    return PyomoRules(model)


def solve(rules: Rules, solver: Any, settings: Settings, start: Any, progress: Watcher) -> Result:
    return _Attempt(rules, solver, settings, progress).solve(start)


class _Attempt:
    def __init__(self, rules: Rules, solver: Any, settings: Settings, progress: Watcher) -> None:
        self._rules: Any = rules
        self._in_pyomo, self._is_named = hasattr(rules, "model"), solver is not None
        if self._is_named and not self._in_pyomo:
            raise InputError("solver names one of Pyomo's, but the model is in CVXPY; leave it out, or use to_pyomo().")
        self._solver = None
        if self._in_pyomo and (self._is_named or rules.problem.kind != "design" or not rules.is_linear):
            from survinet.solvers.named import NamedSolver

            self._solver = NamedSolver(solver if self._is_named else "highs" if rules.is_linear else "scip")
        self._clock, self._progress = Clock(settings.time_limit), progress
        self._front = importlib.import_module(f"survinet.solvers.{rules.problem.kind}.front")
        oracle = importlib.import_module(f"survinet.solvers.{rules.problem.kind}.oracle").Oracle
        incumbent = Incumbent[Found](settings.gap, whole=rules.is_whole)
        self._job = Job(rules, oracle(rules, settings, self._clock), settings, self._clock, incumbent)
        self._notes: list[str] = list(rules.problem.notes)
        self._reason = ""

    def solve(self, start: Any) -> Result:
        job, rules = self._job, self._rules
        started_from = None if start is None else job.oracle.decisions_of(start)
        plain = self._solve_plain(start)
        if plain.status == Status.INFEASIBLE:
            return replace(plain, seconds=self._clock.seconds)

        def work() -> None:
            try:
                job.incumbent.prove(math.inf if (rules.lower > rules.upper).any() else rules.floor)
                if plain.bound is not None and not self._is_named and rules.charges(job.oracle.prices):
                    job.incumbent.prove(plain.bound)
                job.oracle.open()
                if started_from is not None and (fault := job.guess(started_from)):
                    self._notes.append(f"the start was not taken as it stands, since {fault}.")
                if plain.objective is not None:
                    job.guess(job.oracle.decisions_of(plain))
                if not (plain.interrupted or job.incumbent.is_settled):
                    self._search(plain)
            except InfeasibleError as error:
                self._reason = str(error)
            except SolverError as error:
                self._notes += [gave_up(error)] if self._clock.remaining else []

        interrupted = self._run_here(work) if self._solver else supervise(work, self._clock, self._tick)
        return self._result(plain, interrupted or plain.interrupted)

    def _solve_plain(self, start: Any) -> Result:
        """A solver that is named is meant to do the work, so it gets no more than a first solution."""

        def watch(now: Progress) -> None:
            self._clock.pause(now.compiling)
            self._tick()

        limit = 0.0 if self._is_named else min(_PLAIN_SECONDS, _PLAIN_SHARE * self._clock.limit)
        settings = replace(self._job.settings, time_limit=limit, with_bound=False)
        try:
            return self._front.solve(self._rules.problem, self._front.METHODS.default, settings, start, watch)
        finally:
            self._clock.pause(False)

    def _search(self, plain: Result) -> None:
        job, rules = self._job, self._rules
        if self._solver:
            from survinet.solvers.opened.pyomo_master import PyomoMaster

            cut_loop.run(job, PyomoMaster(job, rules, self._solver), self._tick)
        elif self._in_pyomo:
            from survinet.solvers.design.with_rules import search

            search(job, None if plain.objective is None else job.oracle.decisions_of(plain))
        else:
            from survinet.solvers.opened.cvxpy_master import CvxpyMaster

            cut_loop.run(job, CvxpyMaster(rules, self._clock), lambda: None)

    def _run_here(self, work: Any) -> bool:
        """Pyomo takes over standard output while a solver runs, so that solver must never be left behind."""
        try:
            with watching_compiler(self._clock.pause), suppress(Halted):
                work()
        except KeyboardInterrupt:
            return True
        finally:
            self._clock.stop()
        return False

    def _tick(self) -> None:
        if self._progress:
            self._progress(Progress(self._clock.seconds, *self._job.incumbent.figures(), self._clock.is_paused))

    def _result(self, plain: Result, interrupted: bool) -> Result:
        job, rules, incumbent = self._job, self._rules, self._job.incumbent
        bound, is_optimal, found = incumbent.figures()[1], incumbent.is_optimal, incumbent.plan
        details: dict[str, Any] = {"solver": self._solver.name} if self._solver else {}
        details |= {"rules": listing(rules.names)} if rules.names else {}
        fields: dict[str, Any]
        if found is not None:
            found = job.pruned(found)
            value = rules.value(found.point)
            rules.load(found.point)
            own = [{"variable": name, "value": one} for name, one in rules.own_values(found.point).items() if one]
            details |= {"variables": own} if own else {}
            fields = found.solution.fields() | {
                "objective": value,
                "bound": None if bound is None else min(bound, value),
            }
            status = Status.OPTIMAL if is_optimal else Status.FEASIBLE
        elif self._reason or incumbent.is_settled:
            names = listing([*rules.names, "the variables' bounds"])
            reason = f"No solution meets {names}. Loosen one of them." if rules.names else _BOUNDS_OR_PROBLEM
            status, fields = Status.INFEASIBLE, {"reason": self._reason or reason}
        else:
            status, fields = Status.UNKNOWN, {"reason": stopped_early(interrupted, self._clock), "bound": bound}
        return type(plain)(
            problem=plain.problem,
            method="branch-and-cut" if self._in_pyomo and not self._solver else "cut-loop",
            status=status,
            seconds=self._clock.seconds,
            interrupted=interrupted,
            notes=tuple(self._notes),
            details=details,
            **fields,
        )


_BOUNDS_OR_PROBLEM = "No solution meets the requirements within the variables' bounds. Loosen one or the other."
