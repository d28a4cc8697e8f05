"""Branch-and-cut on SCIP, for a MILP most of whose rows are known only to an oracle.

SCIP is never given a solution. It searches below an objective limit; each solution that it comes upon goes to the
oracle, which lowers the limit and cuts the solution off. So costs are compared outside SCIP, exactly, and its
tolerances can only make it search a little more.
"""

import ctypes
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

import numpy as np
import pyscipopt
from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT

from survinet.errors import SolverError
from survinet.graph.arrays import Flags, Floats, Ragged
from survinet.solvers.backends.cuts import Conflict, Cuts
from survinet.solvers.runtime.clock import Clock, Halted


@dataclass(frozen=True)
class Model:
    """Minimize cost · x over lower ≤ x ≤ upper.

    Each list of ``choices`` holds columns that add up to a whole number, of ``most_chosen`` at most; the search
    branches on those sums first. The columns themselves are integer only where ``integer`` is set. SCIP may drop
    ``rows`` for a while, as it does the oracle's, but it enforces ``constraints`` itself.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    integer: bool | Flags
    choices: Ragged
    rows: Cuts
    constraints: Cuts = field(default_factory=Cuts.none)
    most_chosen: float = 1


class Oracle(Protocol):
    """As :class:`survinet.solvers.lp.tree.TreeSearch` has it. The limit on the objective never rises."""

    def limit(self) -> float: ...
    def separate(self, values: Floats) -> Cuts: ...
    def reject(self, values: Floats) -> Cuts | Conflict: ...
    def report(self, bound: float) -> None: ...


_NO_LIMIT = 1e19
_UNBOUNDED = "the objective may have no lower limit"

# SCIP can't see the oracle's rows, so nothing may reason from the rows that it has as though they were all.
_PARAMETERS: dict[str, object] = {
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/scaleobj": False,
    "misc/catchctrlc": False,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
}
# Measured on the reference table. Zero-half cuts over the dense cut rows are combs and partition inequalities, and
# decide the cases with an odd number of paths. Other general cuts and long strong branching cost more than they save.
_TUNING: dict[str, object] = {
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/inititer": 12,
    "branching/relpscost/maxlookahead": 4,
    "conflict/enable": False,
    "lp/rowagelimit": 3,
    "separating/poolfreq": 1,
    "separating/rapidlearning/freq": -1,
}
ONLY_ZERO_HALF: dict[str, object] = {
    "separating/zerohalf/freq": 1,
    "separating/zerohalf/expbackoff": 1,
    "separating/zerohalf/maxbounddist": 1.0,
    "separating/zerohalf/maxroundsroot": -1,
    "separating/zerohalf/maxrowdensity": 1.0,
    "separating/zerohalf/maxslack": 0.1,
    "separating/zerohalf/maxslackroot": 0.1,
    "separating/gomory/freq": -1,
    "separating/aggregation/freq": -1,
    "separating/mcf/freq": -1,
    "separating/clique/freq": -1,
}
BEST_FIRST: dict[str, object] = {"nodeselection/bfs/stdpriority": 1_000_000}

# A node with our zero-half cuts takes long, so it pays to choose nodes and branches with more care.
TIGHTENED: dict[str, object] = {
    "separating/zerohalf/freq": -1,
    "separating/cutagelimit": 30,
    "branching/relpscost/inititer": 25,
    "branching/relpscost/minreliable": 4,
    "branching/relpscost/maxreliable": 4,
    "branching/relpscost/sbiterquot": 3.0,
    **BEST_FIRST,
}


# For few general integers under dense rows, whose LPs are small and slow.
DENSE_ROWS: dict[str, object] = {
    "separating/maxrounds": 1,
    "separating/maxcuts": 10,
    "separating/gomory/freq": 0,
    "separating/aggregation/freq": 0,
    "separating/zerohalf/freq": 0,
    "separating/mcf/freq": -1,
    "separating/maxroundsroot": 30,
    "lp/presolving": False,
}
# A search for solutions gains more from many short trees than from SCIP's own cuts.
NO_GENERAL_CUTS: dict[str, object] = {f"separating/{name}/freq": -1 for name in ("gomory", "aggregation", "zerohalf")}
# Where such rows have small whole numbers, general cuts pay in the tree too.
WHOLE_ROWS: dict[str, object] = {
    "separating/maxrounds": 3,
    "separating/maxroundsroot": -1,
    "separating/gomory/freq": 5,
    "separating/zerohalf/freq": 1,
}


# Exact steepest-edge weights in the simplex method pay on very degenerate LPs.
STEEPEST_EDGE: dict[str, object] = {"lp/pricing": "s"}


def search(problem: Model, oracle: Oracle, clock: Clock, nodes: int, parameters: Mapping[str, object]) -> bool:
    """Search until nothing is left below the oracle's limit, which returns True, or for so many nodes."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setParams(_PARAMETERS | _TUNING | dict(parameters) | {"limits/nodes": nodes})
    integer = np.broadcast_to(problem.integer, len(problem.cost))
    kinds = np.where(integer, np.where((problem.lower >= 0) & (problem.upper <= 1), "B", "I"), "C")
    variables = [
        model.addVar(vtype=kind, obj=cost, lb=low, ub=high)
        for kind, cost, low, high in zip(
            *(one.tolist() for one in (kinds, problem.cost, problem.lower, problem.upper)), strict=True
        )
    ]
    fixed = problem.constraints
    for row, values in enumerate(np.split(fixed.values, fixed.columns.start[1:])[:-1]):
        terms = zip(values.tolist(), fixed.columns.row(row).tolist(), strict=True)
        model.addCons(pyscipopt.quicksum(value * variables[column] for value, column in terms) >= fixed.rhs[row])
    for columns in map(problem.choices.row, range(len(problem.choices.sizes))):
        choice = model.addVar(vtype="B" if problem.most_chosen == 1 else "I", ub=problem.most_chosen)
        model.addCons(pyscipopt.quicksum(variables[column] for column in columns.tolist()) == choice)
        model.chgVarBranchPriority(choice, 1)
    handler = _Handler(variables, problem.rows, oracle, clock)
    model.includeConshdlr(
        handler, "oracle", "the oracle's rows", sepapriority=100, enfopriority=-1, chckpriority=-1, sepafreq=1
    )
    model.addPyCons(model.createCons(handler, "oracle", propagate=False))
    model.setObjlimit(min(oracle.limit(), _NO_LIMIT))
    try:
        clock.checkpoint()
        try:
            with clock.alarm(partial(_interrupt, model)):
                optimize(model)
        except Exception as error:  # PySCIPOpt has no type of its own for these
            raise handler.failure or SolverError(str(error)) from error
        if handler.failure:
            raise handler.failure
        clock.checkpoint()
        if model.getStatus() in ("unbounded", "inforunbd"):
            raise SolverError(_UNBOUNDED)
        finished = model.getStatus() == "infeasible"
        oracle.report(math.inf if finished else _dual_bound(model))
        return bool(finished)
    finally:
        model.free()  # the handler and the model hold each other, so nothing else would free them soon


