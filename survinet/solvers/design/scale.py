"""The units in which a solver sees costs."""

import math
from dataclasses import dataclass

import numpy as np

from survinet.graph.arrays import Floats
from survinet.solvers.design.incumbent import Incumbent

_USUAL_TOTAL, _LARGEST_TOTAL = 2.0**20, 2.0**27
_SMALLEST_STEP = 2.0**-7
_ABSOLUTE_ERROR, _RELATIVE_ERROR = 1e-3, 1e-12
_STALE = 32


@dataclass(frozen=True)
class Scale:
    """Solvers have absolute tolerances, so costs are scaled until the best design's is about a million.

    Where costs are whole it may be more, so that a difference of 1 stays well above those tolerances, unless a solver
    has failed on that. The factor is a power of two, which loses nothing.
    """

    reference: float
    exponent: int

    @classmethod
    def of(cls, incumbent: Incumbent, *, cautious: bool = False) -> "Scale":
        total = incumbent.cost / incumbent.step * _SMALLEST_STEP if incumbent.step and not cautious else 0.0
        total = min(max(total, _USUAL_TOTAL), _LARGEST_TOTAL)
        return cls(incumbent.cost, math.frexp(total)[1] - math.frexp(incumbent.cost)[1])

    def costs(self, costs: Floats) -> Floats:
        """Scaled costs. One that is too dear to matter is capped, which keeps a bound true and the model sane."""
        return np.ldexp(np.minimum(costs, 2.0 * self.reference), self.exponent)

    def up(self, value: float) -> float:
        return math.ldexp(value, self.exponent)

    def down(self, value: float) -> float:
        return math.ldexp(value, -self.exponent)

    @property
    def error(self) -> float:
        """An allowance, in the user's units, for the error in an objective that a solver reports."""
        return self.down(_ABSOLUTE_ERROR) + _RELATIVE_ERROR * self.reference

    def is_stale(self, incumbent: Incumbent) -> bool:
        """Whether the best design is now so much cheaper that the tolerances could hide a better one."""
        return incumbent.cost * _STALE < self.reference
