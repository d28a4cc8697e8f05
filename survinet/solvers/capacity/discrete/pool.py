"""The cuts that have been found, which the searches on all cores share."""

import threading

import numpy as np

from survinet.graph.arrays import Floats
from survinet.models.tolerances import VIOLATION
from survinet.solvers.capacity.separation.rounding import DenseRows

_MOST_ENTRIES, _MOST_ROWS = 1_500_000, 8_000
_MOST_PARALLEL = 0.97
_SAMPLE = 60  # rows are compared on the support, and about so many other variables


class Pool:
    """When it is full, a new row takes the place of the one that was last violated longest ago."""

    def __init__(self, columns: int) -> None:
        room = int(np.clip(_MOST_ENTRIES // max(columns, 1), 500, _MOST_ROWS))
        self._rows, self._used = DenseRows(np.zeros((room, columns)), np.zeros(room)), np.zeros(room)
        self._size, self._time, self._lock = 0, 0, threading.Lock()

    def add(self, rows: DenseRows) -> None:
        with self._lock:
            count = min(len(rows.rhs), len(self._used) // 2)
            if self._size + count <= len(self._used):
                places, self._size = np.arange(self._size, self._size + count), self._size + count
            else:
                places = np.argpartition(self._used[: self._size], count)[:count]
            self._rows.matrix[places], self._rows.rhs[places] = rows.matrix[:count], rows.rhs[:count]
            self._used[places] = self._time

    def violated(self, values: Floats, most: int) -> DenseRows:
        with self._lock:
            rows = DenseRows(self._rows.matrix[: self._size], self._rows.rhs[: self._size])
            places = np.flatnonzero(rows.violation(values) > _tolerance(rows.rhs))
            self._time += 1
            self._used[places] = self._time
            rows = rows.take(places)
        return deepest(rows, values, most)


def deepest(rows: DenseRows, values: Floats, most: int) -> DenseRows:
    """Up to so many of the rows that are violated, without those that are nearly parallel to a deeper one."""
    violation = rows.violation(values)
    violated = np.flatnonzero(violation > _tolerance(rows.rhs))
    length = np.linalg.norm(rows.matrix[violated], axis=1).clip(1e-9)
    order = np.argsort(-violation[violated] / length, kind="stable")[: 3 * most]
    direction = rows.matrix[violated[order]]
    direction = direction[:, (values > 0) | (np.arange(len(values)) % max(1, len(values) // _SAMPLE) == 0)]
    direction /= np.linalg.norm(direction, axis=1).clip(1e-9)[:, None]
    is_new = ~np.triu(np.einsum("ik,jk->ij", direction, direction) > _MOST_PARALLEL, 1).any(axis=0)
    return rows.take(violated[order[is_new][:most]])


def _tolerance(rhs: Floats) -> Floats:
    return VIOLATION * np.maximum(1.0, rhs / 10)
