"""A scene as a picture. Users' names are never read as mathematics."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType

from survinet.report.maps.labels import MOST_LABELLED, place_labels
from survinet.report.maps.scene import BLUE, LINK_COLOURS, NODE_STYLES, PATH_COLOURS, Scene
from survinet.report.text.wording import printable

_LABEL_POINTS = 7.5
_BEHIND_LABEL = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.4}
_MOST_IN_LEGEND = 6
_DASHES: dict[str, LineStyleType] = {"primary": "-", "backup": (0, (2.5, 1.5))}


def draw_map(ax: Axes, scene: Scene) -> None:
    places = scene.positions
    scale = float(np.clip(14 / np.sqrt(len(places)), 0.2, 1.0))
    lines, legend = scene.link_lines(), []
    for kind, colour in LINK_COLOURS.items():
        own = [place for place, stroke in enumerate(scene.strokes) if stroke.kind == kind]
        base = {"unused": 0.9, "link": 1.3, "built": 1.3, "candidate": 1.3}.get(kind, 2.4) * max(scale, 0.3)
        if own:
            widths = [0.6 + 7 * scale * scene.strokes[place].width if scene.widest else base for place in own]
            ax.add_collection(
                LineCollection(
                    [lines[place] for place in own], colors=colour, linewidths=widths, capstyle="round", zorder=1
                )
            )
            legend.append(Line2D([], [], color=colour, linewidth=2, label="link" if scene.trails else kind))
    if scene.widest:
        legend.append(Line2D([], [], color=BLUE, linewidth=0.6 + 7 * scale, label=f"total capacity {scene.widest:.4g}"))
    legend += _trails(ax, scene)
    for kind, (colour, marker) in NODE_STYLES.items():
        own = [node for node, one in enumerate(scene.node_kinds) if one == kind]
        size = (4 if kind == "optional" else 7 if kind == "cut node" else 5.5) * scale
        if own:
            style: dict[str, Any] = {
                "linestyle": "",
                "marker": marker,
                "markerfacecolor": colour,
                "markeredgecolor": "#222222",
            }
            ax.plot(*places[own].T, markersize=size * 1.2, markeredgewidth=0.6 * scale**2, zorder=3, **style)
            label = {"optional": "other node", "node": "end of a connection"}[kind] if scene.trails else kind
            legend.append(Line2D([], [], markersize=6, markeredgewidth=0.6, label=label, **style))
    ax.set_aspect("equal")
    ax.margins(0.06)
    ax.set_axis_off()
    for text in ax.legend(
        handles=legend, loc="upper left", bbox_to_anchor=(1.06, 1), frameon=False, fontsize=9
    ).get_texts():
        text.set_parse_math(False)
    if len(places) <= MOST_LABELLED:
        _labels(ax, scene)


def _trails(ax: Axes, scene: Scene) -> list[Line2D]:
    legend = []
    for (number, kind, label, *_), line in zip(scene.trails, scene.trail_lines(), strict=True):
        colour, dashes = PATH_COLOURS[number % len(PATH_COLOURS)], _DASHES[kind]
        ax.plot(*line.T, color=colour, linestyle=dashes, linewidth=2.2, zorder=2)
        if kind == "primary" and number < _MOST_IN_LEGEND:
            legend.append(Line2D([], [], color=colour, linewidth=2.2, label=printable(label)[:40]))
    styles = _DASHES.items() if scene.trails else ()
    return legend + [Line2D([], [], color="#222222", linestyle=dashes, label=kind) for kind, dashes in styles]


def _labels(ax: Axes, scene: Scene) -> None:
    figure = ax.get_figure()
    assert isinstance(figure, Figure | SubFigure)
    figure.figure.draw_without_rendering()
    points = ax.transData.transform(scene.positions) * 72 / figure.dpi
    for node, text, (right, up) in place_labels(scene, points, _LABEL_POINTS):
        ax.annotate(
            text,
            tuple(scene.positions[node]),
            xytext=(right, up),
            textcoords="offset points",
            ha="left" if right > 0 else "right",
            va="bottom",
            fontsize=_LABEL_POINTS,
            parse_math=False,
            bbox=_BEHIND_LABEL,
        )
