"""CVXPY's solvers under a clock: HiGHS for a linear model, Clarabel for any other."""

import math
import warnings
from typing import Any

import cvxpy as cp

from survinet.errors import SolverError
from survinet.solvers.clock import Clock, Halted


def minimize(model: Any, clock: Clock, *, linear: bool, gap: float = 0.0) -> bool:
    """Leave a solution in the model's variables, which may be inaccurate. Returns False where it is infeasible."""
    clock.checkpoint()
    options: dict[str, Any] = {} if clock.limit == math.inf else {"time_limit": clock.remaining + 1e-3}
    if linear:
        options |= {"threads": 1}  # HiGHS refuses to run where models on one thread differ in this
        options = {"highs_options": options | ({"mip_rel_gap": gap} if model.is_mixed_integer() else {"solver": "ipm"})}
    else:
        options |= {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the caller proves its own bound
            model.solve(cp.HIGHS if linear else cp.CLARABEL, canon_backend=cp.SCIPY_CANON_BACKEND, **options)
    except cp.SolverError as error:
        raise (SolverError(str(error)) if clock.remaining else Halted()) from error
    if model.status == cp.INFEASIBLE:
        return False
    if model.status not in cp.settings.SOLUTION_PRESENT:
        raise SolverError(f"the model is {model.status}") if clock.remaining else Halted()
    return True
