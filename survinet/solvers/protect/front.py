"""From a protection problem to a checked result, by any method; and the judging of a user's own paths."""

from dataclasses import replace
from typing import Any

from survinet.errors import InfeasibleError, SolverError
from survinet.models.protect.check import ProtectionVerdict, judge
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.protect.result import ProtectionResult, named_paths
from survinet.models.protect.selection import select_paths
from survinet.models.result import Status
from survinet.solvers.clock import Clock
from survinet.solvers.judging import judged
from survinet.solvers.protect.job import Job
from survinet.solvers.protect.methods import METHODS
from survinet.solvers.protect.starts import with_backups
from survinet.solvers.settings import Progress, Settings, Watcher
from survinet.solvers.supervisor import gave_up, stopped_early, supervise

__all__ = ["METHODS", "check", "evaluate", "solve"]


def solve(
    problem: ProtectionProblem, method: str, settings: Settings, start: Any, progress: Watcher
) -> ProtectionResult:
    guess = None if start is None else select_paths(problem, start)
    clock = Clock(settings.time_limit)
    job, result = (
        Job(problem, settings, clock),
        ProtectionResult(problem="protect", method=method, status=Status.UNKNOWN),
    )
    incumbent, notes, obstacles = job.incumbent, list(problem.notes), list[str]()

    def work() -> None:
        try:
            job.bound_quickly()
            if guess and not job.offer(guess):
                job.offer(with_backups(job, [primary for primary, _ in guess]))
            METHODS[method].load()(job)
        except InfeasibleError as error:
            obstacles.append(str(error))
        except SolverError as error:
            notes.append(gave_up(error))

    interrupted = supervise(
        work, clock, lambda: progress and progress(Progress(clock.seconds, *incumbent.figures(), clock.is_paused))
    )
    result = replace(result, interrupted=interrupted, notes=tuple(notes), seconds=clock.seconds)
    bound, optimal, paths = incumbent.figures()[1], incumbent.is_optimal, incumbent.plan
    if obstacles:
        return replace(result, status=Status.INFEASIBLE, reason=obstacles[0])
    if paths is None:
        said = job.refusal if method != "exact" and clock.remaining and not interrupted else None
        return replace(result, bound=bound, reason=said or stopped_early(interrupted, clock))
    verdict = judge(problem, paths)
    if not verdict:
        raise AssertionError(f"the paths of method {method} fail their check: {verdict.violations[0]}")
    return replace(
        result,
        status=Status.OPTIMAL if optimal else Status.FEASIBLE,
        objective=verdict.cost,
        bound=min(bound or 0.0, verdict.cost),
        **named_paths(problem, paths, verdict),
    )


def check(problem: ProtectionProblem, solution: Any) -> ProtectionVerdict:
    return judge(problem, select_paths(problem, solution))


def evaluate(
    problem: ProtectionProblem, solution: Any, method: str, settings: Settings, progress: Watcher
) -> ProtectionResult:
    """The paths stay as the user gave them. The method starts from them, and supplies the bound."""
    paths = select_paths(problem, solution)
    verdict = judge(problem, paths)
    own = named_paths(problem, paths, verdict)
    if not verdict:
        reason = f"With these paths, {verdict.violations[0]}."
        return ProtectionResult(
            problem="protect", method="check", status=Status.INVALID, reason=reason, notes=problem.notes, **own
        )
    return judged(solve(problem, method, settings, solution, progress), verdict.cost, **own)
