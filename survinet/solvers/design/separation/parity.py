"""Sums of rows that are even in nearly all fractional columns, by Gaussian elimination modulo 2.

The most fractional columns are cleared first, each with the shortest tight row (Koster, Zymolka and Kutschka,
"Algorithms to Separate {0, ½}-Chvátal–Gomory Cuts").
"""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from survinet.graph.arrays import Floats, Ints, Matrix, Ragged, indices, zeros
from survinet.graph.jit import kernel, routine
from survinet.models.tolerances import INTEGRALITY
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.separation.found_sets import first_sets, record, room_for

WORTHWHILE = 0.98
"""The highest weight of a sum whose cut is worth having."""
_MOST_SLACK = 0.8
_MOST_CELLS = 30_000_000
_DISORDER = 0.7  # columns are ranked by their distance from an integer, times a random factor from this to 1


class _System(NamedTuple):
    """A row has a bit for each fractional column, then one for each pivot row that was added to it, then its parity.

    ``weight`` is what each bit takes off the violation. ``length`` is an estimate of a row's entries.
    """

    bits: Annotated[NDArray[np.uint8], 2]
    weight: Floats
    slack: Floats
    length: Floats
    pivot_row: Ints
    own_bit: Ints
    best: Floats
    members: Ints


class _Measures(NamedTuple):
    """For each row. ``factor`` makes its numbers whole, and the rest is for the row times that."""

    factor: Floats
    slack: Floats
    parity: Ints
    signature: Ints


class Sums(NamedTuple):
    """Lists of rows. A sum's ``weight`` is the slack of its rows and of the bounds of its odd columns."""

    rows: Ragged
    weight: Floats


