"""The part of a Pyomo expression that is not linear."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from pyomo.core.expr.visitor import identify_variables, replace_expressions
from pyomo.repn import generate_standard_repn

from survinet.graph.arrays import Floats, Ints
from survinet.models.libraries import PyomoPart
from survinet.models.scaling.units import is_moderate
from survinet.models.tolerances import ROUNDING

_PROBES = (0.0, 0.37, 1.0)  # shares of the variables' sizes at which an expression is looked at


class Squares(NamedTuple):
    """Σ weights · (point[places] − centres)² + constant, with positive weights."""

    places: Ints
    weights: Floats
    centres: Floats
    constant: float


class NonlinearPart:
    """``places`` are those of its ``variables`` in a point. Evaluating it leaves their values as they were."""

    def __init__(self, expression: PyomoPart, variables: Sequence[PyomoPart], places: Ints) -> None:
        self._expression, self._variables, self.places = expression, variables, places
        self._is_quadratic = expression.polynomial_degree() == 2

    def value(self, point: Floats) -> float:
        """NaN outside its domain."""
        return self._at(point[self.places])

    def variation(self, point: Floats, slack: Floats) -> float:
        """How much it changes, at most, when each variable in turn moves by its slack."""
        here, slack = point[self.places], slack[self.places]
        value = self._at(here)
        total = ROUNDING * abs(value)
        for step in np.diag(slack)[slack > 0]:
            total += float(np.nan_to_num([abs(self._at(here + way * step) - value) for way in (1, -1)]).min())
        return total

    def size(self, sizes: Floats) -> float:
        values = np.abs([self._at(share * sizes[self.places]) for share in _PROBES])
        return float(values[np.isfinite(values)].max(initial=0.0))

    def as_squares(self) -> Squares | None:
        if not self._is_quadratic:
            return None
        form = generate_standard_repn(self._expression)
        weights = {
            id(a): weight
            for (a, b), weight in zip(form.quadratic_vars, form.quadratic_coefs, strict=True)
            if a is b and weight > 0
        }
        slopes = dict(zip(map(id, form.linear_vars), form.linear_coefs, strict=True))
        if len(weights) < len(form.quadratic_vars) or weights.keys() != set(map(id, self._variables)):
            return None
        weight, slope = np.array(
            [(weights[id(one)], slopes.get(id(one), 0.0)) for one in self._variables], dtype=float
        ).T
        centres = -slope / weight / 2
        return Squares(self.places, weight, centres, self._at(centres))

    def can_be_scaled(self, sizes: Floats) -> bool:
        """A quadratic's factors can be multiplied out. Inside any other function, a solver sees the user's numbers."""
        return self._is_quadratic or all(map(is_moderate, (*sizes[self.places], self.size(sizes) or 1.0)))

    def scaled(self, scaled: Sequence[PyomoPart], sizes: Floats, unit: float) -> PyomoPart:
        """The expression in this unit, on variables that count in their sizes."""
        fixed = {id(one): one.value for one in identify_variables(self._expression) if one.fixed}
        pairs = zip(self._variables, self.places, strict=True)
        new = fixed | {id(variable): float(sizes[place]) * scaled[place] for variable, place in pairs}
        expression = replace_expressions(self._expression, new) / unit
        return generate_standard_repn(expression).to_expression() if self._is_quadratic else expression

    def _at(self, values: Floats) -> float:
        if np.isnan(values).any():
            return math.nan
        before = [variable.value for variable in self._variables]
        try:
            self._set(values.tolist())
            return float(self._expression())
        except (ArithmeticError, TypeError, ValueError):
            return math.nan
        finally:
            self._set(before)

    def _set(self, values: Sequence[float | None]) -> None:
        for variable, value in zip(self._variables, values, strict=True):
            variable.set_value(value, skip_validation=True)
