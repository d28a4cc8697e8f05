"""What a user's Pyomo model may hold. Anything that a solve could not honour is refused by its name."""

import math

import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.repn import generate_standard_repn

from survinet.errors import InputError
from survinet.models.libraries import PyomoModel, PyomoPart
from survinet.models.user_models.skeleton import active_rows, origin_of

_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


def refuse_strange_parts(model: PyomoModel) -> None:
    for part in model.component_objects(active=True):
        if isinstance(part, ActiveComponent) and part.ctype not in _UNDERSTOOD:
            raise InputError(
                f"model: {part.name} is a {part.ctype.__name__}, which can't be checked; turn it into constraints "
                "first, as Pyomo's transformations gdp.bigm and core.logical_to_linear do."
            )
    now = active_rows(model)
    for path in (path for path, count in origin_of(model).rows if now[path] < count):
        raise InputError(
            f"model: {'.'.join(path)} is part of the problem, and some of it was deactivated or deleted; "
            "a solution must still pass the problem's check, so state the problem without that part instead."
        )


def objective_of(model: PyomoModel) -> PyomoPart:
    active = list(model.component_data_objects(pyo.Objective, active=True))
    if len(active) != 1:
        raise InputError(f"model: {len(active)} objectives are active; deactivate all but one, or set model.objective.")
    if not active[0].is_minimizing():
        raise InputError(f"model: {active[0].name} is maximized, but bounds are lower bounds; minimize its negative.")
    return active[0]


def standard_form(part: PyomoPart, expression: PyomoPart) -> PyomoPart:
    """The linear terms, and the rest. Fixed variables and parameters count as their values."""
    try:
        return generate_standard_repn(expression, quadratic=False)
    except (ValueError, TypeError, ArithmeticError) as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(
            f"model: {part.name} can't be evaluated ({cause}); give each fixed variable and parameter in it a value."
        ) from None


def range_of(variable: PyomoPart) -> tuple[float, float, bool]:
    """Its bounds, and whether it is integer. Those of an integer variable are integers."""
    first, _, step = variable.domain.get_interval() or (None, None, None)
    is_integer = step == 1 and (first is None or float(first).is_integer())
    low, high = variable.bounds
    low, high = -math.inf if low is None else float(low), math.inf if high is None else float(high)
    if variable.fixed:
        if variable.value is None:
            raise InputError(f"model: {variable.name} is fixed but has no value; give one, as in fix(1).")
        low, high = max(low, variable.value), min(high, variable.value)
    elif step != 0 and not is_integer:
        raise InputError(
            f"model: the domain of {variable.name} has steps or gaps, which solvers ignore; "
            "write it as a multiple of an integer variable, or as a choice among binary ones."
        )
    if is_integer:
        low, high = (math.ceil(low) if math.isfinite(low) else low), (math.floor(high) if math.isfinite(high) else high)
    return low, high, is_integer
