"""The loops over vectors that the simplex method spends its time in.

They run from 0 over slices, and take positions as unsigned, so that numba needs no test for a negative index.
"""

import numpy as np

from survinet.graph.arrays import Floats, Matrix
from survinet.graph.jit import kernel, routine


@routine
def add_line(matrix: Matrix, line: int, factor: float, total: Floats) -> None:
    first, stop = matrix.columns.start[line], matrix.columns.start[line + 1]
    items, values = matrix.columns.items[first:stop], matrix.values[first:stop]
    for entry in range(len(items)):
        total[np.uint64(items[entry])] += factor * values[entry]


@routine
def add_multiple(source: Floats, factor: float, total: Floats, size: int) -> None:
    for place in range(size):
        total[place] += factor * source[place]


@routine
def fill(array: Floats, value: float) -> None:
    for place in range(len(array)):
        array[place] = value


@kernel
def add_product(rows: Matrix, values: Floats, totals: Floats) -> None:
    for row in range(len(totals)):
        first, stop, total = rows.columns.start[row], rows.columns.start[row + 1], 0.0
        columns, entries = rows.columns.items[first:stop], rows.values[first:stop]
        for entry in range(len(columns)):
            total += entries[entry] * values[np.uint64(columns[entry])]
        totals[row] += total


@kernel
def transpose(rows: Matrix, columns: Matrix, sizes: Floats) -> None:
    """By counting, for which the starts of ``columns`` must be 0. Each row's absolute values are added to its size."""
    start = columns.columns.start
    for column in rows.columns.items:
        start[column] += 1
    for column in range(1, len(start)):
        start[column] += start[column - 1]
    for row in range(len(rows.columns.start) - 2, -1, -1):
        for entry in range(rows.columns.start[row], rows.columns.start[row + 1]):
            column = rows.columns.items[entry]
            start[column] -= 1
            columns.columns.items[start[column]], columns.values[start[column]] = row, rows.values[entry]
            sizes[row] += abs(rows.values[entry])
