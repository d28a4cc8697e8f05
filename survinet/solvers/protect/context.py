"""What a protection method is handed."""

import copy
import math
import threading

import numpy as np

from survinet.graph.arrays import Flags
from survinet.models.protect.check import REFUSED, Paths, check_paths
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.tolerances import ROUNDING
from survinet.solvers.protect.routes import Routes
from survinet.solvers.protocol import Run
from survinet.solvers.runtime.clock import Clock

_REPLAYS_AT_THE_END = 5  # the check, the loads and the result take about as long as so many checks


class ProtectionContext:
    """``refusal`` is a heuristic's own word on why it found nothing.

    ``is_hopeless`` marks the connections that must be refused, and ``doubted`` is the share of each that a relaxation
    refuses. ``hints`` has the links of each relaxation's best solution, by the name of its method.
    """

    def __init__(self, problem: ProtectionProblem, run: Run[Paths]) -> None:
        self.problem, self.run, self.settings = problem, run, run.settings
        self.clock, self.incumbent = run.clock, run.incumbent
        self.routes = Routes(problem)
        self.refusal: str | None = None
        self.is_hopeless = np.zeros(len(problem.connections), dtype=bool)
        self.doubted = np.zeros(len(problem.connections))
        self.hints: dict[str, Flags] = {}
        self._lock = threading.Lock()

    def with_clock(self, clock: Clock) -> "ProtectionContext":
        other = copy.copy(self)
        other.clock = clock
        return other

    def wide_enough(self, place: int) -> Flags:
        return self.problem.capacity >= self.problem.bandwidth[place]

    def for_primary(self, place: int) -> Flags:
        allowed = self.wide_enough(place)
        allowed[list(self.problem.connections[place].avoid)] = False
        return allowed

    def offer(self, paths: Paths | None) -> bool:
        """Keep paths that hold, if they are better or as good and shorter. Returns whether they were kept."""
        if paths is None:
            return False
        with self.run.supervisor.clock.keeping_back(_REPLAYS_AT_THE_END):
            verdict, incumbent = check_paths(self.problem, paths), self.incumbent
        if not verdict:
            self.refusal = f"With the paths that it found, {verdict.violations[0]}."
            return False
        with self._lock:
            tied = incumbent.solution is not None and math.isclose(verdict.cost, incumbent.value, rel_tol=ROUNDING)
            if tied and self.size_of(paths) >= self.size_of(incumbent.solution or ()):
                return False
            return incumbent.offer(list(paths), verdict.cost, preferred=tied)

    def size_of(self, paths: Paths) -> tuple[float, ...]:
        """Of equally good paths, the better refuse fewer, then are shorter, and then have shorter primaries."""
        primaries, backups = ([link for pair in paths for link in pair[side]] for side in (0, 1))
        refused = sum(pair == REFUSED for pair in paths)
        return refused, self.routes.length_of(primaries + backups), self.routes.length_of(primaries)
