"""The units of a linear model's variables and rows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Flags, Floats, Ints, SparseMatrix
from survinet.models.scaling.units import LARGEST_WEIGHT, ROW_SIZE, common_unit, unit_for, units_for
from survinet.models.tolerances import (
    COMMON_UNIT,
    LARGEST_INTEGER,
    ROUNDING,
)

_SMALLEST_TERM, _LARGEST_TERM = 2.0**-24, 2.0**30
"""A row with a continuous variable is sound where its terms lie between these shares of that variable's."""


class Variables(NamedTuple):
    """A model's variables in the user's units. A solver counts each in its ``size``, which is 1 for an integer one."""

    lower: Floats
    upper: Floats
    integer: Flags
    size: Floats

    @classmethod
    def unit_interval(cls, count: int) -> "Variables":
        return cls(np.zeros(count), np.ones(count), np.zeros(count, dtype=bool), np.ones(count))

    def followed_by(self, more: "Variables") -> "Variables":
        return Variables._make(np.hstack(both) for both in zip(self, more, strict=True))

    def scaled(self) -> "Variables":
        return Variables(self.lower / self.size, self.upper / self.size, self.integer, np.ones(len(self.size)))


class LinearRows(NamedTuple):
    """``lower`` ≤ ``matrix`` · x ≤ ``upper``. ``constant`` is the size of what was moved from each row to its sides."""

    matrix: SparseMatrix
    lower: Floats
    upper: Floats
    constant: Floats

    @classmethod
    def of(cls, matrix: SparseMatrix, lower: Floats, upper: Floats) -> "LinearRows":
        return cls(matrix, lower, upper, np.zeros(len(lower)))

    @classmethod
    def joined(cls, parts: Sequence["LinearRows"]) -> "LinearRows":
        from scipy import sparse

        matrices, *sides = zip(*parts, strict=True)
        return cls(sparse.vstack(matrices, format="csr"), *map(np.hstack, sides))

    def take(self, rows: Ints) -> "LinearRows":
        return LinearRows(self.matrix.tocsr()[rows], self.lower[rows], self.upper[rows], self.constant[rows])

    def is_integral(self, variables: Variables) -> Flags:
        """The rows of integers alone, whose sums are exact."""
        entries = self.matrix.tocoo()
        is_odd = (entries.data % 1 != 0) | ~variables.integer[entries.col]
        sides = np.nan_to_num([self.lower, self.upper, self.constant], posinf=0.0, neginf=0.0)
        return (np.bincount(entries.row, is_odd, len(self.lower)) == 0) & (sides % 1 == 0).all(axis=0)


def variable_sizes(rows: LinearRows, variables: Variables) -> Floats:
    """The sizes, with each NaN replaced by the size at which that variable weighs as much as the rest of its rows."""
    size, entries = variables.size.copy(), rows.matrix.tocoo()
    row, column, weight = (one[entries.data != 0] for one in (entries.row, entries.col, np.abs(entries.data)))
    sides = np.abs(np.nan_to_num([rows.lower, rows.upper], posinf=0.0, neginf=0.0)).max(axis=0, initial=0.0)
    reach = np.maximum(np.abs(variables.lower), np.abs(variables.upper))
    while np.isnan(size).any():
        terms = np.hstack((weight * size[column], sides))
        usual = _lower_medians(np.hstack((row, np.arange(len(sides)))), terms, len(sides))
        guess = np.fmin(_lower_medians(column, usual[row] / weight, len(size)), np.where(reach > 0, reach, np.inf))
        is_new = np.isnan(size) & np.isfinite(guess)
        size = np.where(is_new, units_for(guess), size) if is_new.any() else np.nan_to_num(size, nan=1.0)
    return size


