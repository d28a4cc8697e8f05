"""The driver's calls for this kind alone. :func:`survinet.solve` and its like serve every kind."""

from survinet.models.design.check import Verdict
from survinet.models.design.problem import DesignProblem
from survinet.models.design.result import DesignResult
from survinet.solvers import driver
from survinet.solvers.design.kind import DesignKind
from survinet.solvers.design.methods import METHODS
from survinet.solvers.settings import Settings, Watcher

__all__ = ["METHODS", "check", "evaluate", "solve"]

_KIND = DesignKind()


def solve(problem: DesignProblem, method: str, settings: Settings, start: object, progress: Watcher) -> DesignResult:
    return driver.solve(_KIND, problem, METHODS.resolve(method, problem), settings, start, progress)


def check(problem: DesignProblem, solution: object) -> Verdict:
    return _KIND.check(problem, _KIND.parse(problem, solution))


def evaluate(
    problem: DesignProblem, solution: object, method: str, settings: Settings, progress: Watcher
) -> DesignResult:
    return driver.evaluate(_KIND, problem, solution, METHODS.resolve(method, problem), settings, progress)
