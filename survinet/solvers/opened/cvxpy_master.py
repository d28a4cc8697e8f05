"""The cut loop's model in CVXPY."""

import math
from typing import Any

import cvxpy as cp

from survinet.models.capacity.cvxpy_model import CvxpyRules
from survinet.solvers.clock import Clock
from survinet.solvers.cuts import Cuts
from survinet.solvers.cvx import lower_bound, minimize
from survinet.solvers.opened.cut_loop import Outcome

_LINEAR_TOTAL = 1e3
_ERROR = 1e-7


class CvxpyMaster:
    can_relax = False

    def __init__(self, rules: CvxpyRules, clock: Clock) -> None:
        self._rules, self._clock = rules, clock
        self._cuts: list[Any] = []

    def add(self, cuts: Cuts) -> None:
        if len(cuts):
            self._cuts.append(cuts.matrix(self._rules.vector.size) @ self._rules.vector >= cuts.least)

    def solve(self, size: float | None, *, relaxed: bool) -> Outcome:
        rules = self._rules
        total = _LINEAR_TOTAL if rules.is_linear else 1.0
        unit = (size or rules.usual_size) / total
        model = cp.Problem(cp.Minimize(rules.objective / unit), [*rules.constraints, *rules.limits, *self._cuts])
        if not minimize(model, self._clock, linear=rules.is_linear):
            return Outcome(math.inf)
        bound = lower_bound(model)
        # A bound is worth only as much as its scale, which is not known in the first round.
        bound = (bound - _ERROR * max(total, abs(bound))) * unit if size or not model.value else -math.inf
        return Outcome(bound, rules.vector.value)
