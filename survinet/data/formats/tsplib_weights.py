"""TSPLIB's edge weight types and matrix formats."""

import numpy as np

from survinet.data.files.tokens import Line
from survinet.data.limits import LARGEST_NUMBER
from survinet.graph import metric
from survinet.graph.arrays import Floats
from survinet.graph.metric import Metric

_FLAT = {"EUC": metric.ROUNDED, "CEIL": metric.CEILING, "MAN": metric.MANHATTAN, "MAX": metric.MAXIMUM}
_MOTOR_SPEEDS = {"XRAY1": (1.0, 1.0, 1.0), "XRAY2": (1.25, 1.5, 1.15)}
_PI = 3.141592  # TSPLIB's own value; the published distances depend on it

DIMENSIONS = {
    **{f"{name}_{count}D": count for name in _FLAT for count in (2, 3)},
    **dict.fromkeys(("ATT", "GEO", "GEOM"), 2),
    **dict.fromkeys(_MOTOR_SPEEDS, 3),
}
TABULATED = ("EXPLICIT", *_MOTOR_SPEEDS)
LAYOUTS = (
    "FULL_MATRIX",
    *(f"{half}{diagonal}_{way}" for way in ("ROW", "COL") for diagonal in ("", "_DIAG") for half in ("UPPER", "LOWER")),
)


def from_coordinates(rule: str, points: Floats) -> tuple[Metric, Floats]:
    """The metric of a weight type, and places in the plane to draw the nodes at."""
    if rule == "GEO":
        whole = np.trunc(points)
        degrees = (whole + 5.0 * (points - whole) / 3.0)[:, ::-1]  # the file has latitude first, as DDD.MM
        return Metric.spherical(metric.GEO, *(_PI * degrees / 180.0).T), degrees
    if rule == "GEOM":
        return Metric.spherical(metric.GEO_METRES, *np.radians(points[:, ::-1]).T), points[:, ::-1]
    if rule in _MOTOR_SPEEDS:
        return _crystallography(points, _MOTOR_SPEEDS[rule]), points[:, :2]
    return Metric.flat(metric.ATT if rule == "ATT" else _FLAT[rule[:-3]], points), points[:, :2]


def from_matrix(section: list[Line], layout: str, size: int) -> Metric:
    """The metric of an EDGE_WEIGHT_SECTION."""
    by_line = [_numbers(line) for line in section[1:]]
    values = np.concatenate([np.zeros(0), *by_line])
    if layout == "FULL_MATRIX":
        given = np.ones((size, size), dtype=bool)
    else:
        given = np.tri(size, k=0 if "DIAG" in layout else -1, dtype=bool)
        # Reading one half by columns is reading the other half by rows.
        given = given.T if layout.startswith("UPPER") == layout.endswith("ROW") else given
    if len(values) != given.sum():
        section[-1].refuse(
            f"the section ends after {len(values)} weights, but {layout} for {size} nodes takes {given.sum()}; "
            "mend DIMENSION or the format, or fetch the file again"
        )
    matrix = np.zeros((size, size))
    matrix[given] = values
    np.fill_diagonal(matrix, 0.0)
    matrix = np.where(given, matrix, matrix.T)
    wrong = (matrix < 0) | (matrix != matrix.T)
    for position in np.flatnonzero(wrong[given])[:1]:
        line = section[1 + np.searchsorted(np.cumsum([len(one) for one in by_line]), position, side="right")]
        a, b = np.argwhere(given)[position]
        line.refuse(
            f"the weight from node {a + 1} to {b + 1} is {matrix[a, b]:g} and back {matrix[b, a]:g}; "
            "weights must be 0 or more, and the same both ways"
        )
    return Metric.tabulated(matrix)


def _numbers(line: Line) -> Floats:
    words = line.content.split()
    try:
        values = np.array(words, dtype=np.float64)
        if (np.abs(values) <= LARGEST_NUMBER).all():
            return values
    except ValueError:
        pass
    return np.array([line.value(word, "a weight") for word in words])


def _crystallography(angles: Floats, speeds: tuple[float, float, float]) -> Metric:
    """The time that the slowest of three motors takes, in hundredths. The first one can turn either way round."""
    slowest = np.zeros((len(angles), len(angles)))
    for axis, speed in enumerate(speeds):
        turn = np.abs(angles[:, None, axis] - angles[None, :, axis])
        slowest = np.maximum(slowest, (np.minimum(turn, np.abs(turn - 360.0)) if axis == 0 else turn) / speed)
    return Metric.tabulated(np.floor(100.0 * slowest + 0.5))
