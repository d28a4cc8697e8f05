"""Mixed-integer rounding (MIR) of rows a · v ≥ b in which nothing is negative.

Divide the row by some c, and let r be the fraction of b / c. An integer variable then gets the coefficient
⌊a / c⌋ + min(1, frac(a / c) / r), a continuous one a / (c r), and the right side is ⌈b / c⌉. The divisors tried are the
row's own coefficients, which for a cut are the modules' sizes (Raack, Koster, Orlowski and Wessäly, "On Cut-Based
Inequalities for Capacitated Network Design Polyhedra"). No integer variable needs a coefficient above the right side.
And a link that is opened for a setup cost gives either nothing, or at most all of the right side.
"""

import math
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Floats2D, Ints, zeros
from survinet.graph.jit import kernel, routine
from survinet.models.tolerances import INTEGRALITY, VIOLATION
from survinet.solvers.backends.cuts import Cuts

_PASSES = 2
_MOST_DIVISORS = 8
_LARGEST_QUOTIENT, _LARGEST_RHS = 1e7, 1e12
_STEEPEST = 1e4  # a coefficient, in right sides
_SMALLEST_DIVISOR, _SMALLEST_COEFFICIENT = 1e-3, 1e-6
"""In the largest coefficient. Solvers drop what is far smaller, which would make a row false. A higher one is true."""
_SAFETY = 1e-12


class Point(NamedTuple):
    """Variables with their ``values``. One unit of each adds ``size`` to its ``link``.

    A link's variables stand together. ``opens`` is the place of its binary, which follows with size 0, or -1.
    """

    link: Ints
    size: Floats
    integer: Flags
    opens: Ints
    values: Floats

    def support(self) -> "Point":
        """On the variables that are not 0, and the binaries."""
        kept = (self.values > INTEGRALITY) | (self.size == 0)
        opens = np.where(self.opens >= 0, (np.cumsum(kept) - 1)[self.opens], -1)
        return Point(self.link[kept], self.size[kept], self.integer[kept], opens, self.values[kept])


class DenseRows(NamedTuple):
    matrix: Floats2D
    rhs: Floats

    @classmethod
    def blank(cls, count: int, point: Point) -> "DenseRows":
        return cls(np.zeros((count, len(point.values))), np.zeros(count))

    @classmethod
    def joined(cls, parts: "list[DenseRows]") -> "DenseRows":
        return cls(np.vstack([part.matrix for part in parts]), np.hstack([part.rhs for part in parts]))

    def take(self, rows: Ints | Flags) -> "DenseRows":
        return DenseRows(self.matrix[rows], self.rhs[rows])

    def sparse(self) -> Cuts:
        return Cuts.of(self.rhs, self.matrix)

    def violation(self, values: Floats) -> Floats:
        return self.rhs - np.einsum("ij,j->i", self.matrix, values)  # the threads of BLAS would crowd out the searches


class Scratch(NamedTuple):
    """Room for the variables of a row that are not 0, and for the divisors that were tried."""

    active: Ints
    divisors: Floats

    @classmethod
    def of(cls, point: Point) -> "Scratch":
        return cls(zeros(len(point.values)), np.zeros(_MOST_DIVISORS))


def rounded(rows: DenseRows, point: Point) -> DenseRows:
    """Each row, scaled, and rounded by the divisors that cut the point off most deeply.

    >>> from survinet.graph.arrays import ints
    >>> point = Point(ints([0]), np.array([4.0]), np.array([True]), ints([-1]), np.array([2.25]))
    >>> rounded(DenseRows(np.array([[4.0]]), np.array([9.0])), point)
    DenseRows(matrix=array([[1.]]), rhs=array([3.]))
    """
    rows = DenseRows(np.array(rows.matrix, order="C"), rows.rhs.copy())
    _round_all(rows, point, Scratch.of(point))
    return rows


@kernel
def _round_all(rows: DenseRows, point: Point, scratch: Scratch) -> None:
    for row in range(len(rows.rhs)):
        rows.rhs[row] = round_row(rows.matrix[row], rows.rhs[row], point, scratch)


