"""Where everything of a scene lies on the map. Pictures and the page both draw this."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from survinet.data.network import Network
from survinet.data.routes import step_lengths
from survinet.graph.arrays import Floats
from survinet.report.maps.backdrop import Relief, outlines, relief
from survinet.report.maps.layout import among_neighbours, by_hops
from survinet.report.maps.projection import Projection, great_circle
from survinet.report.maps.scene import Scene

_LONGEST_STRAIGHT = 900.0  # km; a longer link follows its great circle
_BEND, _BEND_POINTS = 0.07, 9


@dataclass(frozen=True, eq=False)
class Geometry:
    """With x to the east and y to the north. A point of NaN parts the pieces of a line.

    ``unit`` is that of the scale bar: empty for bare x and y, and None for a layout, which has no scale.
    """

    points: Floats
    lines: list[Floats]
    unit: str | None
    projection: Projection | None
    land: list[Floats]
    relief: Relief | None

    @classmethod
    def of(cls, scene: Scene) -> "Geometry":
        network, (tail, head), projection = scene.network, scene.ends, None
        if network.coordinates is None or not has_places(network):
            points = by_hops(len(network.nodes), tail, head)
            return cls(points, _lines(scene, points, None), None, None, [], None)
        places = network.coordinates[:, :2]
        if network.is_on_globe:
            spans = np.column_stack((places[tail, 0], places[head, 0]))
            projection = Projection(places[~np.isnan(places[:, 0])], spans)
        points = among_neighbours(projection.points(places) if projection else places, tail, head)
        return cls(
            points,
            _lines(scene, points, projection),
            "km" if projection else network.provenance.units.get("place", ""),
            projection,
            outlines(projection) if projection else [],
            relief(network.terrain, projection) if network.terrain else None,
        )

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """The south-west and north-east corners of the nodes and links, with some size in both directions."""
        shown = np.vstack((self.points, *self.lines))
        low, high = np.nanmin(shown, axis=0), np.nanmax(shown, axis=0)
        spare = np.maximum(((high - low).max() or 10.0) / 5 - (high - low), 0) / 2
        return low - spare, high + spare

    @property
    def edge(self) -> Floats | None:
        return self.projection.edge() if self.projection else None

    @property
    def spacing(self) -> float:
        """The usual distance from a node to the nearest other, by which marks get their size."""
        from scipy.spatial import KDTree

        points = np.unique(self.points, axis=0)
        return float(np.median(KDTree(points).query(points, 2)[0][:, 1])) if len(points) > 1 else 10.0

    def stretch(self, heights: Floats) -> Floats:
        """How long one unit of the map is on the ground, at these heights."""
        return self.projection.stretch(heights) if self.projection else np.ones(len(heights))


def has_places(network: Network) -> bool:
    return network.coordinates is not None and not np.isnan(network.coordinates).all()


def course(network: Network, key: int, ends: Floats) -> Floats | None:
    """A link's route in the network's coordinates, from the first of its ends' places to the second."""
    route = network.route(key)
    if route is None or np.isnan(ends).any() or (len(route) <= 2 and not network.terrain):
        return None
    tips = np.stack((ends[0], route[0], ends[1], route[-1], ends[0]))
    apart = step_lengths(tips, on_globe=network.is_on_globe)
    route = route if apart[0] + apart[2] <= apart[1] + apart[3] else route[::-1]
    first, last = (int((route[end] == ends[end]).all()) for end in (0, -1))
    return np.vstack((ends[0], route[first : len(route) - last], ends[1]))


def _lines(scene: Scene, points: Floats, projection: Projection | None) -> list[Floats]:
    """Each link's route where it has one, and else the direct way, from which parallel links bend away."""
    network, ends = scene.network, np.column_stack(scene.ends)
    lines, seen = list(points[ends]), Counter[tuple[int, ...]]()
    places = np.full((len(ends), 2, 2), np.nan) if network.coordinates is None else network.coordinates[ends, :2]
    is_long = np.zeros(len(ends), dtype=bool)
    if projection and len(ends):
        is_long = step_lengths(places.reshape(-1, 2), on_globe=True)[::2] > _LONGEST_STRAIGHT
        is_long |= np.abs(np.diff(points[ends, 0])[:, 0]) > 2 * _LONGEST_STRAIGHT  # across the map's edge
        is_long &= ~np.isnan(places).any(axis=(1, 2))
    for link, (stroke, (a, b)) in enumerate(zip(scene.strokes, ends.tolist(), strict=True)):
        if (route := course(network, stroke.key, places[link])) is not None:
            lines[link] = projection.line(route) if projection else route
            continue
        if projection and is_long[link]:
            lines[link] = projection.line(great_circle(places[link]))
        count = seen[pair := (min(a, b), max(a, b))]
        seen[pair] += 1
        if count:
            lines[link] = _bent(lines[link], _BEND * (-1) ** (count + (a > b)) * ((count + 1) // 2))
    return lines


def _bent(line: Floats, share: float) -> Floats:
    line = np.linspace(line[0], line[1], _BEND_POINTS) if len(line) == 2 else line
    across = np.nansum(np.diff(line, axis=0), axis=0)[::-1] * (share, -share)
    return line + np.sin(np.linspace(0, np.pi, len(line)))[:, None] * across
