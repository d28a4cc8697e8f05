"""The cut loop's model on a solver that Pyomo knows. It is a copy, so the user's model gets no cuts."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name

from survinet.models.opened.pyomo_rules import PyomoRules
from survinet.solvers.cuts import Cuts
from survinet.solvers.named import NamedSolver
from survinet.solvers.opened.cut_loop import Outcome
from survinet.solvers.opened.job import Job

_LINEAR_TOTAL, _CURVED_TOTAL, _LARGEST_COST = 2.0**20, 2.0**12, 2.0**40
_ABSOLUTE_ERROR, _RELATIVE_ERROR = 1e-4, 1.5e-7
"""Taken off a solver's bound, in its own units. GLPK, for one, drops what is better by less than 1e-7 of the best."""


class PyomoMaster:
    can_relax = True

    def __init__(self, job: Job, rules: PyomoRules, solver: NamedSolver) -> None:
        self._clock, self._rules, self._solver = job.clock, rules, solver
        copies: dict[int, Any] = {}
        self._model = rules.model.clone(copies)
        self._variables = [copies[id(variable)] for variable in rules.variables]
        self._objective = copies[id(rules.objective)]
        self._unscaled = self._objective.expr
        self._domains = [(one, one.domain) for one in self._variables if one.is_integer()]
        for variable, _ in self._domains:
            variable.bounds = variable.bounds  # those that its domain implies must outlast a relaxation

        block = pyo.Block()
        self._model.add_component(unique_component_name(self._model, "cut_loop"), block)
        split = [self._variables[place] for place in job.oracle.split.tolist()]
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
        for row, least in enumerate(cuts.least.tolist()):
            terms = [values[entry] * self._columns[columns[entry]] for entry in range(start[row], start[row + 1])]
            self._block.cuts.add(pyo.quicksum(terms) >= least if terms else self._block.one >= 1 + least)

    def solve(self, size: float | None, *, relaxed: bool) -> Outcome:
        rules, factor = self._rules, self._factor(size)
        self._objective.set_value(factor * self._unscaled + 0 * self._block.one)
        for variable, domain in self._domains:
            variable.domain = pyo.Reals if relaxed else domain
        bound, is_solved = self._solver.solve(
            self._model, self._clock.remaining, is_linear=rules.is_linear, is_bounded=rules.floor > -math.inf
        )
        if math.isfinite(bound):
            bound = (bound - _ABSOLUTE_ERROR - _RELATIVE_ERROR * abs(bound)) / factor
        if not is_solved:
            return Outcome(bound)
        # A variable that is in no row is not sent to the solver.
        values = np.array([0.0 if one.stale and not one.fixed else one.value or 0.0 for one in self._columns])
        point, directions = np.split(values, [len(self._variables)])
        return Outcome(bound, np.clip(point, rules.lower, rules.upper), directions)

    def _factor(self, size: float | None) -> float:
        """A power of two that takes the objective to where the solver's absolute tolerances don't matter."""
        rules = self._rules
        costs = np.abs(rules.cost[rules.cost != 0]) if rules.cost.any() else np.ones(1)
        if rules.is_linear:
            factor = max(_LINEAR_TOTAL / (size or costs.max()), 1 / np.median(costs))
        else:
            factor = _CURVED_TOTAL / (size or costs.max())
        return 2.0 ** math.floor(math.log2(min(factor, _LARGEST_COST / costs.max())))
