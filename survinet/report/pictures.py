"""An answer as a picture, under its verdict."""

import io
import textwrap
import warnings

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from survinet.report.plots.charts import draw_progress
from survinet.report.view import Storable, View

_SIZE = (9.0, 7.0)


def new_axes() -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=_SIZE, layout="constrained")[1]


def draw(ax: Axes, view: View[Storable], *, progress: bool) -> None:
    title = textwrap.fill(textwrap.shorten(view.summary().verdict, 250), 90)
    ax.set_title(title, loc="left", fontsize=10, parse_math=False)
    if progress:
        draw_progress(ax, view.history or ())
    else:
        view.draw(ax)


def picture_bytes(view: View[Storable], ending: str, *, progress: bool) -> bytes:
    figure, file = Figure(_SIZE, layout="constrained"), io.BytesIO()
    with warnings.catch_warnings(), matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "survinet"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(figure.subplots(), view, progress=progress)
        figure.savefig(file, format=ending, dpi=150, bbox_inches="tight")
    return file.getvalue()
