"""The cut loop's model on a solver that Pyomo knows. It is a copy, so the user's model gets no cuts."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name

from survinet.models.scaling import NAMED_LINEAR, NAMED_NONLINEAR, ObjectiveScale
from survinet.models.user_models.pyomo_constraints import PyomoConstraints
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.backends.pyomo_solvers import NamedSolver
from survinet.solvers.protocol import S
from survinet.solvers.user_models.context import ModelContext
from survinet.solvers.user_models.cut_loop import MasterSolution


class PyomoMaster:
    can_relax = True

    def __init__(self, context: ModelContext[S], solver: NamedSolver) -> None:
        assert isinstance(context.side, PyomoConstraints)
        self._side = side = context.side
        self._clock, self._supervisor, self._solver = context.run.clock, context.run.supervisor, solver
        context.run.details["solver"] = solver.name
        copies: dict[int, Any] = {}
        self._model = side.model.clone(copies)
        self._variables = [copies[id(variable)] for variable in side.variables]
        self._objective = copies[id(side.objective)]
        self._unscaled = self._objective.expr
        self._domains = [(one, one.domain) for one in self._variables if one.is_integer()]
        for variable, _ in self._domains:
            variable.bounds = variable.bounds  # those that its domain implies must outlast a relaxation

        block = pyo.Block()
        self._model.add_component(unique_component_name(self._model, "cut_loop"), block)
        split = [self._variables[place] for place in context.oracle.split.tolist()]
        block.direction = pyo.Var(range(2 * len(split)), bounds=(0, 1))
        block.split = pyo.Constraint(
            range(len(split)), rule=lambda _, k: block.direction[2 * k] + block.direction[2 * k + 1] == split[k]
        )
        block.one = pyo.Var(bounds=(1, 1))  # so that no row, no objective and no model is without a variable
        block.cuts = pyo.ConstraintList()
        block.cuts.add(block.one >= 1)
        self._block, self._columns = block, [*self._variables, *block.direction.values()]

    def add(self, cuts: Cuts) -> None:
        start, columns, values = cuts.columns.start.tolist(), cuts.columns.items.tolist(), cuts.values.tolist()
        for row, rhs in enumerate(cuts.rhs.tolist()):
            terms = [values[entry] * self._columns[columns[entry]] for entry in range(start[row], start[row + 1])]
            self._block.cuts.add(pyo.quicksum(terms) >= rhs if terms else self._block.one >= 1 + rhs)

    def solve(self, size: float | None, *, relaxed: bool) -> MasterSolution:
        side, scale = self._side, self._scale(size)
        self._objective.set_value(self._unscaled / scale.unit + 0 * self._block.one)
        for variable, domain in self._domains:
            variable.domain = pyo.Reals if relaxed else domain
        bound, is_solved = self._supervisor.on_callers_thread(
            lambda: self._solver.solve(
                self._model, self._clock.remaining, is_linear=side.is_linear, is_bounded=side.floor > -math.inf
            )
        )
        bound = scale.bound(bound)
        if not is_solved:
            return MasterSolution(bound)
        # A variable that is in no row is not sent to the solver.
        values = np.array([0.0 if one.stale and not one.fixed else one.value or 0.0 for one in self._columns])
        point, directions = np.split(values, [len(self._variables)])
        return MasterSolution(bound, np.clip(point, side.lower, side.upper), directions)

    def _scale(self, size: float | None) -> ObjectiveScale:
        side = self._side
        costs = np.abs(side.cost[side.cost != 0]) if side.cost.any() else np.ones(1)
        return ObjectiveScale.of(size or costs.max(), NAMED_LINEAR if side.is_linear else NAMED_NONLINEAR)
