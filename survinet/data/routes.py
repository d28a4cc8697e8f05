"""The routes along which links are drawn: arrays of points, from one end to the other."""

from collections.abc import Sequence

import numpy as np

from survinet.graph.arrays import Floats, totals
from survinet.graph.metric import EARTH_RADIUS

DECIMALS = 7
"""Places that agree to so many decimals of a degree, about a centimetre, are one."""

Routes = Sequence[Floats | None]


def wrapped(longitudes: Floats) -> Floats:
    """From -180 up to, but not including, 180."""
    return np.where((longitudes >= -180) & (longitudes < 180), longitudes, (longitudes + 180) % 360 - 180)


def step_lengths(points: Floats, *, on_globe: bool) -> Floats:
    """From each point to the next: great-circle kilometres, or straight lines in a plane."""
    if not on_globe:
        return np.hypot(*np.diff(points, axis=0).T)
    lon, lat = np.radians(points).T
    share = np.sin(np.diff(lat) / 2) ** 2 + np.cos(lat[:-1]) * np.cos(lat[1:]) * np.sin(np.diff(lon) / 2) ** 2
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(share, 1.0)))


def route_lengths(routes: Routes, *, on_globe: bool, count: int) -> Floats:
    """For each of so many links, with NaN for one that is not drawn. A point of NaN is a gap, which does not count."""
    drawn = {link: route for link, route in enumerate(routes) if route is not None}
    lengths = np.full(count, np.nan)
    if drawn:
        owner = np.repeat(np.arange(len(drawn)), [len(route) for route in drawn.values()])
        steps = np.nan_to_num(step_lengths(np.vstack(list(drawn.values())), on_globe=on_globe))
        lengths[list(drawn)] = totals(owner[1:], steps * (owner[1:] == owner[:-1]), len(drawn))
    return lengths


def route_key(route: Floats) -> bytes:
    """The same for the same points, in either direction."""
    points = route.round(DECIMALS) + 0.0
    if abs(points[:, 0]).max() >= 180 and abs(points[:, 1]).max() <= 90:
        points = np.column_stack((wrapped(points[:, 0]).round(DECIMALS), points[:, 1]))
    return min(points.tobytes(), points[::-1].tobytes())
