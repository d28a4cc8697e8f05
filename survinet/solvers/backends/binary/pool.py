"""Rows that outlive the LP which they were found for."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from survinet.graph.arrays import Floats, Ragged
from survinet.solvers.backends.binary.linear_program import slacks_at
from survinet.solvers.backends.cuts import Cuts

_SIZE, _RENEWAL = 2000, 100
_WORTHWHILE = 0.01  # the least violation
_MOST_ROWS = 40


class Row(NamedTuple):
    """Nodes share these, so each is stored once, and for as long as it is of use. Its numbers are small halves."""

    rhs: float
    columns: NDArray[np.int32]
    values: NDArray[np.float32]

    @classmethod
    def of(cls, cuts: Cuts, row: int) -> "Row":
        entries = slice(*cuts.columns.start[row : row + 2])
        return cls(cuts.rhs[row], cuts.columns.items[entries].astype(np.int32), cuts.values[entries].astype(np.float32))


def stacked(rows: Sequence[Row]) -> Cuts:
    if not rows:
        return Cuts.none()
    rhs, columns, values = zip(*rows, strict=True)
    lists = Ragged.sized(list(map(len, columns)), np.concatenate(columns))
    return Cuts(np.array(rhs), lists, np.concatenate(values, dtype=np.float64))


class CutPool:
    """The latest rows that were binding at some node. Any thread may use it."""

    def __init__(self, rows: list[Row]) -> None:
        self._latest, self._added = deque(rows, _SIZE), 0
        self._searched = rows, stacked(rows)

    def add(self, row: Row) -> None:
        self._latest.append(row)
        self._added += 1

    def violated_by(self, values: Floats) -> list[Row]:
        """The deepest."""
        if self._added >= _RENEWAL:
            self._added, latest = 0, list(self._latest.copy())
            self._searched = latest, stacked(latest)
        rows, cuts = self._searched
        slacks = slacks_at(cuts, values)
        violated = np.flatnonzero(slacks < -_WORTHWHILE)
        order = np.argsort(slacks[violated] / np.sqrt(cuts.columns.sizes[violated] + 1), kind="stable")
        return [rows[row] for row in violated[order[:_MOST_ROWS]].tolist()]
