"""The whole model at once, in CVXPY.

A solver's answer is feasible and optimal only within its tolerances. So the faults are routed over its capacities for
the plan, and its duals are turned into cuts for the bound.
"""

import cvxpy as cp
import numpy as np

from survinet.errors import InfeasibleError, SolverError
from survinet.models.capacity.formulations.flow import direct_model
from survinet.models.scaling import COMPACT_MILP, CONIC_PROGRAM, LINEAR_PROGRAM, ObjectiveScale
from survinet.models.tolerances import SEARCH_GAP
from survinet.solvers.backends.cvxpy_solvers import lower_bound, minimize
from survinet.solvers.capacity.benders.context import NO_MODULES_FIT, CapacityContext
from survinet.solvers.capacity.benders.convex_master import master_for
from survinet.solvers.capacity.benders.decomposition import converge
from survinet.solvers.capacity.benders.master import objective_size


def run(context: CapacityContext) -> None:
    problem = context.problem
    model = direct_model(
        problem, context.unit, context.upper if context.ideal is None or problem.modules else context.top
    )
    target = COMPACT_MILP if problem.modules else LINEAR_PROGRAM if problem.objective.is_linear else CONIC_PROGRAM
    scale = ObjectiveScale.of(objective_size(context), target)
    whole = cp.Problem(cp.Minimize(model.objective / scale.unit), model.constraints)
    if not minimize(
        whole, context.clock, linear=problem.objective.is_linear, gap=max(context.settings.gap, SEARCH_GAP)
    ):
        raise InfeasibleError(NO_MODULES_FIT) if model.counts is not None else SolverError("it finds no capacities")
    added = np.clip(model.added.value * context.unit, context.lower, context.upper)
    if model.counts is not None:
        context.incumbent.prove(scale.bound(lower_bound(whole)))
        context.examine(added)
        context.offer_modules(np.round(model.counts.value))
        return
    master = master_for(context)
    master.add(context.examine(added))
    lengths = np.maximum(model.capacity.dual_value, 0.0)
    master.add([cut for state, length in enumerate(lengths.T) if (cut := context.pricer.cut(state, length))])
    master.solve()
    converge(context, master)  # nothing to do, unless the solver was less accurate than a proof asks
