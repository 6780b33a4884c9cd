"""Lays a design chart out in panels, on a sheet of its own or on the caller's axes."""

import itertools
import math
import textwrap
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.charts import appearance, frame, overlay
from sweep.charts.captions import Wording
from sweep.charts.contents import has_result, is_reliability
from sweep.charts.lettering import literal, value_labels
from sweep.charts.marks import BORDER_COLOUR, OUTSIDE_HATCH, OUTSIDE_LINE, Marks
from sweep.charts.scales import set_scale
from sweep.charts.study_chart import CallersAxes
from sweep.charts.view import View
from sweep.errors import InputError, warn
from sweep.results import status

# Labels need the room that is really there, so they wait until the layout is fixed.
Labeller = Callable[[], None]
Painter = Callable[[Axes, xr.Dataset], Labeller]  # draws the data of one panel
Facet = dict[str, int]  # a panel's position on each dimension that tells panels apart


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

    @property
    def facets(self) -> list[Facet]:
        dims = self.view.facets
        places = itertools.product(*(range(self.data.sizes[dim]) for dim in dims))
        return [dict(zip(dims, place, strict=True)) for place in places]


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


def _draw_panel(axes: Axes, picture: Picture, facet: Facet, is_first: bool) -> Labeller:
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


def _draw_panels(grid: np.ndarray, picture: Picture, x_label: str, y_label: str) -> list[Labeller]:
    facets = picture.facets
    columns = grid.shape[1]
    label_size = appearance.points(10 if len(facets) == 1 else 9, "axes.labelsize")
    labellers = []
    for number, (axes, facet) in enumerate(zip(grid.flat, facets, strict=False)):
        labellers.append(_draw_panel(axes, picture, facet, is_first=number == 0))
        is_lowest = number + columns >= len(facets)
        if is_lowest:
            axes.set_xlabel(x_label, size=label_size)
            axes.tick_params(labelbottom=True)
        if number % columns == 0:
            axes.set_ylabel(y_label, size=label_size)
    for spare in grid.flat[len(facets) :]:
        spare.remove()
    return labellers


def _column_count(picture: Picture) -> int:
    spec = picture.view.spec
    if not spec.col:
        return 1
    count = picture.data.sizes[spec.col]
    return count if spec.row else frame.columns_for(count)


def on_own_sheet(picture: Picture) -> Figure:
    spec, wording = picture.view.spec, picture.wording
    columns = _column_count(picture)
    figure, grid = frame.sheet(
        wording.title,
        wording.caption,
        rows=math.ceil(len(picture.facets) / columns),
        columns=columns,
        size=spec.size,
        key=_key(picture),
        verdict=wording.verdict,
        mathtext=spec.mathtext and spec.title is not None,
        sharex=True,
        sharey=True,
    )
    labellers = _draw_panels(grid, picture, *_set_scales(picture, grid))
    frame.settle(figure)
    for label in labellers:
        label()
    if spec.monochrome:
        appearance.to_grey(figure)
    return figure


def _write_around(axes: Axes, picture: Picture) -> None:
    """Put the title, the key and the caption on axes that have no sheet to hold them."""
    spec = picture.view.spec
    if spec.title:
        axes.set_title(spec.title if spec.mathtext else literal(spec.title))
    if key := _key(picture):
        labels = [str(entry.get_label()) for entry in key]
        has_legend = axes.get_legend() is not None
        size = appearance.points(6.5, "legend.fontsize")
        axes.add_artist(
            Legend(
                axes, key, labels, fontsize=size, loc="lower right" if has_legend else "upper left"
            )
        )
    if caption := picture.wording.caption:
        characters = int(axes.bbox.width / axes.figure.dpi * 17)  # about 17 to the inch
        lines = [line for paragraph in caption for line in textwrap.wrap(paragraph, characters)]
        axes.annotate(
            "\n".join(lines),
            (0, -0.4),
            xycoords=("axes fraction", axes.xaxis.label),
            size=appearance.points(7.5),
            va="top",
            parse_math=False,
        )


def on_axes(picture: Picture, ax: CallersAxes) -> Figure:
    grid = np.atleast_2d(np.array(ax, object))
    count = len(picture.facets)
    if grid.size != count or not all(isinstance(axes, Axes) for axes in grid.flat):
        raise InputError(f"ax: the chart has {count} panel(s). Give matplotlib axes for each.")
    for alone in grid.reshape(-1, 1, 1):  # the caller's axes need not share their scales
        x_label, y_label = _set_scales(picture, alone)
    for label in _draw_panels(grid, picture, x_label, y_label):
        label()
    _write_around(grid.flat[0], picture)
    if picture.view.spec.monochrome:
        for axes in grid.flat:
            appearance.to_grey(axes)
    return grid.flat[0].figure
