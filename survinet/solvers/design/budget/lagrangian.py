"""A bound over all pairs of sites, where those are too many to list.

Give money any price λ > 0. A plan that spends at most B leaves unserved at least λ · (L − B), where L is the least
that the problem with prizes costs when each value is divided by λ. The root LP of that problem prices all pairs.
"""

import math
from dataclasses import replace

from survinet.graph.arrays import Ints
from survinet.models.design.instance import Instance
from survinet.models.tolerances import ROUNDING
from survinet.solvers.design.budget.context import BudgetContext
from survinet.solvers.design.context import DesignContext, traits_of
from survinet.solvers.design.exact.milp import PlainMilp
from survinet.solvers.design.exact.root import solve_root
from survinet.solvers.incumbent import Incumbent
from survinet.solvers.runtime.clock import Clock

_MARKUPS = (1.25, 1.1, 1.05, 1.15)
"""The prices that are tried, in the value that the best plan gets for a unit of money."""


def bound_by_prizes(context: BudgetContext, clock: Clock) -> None:
    for markup in _MARKUPS:
        plan = context.best
        served = math.fsum(context.instance.demands.value[plan.served[-1]])
        if served and plan.spent and not context.run.incumbent.is_gap_closed:
            bound_at_price(context, markup * served / plan.spent, clock)


def bound_at_price(context: BudgetContext, price: float, clock: Clock) -> None:
    problem, instance, run = context.problem, context.instance, context.run
    demands = replace(problem.demands, value=problem.demands.value / price)
    prized = replace(Instance.of(problem), stated=(), demands=demands)
    never_served = (instance.lost - prized.offset * instance.pays) / instance.stages

    def take_bound(least: float) -> None:
        worth = price * min(least, incumbent.value) * (1 - ROUNDING)
        unserved = worth - (price * instance.money + never_served) * (1 + ROUNDING)
        run.incumbent.prove(math.fsum(unserved.clip(min=0.0)))

    incumbent = Incumbent[Ints](traits=traits_of(prized))
    incumbent.on_bound = take_bound
    inner = DesignContext(prized, problem.backbone, None, run.settings, clock, incumbent)
    inner.offer(prized.links(problem.network.kept))
    if incumbent.value > 0:
        solve_root(PlainMilp(inner), lambda lp: None)
