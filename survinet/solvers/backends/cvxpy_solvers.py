"""CVXPY's solvers under a clock: HiGHS for a linear model, else Clarabel or, with integers, SCIP."""

import math
import warnings

import cvxpy as cp

from survinet.errors import SolverError
from survinet.models.libraries import CvxpyProblem
from survinet.solvers.runtime.clock import Clock, Halted


def minimize(model: CvxpyProblem, clock: Clock, *, linear: bool, gap: float = 0.0) -> bool:
    """Leave a solution in the model's variables, which may be inaccurate. Returns False where it is infeasible."""
    clock.checkpoint()
    options: dict[str, object] = {} if clock.limit == math.inf else {"time_limit": clock.remaining + 1e-3}
    solver = cp.HIGHS if linear else cp.SCIP if model.is_mixed_integer() else cp.CLARABEL
    if solver == cp.SCIP:
        options = {"scip_params": {"numerics/feastol": 1e-8, "limits/time": min(clock.remaining + 1e-3, 1e20)}}
    elif linear:
        options |= {"threads": 1}  # HiGHS refuses to run where models on one thread differ in this
        options = {"highs_options": options | ({"mip_rel_gap": gap} if model.is_mixed_integer() else {"solver": "ipm"})}
    else:
        options |= {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the caller proves its own bound
            model.solve(solver, canon_backend=cp.SCIPY_CANON_BACKEND, **options)
    except cp.SolverError as error:
        raise (SolverError(str(error)) if clock.remaining else Halted()) from error
    if model.status == cp.INFEASIBLE:
        return False
    if model.status not in cp.settings.SOLUTION_PRESENT:
        raise SolverError(f"the model is {model.status}") if clock.remaining else Halted()
    return True


def lower_bound(model: CvxpyProblem) -> float:
    """What the solver claims to have proven of a solved model, before any safety margin for its tolerances."""
    if model.solver_stats.solver_name == cp.HIGHS and model.is_mixed_integer():
        figures = model.solver_stats.extra_stats
        return float(model.value - (figures.objective_function_value - figures.mip_dual_bound))
    return float(model.value) if model.status == cp.OPTIMAL else -math.inf
