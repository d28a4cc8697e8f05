"""Zero-half cuts: add some rows, make each coefficient even with a bound, halve, and round the right side up.

Over tight cuts these are the partition, F-partition and comb inequalities, and over earlier ones their liftings. Such a
cut is violated where the right side is odd, and the rows' slacks and the bounds' together are below 1 (Caprara and
Fischetti, "{0, ½}-Chvátal–Gomory Cuts"). Gaussian elimination modulo 2 clears the most fractional columns first, each
with the shortest tight row (Koster, Zymolka and Kutschka, "Algorithms to Separate {0, ½}-Chvátal–Gomory Cuts").
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from survinet.graph.arrays import Floats, Ints, Matrix, Ragged, indices, totals, zeros
from survinet.graph.jit import kernel, routine
from survinet.models.tolerances import INTEGRALITY
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.separation.found_sets import first_sets, record, room_for

_MOST_SLACK, _WORTHWHILE = 0.8, 0.98
_MOST_CELLS = 30_000_000
_CANDIDATES = 5
"""For each cut that is wanted."""
_MOST_EVEN = 500
_MOST_PARALLEL = 0.9
_LARGEST_COEFFICIENT = 12


class _System(NamedTuple):
    """A row has a bit for each fractional column, then one for each pivot row that was added to it, then its parity.

    ``weight`` is what each bit takes off the violation. ``length`` is an estimate of a row's entries.
    """

    bits: NDArray[np.uint8]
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


def zero_half_cuts(rows: Cuts, values: Floats, rng: np.random.Generator, most: int, *, twice: bool) -> Cuts:
    """Up to so many violated cuts. The variables are binary, and the rows' numbers multiples of one half.

    A comb's tooth is half the sum of three tight cuts, so combs are of rank 2. They take the elimination ``twice``.
    """
    first = _Elimination(rows, values, rng)
    cuts = first.cuts(most)
    if not twice or 2 * len(cuts) > most:
        return cuts
    rows = rows.take(first.used).followed_by(first.tight_halves())
    return cuts.followed_by(_Elimination(rows, values, rng).cuts(most - len(cuts)))


class _Elimination:
    def __init__(self, rows: Cuts, values: Floats, rng: np.random.Generator) -> None:
        self._rows, self._matrix, self._values = rows, Matrix(rows.columns, rows.values), values
        distance, count = np.minimum(values, 1.0 - values), len(rows)
        columns = np.flatnonzero(distance > INTEGRALITY)
        columns = columns[np.argsort(-distance[columns] * rng.uniform(0.7, 1.0, len(columns)))]
        self._bit, marks = np.full(len(values), -1), zeros(len(values))
        self._bit[columns], marks[columns] = indices(len(columns)), rng.integers(1, 2**62, len(columns))
        self._measures = _Measures(np.ones(count), np.zeros(count), zeros(count), zeros(count))
        _measure(self._matrix, rows.rhs, values, marks, self._measures)
        self.used = used = _distinct(self._measures, rows.columns.sizes)[: _MOST_CELLS // (2 * len(columns) + 1)]
        self._system = _System(
            bits=np.zeros((len(used), 2 * len(columns) + 1), dtype=np.uint8),
            weight=np.hstack((distance[columns], np.zeros(len(columns)))),
            slack=self._measures.slack[used],
            length=rows.columns.sizes[used] * rng.uniform(1.0, 1.5, len(used)),
            pivot_row=zeros(len(columns)),
            own_bit=np.full(len(used), -1),
            best=np.full(len(used), _WORTHWHILE),
            members=zeros(len(columns) + 1),
        )
        _fill(self._matrix, self._measures, used, self._bit, self._system.bits)

    def cuts(self, most: int) -> Cuts:
        """The deepest, without those that are nearly parallel to a deeper one."""
        halves, chosen = self._halves(_eliminate, _CANDIDATES * most), zeros(most)
        return Cuts(halves.rhs, *halves.matrix).take(chosen[: _choose(halves, np.argsort(-halves.depth), chosen)])

    def tight_halves(self) -> Cuts:
        """After ``cuts``: the halves of the sums that came out even. They cut nothing off, but have other parities."""
        halves = self._halves(_list_even, _MOST_EVEN)
        return Cuts(halves.rhs, *halves.matrix)

    def _halves(self, find: Callable[[_System, Ragged, Floats], int], most: int) -> "_Halves":
        rows, values, factor, count = self._rows, self._values, self._measures.factor, len(self.used)
        room, weights = room_for(4 * count, 200 * count), np.zeros(4 * count)
        sums = first_sets(room, find(self._system, room, weights))
        sums = Ragged(sums.start, self.used[sums.items])
        lengths = totals(sums.owners, rows.columns.sizes[sums.items], len(sums.sizes))
        order = np.argsort((weights[: len(lengths)] - 1.0) / np.sqrt(lengths + 1.0))[:most]
        sums, count, size = sums.take(order), len(order), int(np.minimum(lengths[order], len(values)).sum())
        halves = _Halves(
            Matrix(room_for(count, size), np.empty(size)),
            totals(sums.owners, (factor * rows.rhs)[sums.items], count),
            np.zeros(count),
            np.zeros((count, len(self._system.pivot_row))),
        )
        _halve(self._matrix, factor, sums, values, self._bit, np.zeros(len(values)), halves)
        lists, entries = halves.matrix
        return halves._replace(
            matrix=Matrix(Ragged(lists.start, lists.items[: lists.start[-1]]), entries[: lists.start[-1]])
        )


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
def _fill(rows: Matrix, measures: _Measures, used: Ints, bit: Ints, bits: NDArray[np.uint8]) -> None:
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


class _Halves(NamedTuple):
    """Cuts, with how deep each is, and its direction in the fractional columns as a unit vector."""

    matrix: Matrix
    rhs: Floats
    depth: Floats
    direction: Floats


@kernel
def _halve(rows: Matrix, factor: Floats, sums: Ragged, values: Floats, bit: Ints, total: Floats, cuts: _Halves) -> None:
    count, lists = 0, cuts.matrix.columns
    for cut in range(len(cuts.rhs)):
        for row in sums.items[sums.start[cut] : sums.start[cut + 1]]:
            for entry in range(rows.columns.start[row], rows.columns.start[row + 1]):
                total[rows.columns.items[entry]] += factor[row] * rows.values[entry]
        activity, square, part, largest = 0.0, 1.0, INTEGRALITY, 0
        for column in range(len(total)):
            whole, total[column] = int(total[column]), 0.0
            if whole & 1:
                whole += -1 if values[column] > 0.5 else 1
                cuts.rhs[cut] -= values[column] > 0.5
            if whole:
                half = whole // 2
                lists.items[count], cuts.matrix.values[count] = column, half
                count += 1
                activity, square, largest = activity + half * values[column], square + half**2, max(largest, abs(half))
                if bit[column] >= 0:
                    cuts.direction[cut, bit[column]], part = half, part + half**2
        cuts.rhs[cut], lists.start[cut + 1] = np.ceil(cuts.rhs[cut] / 2), count
        is_useful = largest <= _LARGEST_COEFFICIENT and cuts.rhs[cut] - activity > (1.0 - _WORTHWHILE) / 4
        cuts.depth[cut] = is_useful * (cuts.rhs[cut] - activity) / np.sqrt(square)
        for place in range(cuts.direction.shape[1]):
            cuts.direction[cut, place] /= np.sqrt(part)


@kernel
def _choose(cuts: _Halves, order: Ints, chosen: Ints) -> int:
    count = 0
    for cut in order:
        if count == len(chosen) or cuts.depth[cut] <= 0:
            break
        cosine = 0.0
        for other in chosen[:count]:
            if cosine < _MOST_PARALLEL:
                cosine = 0.0
                for place in range(cuts.direction.shape[1]):
                    cosine += cuts.direction[cut, place] * cuts.direction[other, place]
        if cosine < _MOST_PARALLEL:
            chosen[count] = cut
            count += 1
    return count