class Elimination:
    """``odd`` has the sums with an odd right side that it came upon. ``bit`` numbers the fractional columns."""

    def __init__(self, rows: Cuts, values: Floats, rng: np.random.Generator) -> None:
        matrix = Matrix(rows.columns, rows.values)
        distance, count = np.minimum(values, 1.0 - values), len(rows)
        columns = np.flatnonzero(distance > INTEGRALITY)
        columns = columns[np.argsort(-distance[columns] * rng.uniform(_DISORDER, 1.0, len(columns)))]
        self.bit, marks = np.full(len(values), -1), zeros(len(values))
        self.bit[columns], marks[columns] = indices(len(columns)), rng.integers(1, 2**62, len(columns))
        measures = _Measures(np.ones(count), np.zeros(count), zeros(count), zeros(count))
        _measure(matrix, rows.rhs, values, marks, measures)
        self.used = used = _distinct(measures, rows.columns.sizes)[: _MOST_CELLS // (2 * len(columns) + 1)]
        self._system = _System(
            bits=np.zeros((len(used), 2 * len(columns) + 1), dtype=np.uint8),
            weight=np.hstack((distance[columns], np.zeros(len(columns)))),
            slack=measures.slack[used],
            length=rows.columns.sizes[used] * rng.uniform(1.0, 1.5, len(used)),
            pivot_row=zeros(len(columns)),
            own_bit=np.full(len(used), -1),
            best=np.full(len(used), WORTHWHILE),
            members=zeros(len(columns) + 1),
        )
        _fill(matrix, measures, used, self.bit, self._system.bits)
        self.factor, self.odd = measures.factor, self._sums(_eliminate)

    def even(self) -> Sums:
        """The light sums with an even right side that are left at the end."""
        return self._sums(_list_even)

    def _sums(self, find: Callable[[_System, Ragged, Floats], int]) -> Sums:
        count = len(self.used)
        room, weights = room_for(4 * count, 200 * count), np.zeros(4 * count)
        found = first_sets(room, find(self._system, room, weights))
        return Sums(Ragged(found.start, self.used[found.items]), weights[: len(found.sizes)])


def _distinct(measures: _Measures, sizes: Ints) -> Ints:
    """The rows with little slack and a fractional column, and of those that serve alike the tightest and shortest."""
    rows = np.flatnonzero((measures.slack < _MOST_SLACK) & (measures.signature != 0))
    rows = rows[np.lexsort((sizes[rows], measures.slack[rows].round(3)))]
    return rows[np.sort(np.unique((measures.signature ^ measures.parity)[rows], return_index=True)[1])]


@kernel
def _measure(rows: Matrix, rhs: Floats, values: Floats, marks: Ints, measures: _Measures) -> None:
    for row in range(len(rhs)):
        first, stop = rows.columns.start[row], rows.columns.start[row + 1]
        halves = int(2 * rhs[row]) & 1
        for entry in range(first, stop):
            halves |= int(2 * rows.values[entry]) & 1
        factor = 1.0 + halves
        slack, parity, signature = -factor * rhs[row], int(factor * rhs[row]), 0
        for entry in range(first, stop):
            column, whole = rows.columns.items[entry], int(factor * rows.values[entry])
            slack += whole * values[column]
            parity ^= whole * (values[column] > 0.5)
            signature ^= marks[column] * (whole & 1)
        measures.factor[row], measures.slack[row] = factor, max(slack, 0.0)
        measures.parity[row], measures.signature[row] = parity & 1, signature


@kernel
def _fill(rows: Matrix, measures: _Measures, used: Ints, bit: Ints, bits: Annotated[NDArray[np.uint8], 2]) -> None:
    for place in range(len(used)):
        row = used[place]
        bits[place, -1] = measures.parity[row]
        for entry in range(rows.columns.start[row], rows.columns.start[row + 1]):
            if bit[rows.columns.items[entry]] >= 0:
                bits[place, bit[rows.columns.items[entry]]] = int(measures.factor[row] * rows.values[entry]) & 1


@routine
def _note(system: _System, row: int, room: Ragged, weights: Floats, count: int) -> int:
    """Record the row's sum if it gives a cut that is well above the row's earlier ones."""
    bits, columns, weight = system.bits[row], len(system.pivot_row), system.slack[row]
    for bit in range(2 * columns):
        if bits[bit]:
            weight += system.weight[bit]
            if weight >= system.best[row]:
                return count
    members = system.members
    members[0], size = row, 1
    for bit in range(columns):
        if bits[columns + bit]:
            members[size] = system.pivot_row[bit]
            size += 1
    if weight >= system.best[row] or not record(room, count, members[:size]):
        return count
    system.best[row], weights[count] = weight - 0.2, weight
    return count + 1


@kernel
def _eliminate(system: _System, room: Ragged, weights: Floats) -> int:
    bits, columns, count = system.bits, len(system.pivot_row), 0
    for row in range(len(bits)):
        if bits[row, -1]:
            count = _note(system, row, room, weights, count)
    for column in range(columns):
        pivot, least = -1, np.inf
        for row in range(len(bits)):
            if bits[row, column] and system.own_bit[row] < 0 and system.slack[row] < system.weight[column]:
                badness = system.length[row] * (1.0 + 1000.0 * system.slack[row])
                pivot, least = (row, badness) if badness < least else (pivot, least)
        if pivot < 0:
            continue
        system.pivot_row[column], system.own_bit[pivot] = pivot, columns + column
        system.weight[columns + column], added = system.slack[pivot], bits[pivot]
        for row in range(len(bits)):
            if bits[row, column] and system.own_bit[row] < 0:
                changed = bits[row]
                for bit in range(len(added)):
                    changed[bit] ^= added[bit]
                changed[columns + column] = 1
                system.length[row] += system.length[pivot]
                if changed[-1]:
                    count = _note(system, row, room, weights, count)
    return count


@kernel
def _list_even(system: _System, room: Ragged, weights: Floats) -> int:
    count = 0
    for row in range(len(system.bits)):
        if system.own_bit[row] < 0 and not system.bits[row, -1]:
            system.best[row] = _MOST_SLACK / 2
            count = _note(system, row, room, weights, count)
    return count