def _interrupt(model: pyscipopt.Model) -> None:
    """From another thread. Between its stages SCIP refuses, and the oracle's next call ends the search instead."""
    if model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
        with suppress(Exception):
            model.interruptSolve()


def _dual_bound(model: pyscipopt.Model) -> float:
    """SCIP's infinity is a finite number, and so is the limit where there is none."""
    bound = float(model.getDualbound())
    return bound if abs(bound) < _NO_LIMIT else math.copysign(math.inf, bound)


class _Handler(pyscipopt.Conshdlr):  # type: ignore[misc]
    def __init__(self, variables: list[pyscipopt.Variable], rows: Cuts, oracle: Oracle, clock: Clock) -> None:
        self.failure: BaseException | None = None
        self._originals, self._rows, self._oracle, self._clock = variables, rows, oracle, clock
        self._variables: list[pyscipopt.Variable] = []

    def consinitlp(self, constraints: object) -> dict[str, object]:
        if not self._variables:
            self._variables = [self.model.getTransformedVar(variable) for variable in self._originals]
            return {"infeasible": self._add(self._rows, force=True) == SCIP_RESULT.CUTOFF}
        return {}

    def conssepalp(self, constraints: object, useful: int) -> dict[str, object]:
        return self._guarded(lambda: self._add(self._oracle.separate(self._point()), force=False))

    def consenfolp(self, constraints: object, useful: int, infeasible: bool) -> dict[str, object]:
        def enforce() -> int:
            cuts = self._oracle.reject(self._point())
            if isinstance(cuts, Conflict):
                return self._branch(cuts)
            return self._add(cuts, force=True) if len(cuts) else SCIP_RESULT.CUTOFF

        return self._guarded(enforce)

    def consenfops(self, constraints: object, useful: int, infeasible: bool, too_expensive: bool) -> dict[str, object]:
        return {"result": SCIP_RESULT.SOLVELP}

    def conscheck(self, *_: object) -> dict[str, object]:
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conslock(self, constraint: object, kind: int, positive: int, negative: int) -> None:
        for variable in self._originals if constraint is not None else ():
            locked = variable if constraint.isOriginal() else self.model.getTransformedVar(variable)  # type: ignore[attr-defined]
            self.model.addVarLocksType(locked, kind, positive + negative, positive + negative)

    def _guarded(self, step: Callable[[], int]) -> dict[str, object]:
        """Run a step of the oracle. An exception can't pass through SCIP, so it is kept and the search is ended."""
        try:
            if self.failure:
                raise Halted
            self._clock.checkpoint()
            if self.model.getLPSolstat() == SCIP_LPSOLSTAT.UNBOUNDEDRAY:
                raise SolverError(_UNBOUNDED)
            self._oracle.report(_dual_bound(self.model))
            result = step()
            limit = self._oracle.limit()
            if limit < self.model.getObjlimit():
                self.model.setObjlimit(limit)
        except BaseException as error:
            self.failure = self.failure or error
            self.model.interruptSolve()
            result = SCIP_RESULT.CUTOFF
        return {"result": result}

    def _point(self) -> Floats:
        return np.array([variable.getLPSol() for variable in self._variables])

    def _branch(self, conflict: Conflict) -> int:
        lower, upper = np.array([(one.getLbLocal(), one.getUbLocal()) for one in self._variables]).T
        for place in np.flatnonzero(conflict.can_move(lower, upper))[:1]:
            self.model.branchVarVal(self._variables[conflict.variables[place]], conflict.values[place])
            return SCIP_RESULT.BRANCHED
        return SCIP_RESULT.CUTOFF

    def _add(self, cuts: Cuts, *, force: bool) -> int:
        model, variables = self.model, self._variables
        start, columns, values = cuts.columns.start.tolist(), cuts.columns.items.tolist(), cuts.values.tolist()
        for place, rhs in enumerate(cuts.rhs.tolist()):
            row = model.createEmptyRowUnspec(lhs=rhs, rhs=None, local=False)
            model.cacheRowExtensions(row)
            for entry in range(start[place], start[place + 1]):
                model.addVarToRow(row, variables[columns[entry]], values[entry])
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=force)
            model.addPoolCut(row)
            model.releaseRow(row)
            if infeasible:
                return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED if len(cuts) else SCIP_RESULT.DIDNOTFIND


def optimize(model: "pyscipopt.Model") -> None:
    """Let other threads run meanwhile.

    Once anyone has called ``redirectOutput``, as CVXPY does, SCIP prints all its errors through Python. That
    would crash here, where Python's lock is not held, and PySCIPOpt has no call that undoes it.
    """
    with suppress(OSError, AttributeError):
        ctypes.CDLL(pyscipopt.scip.__file__).SCIPmessageSetErrorPrintingDefault()
    model.optimizeNogil()
