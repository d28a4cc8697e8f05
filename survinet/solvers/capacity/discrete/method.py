"""The root, a first plan, and then the tree, with large neighbourhood search on the other cores."""

import itertools
import math
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial

import numpy as np

from survinet.errors import InfeasibleError, SolverError
from survinet.graph.arrays import Floats, zeros
from survinet.models.capacity.plan import CapacityPlan
from survinet.models.capacity.problem import CapacityProblem
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.capacity.benders import few_faults, multipliers
from survinet.solvers.capacity.context import CapacityContext
from survinet.solvers.capacity.discrete import annealing, flows
from survinet.solvers.capacity.discrete.neighbourhoods import searches
from survinet.solvers.capacity.discrete.pool import Pool
from survinet.solvers.capacity.discrete.purchases import Purchases
from survinet.solvers.capacity.discrete.root import Root
from survinet.solvers.capacity.discrete.separator import Separator
from survinet.solvers.capacity.discrete.tree import PurchaseSearch, SolveOpened
from survinet.solvers.capacity.infeasibility import NO_MODULES_FIT
from survinet.solvers.capacity.separation.rounded_cuts import CutData
from survinet.solvers.runtime.clock import Halted
from survinet.solvers.runtime.threads import alongside

SolveContinuous = Callable[[CapacityContext, CapacityProblem], tuple[CapacityPlan | None, float]]
"""The best plan of a problem with no integer part, and a bound."""

_HEAD_START = 0.1
_MEMORY, _LEAST_SHARE = 2.0, 0.25  # seconds for which a success counts, and the weight of a heuristic with none
_ENDED = object()
_FIRST_NODES, _STEPS_ALONE = 300, 25


def run(context: CapacityContext, solve_continuous: SolveContinuous, nodes: int = -1) -> None:
    """Until the gap is closed, or for so many nodes."""
    if nodes < 0 and multipliers.suits(context) and few_faults.suits(context):
        few_faults.approach(context)
    purchases = Purchases(context)
    shared = purchases, CutData.of(context.problem), Pool(len(purchases.cost))

    def solve_opened(own: CapacityContext, values: Floats) -> float:
        closed = purchases.link[purchases.binaries[values[purchases.binaries] < 0.5]]
        plan, bound = solve_continuous(own, own.problem.with_closed(closed))
        if plan is not None:
            own.offer(plan)
        return bound + float(purchases.cost[purchases.binaries] @ values[purchases.binaries])

    def assist(own: CapacityContext, core: int) -> None:
        own.clock.sleep(_HEAD_START)
        separator = Separator(own.on_one_core(own.clock, is_first=False), *shared, core)
        _keep_improving(separator, partial(solve_opened, separator.context), root)

    with context.clock.phase(math.inf) as clock, suppress(Halted), ExitStack() as others:
        own = context.on_one_core(clock, is_first=True)
        separator = Separator(own, *shared, 0)
        root, trial = Root(separator), flows.Trial(own)
        for core in range(1, context.settings.cores if nodes < 0 else 0):
            others.enter_context(alongside(partial(assist, own, core), clock))
        with suppress(SolverError):  # that there is no solution is for the tree to prove
            root.converge(trial.seconds / 2 if trial.has_many_modules else math.inf)
        own.examine(purchases.added(root.values), roughly=True)
        root.has_slowed = True
        trial.begin()
        rows = root.lp.tight_rows(most_age=1)
        tree = partial(_search, separator, partial(solve_opened, own), rows)
        if context.settings.cores == 1 and nodes < 0:
            tree(_FIRST_NODES)
            for steps in (annealing.runs(own, separator.rng), searches(separator, partial(solve_opened, own), root)):
                for _ in itertools.islice(steps, _STEPS_ALONE):
                    pass
        tree(nodes, trial.has_failed if nodes < 0 else lambda: False)
        if nodes < 0 and not own.incumbent.is_gap_closed and trial.has_failed():
            flows.search(separator, rows)
            tree(_FIRST_NODES)  # the second opinion
            clock.checkpoint()
            own.incumbent.confirm()
            tree(nodes)
    context.clock.checkpoint()


def _keep_improving(separator: Separator, solve_opened: SolveOpened, root: Root) -> None:
    """The heuristics take turns, and the one that has lately succeeded gets more of the time."""
    context, clock = separator.context, separator.context.clock
    heuristics = [annealing.runs(context, separator.rng), searches(separator, solve_opened, root)]
    due, gains = np.zeros(len(heuristics)), np.zeros(len(heuristics))
    while not root.has_slowed and next(heuristics[0], _ENDED) is not _ENDED:  # its cuts make the searches far quicker
        pass
    while due.min() < math.inf:
        turn, before, started = int(due.argmin()), context.incumbent.value, clock.counted
        if next(heuristics[turn], _ENDED) is _ENDED:
            due[turn] = math.inf
        seconds = clock.counted - started
        gains[turn] = gains[turn] * math.exp(-seconds / _MEMORY) + (context.incumbent.value < before)
        due[turn] += seconds / (_LEAST_SHARE + min(gains[turn], 1.0))


def _search(
    separator: Separator,
    solve_opened: SolveOpened,
    rows: Cuts,
    nodes: int,
    gives_up: Callable[[], bool] = lambda: False,
) -> None:
    incumbent = separator.context.incumbent
    while not (incumbent.is_gap_closed or gives_up()):
        tree = PurchaseSearch(separator, solve_opened, gives_up=gives_up)
        try:
            is_exhausted = tree.run(rows, nodes)
        except SolverError:
            if not len(rows.rhs):
                raise
            rows = rows.take(zeros(0))  # other rows, and other pivots
            continue
        if is_exhausted and incumbent.solution is None and tree.unresolved_node_bound == math.inf:
            raise InfeasibleError(NO_MODULES_FIT)
        if is_exhausted is not None:
            return
