"""A capacity problem in CVXPY, and what a search needs to know of it once the user has extended it."""

import math

import cvxpy as cp
import numpy as np

from survinet.errors import InputError
from survinet.graph.arrays import Floats, indices, ints
from survinet.models.capacity.formulations.flow import direct_model, purchases
from survinet.models.capacity.problem import CapacityProblem
from survinet.models.libraries import CvxpyConstraint, CvxpyExpression
from survinet.models.scaling import unit_for
from survinet.models.tolerances import SIDE_CONSTRAINT
from survinet.models.user_models.link_names import link_id
from survinet.models.user_models.recognition import UserModel
from survinet.models.user_models.side_constraints import Breach, SideConstraints


class CvxpyModel(UserModel):
    """Append to ``constraints``, or replace ``objective``, which is minimized. Then pass the model to :func:`solve`.

    ``added`` is a vector in the order of the problem's ``link_ids``, and ``model[link]`` is its entry for a link's id
    or two ends. ``modules`` counts each module on offer, link by link, where capacity comes in modules.

    >>> import survinet as sn
    >>> model = sn.CapacityProblem(sn.read("example:net68"), {(1, 6): 3}, directed=True, faults="none").to_cvxpy()
    >>> model.constraints.append(model[1, 3] <= 1)
    >>> round(sn.solve(model).objective, 6)
    37.0
    """

    def __init__(self, problem: CapacityProblem, *, complete: bool) -> None:
        self.problem = problem
        self._unit = unit_for(float(problem.demands.amount.sum()) / len(problem.links))
        core = (direct_model if complete else purchases)(problem, self._unit, problem.upper)
        self._in_units, self._given, self._objective = core.added, list(core.constraints), core.objective
        self.added: CvxpyExpression = self._unit * core.added
        self.modules: CvxpyExpression = core.counts
        self.objective: CvxpyExpression = core.objective
        self.constraints: list[CvxpyConstraint] = core.constraints

    def __getitem__(self, link: object) -> CvxpyExpression:
        links = self.problem.links
        return self.added[links.positions[link_id(links, link)]]

    def _side_constraints(self) -> "CvxpyConstraints":
        return CvxpyConstraints(self)


class CvxpyConstraints(SideConstraints):
    """``vector`` is the point as an expression. ``limits`` are any of the problem's constraints that were taken out."""

    language = "cvxpy"
    problem: CapacityProblem

    def __init__(self, model: CvxpyModel) -> None:
        self.problem, self._model = model.problem, model
        objective = model.objective.expr if isinstance(model.objective, cp.Minimize) else model.objective
        _refuse_misfits(objective, model.constraints)
        self.objective, self.constraints = objective, list(model.constraints)
        ours = {id(constraint) for constraint in model._given}
        self._users = {
            f"constraints[{place}]": one for place, one in enumerate(self.constraints) if id(one) not in ours
        }
        self.names = list(self._users)
        present = {id(constraint) for constraint in self.constraints}
        self.limits = [constraint for constraint in model._given if id(constraint) not in present]
        self.is_linear = cp.Problem(cp.Minimize(objective), self.constraints).is_qp() and objective.is_pwl()

        decided = [model._in_units, *([] if model.modules is None else [model.modules])]
        found = (variable for part in (objective, *self.constraints, *self.limits) for variable in part.variables())
        self._variables = list({id(one): one for one in (*decided, *found)}.values())
        given = {id(variable) for constraint in model._given for variable in constraint.variables()}
        self._own = {id(one): one.value for one in self._variables if id(one) not in given}
        self._starts = np.cumsum([0, *(one.size for one in self._variables)])
        size, self.decisions = self._starts[-1], self._starts[len(decided)]
        self._factor = np.where(indices(size) < model.added.size, model._unit, 1.0)
        self.vector = cp.multiply(self._factor, cp.hstack([cp.vec(one, order="F") for one in self._variables]))
        self.integer = np.hstack([np.full(one.size, _is_integral(one)) for one in self._variables])
        self.lower, self.upper = np.full(size, -np.inf), np.full(size, np.inf)
        self.lower[: model.added.size], self.upper[: model.added.size] = self.problem.links.lower, self.problem.upper
        self.in_objective = indices(size)
        self.floor = 0.0 if objective.is_nonneg() else -math.inf
        usual = abs(self.value(np.where(self.integer, 1.0, self._factor)))
        self.usual_size = usual if 0 < usual < math.inf else 1.0

    def breach(self, point: Floats) -> Breach | None:
        self.load(point)
        for name, constraint in self._users.items():
            sides = [part.value for part in constraint.args]
            if any(side is None for side in sides) or not (
                np.max(constraint.violation())
                <= SIDE_CONSTRAINT * max(self._model._unit, *(np.abs(one).max() for one in sides))
            ):
                return Breach(f"the constraint {name}", ints(self.in_objective))
        return None

    def value(self, point: Floats) -> float:
        self.load(point)
        with np.errstate(all="ignore"):
            value = self.objective.value
        return math.nan if value is None else np.asarray(value).item()

    def load(self, point: Floats) -> None:
        for variable, values in zip(self._variables, np.split(point / self._factor, self._starts[1:-1]), strict=True):
            variable.save_value(None if np.isnan(values).any() else values.reshape(variable.shape, order="F"))

    def guess(self, decisions: Floats) -> Floats:
        values = ((one.size, self._own.get(id(one))) for one in self._variables)
        point = np.hstack([np.full(size, np.nan) if one is None else np.ravel(one, order="F") for size, one in values])
        point[: self.decisions] = decisions
        return point

    def own_values(self, point: Floats) -> dict[str, float]:
        return {
            variable.name() + (f"[{entry}]" if variable.shape else ""): float(point[start + entry])
            for variable, start in zip(self._variables, self._starts, strict=False)
            if id(variable) in self._own
            for entry in range(variable.size)
        }

    def charges(self, prices: Floats | None) -> bool:
        return self.objective is self._model._objective


def _is_integral(variable: CvxpyExpression) -> bool:
    return variable.attributes["boolean"] is True or variable.attributes["integer"] is True


def _refuse_misfits(objective: CvxpyExpression, constraints: list[CvxpyConstraint]) -> None:
    if not (isinstance(objective, cp.Expression) and objective.is_scalar() and objective.is_convex()):
        raise InputError("model.objective: it must be one expression to minimize, convex by the DCP rules.")
    for place, constraint in enumerate(constraints):
        if not (isinstance(constraint, cp.Constraint) and constraint.is_dcp()):
            raise InputError(
                f"model.constraints[{place}]: it must be one constraint, convex by the DCP rules; "
                "for any other constraint, use problem.to_pyomo()."
            )
