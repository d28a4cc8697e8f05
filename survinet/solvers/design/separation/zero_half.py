"""Zero-half cuts: add some rows, make each coefficient even with a bound, halve, and round the right side up.

Over tight cuts these are the partition, F-partition and comb inequalities, and over earlier ones their liftings. Such a
cut is violated where the right side is odd, and the rows' slacks and the bounds' together are below 1 (Caprara and
Fischetti, "{0, ½}-Chvátal–Gomory Cuts"). Gaussian elimination modulo 2 clears the most fractional columns first, each
with the shortest tight row (Koster, Zymolka and Kutschka, "Algorithms to Separate {0, ½}-Chvátal–Gomory Cuts").
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from survinet.graph.arrays import Floats, Ints, Matrix, Ragged, indices, totals, zeros
from survinet.graph.jit import kernel, routine
from survinet.models.tolerances import INTEGRALITY
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.separation.found_sets import first_sets, record, room_for

_MOST_SLACK, _WORTHWHILE = 0.5, 0.9
_MOST_CELLS = 30_000_000
_CANDIDATES = 5
"""For each cut that is wanted."""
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


def zero_half_cuts(rows: Cuts, values: Floats, rng: np.random.Generator, most: int) -> Cuts:
    """Up to so many violated cuts. The variables are binary, and the rows' numbers multiples of one half."""
    slack = Matrix(rows.columns, rows.values).times(values) - rows.rhs
    rows = _whole(rows.take(np.flatnonzero(slack < _MOST_SLACK)))
    system, used = _system(rows, values, rng)
    count = len(system.pivot_row)
    room, weights = room_for(4 * len(used), 200 * len(used)), np.zeros(4 * len(used))
    found = first_sets(room, _eliminate(system, zeros(count + 1), room, weights))
    found = Ragged(found.start, used[found.items])
    lengths = totals(found.owners, rows.columns.sizes[found.items], len(found.sizes))
    order = np.argsort((weights[: len(lengths)] - 1.0) / np.sqrt(lengths))
    return _diverse(_halved(rows, found.take(order[: _CANDIDATES * most]), values), values, most)


def _whole(rows: Cuts) -> Cuts:
    owners = rows.columns.owners
    factor = 1.0 + (totals(owners, rows.values - np.floor(rows.values), len(rows)) + rows.rhs % 1 > 0)
    return Cuts(rows.rhs * factor, rows.columns, rows.values * factor[owners])


