"""The cut loop's master for a Pyomo model. It is built from the model's rows, so the user's model gets no cuts."""

import copy
from collections.abc import Callable

import numpy as np
from scipy import sparse

from survinet.graph.arrays import Floats, Ints, indices
from survinet.models.scaling.objective import BRANCH_AND_CUT, NAMED_LINEAR, NAMED_NONLINEAR, ObjectiveScale
from survinet.models.scaling.rows import LinearRows, Variables, scaled_rows
from survinet.models.user_models.pyomo_constraints import PyomoConstraints
from survinet.solvers.backends import highs
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.backends.program import Answer, Program
from survinet.solvers.runtime.clock import Clock
from survinet.solvers.user_models.master import Master, MasterSolution
from survinet.solvers.user_models.squares import OuterApproximation

Backend = Callable[[Program, ObjectiveScale, Clock], Answer]
"""Solves the linear part of the model, together with any other that it knows of."""

_COST_CEILING = 2.0**10  # times the objective's size, for an integer variable


class LinearMaster(Master):
    """Each of the ``split`` decisions is the sum of two more variables, its directions.

    The relaxation of a model that is not linear also leaves out the rows that are not, since on continuous variables
    those are harder than the model itself.
    """

    def __init__(self, side: PyomoConstraints, split: Ints, backend: Backend, second: Backend) -> None:
        super().__init__(side, NAMED_LINEAR if side.suits_linear_solvers else NAMED_NONLINEAR)
        self.has_sharper_second = side.suits_linear_solvers and side.is_integral
        self._backend, self._second, self._form = backend, second, side.form
        self.can_relax = side.suits_linear_solvers or (side.has_linear_objective and side.floor > -np.inf)
        self._squares = side.squares and OuterApproximation(side.squares, side.variables.size)
        self._least_size = self._squares.least_size if self._squares else 0.0
        count, directions = len(side.lower), 2 * len(split)
        self._variables = side.variables.followed_by(Variables.unit_interval(directions))
        width = count + directions
        rows = side.form.rows
        own = rows._replace(matrix=sparse.hstack((rows.matrix, sparse.csr_array((len(rows.lower), directions)))))
        places = np.hstack((indices(len(split)), indices(directions) // 2)), np.hstack((split, indices(width)[count:]))
        sums = sparse.csr_array((np.repeat([-1.0, 1.0], [len(split), directions]), places), (len(split), width))
        self._rows = [
            scaled_rows(own, self._variables),
            LinearRows.of(sums, np.zeros(len(split)), np.zeros(len(split))),
        ]

    def add(self, cuts: Cuts) -> None:
        if len(cuts):
            rows = LinearRows.of(cuts.matrix(len(self._variables.size)), cuts.rhs, np.full(len(cuts), np.inf))
            self._rows.append(scaled_rows(rows, self._variables))

    def second_opinion(self) -> Master:
        other = copy.copy(self)
        other._backend, other.has_sharper_second = self._second, False
        if self.has_sharper_second:
            other._aim(BRANCH_AND_CUT, self.scale.reference)
        return other

    def solve(self, lower: Floats, upper: Floats, clock: Clock, *, relaxed: bool) -> MasterSolution:
        variables, count = self._variables, len(lower)
        cost = np.append(self._form.cost, np.zeros(len(variables.size) - count)) * variables.size
        variables = variables._replace(
            lower=np.append(lower, variables.lower[count:]), upper=np.append(upper, variables.upper[count:])
        )
        cost = self.scale.mixed_costs(cost, variables.lower, variables.integer, _COST_CEILING)
        variables = variables._replace(integer=variables.integer & (not relaxed))
        program = Program(cost, variables.scaled(), LinearRows.joined(self._rows))

        def backend(program: Program) -> Answer:
            return self._backend(program, self.scale, clock)

        if self._squares is not None:
            bound, values = self._squares.solve(program, self.scale, clock, backend)
        else:
            bound, values = highs.solve(program, clock) if relaxed and not self._side.is_linear else backend(program)
        if values is None:
            return MasterSolution(self._bound(bound, None) + self._form.offset)
        point, directions = np.split(np.clip(values * variables.size, variables.lower, variables.upper), [count])
        return MasterSolution(self._bound(bound, point) + self._form.offset, point, directions)
