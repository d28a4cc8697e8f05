"""How links and nodes look, in pictures and on the page alike.

Kinds have Okabe and Ito's colours, and scales run from light to dark, so a colour-blind reader can tell them apart.
Widths, dashes and shapes say the same again.
"""

import bisect
from typing import NamedTuple

import numpy as np

BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
INK, SEA, LAND, BORDER = "#1F2933", "#E3EDF4", "#FAF9F5", "#C9CDC9"
PATH_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION)
LOW_GROUND, HIGH_GROUND = (250, 248, 238), (160, 138, 104)


class LinkStyle(NamedTuple):
    """``label`` is its entry in the legend. Those with a higher ``layer`` are drawn on top."""

    label: str
    colour: str
    width: float
    layer: int
    is_dashed: bool = False


class NodeStyle(NamedTuple):
    """``shape`` is one of matplotlib's markers o, s, D and X."""

    label: str
    colour: str
    shape: str
    radius: float


LINK_STYLES = {
    "unused": LinkStyle("unused", "#BFC5CA", 0.9, 0),
    "link": LinkStyle("link", "#5F6B76", 1.5, 1),
    "built": LinkStyle("built", "#5F6B76", 1.5, 1),
    "same": LinkStyle("the same in both", "#8D97A0", 1.3, 1),
    "candidate": LinkStyle("candidate", SKY, 1.5, 1, is_dashed=True),
    "new": LinkStyle("new", BLUE, 2.6, 2),
    "changed": LinkStyle("changed", ORANGE, 3.0, 3),
    "removed": LinkStyle("only in A", VERMILION, 2.6, 4, is_dashed=True),
    "added": LinkStyle("only in B", BLUE, 3.0, 5),
    "weak risk": LinkStyle("in a weak risk", PURPLE, 2.6, 6, is_dashed=True),
    "bridge": LinkStyle("bridge", VERMILION, 2.6, 7),
    "too few paths": LinkStyle("too few paths", VERMILION, 2.6, 7),
}
NODE_STYLES = {
    "optional": NodeStyle("other site", "#FFFFFF", "o", 2.6),
    "node": NodeStyle("site", INK, "o", 3.4),
    "demand": NodeStyle("demand", ORANGE, "o", 3.8),
    "supply": NodeStyle("supply", GREEN, "s", 3.8),
    "unserved": NodeStyle("unserved", VERMILION, "X", 4.6),
    "cut node": NodeStyle("cut node", VERMILION, "D", 3.8),
}
"""The later ones are drawn on top, and get their labels first."""

IDLE = LinkStyle("no load", "#BFC5CA", 0.9, 0)
LOAD_LIMITS = (0.25, 0.5, 0.75, 0.995)
LOAD_STYLES = tuple(
    LinkStyle(label, colour, 2.6, 2 + layer)
    for layer, (label, colour) in enumerate(
        {
            "up to 25% full": "#EDBB45",
            "up to 50% full": "#EB8146",
            "up to 75% full": "#C8466F",
            "nearly full": "#7B2A8E",
            "full": "#1F1256",
        }.items()
    )
)
_STAGE_COLOURS = np.array([(8, 48, 107), (0, 134, 179), (60, 175, 110), (214, 190, 40)])


def load_style(share: float) -> LinkStyle:
    return LOAD_STYLES[bisect.bisect_left(LOAD_LIMITS, share)]


def stage_style(stage: int, count: int) -> LinkStyle:
    """Early stages are dark and wide."""
    share = (stage - 1) / max(count - 1, 2)
    colour = (round(np.interp(share, np.linspace(0, 1, len(part)), part)) for part in _STAGE_COLOURS.T)
    return LinkStyle(f"stage {stage}", f"#{bytes(colour).hex()}", 3.6 - 1.4 * share, 1 + stage)
