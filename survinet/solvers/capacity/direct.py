"""The whole model at once, in CVXPY.

A solver's answer is feasible and optimal only within its tolerances. So the faults are routed over its capacities for
the plan, and its duals are turned into cuts for the bound.
"""

import cvxpy as cp
import numpy as np

from survinet.errors import InfeasibleError, SolverError
from survinet.models.capacity.direct_model import direct_model
from survinet.models.tolerances import SEARCH_GAP
from survinet.solvers.capacity.decomposition import converge
from survinet.solvers.capacity.job import NO_MODULES_FIT, Job
from survinet.solvers.capacity.master import master_for, value_scale
from survinet.solvers.cvx import lower_bound, minimize

_TOTAL = 1e3
_SOLVER_ERROR = 1e-5


def run(job: Job) -> None:
    problem = job.problem
    model = direct_model(problem, job.unit, job.upper if job.ideal is None or problem.modules else job.top)
    scale = value_scale(job) / (_TOTAL if problem.objective.is_linear else 1.0)
    whole = cp.Problem(cp.Minimize(model.objective / scale), model.constraints)
    if not minimize(whole, job.clock, linear=problem.objective.is_linear, gap=max(job.settings.gap, SEARCH_GAP)):
        raise InfeasibleError(NO_MODULES_FIT) if model.counts is not None else SolverError("it finds no capacities")
    added = np.clip(model.added.value * job.unit, job.lower, job.upper)
    if model.counts is not None:
        job.incumbent.prove((lower_bound(whole) - _SOLVER_ERROR) * scale)
        job.examine(added)
        job.offer_modules(np.round(model.counts.value))
        return
    master = master_for(job)
    master.add(job.examine(added))
    lengths = np.maximum(model.capacity.dual_value, 0.0)
    master.add([cut for state, length in enumerate(lengths.T) if (cut := job.pricer.cut(state, length))])
    master.solve()
    converge(job, master)  # nothing to do, unless the solver was less accurate than a proof asks
