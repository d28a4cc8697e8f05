"""The model that the cut loop solves: the user's, scaled, with the cuts so far."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.scaling.objective import ObjectiveScale, Target
from survinet.models.user_models.side_constraints import SideConstraints
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.runtime.clock import Clock


class MasterSolution(NamedTuple):
    """In the user's units. The bound has lost its safety margin, and is infinite where there is no solution.

    ``directions`` are those of the oracle's split decisions.
    """

    bound: float
    point: Floats | None = None
    directions: Floats = np.zeros(0)

    def repeats(self, other: "MasterSolution | None") -> bool:
        if other is None or self.point is None or other.point is None:
            return False
        return np.array_equal(self.point, other.point) and np.array_equal(self.directions, other.directions)


class Master(ABC):
    """The objective's size is not known beforehand, so the scale follows the solutions."""

    scale: ObjectiveScale
    _references: set[float]
    _least_size = 0.0
    can_relax = is_highs = False
    has_sharper_second = False
    """Whether the second opinion has a smaller safety margin, and so can close a gap that this one can't."""

    def __init__(self, side: SideConstraints, target: Target) -> None:
        self._side = side
        self._aim(target, side.usual_size)

    @abstractmethod
    def solve(self, lower: Floats, upper: Floats, clock: Clock, *, relaxed: bool) -> MasterSolution:
        """Within these bounds on the variables. When the clock stops, it returns the best so far if it can."""

    @abstractmethod
    def add(self, cuts: Cuts) -> None:
        """Their columns are the point's variables, and then the directions."""

    def second_opinion(self) -> "Master | None":
        """The same model, with the same cuts, on another solver or without presolve."""
        return None

    def rescale(self, point: Floats) -> bool:
        """Scale anew, if the objective at this point is far from what was expected. Returns whether it did."""
        size = self._side.size_at(point)
        size = size and max(size, self._least_size)
        if not self.scale.is_stale(size):
            return False
        self.scale = ObjectiveScale.of(size, self._target, step=float(self._side.is_integral))
        is_new = self.scale.unit not in self._references  # else the scale and the solution only chase each other
        self._references.add(self.scale.unit)
        return is_new

    def _aim(self, target: Target, size: float) -> None:
        self._target, self.scale = target, ObjectiveScale.of(size, target, step=float(self._side.is_integral))
        self._references = {self.scale.unit}

    def _bound(self, reported: float, point: Floats | None) -> float:
        """A solver's tolerances are relative to the scale, so a bound from far below that says nothing."""
        if point is not None and self.scale.is_too_coarse(self._side.size_at(point)):
            return -math.inf
        return self.scale.bound(reported)
