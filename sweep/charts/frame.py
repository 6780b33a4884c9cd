"""The sheet of a chart: its figure, its ruled panels and its image."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import PlaceHolderLayoutEngine

from sweep.charts.appearance import embedding_fonts, font, lock, points, setting
from sweep.charts.surround import Surround, wrapped

LEAST_PANEL_HEIGHT = 1.05  # inches, with its title
X_SCALE_HEIGHT = 0.65  # inches, with some more for a lone row


class Sheet(Figure):
    """A figure that is saved at the chart's resolution, and with fonts that journals accept."""

    resolution: float | None = None

    def savefig(self, *arguments: Any, **options: Any) -> None:
        if self.resolution:
            options.setdefault("dpi", self.resolution)
        with embedding_fonts():
            super().savefig(*arguments, **options)


def columns_for(panel_count: int) -> int:
    """Return the number of columns into which a row of panels is wrapped."""
    return 2 if panel_count == 4 else min(panel_count, 3)


def sheet(
    title: str,
    caption: list[str],
    *,
    rows: int = 1,
    columns: int = 1,
    panel_height: float | None = None,
    size: Sequence[float] | None = None,
    key: Sequence[Artist] = (),
    legend: Sequence[Artist] = (),
    key_at_right: bool = False,
    verdict: str = "",
    subject: str = "",
    mathtext: bool = False,
) -> tuple[Figure, np.ndarray]:
    """Return a figure with its words written, and its grid of empty panels.

    Lengths are in inches. The sheet grows beyond `size` rather than cut off a warning.
    """
    width, least_height = size or (max(7.5, 0.6 + 3.4 * columns), None)
    surround = Surround(
        width,
        title,
        caption,
        legend=legend,
        key=key,
        at_right=key_at_right,
        verdict=verdict,
        subject=subject,
        mathtext=mathtext,
    )
    words_height = surround.above_panels + surround.below_panels
    if least_height:
        height = max(least_height, words_height + LEAST_PANEL_HEIGHT * rows + X_SCALE_HEIGHT)
    else:
        height = words_height + rows * (panel_height or (5.2 if rows * columns == 1 else 3.7))
    height = max(height, words_height + surround.beside.height + 0.1)
    figure = Sheet((width, height))
    FigureCanvasAgg(figure)
    surround.write(figure)
    left, bottom = surround.left, surround.below_panels / height
    area = (
        left / 2,
        bottom,
        1 - 1.5 * left - surround.beside.width(1) / width,
        1 - words_height / height,
    )
    figure.set_layout_engine("constrained", rect=area)
    return figure, figure.subplots(rows, columns, squeeze=False)


def rule(axes: Axes) -> None:
    """Draw the grid, unless the user has set one, and size the ticks' labels."""
    axes.set_axisbelow(True)
    if setting("axes.grid", None) is None:
        colour, linewidth = setting("grid.color", "0.62"), setting("grid.linewidth", 0.6)
        axes.grid(which="major", color=colour, linewidth=linewidth)
        inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
        if inches > (2.9 if len(axes.figure.axes) == 1 else 1.6):
            axes.grid(which="minor", color="0.87", linewidth=0.4)
    axes.tick_params("x", which="both", labelsize=points(8.5, "xtick.labelsize"))
    axes.tick_params("y", which="both", labelsize=points(8.5, "ytick.labelsize"))


def write_within(axes: Axes, words: str) -> None:
    """Write in the middle of a panel that has nothing to show."""
    face = font(points(9))
    lines = wrapped(words, face, 0.85 * axes.bbox.width / axes.figure.dpi)
    place: dict[str, Any] = {"transform": axes.transAxes, "ha": "center", "va": "center"}
    axes.text(0.5, 0.5, "\n".join(lines), font=face, in_layout=False, parse_math=False, **place)


def image(figure: Figure, kind: str, dpi: int = 200) -> bytes:
    """Return the figure as an undated png, svg or pdf file."""
    buffer = io.BytesIO()
    undated = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with lock:
        if isinstance(figure.get_layout_engine(), PlaceHolderLayoutEngine):
            with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
                figure.set_layout_engine(None)  # or a settled figure is drawn twice
        resolution = getattr(figure, "resolution", None) or setting("savefig.dpi", dpi)
        figure.savefig(buffer, format=kind, dpi=resolution, metadata=undated[kind])
    return buffer.getvalue()
