"""Puts a key and a caption beneath axes that have no sheet of ours to hold them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox, ScaledTranslation

from sweep.charts import appearance
from sweep.charts.surround import BARE, POINTS_PER_INCH, Entries, wrapped

LEAST_WIDTH = 1.6  # inches, of the words


def _make_room(grid: np.ndarray, inches: float) -> None:
    """Draw the panels in by that much from below, unless a layout engine will do so."""
    figure = grid.flat[0].figure
    if figure.get_layout_engine() is not None:
        return
    whole = Bbox.union([axes.get_position() for axes in grid.flat])
    kept = max(1 - inches * figure.dpi / figure.bbox.height / whole.height, 0.45)
    for axes in grid.flat:
        box = axes.get_position()
        bottom = whole.y1 - (whole.y1 - box.y0) * kept
        axes.set_position((box.x0, bottom, box.width, box.height * kept))
        axes.set_in_layout(True)  # so that a later `tight_layout` still moves it


def write_beneath(
    grid: np.ndarray, legend: Sequence[Artist], key: Sequence[Artist], caption: Sequence[str]
) -> None:
    """Write them no wider than the panels, so that they cover no data and no neighbour."""
    if not (legend or key or caption):
        return
    axes: Axes = grid[-1, 0]
    figure = axes.figure
    width = max(Bbox.union([panel.bbox for panel in grid[-1]]).width / figure.dpi, LEAST_WIDTH)
    scale = axes.xaxis.get_tightbbox()
    start = depth = (axes.bbox.y0 - scale.y0) / figure.dpi + 0.06 if scale else 0.06
    face = appearance.font(appearance.points(6.5, "legend.fontsize"))
    for handles, in_columns in ((legend, True), (key, False)):
        if handles:
            entries = Entries(handles, face, width, in_columns)
            below = axes.transAxes + ScaledTranslation(0, -depth, figure.dpi_scale_trans)
            artist = Legend(axes, loc="upper left", **entries.arguments, **BARE)
            artist.set_bbox_to_anchor((0, 0), below)
            axes.add_artist(artist).set_clip_on(False)
            depth += entries.height
    if caption:
        face = appearance.font(appearance.points(7.5))
        lines = [line for paragraph in caption for line in wrapped(paragraph, face, width)]
        offset = (0, -depth * POINTS_PER_INCH)
        text = axes.annotate("\n".join(lines), (0, 0), offset, "axes fraction", "offset points")
        text.set(fontproperties=face, va="top", parse_math=False)
        depth += 1.25 * len(lines) * face.get_size_in_points() / POINTS_PER_INCH
    _make_room(grid, max(depth - start, depth + 0.05 - axes.bbox.y0 / figure.dpi))
