"""The driver's calls for this kind alone. :func:`survinet.solve` and its like serve every kind."""

from survinet.models.capacity.check import CapacityVerdict
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.capacity.result import CapacityResult
from survinet.solvers import driver
from survinet.solvers.capacity.kind import CapacityKind
from survinet.solvers.capacity.methods import METHODS
from survinet.solvers.settings import Settings, Watcher

__all__ = ["METHODS", "check", "evaluate", "solve"]

_KIND = CapacityKind()


def solve(
    problem: CapacityProblem, method: str, settings: Settings, start: object, progress: Watcher
) -> CapacityResult:
    return driver.solve(_KIND, problem, METHODS.resolve(method, problem), settings, start, progress)


def check(problem: CapacityProblem, solution: object) -> CapacityVerdict:
    return _KIND.check(problem, _KIND.parse(problem, solution))


def evaluate(
    problem: CapacityProblem, solution: object, method: str, settings: Settings, progress: Watcher
) -> CapacityResult:
    return driver.evaluate(_KIND, problem, solution, METHODS.resolve(method, problem), settings, progress)
