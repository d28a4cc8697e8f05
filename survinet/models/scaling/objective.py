"""The unit of an objective, and the bounds that come back from it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats
from survinet.models.scaling.units import unit_for
from survinet.models.tolerances import CONIC_MARGIN, LP_MARGIN, MILP_MARGIN, NAMED_SOLVER_MARGIN, Margin

_STALE = 32  # how far the objective may drift from its reference before a model is scaled anew
_LARGEST_OBJECTIVE, _SMALLEST_STEP = 2.0**27, 2.0**-7
_LARGEST_COST = 2.0**40


class Target(NamedTuple):
    """The size that a solver should see the optimum at, and the safety margin that goes with that."""

    size: float
    margin: Margin


BRANCH_AND_CUT = Target(2.0**20, MILP_MARGIN)
COMPACT_MILP = Target(2.0**17, MILP_MARGIN)
LINEAR_PROGRAM = Target(2.0**10, LP_MARGIN)
CONIC_PROGRAM = Target(1.0, CONIC_MARGIN)
NAMED_LINEAR = Target(2.0**20, NAMED_SOLVER_MARGIN)
NAMED_NONLINEAR = Target(2.0**12, NAMED_SOLVER_MARGIN)


@dataclass(frozen=True)
class ObjectiveScale:
    """A solver counts the objective in ``unit``. ``reference`` is the size that the optimum was expected to have."""

    reference: float
    unit: float
    margin: Margin

    @classmethod
    def of(cls, reference: float, target: Target, *, step: float = 0.0) -> "ObjectiveScale":
        """With the ``step`` of an integral objective it may count more, so that one step stays above the tolerances."""
        size = min(max(reference / step * _SMALLEST_STEP if step else 0.0, target.size), _LARGEST_OBJECTIVE)
        return cls(reference, unit_for(reference, size), target.margin)

    def up(self, value: float) -> float:
        """From the user's units to the solver's."""
        return value / self.unit

    def down(self, value: float) -> float:
        """From the solver's units to the user's."""
        return value * self.unit

    def costs(self, costs: Floats, ceiling: Floats | float = math.inf) -> Floats:
        """The costs of variables that can't be negative, capped at ``ceiling`` times the reference.

        A lower cost keeps a bound true, and the cap keeps the model within what a solver can take.
        """
        return np.minimum(np.minimum(costs, ceiling * self.reference) / self.unit, _LARGEST_COST)

    def mixed_costs(self, costs: Floats, lower: Floats, integer: Flags, ceiling: float) -> Floats:
        """Of any variables. Only an integer one can be too expensive to matter: of others a little may be of use."""
        return np.where(lower >= 0, self.costs(costs, np.where(integer, ceiling, math.inf)), costs / self.unit)

    @property
    def safety_margin(self) -> float:
        """In the user's units, for an objective of about the reference."""
        return self.down(self.margin.absolute) + self.margin.relative * self.reference

    def bound(self, reported: float) -> float:
        """What a solver's bound proves, in the user's units."""
        if not math.isfinite(reported):
            return reported
        return self.down(reported - self.margin.absolute - self.margin.relative * abs(reported))

    def is_stale(self, size: float) -> bool:
        """Whether an objective of this size is so far from the reference that the model should be scaled anew."""
        return 0 < size < math.inf and not self.reference / _STALE <= size <= self.reference * _STALE

    def is_too_coarse(self, size: float) -> bool:
        """Whether an objective of this size is lost in the solver's tolerances."""
        return 0 < size < self.reference / _STALE
