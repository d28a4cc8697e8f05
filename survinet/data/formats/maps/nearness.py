"""Find the lines that pass near given places, in time that grows about linearly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats, Ints, indices
from survinet.graph.metric import EARTH_RADIUS

METRES_PER_DEGREE = EARTH_RADIUS * 1000 * np.pi / 180
_RUN = 16
"""Lines are indexed in runs of so many segments, so that a long one is not searched whole for each place."""


class Near(NamedTuple):
    """For each pair of a place and a line near it: how far apart, and where, in segments from the line's start."""

    place: Ints
    line: Ints
    metres: Floats
    position: Floats


def lines_near(lines: Sequence[Floats], places: Floats, metres: float, *, on_globe: bool) -> Near:
    """Longitudes along a line must not jump. In a plane, a unit counts as a metre."""
    import shapely

    points, sizes = np.vstack(lines), np.array([len(line) for line in lines])
    line, step = _spread(-(-(sizes - 1) // _RUN))
    first, count = (np.cumsum(sizes) - sizes)[line] + step * _RUN, np.minimum(_RUN, (sizes - 1)[line] - step * _RUN)
    run, offset = _spread(count + 1)
    tree = shapely.STRtree(shapely.linestrings(points[first[run] + offset], indices=run))

    wraps = on_globe and max(np.abs(points[:, 0]).max(), np.abs(places[:, 0]).max()) > 179
    centres = np.vstack([places + np.array((turn, 0)) for turn in ((0, -360, 360) if wraps else (0,))])
    scale = np.ones_like(centres)
    if on_globe:
        scale = METRES_PER_DEGREE * np.column_stack((np.cos(np.radians(centres[:, 1])).clip(1e-3), scale[:, 1]))
    centre, run = tree.query(shapely.box(*(centres - metres / scale).T, *(centres + metres / scale).T), "intersects")

    pair, offset = _spread(count[run])
    centre, run = centre[pair], run[pair]
    start, stop = ((points[first[run] + offset + end] - centres[centre]) * scale[centre] for end in (0, 1))
    along = stop - start
    share = np.clip(-(start * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300), 0, 1)
    found = Near(
        centre % len(places),
        line[run],
        np.hypot(*(start + share[:, None] * along).T),
        step[run] * _RUN + offset + share,
    )
    return Near._make(one[found.metres <= metres] for one in found)


def _spread(counts: Ints) -> tuple[Ints, Ints]:
    """For each of so many items of each owner, its owner and its number there."""
    owner = np.repeat(indices(len(counts)), counts)
    return owner, indices(len(owner)) - (np.cumsum(counts) - counts)[owner]