def _system(rows: Cuts, values: Floats, rng: np.random.Generator) -> tuple[_System, Ints]:
    """Also the rows that it has: those with a fractional column, and of those that serve alike the shortest."""
    matrix, distance = Matrix(rows.columns, rows.values), np.minimum(values, 1.0 - values)
    columns = np.flatnonzero(distance > INTEGRALITY)
    columns = columns[np.argsort(-distance[columns] * rng.uniform(0.9, 1.0, len(columns)))]
    slack = np.maximum(matrix.times(values) - rows.rhs, 0.0)
    parity = (rows.rhs - matrix.times(values.round())) % 2
    bit = np.full(len(values), -1)
    bit[columns] = indices(len(columns))
    entries = np.flatnonzero(bit[rows.columns.items] >= 0)
    entries = entries[rows.values[entries] % 2 == 1]
    owners, bits = rows.columns.owners[entries], bit[rows.columns.items[entries]]
    signature = totals(owners, rng.integers(1, 2**36, len(columns))[bits], len(rows)) + parity / 2
    order = np.lexsort((rows.columns.sizes, slack.round(3)))
    used = order[np.sort(np.unique(signature[order], return_index=True)[1])]
    used = used[signature[used] > 0][: _MOST_CELLS // (2 * len(columns) + 1)]
    place = np.full(len(rows), -1)
    place[used] = indices(len(used))
    table = np.zeros((len(used) + 1, 2 * len(columns) + 1), dtype=np.uint8)
    table[place[owners], bits], table[:-1, -1] = 1, parity[used]
    length = rows.columns.sizes[used] * rng.uniform(1.0, 1.5, len(used))
    weight = np.hstack((distance[columns], np.zeros(len(columns))))
    best = np.full(len(used), _WORTHWHILE)
    return _System(table[:-1], weight, slack[used], length, zeros(len(columns)), zeros(len(used)) - 1, best), used


@routine
def _note(system: _System, row: int, members: Ints, room: Ragged, weights: Floats, count: int) -> int:
    """Record the row's sum if it gives a cut that is well above the row's earlier ones."""
    bits, columns, weight = system.bits[row], len(system.pivot_row), system.slack[row]
    for bit in range(2 * columns):
        if bits[bit]:
            weight += system.weight[bit]
            if weight >= system.best[row]:
                return count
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
def _eliminate(system: _System, members: Ints, room: Ragged, weights: Floats) -> int:
    bits, columns, count = system.bits, len(system.pivot_row), 0
    for row in range(len(bits)):
        if bits[row, -1]:
            count = _note(system, row, members, room, weights, count)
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
                    count = _note(system, row, members, room, weights, count)
    return count


def _halved(rows: Cuts, sums: Ragged, values: Floats) -> Cuts:
    room = int(np.minimum(totals(sums.owners, rows.columns.sizes[sums.items], len(sums.sizes)), len(values)).sum())
    halves = Matrix(room_for(len(sums.sizes), room), np.empty(room))
    rhs = totals(sums.owners, rows.rhs[sums.items], len(sums.sizes))
    _halve(Matrix(rows.columns, rows.values), sums, values, np.zeros(len(values)), halves, rhs)
    used = halves.columns.start[-1]
    return Cuts(rhs, Ragged(halves.columns.start, halves.columns.items[:used]), halves.values[:used])


@kernel
def _halve(rows: Matrix, sums: Ragged, values: Floats, total: Floats, halves: Matrix, rhs: Floats) -> None:
    count = 0
    for cut in range(len(rhs)):
        for row in sums.items[sums.start[cut] : sums.start[cut + 1]]:
            for entry in range(rows.columns.start[row], rows.columns.start[row + 1]):
                total[rows.columns.items[entry]] += rows.values[entry]
        for column in range(len(total)):
            whole, total[column] = int(total[column]), 0.0
            if whole & 1:
                whole += -1 if values[column] > 0.5 else 1
                rhs[cut] -= values[column] > 0.5
            if whole:
                halves.columns.items[count], halves.values[count] = column, whole // 2
                count += 1
        rhs[cut], halves.columns.start[cut + 1] = np.ceil(rhs[cut] / 2), count


def _diverse(cuts: Cuts, values: Floats, most: int) -> Cuts:
    """The deepest, without those that are nearly parallel to a deeper one where the point is fractional."""
    matrix, owners = Matrix(cuts.columns, cuts.values), cuts.columns.owners
    violation = cuts.rhs - matrix.times(values)
    depth = violation / np.sqrt(totals(owners, cuts.values**2, len(cuts)) + 1.0)
    is_tame = ~np.isin(indices(len(cuts)), owners[np.abs(cuts.values) > _LARGEST_COEFFICIENT])
    is_fractional = np.minimum(values, 1.0 - values) > INTEGRALITY
    part = matrix.on(is_fractional)
    dense = np.zeros((len(cuts), np.count_nonzero(is_fractional)), dtype=np.float32)
    dense[part.columns.owners, part.columns.items] = part.values
    dense /= np.linalg.norm(dense, axis=1, keepdims=True) + INTEGRALITY
    is_open, chosen = is_tame & (violation > (1.0 - _WORTHWHILE) / 4), list[int]()
    for cut in np.argsort(-depth).tolist():
        if is_open[cut] and len(chosen) < most:
            chosen.append(cut)
            is_open &= np.einsum("ij,j->i", dense, dense[cut]) < _MOST_PARALLEL
    return cuts.take(np.array(chosen, dtype=np.int64))
