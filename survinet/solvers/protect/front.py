"""The driver's calls for this kind alone. :func:`survinet.solve` and its like serve every kind."""

from survinet.models.protect.check import ProtectionVerdict
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.protect.result import ProtectionResult
from survinet.solvers import driver
from survinet.solvers.protect.kind import ProtectionKind
from survinet.solvers.protect.methods import METHODS
from survinet.solvers.settings import Settings, Watcher

__all__ = ["METHODS", "check", "evaluate", "solve"]

_KIND = ProtectionKind()


def solve(
    problem: ProtectionProblem, method: str, settings: Settings, start: object, progress: Watcher
) -> ProtectionResult:
    return driver.solve(_KIND, problem, METHODS.resolve(method, problem), settings, start, progress)


def check(problem: ProtectionProblem, solution: object) -> ProtectionVerdict:
    return _KIND.check(problem, _KIND.parse(problem, solution))


def evaluate(
    problem: ProtectionProblem, solution: object, method: str, settings: Settings, progress: Watcher
) -> ProtectionResult:
    return driver.evaluate(_KIND, problem, solution, METHODS.resolve(method, problem), settings, progress)
