"""The cut loop's model in CVXPY."""

import math

import cvxpy as cp

from survinet.models.capacity.formulations.cvxpy_model import CvxpyConstraints
from survinet.models.libraries import CvxpyConstraint
from survinet.models.scaling import CONIC_PROGRAM, LINEAR_PROGRAM, ObjectiveScale
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.backends.cvxpy_solvers import lower_bound, minimize
from survinet.solvers.protocol import S
from survinet.solvers.user_models.context import ModelContext
from survinet.solvers.user_models.cut_loop import MasterSolution


class CvxpyMaster:
    can_relax = False

    def __init__(self, context: ModelContext[S]) -> None:
        assert isinstance(context.side, CvxpyConstraints)
        self._side, self._clock = context.side, context.run.clock
        self._cuts: list[CvxpyConstraint] = []

    def add(self, cuts: Cuts) -> None:
        if len(cuts):
            self._cuts.append(cuts.matrix(self._side.vector.size) @ self._side.vector >= cuts.rhs)

    def solve(self, size: float | None, *, relaxed: bool) -> MasterSolution:
        side = self._side
        scale = ObjectiveScale.of(size or side.usual_size, LINEAR_PROGRAM if side.is_linear else CONIC_PROGRAM)
        model = cp.Problem(cp.Minimize(side.objective / scale.unit), [*side.constraints, *side.limits, *self._cuts])
        if not minimize(model, self._clock, linear=side.is_linear):
            return MasterSolution(math.inf)
        # A bound is worth only as much as its scale, which is not known in the first round.
        bound = scale.bound(lower_bound(model)) if size or not model.value else -math.inf
        return MasterSolution(bound, side.vector.value)
