"""Where the nodes' names go in a picture."""

import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from survinet.graph.arrays import Floats
from survinet.report.maps.scene import Scene
from survinet.report.maps.styles import NODE_STYLES
from survinet.report.text.wording import printable

MOST_LABELLED = 300
_LONGEST = 24


class Label(NamedTuple):
    """``offset`` leads right and up from the node to the text's baseline, at the end that is nearer to the node."""

    node: int
    text: str
    offset: tuple[float, float]


def place_labels(scene: Scene, points: Floats, frame: Floats, height: float) -> Iterator[Label]:
    """Name the nodes, the notable ones first, wherever text of this height covers no node and no other label."""
    boxes, aside, above = np.hstack((points - height / 3, points + height / 3)), 0.53 * height, 0.4 * height
    for node in sorted(range(len(points)), key=lambda node: -list(NODE_STYLES).index(scene.node_kinds[node])):
        name = printable(scene.network.nodes[node])
        name = name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"
        width = height * sum(1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.6 for letter in name)
        for right, up in ((aside, above), (aside, -above - height), (-aside, above), (-aside, -above - height)):
            low = points[node] + (right if right > 0 else right - width, up)
            high = low + np.array((width, height))
            is_inside = (low > frame[0]).all() and (high < frame[1]).all()
            if is_inside and not ((low < boxes[:, 2:]) & (high > boxes[:, :2])).all(axis=1).any():
                boxes = np.vstack((boxes, np.hstack((low, high))))
                yield Label(node, name, (right, up))
                break
