"""The solvers of a Pyomo model's master problem."""

import numpy as np
import pyomo.environ as pyo

from survinet.models.libraries import PyomoModel
from survinet.models.scaling.objective import ObjectiveScale
from survinet.models.user_models.pyomo_constraints import PyomoConstraints
from survinet.models.user_models.side_constraints import SideConstraints
from survinet.solvers.backends import highs, scip_milp
from survinet.solvers.backends.program import Answer, Program, finite_or_none
from survinet.solvers.backends.pyomo_solvers import NamedSolver
from survinet.solvers.protocol import S
from survinet.solvers.runtime.clock import Clock
from survinet.solvers.runtime.supervisor import Supervisor
from survinet.solvers.user_models.context import ModelContext
from survinet.solvers.user_models.linear_master import Backend, LinearMaster
from survinet.solvers.user_models.master import Master

_OWN: dict[str, Backend] = {
    "highs": lambda program, _, clock: highs.solve(program, clock),
    "scip": lambda program, _, clock: scip_milp.solve(program, clock),
}
"""These take a linear model without Pyomo, which lets them be stopped at once."""


class PyomoSolvers:
    """The solver of a Pyomo model, and that of the second opinion. ``doubt`` says why the first one proves nothing."""

    def __init__(self, side: SideConstraints, solver: object) -> None:
        assert isinstance(side, PyomoConstraints)
        solver = solver if solver is not None else "highs" if side.suits_linear_solvers else "scip"
        is_own = side.suits_linear_solvers and isinstance(solver, str) and solver.lower() in _OWN
        self._side, self._name, self._named = side, str(solver), None if is_own else NamedSolver(solver)
        self.doubt = self._named.doubt(is_linear=side.suits_linear_solvers) if self._named else None

    def master(self, context: ModelContext[S]) -> Master:
        side, named, supervisor = self._side, self._named, context.run.supervisor
        context.run.details["solver"] = named.name if named else self._name
        first = _PyomoBackend(side, named, supervisor, {}) if named else _OWN[self._name.lower()]
        if side.suits_linear_solvers:
            second = _OWN["highs" if (named.family if named else self._name.lower()) == "scip" else "scip"]
        else:
            second = _PyomoBackend(side, NamedSolver("scip"), supervisor, {"presolving/maxrounds": 0})
        master = LinearMaster(side, context.oracle.split, first, second)
        master.is_highs = (named.family if named else self._name.lower()) == "highs"
        return master


class _PyomoBackend:
    """Writes the scaled program, and what is not linear in the user's model, as a Pyomo model of its own."""

    def __init__(
        self, side: PyomoConstraints, solver: NamedSolver, supervisor: Supervisor, options: dict[str, float]
    ) -> None:
        self._side, self._solver, self._supervisor, self._options = side, solver, supervisor, options

    def __call__(self, program: Program, scale: ObjectiveScale, clock: Clock) -> Answer:
        model, is_bounded = self._model(program, scale), self._side.floor > -np.inf
        report = self._supervisor.on_callers_thread(
            lambda: self._solver.solve(model, clock.remaining, is_bounded=is_bounded, more=self._options)
        )
        if report.was_interrupted:
            self._supervisor.interrupt()
        clock.stop_if_due()
        if not report.is_solved:
            return Answer(report.bound)
        # A variable that is in no row is not sent to the solver.
        return Answer(report.bound, np.array([one.value or 0.0 for one in model.x.values()]))

    def _model(self, program: Program, scale: ObjectiveScale) -> PyomoModel:
        model, variables, rows = pyo.ConcreteModel(), program.variables, program.rows
        model.x = pyo.Var(range(len(program.cost)))
        x = list(model.x.values())
        for one, lower, upper, integer in zip(x, variables.lower, variables.upper, variables.integer, strict=True):
            one.domain = pyo.Integers if integer else pyo.Reals
            one.bounds = finite_or_none(lower), finite_or_none(upper)
        model.one = pyo.Var(bounds=(1, 1))  # so that no row, no objective and no model is without a variable
        model.rows = pyo.ConstraintList()
        model.rows.add(model.one >= 1)
        start, columns, weights = rows.matrix.indptr.tolist(), rows.matrix.indices.tolist(), rows.matrix.data.tolist()
        for row, (lower, upper) in enumerate(zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)):
            terms = [weights[entry] * x[columns[entry]] for entry in range(start[row], start[row + 1])]
            if terms:
                total = pyo.quicksum(terms)
                model.rows.add(
                    total == lower if lower == upper else (finite_or_none(lower), total, finite_or_none(upper))
                )
            elif not lower <= 0 <= upper:
                model.rows.add(model.one >= 2)
        for lower, body, upper in self._side.nonlinear_rows(x):
            model.rows.add((finite_or_none(lower), body, finite_or_none(upper)))
        linear = pyo.quicksum(cost * one for cost, one in zip(program.cost.tolist(), x, strict=True) if cost)
        model.objective = pyo.Objective(expr=linear + self._side.nonlinear_cost(x, scale.unit) + 0 * model.one)
        return model
