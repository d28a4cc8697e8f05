"""The exact model, searched until the check agrees with its optimum and a second opinion with its bound."""

import logging
import math
from contextlib import suppress

import numpy as np

from survinet.errors import InfeasibleError, SolverError
from survinet.graph.arrays import Floats
from survinet.models.protect.formulations.algebra import Linear
from survinet.models.protect.formulations.milp import Formulation
from survinet.models.scaling.objective import COMPACT_MILP, ObjectiveScale
from survinet.models.tolerances import LENGTH, PROBABILITY
from survinet.solvers.protect.context import ProtectionContext
from survinet.solvers.protect.milp import minimize
from survinet.solvers.runtime.clock import Clock, Halted
from survinet.solvers.second_opinion import patience

_log = logging.getLogger(__name__)


def prove(context: ProtectionContext, formulation: Formulation) -> None:
    incumbent, clock, started = context.incumbent, context.clock, context.clock.counted
    _log.info("exact model: %d variables", len(formulation.model.upper))
    _search(context, formulation, clock, presolve=True)
    _log.info("second opinion")
    with clock.phase(patience(clock.counted - started)) as phase, suppress(Halted, SolverError):
        _search(context, formulation, phase, presolve=False)
    if incumbent.was_refuted:
        _log.info("the bound after presolve was false")
        _search(context, formulation, clock, presolve=False)
    incumbent.confirm()
    if incumbent.solution is None:
        raise InfeasibleError(
            "No paths let all primaries fit at once and keep each connection within its max_failure and max_length. "
            "Raise a limit, clear a given path, or add links."
        )


def offer(context: ProtectionContext, formulation: Formulation, values: Floats) -> None:
    routes = formulation.model.routes(values)
    context.offer(list(zip(routes[0::2], routes[1::2], strict=True)))


def _search(context: ProtectionContext, formulation: Formulation, clock: Clock, *, presolve: bool) -> None:
    """Search again for as long as the optimum was far below the scale, or is not what the check makes of it."""
    incumbent, (model, prices, incurred, _) = context.incumbent, formulation
    found: list[Floats] = []
    bound = -math.inf

    def keep(values: Floats) -> None:
        found.append(values)
        offer(context, formulation, values)

    def report(reported: float) -> bool:
        nonlocal bound
        bound = -math.inf if scale.is_too_coarse(incumbent.value) else scale.bound(reported)
        incumbent.report(bound)
        return incumbent.is_gap_closed or incumbent.is_closed_by(bound)

    while not (incumbent.is_gap_closed or incumbent.is_closed_by(bound)):
        scale = ObjectiveScale.of(min(incumbent.value, float(prices.sum())) or 1.0, COMPACT_MILP)
        objective = (incurred * scale.costs(prices, ceiling=2.0)).sum()
        found.clear()
        if not minimize(model, objective, clock, keep, report, gap=context.settings.gap, presolve=presolve):
            incumbent.report(math.inf)
            return
        if not (incumbent.is_gap_closed or incumbent.is_closed_by(bound)):
            clock.checkpoint()
            if not found:
                raise SolverError("HiGHS ended with neither paths nor a proof")
            if not scale.is_stale(incumbent.value):
                _cut_off(context, formulation, found[-1])


def _cut_off(context: ProtectionContext, formulation: Formulation, values: Floats) -> None:
    """Add rows that this point violates. Its paths have been offered, so nothing is lost with them."""
    model, problem = formulation.model, context.problem
    if model.forbid_cycles(values):
        return
    probability = problem.event_probability[model.events]
    for one, (_, _, fails) in zip(problem.connections, formulation.parts, strict=True):
        outages = np.flatnonzero((fails.at(values) > 0.5) & (probability > 0))
        if one.max_failure is not None and math.fsum(probability[outages]) > one.max_failure * (1 + PROBABILITY):
            model.at_least_zero("cover", len(outages) - 1 - fails[outages].sum())
            return
    for one, part in zip(problem.connections, formulation.parts, strict=True):
        for path in part[:2] if one.max_length is not None else ():
            links = np.flatnonzero(path.at(values) > 0.5)
            if math.fsum(problem.length[model.links[links]]) > (one.max_length or 0.0) * (1 + LENGTH):
                model.at_least_zero("cover", len(links) - 1 - path[links].sum())
                return
    taken = [path[path.at(values) > 0.5] for part in formulation.parts for path in part[:2]]
    if problem.minimize == "refused":  # one more connection could change who is preempted, and so mend it
        taken.append(formulation.incurred[formulation.incurred.at(values) > 0.5])
    model.at_least_zero("no_good", sum(((1 - path).sum() for path in taken), Linear.of(-1)))
