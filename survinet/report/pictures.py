"""Pictures, with matplotlib. Users' names are never read as mathematics."""

import io
import textwrap
import warnings
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from survinet.errors import InputError
from survinet.models.result import Result
from survinet.report.layout import link_lines
from survinet.report.scene import BLUE, LINK_COLOURS, NODE_STYLES, ORANGE, PATH_COLOURS, Scene, scene_of
from survinet.report.study_plot import draw_study
from survinet.report.summary import Answer, summary
from survinet.report.wording import amount, printable
from survinet.studies.comparison import Comparison
from survinet.studies.table import Study

_SIZE = (9.0, 7.0)
_MOST_LABELLED = 300
_LABEL_POINTS, _LONGEST_LABEL = 7.5, 24
_BEHIND_LABEL = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.4}
_MOST_IN_LEGEND = 6


def plot(answer: Answer, ax: Any = None, *, kind: Literal["map", "progress"] = "map") -> Any:
    """Draw a result or an inspection on its network, or a comparison or a study, and return the axes.

    ``kind="progress"`` draws a result's objective and bound over time. With no ``ax``, pyplot makes a figure.
    """
    if kind not in ("map", "progress") or (kind == "progress" and not isinstance(answer, Result)):
        raise InputError(f"kind is {kind!r}; it must be 'map' or, for the result of a solve, 'progress'.")
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=_SIZE, layout="constrained")[1]
    ax.set_title(
        textwrap.fill(textwrap.shorten(summary(answer).partition("\n")[0], 250), 90),
        loc="left",
        fontsize=10,
        parse_math=False,
    )
    if isinstance(answer, Comparison):
        _comparison(ax, answer)
    elif isinstance(answer, Study):
        draw_study(ax, answer)
    elif isinstance(answer, Result) and kind == "progress":
        _progress(ax, answer.history)
    else:
        _map(ax, scene_of(answer))
    return ax


def picture_bytes(answer: Answer, ending: str, kind: Literal["map", "progress"] = "map") -> bytes:
    figure, file = Figure(_SIZE, layout="constrained"), io.BytesIO()
    with warnings.catch_warnings(), matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "survinet"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        plot(answer, figure.subplots(), kind=kind)
        figure.savefig(file, format=ending, dpi=150, bbox_inches="tight")
    return file.getvalue()


def _map(ax: Any, scene: Scene) -> None:
    places = scene.positions
    scale = float(np.clip(14 / np.sqrt(len(places)), 0.2, 1.0))
    lines, legend = link_lines(places, *scene.ends), []
    for kind, colour in LINK_COLOURS.items():
        own = [place for place, stroke in enumerate(scene.strokes) if stroke.kind == kind]
        base = {"unused": 0.9, "link": 1.3, "built": 1.3}.get(kind, 2.4) * max(scale, 0.3)
        if own:
            widths = [0.6 + 7 * scale * scene.strokes[place].width if scene.widest else base for place in own]
            ax.add_collection(
                LineCollection(list(lines[own]), colors=colour, linewidths=widths, capstyle="round", zorder=1)
            )
            legend.append(Line2D([], [], color=colour, linewidth=2, label="link" if scene.trails else kind))
    if scene.widest:
        legend.append(Line2D([], [], color=BLUE, linewidth=0.6 + 7 * scale, label=f"total capacity {scene.widest:.4g}"))
    legend += _trails(ax, scene)
    for kind, (colour, marker) in NODE_STYLES.items():
        own = [node for node, one in enumerate(scene.node_kinds) if one == kind]
        size = (4 if kind == "optional" else 7 if kind == "cut node" else 5.5) * scale
        if own:
            style = {"linestyle": "", "marker": marker, "markerfacecolor": colour, "markeredgecolor": "#222222"}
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
    if len(places) <= _MOST_LABELLED:
        _labels(ax, scene)


