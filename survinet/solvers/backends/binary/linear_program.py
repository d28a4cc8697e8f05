"""The LP of one node after another, on variables from 0 to 1."""

from typing import NamedTuple

import numpy as np

from survinet.errors import SolverError
from survinet.graph.arrays import Floats, Floats2D, Ints, Matrix, Ragged, indices, zeros
from survinet.models.tolerances import INTEGRALITY
from survinet.solvers.backends.binary import simplex
from survinet.solvers.backends.binary.basis import Basis, Pivot, Program, invert, refresh
from survinet.solvers.backends.binary.vectors import add_product, transpose
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.runtime.clock import Clock

_PERTURBATION = 1e-5
"""Costs are lowered at random by up to this much, which keeps a bound true. Ties would stall the simplex method."""
_PAST_LIMIT = 1e-9  # the share by which pivots go on, so that the bound passes the limit too
_WRONG_SIGN = 1e-3
_ITERATIONS, _MOST_INVERSIONS = 500, 100
_SPARE_SIZE = 64


class Start(NamedTuple):
    """A basis: the rows that are tight, and as many columns."""

    rows: Ints
    columns: Ints


class LinearProgram:
    """After a solve, every point within ``lower`` and ``upper`` that meets the ``rows`` costs ``bound`` or more.

    It costs ``reduced`` more for each variable that it moves from the limit which that favours. The limits may be
    narrowed in place, where that does not move a nonbasic variable.
    """

    def __init__(self, cost: Floats, rng: np.random.Generator) -> None:
        self._width, self._room = len(cost), 0
        self._cost = cost - _PERTURBATION * rng.uniform(0.1, 1.0, len(cost))
        self.bound, self.reduced = -np.inf, np.zeros(len(cost))

    @property
    def values(self) -> Floats:
        return np.clip(self._basis.value[: self._width], self.lower, self.upper)

    @property
    def slacks(self) -> Floats:
        return self._basis.value[self._width :]

    @property
    def lower(self) -> Floats:
        return self._program.lower[: self._width]

    @property
    def upper(self) -> Floats:
        return self._program.upper[: self._width]

    @property
    def start(self) -> Start:
        size = self._basis.size[0]
        return Start(self._basis.tight[:size].copy(), self._basis.basic[:size].copy())

    def load(self, rows: Cuts, lower: Floats, upper: Floats, start: Start) -> None:
        """A start whose duals are not feasible is dropped."""
        if len(start.rows) + _SPARE_SIZE > self._room:
            self._room = len(start.rows) + 2 * _SPARE_SIZE
            self._inverse, self._spare_inverse = np.zeros((2, self._room, self._room))
        self._set_rows(rows, lower, upper)
        self._basis = self._empty_basis(self._inverse)
        order = np.argsort(rows.columns.sizes[start.rows], kind="stable")  # short rows first keep the inverse sparse
        invert(self._program, self._basis, self._pivot, start.rows[order], start.columns)
        refresh(self._program, self._basis, self._pivot)
        if self._basis.reduced[self._width :].min(initial=0.0) < -_WRONG_SIGN:
            self.load(rows, lower, upper, Start(zeros(0), zeros(0)))

    def change_rows(self, kept: Ints, new: Cuts) -> None:
        """``kept`` are in order, and include the tight rows."""
        old, size = self._basis, self._basis.size[0]
        rows = self.rows if len(kept) == len(self.rows) else self.rows.take(kept)
        self._set_rows(rows.followed_by(new), self.lower, self.upper)
        self._basis = basis = self._empty_basis(self._inverse)._replace(basic=old.basic, size=old.size)
        basis.tight[:size] = np.searchsorted(kept, old.tight[:size])
        variables = np.concatenate((indices(self._width), self._width + kept))
        for array, before in ((basis.place, old.place), (basis.value, old.value), (basis.weight, old.weight)):
            array[: len(variables)] = before[variables]
        refresh(self._program, basis, self._pivot)

    def solve(self, limit: float, clock: Clock) -> bool:
        """Whether there is a solution whose bound is below the limit, which must be finite."""
        for attempt in range(1, _MOST_INVERSIONS):
            clock.checkpoint()
            end = _past(limit, attempt**4)
            is_optimal, self.bound = simplex.solve(
                self._program, self._basis, self._pivot, end, _ITERATIONS, self.reduced
            )
            if self.bound >= limit:
                return False
            if is_optimal and np.all(np.abs(slacks_at(self.rows, self._basis.value) - self.slacks) < INTEGRALITY):
                return True
            self.load(self.rows, self.lower, self.upper, self.start)
        raise SolverError("the simplex method has lost its accuracy")

    def probe(self, columns: Ints, limit: float, iterations: int) -> Floats2D:
        """The bounds with each of these fractional columns at 0, and at 1."""
        spare, bounds = self._empty_basis(self._spare_inverse), np.zeros((len(columns), 2))
        simplex.probe(self._program, self._basis, self._pivot, _past(limit), iterations, columns, spare, bounds)
        return np.fmax(bounds, self.bound)

    def _set_rows(self, rows: Cuts, lower: Floats, upper: Floats) -> None:
        count, entries, total = len(rows), len(rows.values), self._width + len(rows)
        matrix, sizes = Matrix(rows.columns, rows.values), np.abs(rows.rhs)
        columns = Matrix(Ragged(zeros(self._width + 1), zeros(entries)), np.zeros(entries))
        transpose(matrix, columns, sizes)
        limits = np.concatenate((lower, np.zeros(count))), np.concatenate((upper, np.full(count, np.inf)))
        self.rows, self._program = rows, Program(matrix, columns, rows.rhs, sizes, self._cost, *limits)
        row, column, overlap = np.zeros((3, total))
        on_tight, on_basic, factors = np.zeros((3, self._room))
        self._pivot = Pivot(row, column, overlap, on_tight, on_basic, factors, zeros(total))

    def _empty_basis(self, inverse: Floats2D) -> Basis:
        total, room = self._width + len(self.rows), self._room
        value, reduced, weight = np.zeros((3, total))
        return Basis(
            inverse, zeros(room), zeros(room), np.full(total, -1), value, reduced, weight, zeros(1), np.zeros(1)
        )


def slacks_at(rows: Cuts, values: Floats) -> Floats:
    slacks = -rows.rhs
    add_product(Matrix(rows.columns, rows.values), values, slacks)
    return slacks


def _past(limit: float, times: int = 1) -> float:
    return limit + times * _PAST_LIMIT * (1.0 + abs(limit))