def scaled_rows(rows: LinearRows, variables: Variables) -> LinearRows:
    """The rows on variables that count in their sizes. Every point that meets the given ones meets these.

    A row with a continuous variable is divided by a power of two. One of integer variables gets integer coefficients
    and sides where it can, so that no point misses it by a solver's tolerance.
    """
    from scipy import sparse

    matrix = sparse.csr_array(rows.matrix.multiply(variables.size))
    matrix.eliminate_zeros()
    continuous, largest = _largest(matrix, ~variables.integer), _largest(matrix, variables.integer)
    is_plain = (continuous == 0) & (largest <= LARGEST_WEIGHT) & rows.is_integral(variables)
    unit = np.where(is_plain, 1.0, units_for(continuous, ROW_SIZE))
    divided = LinearRows.of(sparse.diags_array(1 / unit, format="csr") @ matrix, rows.lower / unit, rows.upper / unit)
    parts, is_exact = [divided.take(np.flatnonzero(is_plain | (continuous > 0)))], rows.is_integral(variables)
    for row in np.flatnonzero(~is_plain & (continuous == 0)):
        own = slice(matrix.indptr[row], matrix.indptr[row + 1])
        columns, weights = matrix.indices[own], matrix.data[own]
        is_binary = bool((variables.lower[columns] >= 0).all() and (variables.upper[columns] <= 1).all())
        for sign, rhs in ((1.0, rows.lower[row]), (-1.0, -rows.upper[row])):
            if rhs > -np.inf:
                exact = is_exact[row] and np.abs(weights).sum() < LARGEST_INTEGER
                error = 0.0 if exact else ROUNDING * (abs(rhs) + rows.constant[row])
                new, rhs = _in_integers(sign * weights, rhs - error, is_binary=is_binary)
                one = sparse.csr_array((new, columns, [0, len(columns)]), (1, matrix.shape[1]))
                parts.append(LinearRows.of(one, np.array([rhs]), np.array([np.inf])))
    return LinearRows.joined(parts)


def first_unsound_row(rows: LinearRows, variables: Variables) -> int | None:
    """A row whose terms are so far apart that a solver would not see the smallest."""
    matrix = abs(rows.matrix.multiply(variables.size)).tocsr()
    matrix.eliminate_zeros()
    continuous = _largest(matrix, ~variables.integer)
    largest = np.maximum(continuous, _largest(matrix, variables.integer))
    inverse = matrix.copy()
    inverse.data = 1 / inverse.data
    has_general_integer = _largest(matrix, variables.integer & (variables.upper - variables.lower > 1)) > 0
    reference = np.where(continuous > 0, continuous, largest * has_general_integer)
    is_too_small = _largest(inverse, variables.size > 0) * reference * _SMALLEST_TERM > 1
    is_unsound = is_too_small | ((continuous > 0) & (largest > continuous * _LARGEST_TERM))
    return int(is_unsound.argmax()) if is_unsound.any() else None


def _in_integers(weights: Floats, rhs: float, *, is_binary: bool) -> tuple[Floats, float]:
    """A row weights · x ≥ rhs on integer variables, exactly where the weights have a common unit.

    Otherwise a row of binaries is rounded outwards (Chvátal), after weights that decide it by themselves are cut down
    to size. Then only points that nearly meet it are let through, and the check sends those back.
    """
    unit = common_unit(weights)
    if unit is None and is_binary:
        weights, rhs = _tightened(weights, rhs)
        unit = common_unit(weights)
    if unit is not None:
        return np.round(weights / unit), float(np.clip(np.ceil(rhs / unit - COMMON_UNIT * len(weights)), -1e15, 1e15))
    unit = unit_for(float(np.abs(weights).max()), LARGEST_WEIGHT / 2)
    return (np.ceil(weights / unit), math.ceil(rhs / unit)) if is_binary else (weights / unit, rhs / unit)


def _tightened(weights: Floats, rhs: float) -> tuple[Floats, float]:
    """An equivalent row of binaries, in which no weight is far larger than what the others can make up."""
    lacking, spare = rhs - math.fsum(weights[weights < 0]), math.fsum(weights[weights > 0]) - rhs
    if lacking <= 0 or spare < 0:
        return 0 * weights, float(spare < 0)
    weights = np.minimum(weights, lacking)
    return np.maximum(weights, -(2 * spare or np.abs(weights).min())), rhs


def _largest(matrix: SparseMatrix, columns: Flags) -> Floats:
    """Each row's largest term on these columns."""
    entries, largest = matrix.tocoo(), np.zeros(matrix.shape[0])
    np.maximum.at(largest, entries.row, np.abs(entries.data) * columns[entries.col])
    return largest


def _lower_medians(owners: Ints, values: Floats, count: int) -> Floats:
    """Of each owner's positive values, or NaN where it has none."""
    owners, values = owners[values > 0], values[values > 0]
    sizes = np.bincount(owners, minlength=count)
    middle = np.cumsum(sizes) - sizes + (sizes - 1) // 2
    return np.where(sizes > 0, np.append(values[np.lexsort((values, owners))], np.nan)[middle], np.nan)
