"""What a protection method is handed."""

import math

from survinet.graph.arrays import Flags
from survinet.models.protect.check import Paths, check_paths
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.tolerances import ROUNDING
from survinet.solvers.protect.routes import Routes
from survinet.solvers.protocol import Run


class ProtectionContext:
    """``refusal`` is a heuristic's own word on why it found nothing."""

    def __init__(self, problem: ProtectionProblem, run: Run[Paths]) -> None:
        self.problem, self.run, self.settings = problem, run, run.settings
        self.clock, self.incumbent = run.clock, run.incumbent
        self.routes = Routes(problem)
        self.refusal: str | None = None

    def wide_enough(self, place: int) -> Flags:
        return self.problem.capacity >= self.problem.bandwidth[place]

    def for_primary(self, place: int) -> Flags:
        return self.wide_enough(place) & ~self.routes.among(self.problem.connections[place].avoid)

    def offer(self, paths: Paths | None) -> bool:
        """Keep paths that hold, if they are better or as good and shorter. Returns whether they were kept."""
        if paths is None:
            return False
        verdict, incumbent = check_paths(self.problem, paths), self.incumbent
        if not verdict:
            self.refusal = f"With the paths that it found, {verdict.violations[0]}."
            return False
        tied = incumbent.solution is not None and math.isclose(verdict.cost, incumbent.value, rel_tol=ROUNDING)
        if tied and hops(paths) >= hops(incumbent.solution or ()):
            return False
        return incumbent.offer(list(paths), verdict.cost, preferred=tied)


def hops(paths: Paths) -> int:
    return sum(len(route) for pair in paths for route in pair)
