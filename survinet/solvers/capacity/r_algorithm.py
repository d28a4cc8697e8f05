"""The r-algorithm in the space of the added capacities, after Stetsyuk and Lykhovyd.

It minimizes the objective plus an exact penalty on the most violated cut or limit. The faults are routed only at
points that violate no known cut; elsewhere a known cut already gives a subgradient. Each routing yields capacities
that are feasible, and the cuts give the bound. The first cuts are cut-set inequalities, which need no routing.
"""

import numpy as np

from survinet.graph.arrays import Floats
from survinet.solvers.backends.subgradient import r_algorithm
from survinet.solvers.capacity.benders.convex_master import master_for
from survinet.solvers.capacity.benders.decomposition import solve_with_cut_sets
from survinet.solvers.capacity.context import CapacityContext

_RESTARTS = 16
_NEARLY = 1e-7
_FIRST_PENALTY, _HARSHER = 2.0, 3.0
"""The first penalty, in times what it costs to add a unit to every link; and its growth where it was too low."""
_BOUND_FREQUENCY = 50  # iterations between solves of the master


def run(context: CapacityContext) -> None:
    search, harshness = _Search(context), _FIRST_PENALTY
    for _ in range(_RESTARTS):
        start = context.top if context.relaxed.solution is None else context.relaxed.solution.added
        left = None if context.settings.iterations is None else context.settings.iterations - search.iterations
        if context.relaxed.is_gap_closed or left == 0:
            return
        penalty = harshness * (np.abs(context.problem.objective.subgradient(start)).sum() or 1.0)
        r_algorithm(
            search.penalized,
            start,
            (penalty,),
            callback=search.after_iteration,
            step=context.unit,
            step_down=0.95,
            xtol=context.slack * 10,
            maxiter=left,
        )
        if not search.is_nearly_feasible(search.last):
            harshness *= _HARSHER
        search.bound()


class _Search:
    def __init__(self, context: CapacityContext) -> None:
        self._context, self.master = context, master_for(context)
        self.iterations, size = 0, len(context.lower)
        self.last = context.top
        self.master.add(context.router.bridge_cuts())
        solve_with_cut_sets(context, self.master)
        self._weights = np.vstack((np.eye(size), -np.eye(size), self.master.weights))
        self._rhs = np.hstack((context.lower, -context.upper, self.master.rhs))

    def penalized(self, point: Floats, penalty: float) -> tuple[float, Floats]:
        context = self._context
        context.clock.checkpoint()
        self.last = point
        within = np.clip(point, context.lower, context.upper)
        if self.is_nearly_feasible(point):
            self.ask(within)
        # Outside the limits the objective may be infinite, so it is continued from them in a straight line.
        slope = context.problem.objective.subgradient(within)
        value = context.problem.objective.value(within) + float(slope @ (point - within))
        violation = self._rhs - self._weights @ point
        worst = np.argmax(violation)
        if violation[worst] <= 0:
            return value, slope
        return value + penalty * violation[worst], slope - penalty * self._weights[worst]

    def ask(self, added: Floats) -> None:
        if cuts := self._context.visible_cuts(added, roughly=True):
            self.master.add(cuts)
            self._weights = np.vstack((self._weights, *(cut.weights for cut in cuts)))
            self._rhs = np.hstack((self._rhs, [cut.rhs for cut in cuts]))

    def is_nearly_feasible(self, point: Floats) -> bool:
        """By the known cuts. The minimum lies on some of them, and the steps may all stay a hair outside."""
        return bool((self._rhs - self._weights @ point).max() <= _NEARLY * self._context.unit)

    def bound(self) -> None:
        """New cuts raise the function, so the last point says more than the one that once had the lowest value."""
        self.ask(np.clip(self.last, self._context.lower, self._context.upper))
        self.master.solve()

    def after_iteration(self, _: Floats) -> None:
        self.iterations = self._context.count("iterations")
        if self.iterations % _BOUND_FREQUENCY == 0:
            self.bound()
        if self._context.relaxed.is_gap_closed:
            raise StopIteration
