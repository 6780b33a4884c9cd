"""Lays a chart out in panels, on a sheet of its own or on the caller's axes."""

import itertools
import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.mathtext import MathTextParser

from sweep.charts import appearance, frame
from sweep.charts.captions import Wording
from sweep.charts.lettering import literal
from sweep.charts.study_chart import CallersAxes
from sweep.config.schema import Chart
from sweep.errors import InputError

# Labels need the room that is really there, so they wait until the layout is fixed.
Labeller = Callable[[], None]
Place = dict[str, int]  # a position on each of some dimensions


@dataclass(frozen=True)
class Page:
    """The words and the panels of a chart. A panel is known by its number, row by row."""

    wording: Wording
    key: list[Artist]
    count: int
    columns: int
    # Sets up the first of a grid of axes as that panel, and returns the labels of x and y.
    set_scales: Callable[[np.ndarray, int], tuple[str, str]]
    draw_panel: Callable[[Axes, int], Labeller | None]
    sharex: bool = True
    sharey: bool = True
    panel_height: float | None = None  # inches, unless the chart has a size
    is_key_a_legend: bool = False  # it names the data in a few words each, and not the marks
    legend_corner: Literal["best", "upper left"] = "best"  # on the caller's axes


def places(data: xr.Dataset, dims: Sequence[str]) -> list[Place]:
    """Return every combination of positions on these dimensions."""
    positions = itertools.product(*(range(data.sizes[dim]) for dim in dims))
    return [dict(zip(dims, position, strict=True)) for position in positions]


def column_count(spec: Chart, data: xr.Dataset) -> int:
    if not spec.col:
        return 1
    count = data.sizes[spec.col]
    return count if spec.row else frame.columns_for(count)


def check_mathtext(spec: Chart) -> None:
    if not spec.mathtext:
        return
    for key, text in {"title": spec.title, "xlabel": spec.xlabel, "ylabel": spec.ylabel}.items():
        try:
            MathTextParser("path").parse(text or "x")
        except ValueError as error:
            raise InputError(f"{key}: {str(error).strip().splitlines()[-1]}") from None


def _draw_panels(grid: np.ndarray, page: Page, labels: list[tuple[str, str]]) -> list[Labeller]:
    columns = grid.shape[1]
    label_size = appearance.points(10 if page.count == 1 else 9, "axes.labelsize")
    labellers = []
    for number, (axes, (x_label, y_label)) in enumerate(zip(grid.flat, labels, strict=False)):
        if labeller := page.draw_panel(axes, number):
            labellers.append(labeller)
        is_lowest = number + columns >= page.count
        if is_lowest or not page.sharex:
            axes.set_xlabel(x_label, size=label_size)
            axes.tick_params(labelbottom=True)
        if number % columns == 0 or not page.sharey:
            axes.set_ylabel(y_label, size=label_size)
    for spare in grid.flat[page.count :]:
        spare.remove()
    return labellers


def _scales_of_each(grid: np.ndarray, page: Page) -> list[tuple[str, str]]:
    panels = grid.reshape(-1, 1, 1)
    return [page.set_scales(panels[number], number) for number in range(page.count)]


def _on_own_sheet(page: Page, spec: Chart) -> Figure:
    figure, grid = frame.sheet(
        page.wording.title,
        page.wording.caption,
        rows=math.ceil(page.count / page.columns),
        columns=page.columns,
        panel_height=page.panel_height,
        size=spec.size,
        key=page.key,
        key_in_columns=page.is_key_a_legend,
        verdict=page.wording.verdict,
        mathtext=spec.mathtext and spec.title is not None,
        sharex=page.sharex,
        sharey=page.sharey,
    )
    if page.sharex and page.sharey:
        labels = [page.set_scales(grid, 0)] * page.count
    else:
        labels = _scales_of_each(grid, page)
    labellers = _draw_panels(grid, page, labels)
    frame.settle(figure)
    for label in labellers:
        label()
    if spec.monochrome:
        appearance.to_grey(figure)
    return figure


def _write_around(axes: Axes, page: Page, spec: Chart) -> None:
    """Put the title, the key and the caption on axes that have no sheet to hold them."""
    if spec.title:
        axes.set_title(spec.title if spec.mathtext else literal(spec.title))
    labels = [str(entry.get_label()) for entry in page.key]
    size = appearance.points(6.5, "legend.fontsize")
    if page.key and page.is_key_a_legend:
        columns = 1 + len(labels) // 6
        axes.legend(
            page.key, labels, fontsize=size, handlelength=3, ncols=columns, loc=page.legend_corner
        )
    elif page.key:
        corner: Literal["lower right", "upper left"]
        corner = "lower right" if axes.get_legend() else "upper left"
        axes.add_artist(Legend(axes, page.key, labels, fontsize=size, loc=corner))
    if caption := page.wording.caption:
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


def _on_axes(page: Page, spec: Chart, ax: CallersAxes) -> Figure:
    grid = np.atleast_2d(np.array(ax, object))
    if grid.size != page.count or not all(isinstance(axes, Axes) for axes in grid.flat):
        raise InputError(f"ax: the chart has {page.count} panel(s). Give matplotlib axes for each.")
    # The caller's axes need not share their scales.
    for label in _draw_panels(grid, page, _scales_of_each(grid, page)):
        label()
    _write_around(grid.flat[0], page, spec)
    if spec.monochrome:
        for axes in grid.flat:
            appearance.to_grey(axes)
    return grid.flat[0].figure


def _default_caption(size: Sequence[float] | None, ax: CallersAxes | None) -> str:
    if ax is not None:
        return "none"
    return "short" if size else "full"


def draw(page_for: Callable[[Chart], Page], spec: Chart, ax: CallersAxes | None) -> Figure:
    """Draw the page that is made for the keys, once their size and caption are settled."""
    size = spec.size or appearance.setting("figure.figsize", None)
    caption = spec.caption or _default_caption(size, ax)
    spec = spec.model_copy(update={"size": size, "caption": caption})
    width = size[0] if size and ax is None else math.inf
    with appearance.lock, appearance.for_width(width):
        page = page_for(spec)
        return _on_own_sheet(page, spec) if ax is None else _on_axes(page, spec, ax)
