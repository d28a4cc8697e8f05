"""A bound that needs no model."""

import math

import numpy as np

from survinet.errors import InfeasibleError, listing
from survinet.models.tolerances import PROBABILITY, TIE_BREAK
from survinet.solvers.protect.context import ProtectionContext


def quick_bound(context: ProtectionContext) -> float:
    """Each connection by itself: it fails with each link that both its paths must take. Raises InfeasibleError."""
    problem, routes, names = context.problem, context.routes, context.problem.network.nodes
    failures, highest, given = [], 0.0, routes.among()
    for place, one in enumerate(problem.connections):
        ends, name = one[:2], f"Connection {place + 1} ({names[one.source]} to {names[one.target]})"
        primary = routes.among(one.primary) if one.primary else context.for_primary(place)
        if not routes.shortest(*ends, primary):
            raise InfeasibleError(f"{name} has no path that its primary may take. Add links or capacity.")
        backup = routes.among(one.backup) if one.backup else context.wide_enough(place)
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
            highest = max(
                highest, math.fsum(problem.cost[list(cheapest)]) - TIE_BREAK * len(given) * problem.cost.max()
            )
    return math.fsum(failures) if problem.minimize == "failure" else max(highest, math.fsum(problem.cost[given]))
