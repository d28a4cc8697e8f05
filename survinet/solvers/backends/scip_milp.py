"""SCIP on a model that is known in full."""

import math

import numpy as np
import pyscipopt

from survinet.errors import SolverError
from survinet.solvers.backends.program import Answer, Program, finite_or_none
from survinet.solvers.backends.scip import optimize
from survinet.solvers.runtime.clock import Clock

_PARAMETERS = {
    "misc/catchctrlc": False,
    "numerics/feastol": 1e-8,  # its usual tolerance is more than the capacity check allows
    "presolving/maxrounds": 0,  # with presolve, SCIP 10 misses the optimum of a small model that is among the tests
}


def solve(program: Program, clock: Clock) -> Answer:
    """Solve an LP or a MILP to the end. When the clock stops, the answer is the best so far."""
    model, rows = pyscipopt.Model(), program.rows
    model.hideOutput()
    model.setParams(_PARAMETERS)
    described = zip(program.cost.tolist(), *(one.tolist() for one in program.variables[:3]), strict=True)
    x = [
        model.addVar(vtype="I" if integer else "C", obj=cost, lb=finite_or_none(lower), ub=finite_or_none(upper))
        for cost, lower, upper, integer in described
    ]
    start, columns, weights = rows.matrix.indptr.tolist(), rows.matrix.indices.tolist(), rows.matrix.data.tolist()
    for row, (lower, upper) in enumerate(zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)):
        total = pyscipopt.quicksum(weights[entry] * x[columns[entry]] for entry in range(start[row], start[row + 1]))
        model.addCons(pyscipopt.ExprCons(total, finite_or_none(lower), finite_or_none(upper)))
    with clock.alarm(model.interruptSolve):
        clock.checkpoint()
        try:
            optimize(model)
        except Exception as error:  # PySCIPOpt has no type of its own for these
            raise SolverError(str(error)) from error
    status = model.getStatus()
    if status == "infeasible":
        return Answer(math.inf)
    if status not in ("optimal", "userinterrupt"):
        raise SolverError(f"SCIP ended with {status}")
    best, bound = model.getBestSol() if model.getNSols() else None, model.getDualbound()
    point = None if best is None else np.array([model.getSolVal(best, one) for one in x])
    return Answer(-math.inf if model.isInfinity(abs(bound)) else bound, point)
