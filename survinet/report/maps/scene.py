"""What a picture, a page or a map file shows of an answer: the same nodes, links and paths for all of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from survinet.data.network import Network
from survinet.graph.arrays import Floats, Ints, ints
from survinet.report.maps.layout import drawn_route, is_on_globe, link_lines, narrowing_of, positions

# Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and shapes say the same again.
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
PATH_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION)
LINK_COLOURS = {
    "unused": "#C8C8C8",
    "link": "#777777",
    "built": "#555555",
    "candidate": SKY,
    "no capacity added": "#999999",
    "capacity added": BLUE,
    "new": BLUE,
    "bridge": VERMILION,
    "too few paths": VERMILION,
}
NODE_STYLES = {
    "optional": ("#FFFFFF", "o"),
    "node": ("#222222", "o"),
    "demand": (ORANGE, "o"),
    "supply": (GREEN, "s"),
    "cut node": (VERMILION, "D"),
}


class Stroke(NamedTuple):
    """A link by its key, its kind in the legend, its share of the greatest width, and what the answer says of it."""

    key: int
    kind: str
    width: float = 0.0
    values: Mapping[str, object] = {}


class Trail(NamedTuple):
    """A connection's primary or backup, as nodes and as keys of links. ``number`` counts the connections from 0."""

    number: int
    kind: str
    label: str
    nodes: list[int]
    links: tuple[int, ...] = ()


@dataclass(frozen=True)
class Scene:
    network: Network
    node_kinds: list[str]
    strokes: list[Stroke]
    trails: list[Trail] = field(default_factory=list)
    widest: float | None = None
    directed: bool = False

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        return self.network.ends(ints([stroke.key for stroke in self.strokes]))

    @cached_property
    def positions(self) -> Floats:
        return positions(self.network, *self.ends)

    def link_lines(self) -> list[Floats]:
        """The points of each link: its route where it has one, and else a line that parallel links bend away from."""
        lines, routes = list(link_lines(self.positions, *self.ends)), self.network.listed.routes
        on_globe, narrowing = is_on_globe(self.network), narrowing_of(self.network) if routes else 1.0
        for place, (stroke, a, b) in enumerate(zip(self.strokes, *self.ends, strict=True)):
            route = routes[stroke.key] if stroke.key < len(routes) else None
            if route is not None and len(route) > 2:
                lines[place] = drawn_route(route, self.positions[[a, b]], narrowing, on_globe=on_globe)
        return lines

    def trail_lines(self) -> list[Floats]:
        """The points of each path. Paths are shifted a little each, so that those on one link all show."""
        count = len(self.trails)
        step = 0.006 * np.ptp(self.positions, axis=0).max() * min(1.0, 6 / max(count, 1))
        shifts = step * (np.arange(count) - (count - 1) / 2)
        lines = dict(zip((one.key for one in self.strokes), self.link_lines(), strict=True)) if count else {}

        def along(trail: Trail) -> Floats:
            steps = zip(trail.links, self.positions[trail.nodes], strict=False)
            turned = [lines[key] if np.allclose(lines[key][0], start) else lines[key][::-1] for key, start in steps]
            return np.vstack(turned) if self.network.listed.routes and turned else self.positions[trail.nodes]

        return [along(one) + np.array((shift, 0.6 * shift)) for one, shift in zip(self.trails, shifts, strict=True)]
