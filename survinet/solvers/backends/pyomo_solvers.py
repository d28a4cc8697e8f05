"""The solvers that Pyomo knows, behind one call, and how far each one's word is a proof."""

import io
import logging
import math
from contextlib import AbstractContextManager, suppress
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.common import tee
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.opt import TerminationCondition
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from survinet.errors import InputError, SolverError, hint, listing, quoted
from survinet.models.libraries import PyomoModel
from survinet.models.tolerances import SEARCH_GAP
from survinet.solvers.runtime.ctrl_c import noticing_ctrl_c


class _Known(NamedTuple):
    """A solver that finds the global optimum of a MILP, with the ``options`` that we set for that."""

    options: dict[str, float]
    is_global_when_nonlinear: bool = False


_SILENT_SCIP = {"display/verblevel": 0, "numerics/feastol": 1e-7, "constraints/nonlinear/tightenlpfeastol": False}
"""Pyomo reads SCIP's output from a pipe, on a thread that can't run meanwhile, so much of it would block both for good.
SCIP's LP solver complains each time that it is asked for less than 1e-10, a thousandth of this tolerance."""
_KNOWN = {
    "highs": _Known({"mip_rel_gap": 0.0, "mip_abs_gap": 0.0}),
    "scip": _Known({"limits/gap": SEARCH_GAP / 10, "limits/absgap": 0.0, "misc/usesymmetry": 0, **_SILENT_SCIP}, True),
    "glpk": _Known({"mipgap": 0.0}),
    "cbc": _Known({"ratioGap": 0.0, "allowableGap": 0.0}),
    "gurobi": _Known({"MIPGap": 0.0, "MIPGapAbs": 0.0}),
    "cplex": _Known({"mip_tolerances_mipgap": 0.0, "mip_tolerances_absmipgap": 0.0}),
    "xpress": _Known({"miprelstop": 0.0, "mipabsstop": 0.0, "miprelcutoff": 0.0}),
    "baron": _Known({"EpsR": 1e-9, "EpsA": 1e-9}, True),
}
_INTERFACES = ("appsi", "direct", "persistent", "shell", "v2")
_HARMLESS_OPTIONS = ("thread", "presolv", "seed", "time", "tmlim", "sec", "log", "output", "verb", "display", "solver")
"""Parts of the names of options that can't make an answer false."""
_GLPK_INFEASIBLE = ("LP HAS NO PRIMAL FEASIBLE SOLUTION",)  # Pyomo does not know this line of its log
_WITH_RESULTS = (
    TerminationCondition.optimal,
    TerminationCondition.globallyOptimal,
    TerminationCondition.locallyOptimal,
    TerminationCondition.feasible,
    TerminationCondition.maxTimeLimit,
)


class Report(NamedTuple):
    """The solver's bound, infinite where it finds no solution; whether it has loaded one; whether it took Ctrl-C."""

    bound: float
    is_solved: bool = False
    was_interrupted: bool = False


