"""The panels of a design chart, and the key to its marks."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sweep.charts import appearance, frame, layout, overlay
from sweep.charts.captions import Wording
from sweep.charts.contents import has_result
from sweep.charts.headings import Heading, heading_of
from sweep.charts.layout import Labeller, Place
from sweep.charts.lettering import value_labels
from sweep.charts.mark_key import key_of
from sweep.charts.marks import BORDER_COLOUR, Marks
from sweep.charts.scales import set_scale
from sweep.charts.strokes import curve_labels, legend_entry, strokes_of
from sweep.charts.view import View
from sweep.errors import warn

Painter = Callable[[Axes, xr.Dataset], Labeller]  # draws the data of one panel


class ScaleOfZ(NamedTuple):
    """What a map shows: in words above the panels, or as a bar or a legend of colours."""

    words: str = ""
    bar: layout.ColourBar | None = None
    legend: Sequence[Artist] = ()


@dataclass(frozen=True)
class Picture:
    """Everything that a design chart shows."""

    view: View
    data: xr.Dataset
    wording: Wording
    tests: overlay.TestPoints
    marks: Marks
    painter: Painter
    scale: ScaleOfZ


def _key(picture: Picture) -> list[Artist]:
    return [*key_of(picture.view, picture.data, picture.marks), *picture.tests.key()]


def _legend(picture: Picture) -> list[Artist]:
    view = picture.view
    if not (view.spec.legend and view.series):
        return list(picture.scale.legend)
    return list(map(legend_entry, strokes_of(view), curve_labels(view, picture.data)))


def _heading(picture: Picture, facet: Place) -> Heading:
    words = [value_labels(picture.data[dim])[position] for dim, position in facet.items()]
    return heading_of(picture.view.spec, words)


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


def _draw_panel(axes: Axes, picture: Picture, facet: Place) -> Labeller:
    view, tests = picture.view, picture.tests
    panel = picture.data.isel(facet)
    frame.rule(axes)
    axes.set_autoscale_on(False)
    labeller = picture.painter(axes, panel)
    if picture.wording.verdict and view.y.endswith("utilisation") and not view.z:
        axes.axhline(1, color=BORDER_COLOUR, linewidth=0.9, zorder=2)
    tests.draw(axes, facet)
    if reason := _why_empty(axes, view, panel):
        frame.write_within(axes, reason.partition(":")[0])
        warn([f"A chart of {view.z or view.y} is empty. {reason}."])
    return labeller


def _without_repeats(entries: Iterable[Artist]) -> list[Artist]:
    return list({entry.get_label(): entry for entry in entries}.values())


def _column_count(pictures: Sequence[Picture], facet_count: int) -> int:
    """Several outputs stand one above another, unless a wide sheet has room for them in a row."""
    spec, data = pictures[0].view.spec, pictures[0].data
    if len(pictures) == 1:
        return layout.column_count(spec, data)
    if facet_count > 1:
        return data.sizes[spec.col] if spec.col else 1
    return 1 if appearance.is_narrow(spec.size) else frame.columns_for(len(pictures))


def _wording(pictures: Sequence[Picture]) -> Wording:
    first, scale = pictures[0].wording, pictures[0].scale
    titles = dict.fromkeys(picture.wording.title for picture in pictures)
    caption = dict.fromkeys(line for picture in pictures for line in picture.wording.caption)
    title = first.title if len(titles) == 1 else ""
    return Wording(title, list(caption), first.verdict, "" if scale.bar else scale.words)


def page_of(pictures: Sequence[Picture]) -> layout.Page:
    """Return the panels of each picture in turn. Each picture is of one output."""
    first = pictures[0]
    facets = layout.places(first.data, first.view.facets)
    panels = [(picture, facet) for picture in pictures for facet in facets]
    return layout.Page(
        _wording(pictures),
        headings=[_heading(*panel) for panel in panels],
        columns=_column_count(pictures, len(facets)),
        set_scales=lambda grid, number: _set_scales(panels[number][0], grid),
        draw_panel=lambda axes, number: _draw_panel(axes, *panels[number]),
        legend=_legend(first),
        key=_without_repeats(entry for picture in pictures for entry in _key(picture)),
        colour_bar=first.scale.bar,
        panels_to_a_y=len(facets),
        legend_place="best" if len(panels) == 1 else "below",
    )
