"""The whole model at once, in CVXPY.

A solver's answer is feasible and optimal only within its tolerances. So the faults are routed over its capacities for
the plan, and its duals are turned into cuts for the bound. Benders decomposition finishes whatever that leaves open.
"""

import logging
import math
from contextlib import suppress

import cvxpy as cp
import numpy as np

from survinet.errors import InfeasibleError, SolverError
from survinet.models.capacity.formulations.flow import DirectModel, direct_model
from survinet.models.libraries import CvxpyProblem
from survinet.models.scaling.objective import COMPACT_MILP, CONIC_PROGRAM, LINEAR_PROGRAM, ObjectiveScale
from survinet.models.tolerances import SEARCH_GAP
from survinet.solvers.backends.cvxpy_solvers import lower_bound, minimize
from survinet.solvers.capacity import by_decomposition
from survinet.solvers.capacity.benders import decomposition
from survinet.solvers.capacity.benders.convex_master import master_for
from survinet.solvers.capacity.benders.master import objective_size
from survinet.solvers.capacity.context import CapacityContext
from survinet.solvers.capacity.infeasibility import NO_MODULES_FIT
from survinet.solvers.runtime.clock import Halted
from survinet.solvers.second_opinion import patience

_SECOND_OPINION_NODES = 1000
_SOLVER_SHARE = 0.9  # of the time; the rest is for routing its solution

_log = logging.getLogger(__name__)


def run(context: CapacityContext) -> None:
    problem = context.problem
    upper = context.upper if context.ideal is None or problem.modules else context.top
    model = direct_model(problem, context.unit, upper)
    try:
        (_solve_discrete if problem.is_discrete else _solve_continuous)(context, model)
    except SolverError as error:
        _log.info("the direct model: %s", error)
    if not context.incumbent.is_gap_closed:
        by_decomposition.run(context)


def _solve_continuous(context: CapacityContext, model: DirectModel) -> None:
    is_linear = context.problem.objective.is_linear
    scale = ObjectiveScale.of(objective_size(context), LINEAR_PROGRAM if is_linear else CONIC_PROGRAM)
    if not minimize(_scaled(model, scale), context.clock, linear=is_linear):
        raise SolverError("it finds no capacities")
    master = master_for(context)
    master.add(context.visible_cuts(np.clip(model.added.value * context.unit, context.lower, context.upper)))
    if model.capacity.dual_value is not None:
        lengths = np.maximum(model.capacity.dual_value, 0.0)
        master.add([cut for state, length in enumerate(lengths.T) if (cut := context.pricer.cut(state, length))])
    decomposition.converge(context, master)


def _solve_discrete(context: CapacityContext, model: DirectModel) -> None:
    """The second opinion on HiGHS's bound is a short search by Benders decomposition."""
    incumbent, scale = context.incumbent, ObjectiveScale.of(objective_size(context), COMPACT_MILP)
    scaled, started = _scaled(model, scale), context.clock.counted
    with context.clock.phase(_SOLVER_SHARE * context.clock.remaining) as clock:
        has_solution = minimize(scaled, clock, linear=True, gap=max(context.settings.gap, SEARCH_GAP))
    if has_solution:
        if not scale.is_too_coarse(scale.down(scaled.value)):
            incumbent.report(scale.bound(lower_bound(scaled)))
        added = np.clip(model.added.value * context.unit, context.lower, context.upper)
        closed = context.problem.openable[[] if model.opened is None else model.opened.value < 0.5]
        added[closed] = 0.0
        context.examine(added, closed)
        if model.counts is not None:
            context.offer_modules(np.round(model.counts.value))
    else:
        incumbent.report(math.inf)
    with context.clock.phase(patience(context.clock.counted - started)) as clock, suppress(Halted):
        by_decomposition.run(context.on_one_core(clock, is_first=True), _SECOND_OPINION_NODES)
    context.clock.checkpoint()
    incumbent.confirm()
    if incumbent.is_gap_closed and incumbent.solution is None:
        raise InfeasibleError(NO_MODULES_FIT)


def _scaled(model: DirectModel, scale: ObjectiveScale) -> CvxpyProblem:
    return cp.Problem(cp.Minimize(model.objective / scale.unit), model.constraints)