class NamedSolver:
    """``solver`` is a name, or what ``SolverFactory`` has made of one. ``family`` is its name without the interface."""

    def __init__(self, solver: object) -> None:
        with _quiet():
            self._solver: Any = _find(solver) if isinstance(solver, str) else solver
            self.name = solver if isinstance(solver, str) else str(getattr(solver, "name", type(solver).__name__))
            if not _is_available(self._solver):
                raise InputError(_absence(self.name))
        self.family = "_".join(word for word in self.name.lower().split("_") if word not in _INTERFACES)
        is_pyomos = type(self._solver).__module__.startswith("pyomo.")
        if not isinstance(solver, str) and self.family not in _KNOWN and is_pyomos:  # appsi's solvers have no name
            self.family = type(self._solver).__mro__[2 * (self.name == "LegacySolver")].__name__.lower()
        self._known = _KNOWN.get(self.family) if is_pyomos else None

    def doubt(self, *, is_linear: bool) -> str | None:
        """Why its "optimal", "infeasible" and bounds are no proof for such a model."""
        if self._known is None:
            return f"{self.name} is not a solver whose tolerances survinet sets"
        if not is_linear and not self._known.is_global_when_nonlinear:
            return f"{self.name} is relied on only for linear models, and this one is not linear"
        own = [str(name) for name in self._solver.options if name not in self._known.options]
        if strange := [name for name in own if not any(part in name.lower() for part in _HARMLESS_OPTIONS)]:
            return f"{self.name} has the option {listing(strange)}, which may loosen its answer"
        return None

    def solve(self, model: PyomoModel, seconds: float, *, is_bounded: bool, more: dict[str, float]) -> Report:
        """With ``more`` options. Pyomo takes over standard output meanwhile, so this must never be left behind."""
        solver, options = self._solver, (self._known.options if self._known else {}) | more
        limit = {} if seconds == math.inf else {"timelimit": max(1, math.ceil(seconds))}  # some take only integers
        before = dict(solver.options) if options else {}
        try:
            with noticing_ctrl_c(not_within=tee) as presses, _quiet(), capture_output(capture_fd=True):
                for name, value in options.items():
                    solver.options[name] = value
                if isinstance(solver, PersistentSolver):
                    solver.set_instance(model)
                results = solver.solve(model, load_solutions=False, **limit)
            with _quiet():
                return self._report(model, results, is_bounded, was_interrupted=bool(presses))
        except SolverError:
            raise
        except Exception as error:  # each of Pyomo's interfaces has errors of its own
            raise SolverError(f"{self.name}: {str(error).strip().partition(chr(10))[0]}") from error
        finally:
            for name in options:
                del solver.options[name]
                if name in before:
                    solver.options[name] = before[name]

    def _report(self, model: PyomoModel, results: Any, is_bounded: bool, *, was_interrupted: bool) -> Report:
        ending = results.solver.termination_condition
        is_infeasible = ending == TerminationCondition.infeasible or (
            ending == TerminationCondition.infeasibleOrUnbounded and is_bounded
        )
        if is_infeasible or any(line in str(getattr(self._solver, "_log", "")) for line in _GLPK_INFEASIBLE):
            return Report(math.inf, was_interrupted=was_interrupted)
        was_interrupted |= ending == TerminationCondition.userInterrupt or self._has_taken_ctrl_c()
        if ending not in _WITH_RESULTS and not was_interrupted:
            raise SolverError(f"{self.name} ended with {ending}")
        if is_solved := len(results.solution) > 0:
            model.solutions.load_from(results)
        bound = results.problem.lower_bound
        is_bound = ending in _WITH_RESULTS and isinstance(bound, int | float) and abs(bound) < 1e19
        bound = float(bound) if is_bound else -math.inf
        return Report(bound, is_solved, was_interrupted)

    def _has_taken_ctrl_c(self) -> bool:
        """SCIP has a signal handler of its own, and Pyomo then calls its ending unknown."""
        inner = getattr(self._solver, "_solver_model", None)
        return self.family == "scip" and inner is not None and inner.getStatus() == "userinterrupt"


def known_versions() -> dict[str, str | None]:
    """Of each solver whose tolerances we set: its version, empty if it tells none, or None if it is not found."""
    versions: dict[str, str | None] = dict.fromkeys(_KNOWN)
    for name in _KNOWN:
        with _quiet(), suppress(Exception):  # each of Pyomo's interfaces has errors of its own
            if _is_available(solver := _find(name)):
                versions[name] = ""
                versions[name] = _scip_version() if name == "scip" else ".".join(map(str, solver.version()[:3]))
    return versions


def _scip_version() -> str:
    """Pyomo gives that of PySCIPOpt."""
    from pyscipopt import Model

    return str(Model().version())


def _quiet() -> AbstractContextManager[object]:
    return LoggingIntercept(io.StringIO(), "pyomo", logging.CRITICAL)


def _find(name: str) -> Any:
    name = name if name in pyo.SolverFactory or name.lower() not in pyo.SolverFactory else name.lower()
    return pyo.SolverFactory("scip_direct" if name == "scip" else name)  # Pyomo's is the program; we bring the library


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
