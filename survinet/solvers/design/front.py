"""Solving, checking and judging for design problems, from what users pass."""

import time
from typing import Any

from survinet.models.design.check import Verdict, judge
from survinet.models.design.instance import Instance
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult
from survinet.models.design.selection import select
from survinet.models.result import Status
from survinet.models.tolerances import LARGEST_WHOLE, OPTIMAL_GAP
from survinet.solvers.design.attempt import solve_design
from survinet.solvers.design.methods import METHODS
from survinet.solvers.judging import judged
from survinet.solvers.settings import Settings, Watcher

__all__ = ["METHODS", "check", "evaluate", "solve"]


def solve(problem: DesignProblem, method: str, settings: Settings, start: Any, progress: Watcher) -> DesignResult:
    return solve_design(problem, method, settings, None if start is None else select(problem.network, start), progress)


def check(problem: DesignProblem, solution: Any) -> Verdict:
    return judge(problem, select(problem.network, solution))


def evaluate(problem: DesignProblem, solution: Any, method: str, settings: Settings, progress: Watcher) -> DesignResult:
    """The design stays as the user gave it. The method starts from it, and supplies the bound."""
    keys = select(problem.network, solution)
    started = time.perf_counter()
    verdict, links = judge(problem, keys), problem.network.named_links(keys)
    if not verdict:
        return DesignResult(
            problem="design",
            method="check",
            status=Status.INVALID,
            seconds=time.perf_counter() - started,
            reason=f"In this design, {verdict.violations[0]}.",
            notes=problem.notes,
            links=links,
            lowered=problem.lowered,
            violations=verdict.violations,
        )
    best = solve_design(problem, method, settings, keys, progress)
    whole = verdict.cost < LARGEST_WHOLE and Instance(problem.network, (), False).cost_step > 0
    return judged(best, verdict.cost, 0.0 if whole else OPTIMAL_GAP, links=links, seconds=time.perf_counter() - started)