@routine
def rounding_of(quotient: float) -> tuple[float, float]:
    """The right side and the fraction r. Where rounding is not safe, r is 0 and the row stays as it is."""
    fraction = quotient - math.floor(quotient)
    if quotient > _LARGEST_QUOTIENT or fraction < VIOLATION:
        return quotient, 0.0
    return math.floor(quotient) + 1.0, fraction * (1 - _SAFETY * quotient / fraction)


@routine
def coefficient(quotient: float, rhs: float, fraction: float, integer: bool) -> float:
    if not integer:
        return quotient / fraction if fraction else quotient
    if fraction and quotient < rhs:
        quotient = math.floor(quotient) + min(1.0, (quotient - math.floor(quotient)) / fraction)
    return min(quotient, rhs)


@routine
def depth(row: Floats, rhs: float, point: Point) -> float:
    """The violation over the row's length, in the variables that are not 0."""
    square = _SAFETY
    for column in range(len(row)):
        if point.values[column] > INTEGRALITY:
            rhs, square = rhs - row[column] * point.values[column], square + row[column] ** 2
    return rhs / math.sqrt(square)


@routine
def _depth_after(row: Floats, rhs: float, divisor: float, point: Point, active: Ints) -> float:
    rhs, fraction = rounding_of(rhs / divisor)
    violation, square = rhs, _SAFETY
    for column in active:
        value = coefficient(row[column] / divisor, rhs, fraction, point.integer[column])
        violation, square = violation - value * point.values[column], square + value**2
    return violation / math.sqrt(square)


@routine
def round_row(row: Floats, rhs: float, point: Point, scratch: Scratch) -> float:
    """In place. Returns the new right side, which is 0 for a row that asks nothing, or that no solver could take."""
    count, largest = 0, 0.0
    for column in range(len(row)):
        largest = max(largest, row[column])
        if row[column] > 0 and point.values[column] > INTEGRALITY:
            scratch.active[count], count = column, count + 1
    if rhs <= 0:
        return 0.0
    usual = min(rhs, largest) if largest else rhs
    active, best, deepest = scratch.active[:count], usual, -np.inf
    for step in range(_PASSES):
        tried, before = 0, deepest
        for column in active:
            divisor, is_new = min(row[column], rhs), point.integer[column] and tried < _MOST_DIVISORS
            is_new = is_new and divisor >= _SMALLEST_DIVISOR * usual
            for other in scratch.divisors[:tried]:
                is_new = is_new and other != divisor
            if is_new:
                scratch.divisors[tried], tried = divisor, tried + 1
                reached = _depth_after(row, rhs, divisor, point, active)
                if reached > deepest + INTEGRALITY:
                    best, deepest = divisor, reached
        if step and deepest == before:
            break
        is_lost = deepest <= VIOLATION < depth(row, rhs, point)  # no rounding cuts the point off, but the row does
        rhs, fraction = (rhs / best, 0.0) if is_lost else rounding_of(rhs / best)
        usual = min(rhs, usual / best)
        for column in range(len(row)):
            if row[column] > 0:
                value = coefficient(row[column] / best, rhs, fraction, point.integer[column])
                row[column] = max(value, _SMALLEST_COEFFICIENT * usual)
    _prefer_binaries(row, rhs, point)
    for column in range(len(row)):
        if row[column] > _STEEPEST * rhs:
            return 0.0
    return rhs if rhs < _LARGEST_RHS else 0.0


@routine
def _prefer_binaries(row: Floats, rhs: float, point: Point) -> None:
    for link in range(len(point.opens)):
        binary = first = point.opens[link]
        if binary >= 0:
            term = row[binary] * point.values[binary]
            while first and point.link[first - 1] == link:
                first -= 1
                term += row[first] * point.values[first]
            if rhs * point.values[binary] < term or (first < binary and row[first] > _STEEPEST * rhs):
                for column in range(first, binary):
                    row[column] = 0.0
                row[binary] = rhs
