"""Read a user's Pyomo model, and check points by it."""

import math
from itertools import compress

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.fbbt.fbbt import compute_bounds_on_expr
from pyomo.core.base.component import ActiveComponent
from pyomo.repn import generate_standard_repn
from scipy import sparse

from survinet.errors import InputError
from survinet.graph.arrays import Floats, Ints, ints
from survinet.models.libraries import PyomoModel, PyomoPart
from survinet.models.tolerances import ROUNDING, SIDE_CONSTRAINT
from survinet.models.user_models.side_constraints import Breach, LinearForm, SideConstraints
from survinet.models.user_models.skeleton import origin_of, path_of

_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


class PyomoConstraints(SideConstraints):
    """The linear part of the constraints is ``least`` ≤ ``matrix`` · point ≤ ``most``, and that of the objective
    ``cost`` · point + ``offset``. Only a model that is not linear has its variables set when a point is checked.
    """

    language = "pyomo"

    def __init__(self, model: PyomoModel) -> None:
        origin = origin_of(model)
        _refuse_strange_parts(model)
        self.model, self.problem, self._given = model, origin.problem, origin.given
        self.variables = list(origin.formulation.decisions(model))
        self.decisions = len(self.variables)
        self._places = {id(variable): place for place, variable in enumerate(self.variables)}

        self.objective = _objective(model)
        self._constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        bodies = [*(constraint.body for constraint in self._constraints), self.objective.expr]
        forms = [generate_standard_repn(body, quadratic=False) for body in bodies]
        columns = [self._positions(form.linear_vars) for form in forms]
        self._curved = {
            row: (form.nonlinear_expr, self._positions(form.nonlinear_vars))
            for row, form in enumerate(forms)
            if form.nonlinear_expr is not None
        }
        starts, size = np.cumsum([0, *map(len, columns)]), len(self.variables)
        weights = np.array([weight for form in forms for weight in form.linear_coefs], dtype=np.float64)
        self._rows = sparse.csr_array((weights, np.hstack(columns), starts), (len(forms), size))
        self._constants = np.array([form.constant for form in forms], dtype=np.float64)
        self._refuse_non_numbers()
        self._sides = _limits([(constraint.lb, constraint.ub) for constraint in self._constraints])
        self.least, self.most = self._sides - self._constants[:-1]
        self.matrix, self.cost, self.offset = self._rows[:-1], self._rows[[-1]].toarray()[0], self._constants[-1]
        self._users = np.array([self._is_users(constraint) for constraint in self._constraints], dtype=bool)
        self._own = [place for place in range(self.decisions, size) if self._is_users(self.variables[place])]
        self._initial = np.array([self.variables[place].value for place in self._own], dtype=np.float64)
        self.names = list(
            dict.fromkeys(one.parent_component().name for one in compress(self._constraints, self._users))
        )

        self.lower, self.upper = _limits([_range(variable) for variable in self.variables])
        self.integer = np.array([variable.is_integer() for variable in self.variables])
        self.in_objective = self._variables_of(len(self._constraints))
        self.is_linear = not self._curved
        if self.is_linear:
            self.linear_form = LinearForm(self.cost, self.offset, self.matrix, self.least, self.most)
        is_straight = len(self._constraints) not in self._curved
        terms = np.append(self.cost, self.offset)
        self.is_integral = is_straight and bool(
            self.integer[self.in_objective].all() and (terms == np.round(terms)).all()
        )
        self.floor = self._linear_floor() if is_straight else _lowest(self.objective.expr)

    def breach(self, point: Floats) -> Breach | None:
        slack = np.where(self.integer, 0.0, SIDE_CONSTRAINT * np.maximum(np.abs(np.nan_to_num(point)), 1.0))
        is_split = self.integer & (point % 1 > 0)
        for place in np.flatnonzero((point < self.lower - slack) | (point > self.upper + slack) | is_split)[:1]:
            return Breach(f"the bounds of {self.variables[place].name}", ints([place]))
        values = (self._rows @ point + self._constants + self._curves(point))[:-1]
        allowed = abs(self.matrix) @ (slack + ROUNDING * np.abs(point)) + ROUNDING * np.abs(self._constants[:-1])
        for row in self._curved.keys() - {len(values)}:
            allowed[row] += SIDE_CONSTRAINT * max(1.0, abs(values[row]))
        holds = (values >= self._sides[0] - allowed) & (values <= self._sides[1] + allowed)
        for row in np.flatnonzero(~holds & (self._users | ~np.isnan(values)))[:1]:
            return Breach(f"the constraint {self._constraints[row].name}", self._variables_of(row))
        return None

    def value(self, point: Floats) -> float:
        linear = np.flatnonzero(self.cost)
        return math.fsum([*(self.cost[linear] * point[linear]), self.offset, self._curves(point)[-1]])

    def load(self, point: Floats) -> None:
        for variable, value in zip(self.variables, point.tolist(), strict=True):
            if not variable.fixed:
                variable.set_value(None if math.isnan(value) else value, skip_validation=True)

    def guess(self, decisions: Floats) -> Floats:
        point = np.append(decisions, np.full(len(self.variables) - self.decisions, np.nan))
        point[self._own] = self._initial
        return point

    def own_values(self, point: Floats) -> dict[str, float]:
        return {self.variables[place].name: float(point[place]) for place in self._own}

    def charges(self, prices: Floats | None) -> bool:
        if prices is None or len(self._constraints) in self._curved or self.cost[self.decisions :].any():
            return False
        fixed = np.array([variable.fixed for variable in self.variables[: self.decisions]])
        folded = math.fsum(prices[fixed] * self.lower[: self.decisions][fixed])
        return np.array_equal(self.cost[: self.decisions], np.where(fixed, 0.0, prices)) and self.offset == folded

    def _positions(self, variables: PyomoPart) -> Ints:
        for variable in variables:
            if id(variable) not in self._places:
                self._places[id(variable)] = len(self.variables)
                self.variables.append(variable)
        return ints([self._places[id(variable)] for variable in variables])

    def _variables_of(self, row: int) -> Ints:
        linear = self._rows.indices[self._rows.indptr[row] : self._rows.indptr[row + 1]]
        return ints(np.union1d(linear, self._curved[row][1]) if row in self._curved else linear)

    def _is_users(self, part: PyomoPart) -> bool:
        return path_of(part, self.model) not in self._given

    def _curves(self, point: Floats) -> Floats:
        """What is not linear in each constraint, and in the objective."""
        values = np.zeros(len(self._constants))
        if self._curved:
            self.load(point)
        for row, (expression, variables) in self._curved.items():
            try:
                values[row] = math.nan if np.isnan(point[variables]).any() else expression()
            except (ArithmeticError, TypeError, ValueError):  # the point lies outside the function's domain
                values[row] = math.nan
        return values

    def _linear_floor(self) -> float:
        used = np.flatnonzero(self.cost)
        ends = np.where(self.cost[used] > 0, self.lower[used], self.upper[used])
        return math.fsum([*(self.cost[used] * ends), self.offset])

    def _refuse_non_numbers(self) -> None:
        for row in np.flatnonzero(~np.isfinite(abs(self._rows).sum(axis=1) + self._constants))[:1]:
            name = [*self._constraints, self.objective][row].name
            raise InputError(f"model: {name} has a number that is NaN or infinite; correct it, or leave its term out.")


