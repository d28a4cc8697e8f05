"""The root, a first plan, and then the tree, with large neighbourhood search on the other cores."""

import itertools
import math
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial

import numpy as np

from survinet.errors import InfeasibleError, SolverError
from survinet.graph.arrays import Floats
from survinet.models.capacity.plan import Plan
from survinet.models.capacity.problem import CapacityProblem
from survinet.solvers.capacity.context import CapacityContext
from survinet.solvers.capacity.discrete.neighbourhoods import give_back, searches
from survinet.solvers.capacity.discrete.pool import Pool
from survinet.solvers.capacity.discrete.purchases import Purchases
from survinet.solvers.capacity.discrete.root import Root
from survinet.solvers.capacity.discrete.separator import Separator
from survinet.solvers.capacity.discrete.tree import Tree
from survinet.solvers.capacity.infeasibility import NO_MODULES_FIT
from survinet.solvers.capacity.separation.rounded_cuts import CutData
from survinet.solvers.capacity.separation.rounding import DenseRows
from survinet.solvers.runtime.clock import Halted
from survinet.solvers.runtime.threads import alongside

SolveContinuous = Callable[[CapacityContext, CapacityProblem], tuple[Plan | None, float]]
"""The best plan of a problem with no integer part, and a bound."""

_HEAD_START = 0.2
_FIRST_NODES, _STEPS_ALONE = 300, 25


def run(context: CapacityContext, solve_continuous: SolveContinuous, nodes: int = -1) -> None:
    """Until the gap is closed, or for so many nodes."""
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
        give_back(separator)
        for _ in searches(separator, partial(solve_opened, separator.context), root.values):
            pass

    separator = Separator(context, *shared, 0)
    root = Root(separator)
    with suppress(SolverError):  # that there is no solution is for the tree to prove
        root.converge()
    context.examine(purchases.added(root.values), roughly=True)
    with context.clock.phase(math.inf) as clock, suppress(Halted), ExitStack() as others:
        own = separator.context = context.on_one_core(clock, is_first=True)
        tree = partial(_search, separator, partial(solve_opened, own), root.tight_rows)
        for core in range(1, context.settings.cores if nodes < 0 else 0):
            others.enter_context(alongside(partial(assist, own, core), clock))
        if context.settings.cores == 1 and nodes < 0:
            give_back(separator)
            tree(_FIRST_NODES)
            for _ in itertools.islice(searches(separator, partial(solve_opened, own), root.values), _STEPS_ALONE):
                pass
        tree(nodes)
    context.clock.checkpoint()


def _search(separator: Separator, solve_opened: Callable[[Floats], float], rows: DenseRows, nodes: int) -> None:
    incumbent = separator.context.incumbent
    while not incumbent.is_gap_closed:
        tree = Tree(separator, solve_opened)
        is_exhausted = tree.search(rows, nodes)
        if is_exhausted and incumbent.solution is None and tree.doubt == math.inf:
            raise InfeasibleError(NO_MODULES_FIT)
        if is_exhausted is not None:
            return