def _trails(ax: Any, scene: Scene) -> list[Line2D]:
    """Paths are shifted a little each, so that those on one link all show."""
    legend, step = [], 0.006 * np.ptp(scene.positions, axis=0).max() * min(1.0, 6 / max(len(scene.trails), 1))
    for place, (number, kind, label, nodes) in enumerate(scene.trails):
        colour, shift = PATH_COLOURS[number % len(PATH_COLOURS)], step * (place - (len(scene.trails) - 1) / 2)
        dashes = "-" if kind == "primary" else (0, (2.5, 1.5))
        ax.plot(
            *(scene.positions[nodes] + (shift, 0.6 * shift)).T, color=colour, linestyle=dashes, linewidth=2.2, zorder=2
        )
        if kind == "primary" and number < _MOST_IN_LEGEND:
            legend.append(Line2D([], [], color=colour, linewidth=2.2, label=printable(label)[:40]))
    styles = (("primary", "-"), ("backup", (0, (2.5, 1.5)))) if scene.trails else ()
    return legend + [Line2D([], [], color="#222222", linestyle=dashes, label=kind) for kind, dashes in styles]


def _labels(ax: Any, scene: Scene) -> None:
    """Name the nodes, the notable ones first, wherever a label covers no node and no other label."""
    ax.figure.draw_without_rendering()
    points = ax.transData.transform(scene.positions) * 72 / ax.figure.dpi
    boxes = np.hstack((points - 2.5, points + 2.5))
    for node in sorted(range(len(points)), key=lambda node: -list(NODE_STYLES).index(scene.node_kinds[node])):
        name = printable(scene.network.nodes[node])
        name = name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
        width, height = 0.6 * _LABEL_POINTS * len(name), _LABEL_POINTS
        for offset in ((4, 3), (4, -3 - height), (-4 - width, 3), (-4 - width, -3 - height)):
            low = points[node] + offset
            high = low + np.array((width, height))
            if not ((low < boxes[:, 2:]) & (high > boxes[:, :2])).all(axis=1).any():
                boxes = np.vstack((boxes, np.hstack((low, high))))
                side = {"ha": "left" if offset[0] > 0 else "right", "xytext": (np.sign(offset[0]) * 4, offset[1])}
                ax.annotate(
                    name,
                    scene.positions[node],
                    textcoords="offset points",
                    va="bottom",
                    fontsize=_LABEL_POINTS,
                    parse_math=False,
                    bbox=_BEHIND_LABEL,
                    **side,
                )
                break


def _progress(ax: Any, history: Any) -> None:
    seconds, *series = np.array(history, dtype=np.float64).reshape(-1, 3).T
    for values, label, colour, dashes in zip(
        series, ("best objective", "lower bound"), (BLUE, ORANGE), ("-", "--"), strict=True
    ):
        ax.step(
            seconds,
            np.where(values == 0, np.nan, values) if values[-1:].any() else values,
            dashes,
            where="post",
            color=colour,
            marker=".",
            label=label,
        )
    ax.set(xlabel="seconds", ylabel="objective", xlim=(0, None))
    ax.legend(frameon=False)


def _comparison(ax: Any, comparison: Comparison) -> None:
    for row, one in enumerate(comparison.standings):
        if one.mean is not None:
            ax.plot([one.best, one.worst], [row, row], color=BLUE, marker="|", markersize=12, label="best to worst")
            ax.plot(one.mean, row, "o", color=BLUE, label="mean")
    if comparison.bound is not None:
        name = "lower bound" if comparison.optimum is None else "optimum"
        ax.axvline(
            comparison.bound,
            color=ORANGE,
            linestyle="--",
            label=f"{name} {amount(comparison.optimum or comparison.bound)}",
        )
    names = [
        f"{printable(one.method)}\n{one.seconds:.2g} s{' (no solution)' * (one.mean is None)}"
        for one in comparison.standings
    ]
    ax.set_yticks(range(len(names)), names, parse_math=False)
    ax.set(xlabel="objective", ylim=(len(names) - 0.5, -0.5))
    handles = {label: handle for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    if handles:
        ax.legend(handles.values(), handles, frameon=False)