def _range(variable: PyomoPart) -> tuple[float | None, float | None]:
    low, high = variable.bounds
    if not variable.fixed:
        return low, high
    if variable.value is None:
        raise InputError(f"model: {variable.name} is fixed but has no value; give one, as in fix(1).")
    return max(variable.value, -math.inf if low is None else low), min(
        variable.value, math.inf if high is None else high
    )


def _limits(pairs: list[tuple[float | None, float | None]]) -> Floats:
    limits = np.array(pairs, dtype=np.float64).reshape(-1, 2)
    return np.where(np.isnan(limits), (-np.inf, np.inf), limits).T.copy()


def _lowest(expression: PyomoPart) -> float:
    low = compute_bounds_on_expr(expression)[0]
    return -math.inf if low is None else float(low)


def _objective(model: PyomoModel) -> PyomoPart:
    active = list(model.component_data_objects(pyo.Objective, active=True))
    if len(active) != 1:
        raise InputError(f"model: {len(active)} objectives are active; deactivate all but one, or set model.objective.")
    if not active[0].is_minimizing():
        raise InputError(f"model: {active[0].name} is maximized, but bounds are lower bounds; minimize its negative.")
    return active[0]


def _refuse_strange_parts(model: PyomoModel) -> None:
    for part in model.component_objects(active=True):
        if isinstance(part, ActiveComponent) and part.ctype not in _UNDERSTOOD:
            raise InputError(
                f"model: {part.name} is a {part.ctype.__name__}, which can't be checked; turn it into constraints "
                "first, as Pyomo's transformations gdp.bigm and core.logical_to_linear do."
            )
