"""The two classic answers for one connection."""

import numpy as np

from survinet.models.tolerances import TIE_BREAK
from survinet.solvers.protect.context import ProtectionContext


def reliable_pair(context: ProtectionContext) -> None:
    """The pair least likely to fail, where overlap is allowed. It meets the quick bound, so it is optimal."""
    pair = context.routes.reliable_pair(*context.problem.connections[0][:2], context.wide_enough(0))
    context.offer(pair and [pair])


def suurballe(context: ProtectionContext) -> None:
    """The cheapest disjoint pair or, where links have no cost, that with the fewest links."""
    problem, one = context.problem, context.problem.connections[0]
    cost = None if np.isnan(problem.cost).any() else problem.cost
    pair = context.routes.disjoint_pair(*one[:2], context.wide_enough(0), cost)
    context.refusal = "There are no two link-disjoint paths."
    if (
        pair
        and context.offer([pair])
        and problem.minimize == "cost"
        and one.max_failure == 0
        and problem.probability.all()
    ):
        context.incumbent.prove(context.incumbent.value - TIE_BREAK * len(problem.cost) * problem.cost.max())
