"""The cut loop's master for a CVXPY model."""

import copy
import math

import cvxpy as cp
import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.libraries import CvxpyConstraint
from survinet.models.scaling.objective import COMPACT_MILP, CONIC_PROGRAM, LINEAR_PROGRAM
from survinet.models.scaling.rows import LinearRows, scaled_rows
from survinet.models.user_models.cvxpy_constraints import CvxpyConstraints
from survinet.models.user_models.side_constraints import SideConstraints
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.backends.cvxpy_solvers import is_mixed_integer, lower_bound, minimize
from survinet.solvers.runtime.clock import Clock
from survinet.solvers.user_models.master import Master, MasterSolution

_FINEST = 2.0**-30  # of its usual size; an objective that is not linear can't be scaled up without end


class CvxpyMaster(Master):
    def __init__(self, side: SideConstraints) -> None:
        assert isinstance(side, CvxpyConstraints)
        self._scaled, self._variables = side.scaled, side.variables
        self._has_integers = is_mixed_integer(cp.Problem(cp.Minimize(self._scaled.objective), self._scaled.constraints))
        linear = COMPACT_MILP if self._has_integers else LINEAR_PROGRAM
        super().__init__(side, linear if side.is_linear else CONIC_PROGRAM)
        self._least_size = 0.0 if side.is_linear else _FINEST * side.usual_size
        self._cuts: list[CvxpyConstraint] = []
        self._presolve, self.is_highs = True, side.is_linear

    def add(self, cuts: Cuts) -> None:
        if len(cuts):
            rows = LinearRows.of(cuts.matrix(len(self._variables.size)), cuts.rhs, np.full(len(cuts), np.inf))
            rows = scaled_rows(rows, self._variables)
            self._cuts.append(rows.matrix @ self._scaled.vector >= rows.lower)

    def second_opinion(self) -> Master | None:
        if not self._has_integers:
            return None
        other = copy.copy(self)
        other._presolve = other.is_highs = False
        return other

    def solve(self, lower: Floats, upper: Floats, clock: Clock, *, relaxed: bool) -> MasterSolution:
        scaled, size = self._scaled, self._variables.size
        low, high = np.flatnonzero(np.isfinite(lower)), np.flatnonzero(np.isfinite(upper))
        limits = [scaled.vector[low] >= (lower / size)[low]]
        limits += [scaled.vector[high] <= (upper / size)[high]] if len(high) else []
        model = cp.Problem(cp.Minimize(scaled.objective / self.scale.unit), [*scaled.constraints, *limits, *self._cuts])
        if not minimize(model, clock, linear=self.is_highs, presolve=self._presolve, duals=False):
            return MasterSolution(math.inf)
        point = np.clip(scaled.vector.value * size, lower, upper)
        return MasterSolution(self._bound(lower_bound(model), point), point)
