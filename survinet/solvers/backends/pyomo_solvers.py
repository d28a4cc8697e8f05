"""The solvers that Pyomo knows, behind one call."""

import io
import logging
import math
from contextlib import AbstractContextManager
from typing import Any

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.opt import TerminationCondition
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from survinet.errors import InputError, SolverError, hint, quoted

_OPTIONS: dict[str, dict[str, float]] = {
    "highs": {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0},
    "scip_direct": {"numerics/feastol": 1e-8},  # its usual tolerance is more than the capacity check allows
}
_SCIP_PRESOLVING = "presolving/maxrounds"
"""With it, SCIP 10 misses the optimum of a small linear model that is among the tests; other models need it."""
_GLPK_INFEASIBLE = "LP HAS NO PRIMAL FEASIBLE SOLUTION"  # Pyomo does not know this line of its log
_GLOBAL = ("scip", "baron", "couenne", "gurobi", "maingo", "highs")
"""Their "infeasible" is a proof for a model that is not linear, too."""


class NamedSolver:
    """``solver`` is a name, or what ``SolverFactory`` has made of one."""

    def __init__(self, solver: Any) -> None:
        with _quiet():
            self._solver = _find(solver) if isinstance(solver, str) else solver
            self.name = solver if isinstance(solver, str) else str(getattr(solver, "name", type(solver).__name__))
            if not _is_available(self._solver):
                raise InputError(_absence(self.name))

    def solve(self, model: Any, seconds: float, *, is_linear: bool, is_bounded: bool) -> tuple[float, bool]:
        """The solver's bound, infinite if it proves that there is no solution; and whether it has loaded one."""
        solver = self._solver
        limit = {} if seconds == math.inf else {"timelimit": math.ceil(seconds)}  # some take whole seconds only
        if self.name.lower() in ("scip", "scip_direct"):
            solver.options[_SCIP_PRESOLVING] = 0 if is_linear else -1
        try:
            with _quiet(), capture_output(capture_fd=True):
                if isinstance(solver, PersistentSolver):
                    solver.set_instance(model)
                results = solver.solve(model, load_solutions=False, **limit)
                ending = results.solver.termination_condition
                if _GLPK_INFEASIBLE in str(getattr(solver, "_log", "")):
                    ending = TerminationCondition.infeasible
                if ending == TerminationCondition.userInterrupt:
                    raise KeyboardInterrupt
                if ending == TerminationCondition.infeasible or (
                    ending == TerminationCondition.infeasibleOrUnbounded and is_bounded
                ):
                    if is_linear or any(name in self.name.lower() for name in _GLOBAL):
                        return math.inf, False
                    raise SolverError(f"{self.name} finds no solution, but searches only locally")
                if ending not in (*_WITH_RESULTS, TerminationCondition.maxTimeLimit):
                    raise SolverError(f"{self.name} ended with {ending}")
                is_solved = len(results.solution) > 0
                if is_solved:
                    model.solutions.load_from(results)
        except SolverError:
            raise
        except Exception as error:  # each of Pyomo's interfaces has errors of its own
            raise SolverError(f"{self.name}: {str(error).strip().partition(chr(10))[0]}") from error
        bound = results.problem.lower_bound
        return float(bound) if isinstance(bound, int | float) and math.isfinite(bound) else -math.inf, is_solved


_WITH_RESULTS = (
    TerminationCondition.optimal,
    TerminationCondition.globallyOptimal,
    TerminationCondition.locallyOptimal,
    TerminationCondition.feasible,
)


def _quiet() -> AbstractContextManager[Any]:
    return LoggingIntercept(io.StringIO(), "pyomo", logging.CRITICAL)


def _find(name: str) -> Any:
    name = name if name in pyo.SolverFactory or name.lower() not in pyo.SolverFactory else name.lower()
    name = "scip_direct" if name == "scip" else name  # Pyomo's "scip" is the program, and survinet brings the library
    solver = pyo.SolverFactory(name)
    if options := _OPTIONS.get(name.removeprefix("appsi_")):
        solver.options.update(options)
    return solver


def _is_available(solver: Any) -> bool:
    try:
        return bool(solver.available(exception_flag=False))
    except Exception:  # some raise in spite of the flag, and what is no solver has no such method
        return False


def _absence(name: str) -> str:
    known = [one for one in pyo.SolverFactory if not one.startswith("_")]
    remedy = "or use highs or scip, which come with survinet"
    if name.lower() in known:
        return f"solver: {name} is not installed, or not on the PATH; install it, {remedy}."
    return f"solver: Pyomo finds no solver {quoted(name)}{hint(name, known)}; correct the name, {remedy}."
