"""Zero-half cuts: add some rows, make each coefficient even with a bound, halve, and round the right side up.

Over tight cuts these are the partition, F-partition and comb inequalities, and over earlier ones their liftings. Such a
cut is violated where the right side is odd, and the rows' slacks and the bounds' together are below 1 (Caprara and
Fischetti, "{0, ½}-Chvátal–Gomory Cuts").
"""

from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats, Floats2D, Ints, Matrix, Ragged, totals, zeros
from survinet.graph.jit import kernel
from survinet.models.tolerances import INTEGRALITY
from survinet.solvers.backends.cuts import Cuts
from survinet.solvers.design.separation.found_sets import first_sets, room_for
from survinet.solvers.design.separation.parity import WORTHWHILE, Elimination, Sums

_CANDIDATES = 5
"""For each cut that is wanted."""
_MOST_EVEN = 500
_MOST_PARALLEL = 0.9
_LARGEST_COEFFICIENT = 12


class _Halves(NamedTuple):
    """Cuts, with how deep each is, and its direction in the fractional columns as a unit vector."""

    matrix: Matrix
    rhs: Floats
    depth: Floats
    direction: Floats2D


def zero_half_cuts(rows: Cuts, values: Floats, rng: np.random.Generator, most: int, *, twice: bool) -> Cuts:
    """Up to so many violated cuts. The variables are binary, and the rows' numbers multiples of one half.

    A comb's tooth is half the sum of three tight cuts, so combs are of rank 2. They take the elimination ``twice``.
    """
    first = Elimination(rows, values, rng)
    cuts = _deepest(rows, values, first, most)
    if not twice or 2 * len(cuts) > most:
        return cuts
    even = _halves(rows, values, first, first.even(), _MOST_EVEN)  # they cut nothing off, but have other parities
    rows = rows.take(first.used).followed_by(Cuts(even.rhs, *even.matrix))
    return cuts.followed_by(_deepest(rows, values, Elimination(rows, values, rng), most - len(cuts)))


def _deepest(rows: Cuts, values: Floats, elimination: Elimination, most: int) -> Cuts:
    """Without those that are nearly parallel to a deeper one."""
    halves, chosen = _halves(rows, values, elimination, elimination.odd, _CANDIDATES * most), zeros(most)
    return Cuts(halves.rhs, *halves.matrix).take(chosen[: _choose(halves, np.argsort(-halves.depth), chosen)])


def _halves(rows: Cuts, values: Floats, elimination: Elimination, sums: Sums, most: int) -> _Halves:
    """Those of the lightest and shortest sums."""
    factor, bit = elimination.factor, elimination.bit
    lengths = totals(sums.rows.owners, rows.columns.sizes[sums.rows.items], len(sums.weight))
    order = np.argsort((sums.weight - 1.0) / np.sqrt(lengths + 1.0))[:most]
    lists, count, size = sums.rows.take(order), len(order), int(np.minimum(lengths[order], len(values)).sum())
    room, entries = room_for(count, size), np.empty(size)
    rhs = totals(lists.owners, (factor * rows.rhs)[lists.items], count)
    halves = _Halves(Matrix(room, entries), rhs, np.zeros(count), np.zeros((count, int(np.sum(bit >= 0)))))
    _halve(Matrix(rows.columns, rows.values), factor, lists, values, bit, np.zeros(len(values)), halves)
    return halves._replace(matrix=Matrix(first_sets(room, count), entries[: room.start[-1]]))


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
        is_useful = largest <= _LARGEST_COEFFICIENT and cuts.rhs[cut] - activity > (1.0 - WORTHWHILE) / 4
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
