"""The panels of a design chart, and the key to its marks."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.charts import appearance, frame, layout, overlay
from sweep.charts.captions import Wording
from sweep.charts.contents import has_result, is_reliability
from sweep.charts.layout import Labeller, Place
from sweep.charts.lettering import literal, value_labels
from sweep.charts.marks import BORDER_COLOUR, OUTSIDE_HATCH, OUTSIDE_LINE, Marks
from sweep.charts.scales import set_scale
from sweep.charts.view import View
from sweep.errors import warn
from sweep.results import status

Painter = Callable[[Axes, xr.Dataset], Labeller]  # draws the data of one panel


@dataclass(frozen=True)
class Picture:
    """Everything that a design chart shows."""

    view: View
    data: xr.Dataset
    wording: Wording
    tests: overlay.TestPoints
    marks: Marks
    painter: Painter
    first_heading: list[str]


def _key(picture: Picture) -> list[Artist]:
    """Return the entries of the key to the marks."""
    view, data = picture.view, picture.data
    key = picture.marks.area_key() if view.traits.is_field else picture.marks.curve_key()
    if view.spec.caption == "none" and (data["status"] == status.OUTSIDE_RANGE).any():
        words = "In doubt" if is_reliability(data) else "Outside the model's range"
        if view.z:
            key.append(Patch(facecolor="none", hatch=OUTSIDE_HATCH, label=words))
        else:
            key.append(Line2D([], [], color="black", label=words, **OUTSIDE_LINE))
    if picture.tests.label:
        key.append(Line2D([], [], label=f" {literal(picture.tests.label)}", **overlay.STYLE))
    return key


def _set_scales(picture: Picture, shared: np.ndarray) -> tuple[str, str]:
    """Set up the scales that these panels share, and return the labels of x and y."""
    view, data, tests = picture.view, picture.data, picture.tests
    x_side, y_side = view.sides
    x_label = set_scale(shared, view, data, x_side, tests.x)
    y_label = set_scale(shared, view, data, y_side, tests.y)
    return x_label, y_label


def _why_empty(axes: Axes, view: View, panel: xr.Dataset) -> str | None:
    if not has_result(panel).any() and view.z != "status":
        return "No point has a result"
    for side, (low, high) in zip(view.sides, (axes.get_xlim(), axes.get_ylim()), strict=True):
        values = view.panel_array(panel, side.variable)
        values = values[np.isfinite(values)]
        if values.size and (values.max() < low or values.min() > high):
            span = f"{values.min():.4g} to {values.max():.4g}"
            return f"No point lies within {side.letter}lim: they run from {span}"
    return None


def _draw_panel(axes: Axes, picture: Picture, facet: Place, is_first: bool) -> Labeller:
    view, tests = picture.view, picture.tests
    panel = picture.data.isel(facet)
    frame.rule(axes)
    axes.set_autoscale_on(False)
    labeller = picture.painter(axes, panel)
    if picture.wording.verdict and view.y.endswith("utilisation") and not view.z:
        axes.axhline(1, color=BORDER_COLOUR, linewidth=0.9, zorder=2)
    if tests.x.size:
        axes.plot(tests.x, tests.y, zorder=7, **overlay.STYLE)
    heading = [value_labels(picture.data[dim])[position] for dim, position in facet.items()]
    if is_first:
        heading = [*picture.first_heading, *heading]
    if heading:
        separator = "\n" if view.traits.is_field else ",  "
        axes.set_title(separator.join(heading), size=appearance.points(9.5))
    if reason := _why_empty(axes, view, panel):
        axes.text(0.5, 0.5, reason.partition(":")[0], transform=axes.transAxes, ha="center")
        warn([f"A chart of {view.z or view.y} is empty. {reason}."])
    return labeller


def page_of(picture: Picture) -> layout.Page:
    facets = layout.places(picture.data, picture.view.facets)
    return layout.Page(
        picture.wording,
        _key(picture),
        count=len(facets),
        columns=layout.column_count(picture.view.spec, picture.data),
        set_scales=lambda grid, _: _set_scales(picture, grid),
        draw_panel=lambda axes, number: _draw_panel(axes, picture, facets[number], number == 0),
    )
