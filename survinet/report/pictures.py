"""An answer as a picture, under its verdict."""

import io
import textwrap
import warnings

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from survinet.report.plots.charts import draw_progress
from survinet.report.plots.fonts import MissingFontWarning, families_for
from survinet.report.text.wording import without_folders
from survinet.report.view import Storable, View

_SIZE = (9.0, 7.0)


def new_axes() -> Axes:
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=_SIZE, layout="constrained")[1]


def draw(ax: Axes, view: View[Storable], *, progress: bool) -> None:
    summary = view.summary()
    title = textwrap.fill(textwrap.shorten(without_folders(summary.verdict, view.source), 250), 90)
    names = "".join(map(str, view.network.nodes)) if view.network else str(summary)
    with matplotlib.rc_context({"font.family": families_for(title + names * (not progress))}):
        ax.set_title(title, loc="left", fontsize=10, parse_math=False, family=matplotlib.rcParams["font.family"])
        if progress:
            draw_progress(ax, view.history or ())
        else:
            view.draw(ax)


def picture_bytes(view: View[Storable], ending: str, *, progress: bool = False, dpi: int = 150) -> bytes:
    """The text of an SVG file stays text, which the reader's own fonts show."""
    figure, file = Figure(_SIZE, layout="constrained"), io.BytesIO()
    with warnings.catch_warnings(), matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "survinet"}):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        if ending == "svg":
            warnings.simplefilter("ignore", MissingFontWarning)
        draw(figure.subplots(), view, progress=progress)
        figure.savefig(file, format=ending, dpi=dpi, bbox_inches="tight")
    return file.getvalue()
