"""From longitude and latitude to kilometres on a map that fits the network."""

import numpy as np

from survinet.data.routes import step_lengths, wrapped
from survinet.graph.arrays import Floats
from survinet.graph.metric import EARTH_RADIUS

GAP = np.full((1, 2), np.nan)
"""Parts the pieces of one line."""

_WIDEST_REGION, _TALLEST_REGION = 130.0, 100.0  # degrees
_STEP = 300.0  # km between the points of a great circle


class Projection:
    """Lambert's azimuthal equal-area projection for a region, and else Equal Earth.

    The map is cut open at the widest gap between the places that none of the ``spans`` crosses, or else at the widest.
    A span is a pair of longitudes.
    """

    def __init__(self, places: Floats, spans: Floats) -> None:
        import pyproj

        starts = np.unique(wrapped(places[:, 0]))
        gaps = np.diff(starts, append=starts[0] + 360)
        widest = np.argsort(-gaps, kind="stable")[:20]
        seams, turns = starts[widest] + gaps[widest] / 2, wrapped(spans[:, 1] - spans[:, 0])
        is_crossed = [(np.abs(wrapped(seam - spans[:, 0] - turns / 2)) < np.abs(turns) / 2).any() for seam in seams]
        choice = int(np.argmin(is_crossed))
        self.longitude, latitudes = float(wrapped(seams + 180)[choice]), places[:, 1]
        self.is_world = bool(360 - gaps[widest[choice]] > _WIDEST_REGION or np.ptp(latitudes) > _TALLEST_REGION)
        how = (
            {"proj": "eqearth"} if self.is_world else {"proj": "laea", "lat_0": latitudes.min() + np.ptp(latitudes) / 2}
        )
        self._proj = pyproj.Proj(R=EARTH_RADIUS, **how)

    def centred(self, points: Floats) -> Floats:
        """For longitudes that count from the map's middle."""
        return np.column_stack(self._proj(points[:, 0], points[:, 1]))

    def points(self, places: Floats) -> Floats:
        found = self.centred(np.column_stack((wrapped(places[:, 0] - self.longitude), places[:, 1])))
        return np.where(np.isfinite(found), found, np.nan)

    def places(self, points: Floats) -> Floats:
        longitude, latitude = self._proj(points[:, 0], points[:, 1], inverse=True)
        return np.column_stack((longitude + self.longitude, latitude))

    def line(self, places: Floats) -> Floats:
        """Each step goes the short way round. Where that crosses the map's edge, the line goes on at the other."""
        own = np.column_stack((wrapped(places[:, 0] - self.longitude), places[:, 1]))
        for step in np.flatnonzero(np.abs(np.diff(own[:, 0])) > 180)[::-1]:
            (here, south), (there, north) = own[step : step + 2]
            edge = np.copysign(180.0, here)
            latitude = south + (north - south) * (edge - here) / ((there + 2 * edge - here) or 1.0)
            own = np.insert(own, step + 1, [(edge, latitude), GAP[0], (-edge, latitude)], axis=0)
        found = self.centred(own)
        return np.where(np.isfinite(found), found, np.nan)

    def edge(self) -> Floats | None:
        """The outline of a map of the world."""
        side = np.column_stack((np.full(61, 180.0), np.linspace(-90, 90, 61)))
        return self.centred(np.vstack((side, -side))) if self.is_world else None

    def stretch(self, heights: Floats) -> Floats:
        """The kilometres on the ground for one on the map, from west to east, at these heights on it."""
        if not self.is_world:
            return np.ones(len(heights))
        pole = self.centred(np.array([[0.0, 85.0]]))[0, 1]
        pairs = np.column_stack((np.tile((0.0, 1.0), len(heights)), np.repeat(heights.clip(-pole, pole), 2)))
        return step_lengths(self.places(pairs), on_globe=True)[::2]


def great_circle(ends: Floats) -> Floats:
    """Places along the shortest way between two, with both."""
    length = float(step_lengths(ends, on_globe=True)[0])
    lon, lat = np.radians(ends).T
    first, last = np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))
    turns = np.linspace(0, length / EARTH_RADIUS, 2 + int(length / _STEP))[:, None]
    x, y, z = (np.sin(turns[::-1]) * first + np.sin(turns) * last).T
    between = np.degrees(np.column_stack((np.arctan2(y, x), np.arctan2(z, np.hypot(x, y)))))
    return np.vstack((ends[0], between[1:-1], ends[1]))
