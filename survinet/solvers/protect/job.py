"""What a protection method is handed."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from survinet.errors import InfeasibleError, listing
from survinet.graph.arrays import Flags, Floats, Ragged
from survinet.models.algebra import Linear, Model
from survinet.models.protect.check import Paths, judge
from survinet.models.protect.problem import ProtectionProblem
from survinet.models.tolerances import PROBABILITY, ROUNDING, SEARCH_GAP
from survinet.solvers.clock import Clock
from survinet.solvers.highs import LinearProgram
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.protect.routes import HOP, Routes
from survinet.solvers.settings import Settings


class Job:
    """``refusal`` is a heuristic's own word on why it found nothing."""

    def __init__(self, problem: ProtectionProblem, settings: Settings, clock: Clock) -> None:
        self.problem, self.settings, self.clock = problem, settings, clock
        self.incumbent = Incumbent[Paths](settings.gap)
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
        verdict, incumbent = judge(self.problem, paths), self.incumbent
        if not verdict:
            self.refusal = f"With the paths that it found, {verdict.violations[0]}."
            return False
        tied = incumbent.plan is not None and math.isclose(verdict.cost, incumbent.value, rel_tol=ROUNDING)
        if (hops(paths) < hops(incumbent.plan or ())) if tied else verdict.cost < incumbent.value:
            incumbent.plan, incumbent.value = list(paths), verdict.cost
            return True
        return False

    def bound_quickly(self) -> None:
        """Each connection by itself: it fails with each link that both its paths must take. Raises InfeasibleError."""
        problem, routes, names = self.problem, self.routes, self.problem.network.nodes
        failures, dearest, given = [], 0.0, routes.among()
        for place, one in enumerate(problem.connections):
            ends, name = one[:2], f"Connection {place + 1} ({names[one.source]} to {names[one.target]})"
            primary = routes.among(one.primary) if one.primary else self.for_primary(place)
            if not routes.shortest(*ends, primary):
                raise InfeasibleError(f"{name} has no path that its primary may take. Add links or capacity.")
            backup = routes.among(one.backup) if one.backup else self.wide_enough(place)
            shared = np.intersect1d(routes.bridges(*ends, primary), routes.bridges(*ends, backup))
            failures.append(math.fsum(problem.probability[shared]))
            if one.max_failure is not None and failures[-1] > one.max_failure * (1 + PROBABILITY):
                raise InfeasibleError(
                    f"{name} fails with probability {failures[-1]:.6g} at least, above its limit of "
                    f"{one.max_failure:g}: both its paths must take link {listing(map(problem.links.name, shared))}. "
                    "Raise the limit, or add links."
                )
            given |= routes.among(one.primary or (), one.backup or ())
            if problem.minimize == "cost":
                cheapest = routes.shortest(*ends, primary, problem.cost) or ()
                dearest = max(dearest, math.fsum(problem.cost[list(cheapest)]) - HOP * len(given) * problem.cost.max())
        bound = math.fsum(failures) if problem.minimize == "failure" else max(dearest, math.fsum(problem.cost[given]))
        self.incumbent.prove(bound)

    def minimize(
        self,
        model: Model,
        objective: Linear,
        found: Callable[[Floats], Any],
        proved: Callable[[float], object] = lambda _: None,
        **limits: int,
    ) -> bool:
        """Search a model on HiGHS, as ``LinearProgram.branch`` does."""
        self.clock.checkpoint()
        program, size = LinearProgram(), len(model.upper)
        program.add_columns(model.costs(objective), np.zeros(size), model.upper, Ragged.empty(size), np.zeros(0))
        program.add_rows(*model.rows())
        program.set_offset(float(objective.constant))
        gap = max(self.settings.gap, SEARCH_GAP)
        return program.branch(model.whole, gap, self.clock, found, proved, **limits)


def hops(paths: Paths) -> int:
    return sum(len(route) for pair in paths for route in pair)
