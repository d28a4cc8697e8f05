"""Distances between sites, computed when asked for, so that no matrix of all pairs is needed."""

import math
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats, Floats2D, Ints, ints
from survinet.graph.jit import kernel, routine

# Every rule but MATRIX grows with the offset along each axis, which is what lets a k-d tree search them all.
EUCLIDEAN, GREAT_CIRCLE, MATRIX, ROUNDED, CEILING, MANHATTAN, MAXIMUM, ATT, GEO, GEO_METRES = range(10)

EARTH_RADIUS = 6371.0088
_TSPLIB_RADIUS = 6378.388


class Metric(NamedTuple):
    """A rule with what it reads: three coordinates for each site (on the unit sphere for the globe), or a matrix.

    Every distance is multiplied by ``scale``.
    """

    rule: int
    points: Floats2D
    matrix: Floats2D
    scale: float = 1.0

    @classmethod
    def flat(cls, rule: int, coordinates: Floats) -> "Metric":
        points = np.zeros((len(coordinates), 3))
        points[:, : coordinates.shape[1]] = coordinates
        return cls(rule, points, np.zeros((0, 0)))

    @classmethod
    def spherical(cls, rule: int, longitude: Floats, latitude: Floats) -> "Metric":
        """Sites on the globe, with angles in radians."""
        ring = np.cos(latitude)
        return cls.flat(rule, np.column_stack((ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude))))

    @classmethod
    def tabulated(cls, matrix: Floats) -> "Metric":
        return cls(MATRIX, np.zeros((len(matrix), 3)), np.ascontiguousarray(matrix, dtype=np.float64))

    @property
    def is_integral(self) -> bool:
        """Whether every distance is an integer."""
        if self.scale % 1:
            return False
        if self.rule == MATRIX:
            return bool((self.matrix == np.floor(self.matrix)).all())
        return self.rule not in (EUCLIDEAN, GREAT_CIRCLE)

    @property
    def description(self) -> str:
        return {EUCLIDEAN: "straight-line distance", GREAT_CIRCLE: "great-circle km"}.get(
            self.rule, "TSPLIB's distance"
        )

    def between(self, tail: Ints, head: Ints) -> Floats:
        """The distance of each pair.

        >>> Metric.flat(EUCLIDEAN, np.array([[0.0, 0.0], [3.0, 4.0]])).between(ints([0]), ints([1])).tolist()
        [5.0]
        """
        lengths = np.empty(len(tail))
        if len(tail):
            _measure(self, ints(tail), ints(head), lengths)
        return lengths


@routine
def length(rule: int, dx: float, dy: float, dz: float) -> float:
    """The distance for offsets that are 0 or more. The integer rules are TSPLIB's."""
    if rule == MANHATTAN:
        return np.floor(dx + dy + dz + 0.5)
    if rule == MAXIMUM:
        return np.floor(max(dx, dy, dz) + 0.5)
    square = dx * dx + dy * dy + dz * dz
    value = math.sqrt(square / 10.0 if rule == ATT else square)
    if rule == ROUNDED:
        value = np.floor(value + 0.5)
    elif rule == CEILING or rule == ATT:  # noqa: SIM109 - a tuple costs numba a loop
        value = np.ceil(value)
    elif rule != EUCLIDEAN and rule != MATRIX:
        angle = 2.0 * math.asin(min(1.0, value / 2.0))
        if rule == GREAT_CIRCLE:
            return EARTH_RADIUS * angle
        value = np.floor(_TSPLIB_RADIUS * (1.0 if rule == GEO else 1000.0) * angle + 1.0)
    return value


@routine
def distance(metric: Metric, a: int, b: int) -> float:
    if metric.rule == MATRIX:
        return metric.scale * metric.matrix[a, b]
    p = metric.points
    return metric.scale * length(metric.rule, abs(p[a, 0] - p[b, 0]), abs(p[a, 1] - p[b, 1]), abs(p[a, 2] - p[b, 2]))


@kernel
def _measure(metric: Metric, tail: Ints, head: Ints, lengths: Floats) -> None:
    for pair in range(len(tail)):
        lengths[pair] = distance(metric, tail[pair], head[pair])
