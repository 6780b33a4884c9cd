"""Lays a chart out in panels, on a sheet of its own or on the caller's axes."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

from sweep.charts import appearance, callers_axes, frame, headings
from sweep.charts.captions import Wording
from sweep.charts.fitting import settle
from sweep.charts.headings import Heading
from sweep.charts.legibility import is_in_the_way
from sweep.charts.lettering import literal
from sweep.charts.study_chart import CallersAxes
from sweep.charts.surround import Entries
from sweep.config.chart_keys import KeyPlace
from sweep.config.schema import Chart
from sweep.errors import InputError, quietly, warn

# Labels need the room that is really there, so they wait until the layout is fixed.
Labeller = Callable[[], None]
Place = dict[str, int]  # a position on each of some dimensions
Groups = Sequence[Sequence[int]]  # of panels that share a scale
_OUTSIDE = ("below", "right")


class NoRoomForLabelsError(Exception):
    """A panel has no room to name all that it shows, so a legend beneath must name it."""


class ColourBar(NamedTuple):
    colours: ScalarMappable
    label: str
    ticks: Sequence[float]


@dataclass(frozen=True)
class Page:
    """The words and the panels of a chart. A panel is known by its number, row by row."""

    wording: Wording
    headings: Sequence[Heading]  # one for each panel
    columns: int
    # Sets up the first of a grid of axes as that panel, and returns the labels of x and y.
    set_scales: Callable[[np.ndarray, int], tuple[str, str]]
    draw_panel: Callable[[Axes, int], Labeller | None]
    legend: Sequence[Artist] = ()  # names the data, in a few words each
    key: Sequence[Artist] = ()  # explains the marks
    colour_bar: ColourBar | None = None
    sharex: bool = True
    panels_to_a_y: int | None = None  # how many in turn share one scale of y, if not all
    panel_height: float | None = None  # inches, unless the chart has a size
    legend_place: KeyPlace = "below"  # on a sheet of its own
    legend_corner: KeyPlace = "best"  # on the caller's axes

    @property
    def count(self) -> int:
        return len(self.headings)

    @property
    def x_groups(self) -> Groups:
        return self._in_turn(self.count if self.sharex else 1)

    @property
    def y_groups(self) -> Groups:
        return self._in_turn(self.panels_to_a_y or self.count)

    def _in_turn(self, size: int) -> Groups:
        return [range(first, first + size) for first in range(0, self.count, size)]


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


def _share_scales(grid: np.ndarray, page: Page) -> None:
    """Join the scales of each group, and leave numbers only on its outer panels."""
    panels = grid.ravel()
    for group in page.x_groups:
        for number in group:
            if number != group[0]:
                panels[number].sharex(panels[group[0]])
            panels[number].tick_params(labelbottom=number + page.columns not in group)
    for group in page.y_groups:
        for number in group[1:]:
            panels[number].sharey(panels[group[0]])
            panels[number].tick_params(labelleft=number % page.columns == 0)


def _set_shared_scales(grid: np.ndarray, page: Page) -> dict[Text, list[Axes]]:
    """Set up the scales, label each once, and return the panels that each label serves."""
    _share_scales(grid, page)
    panels, labels = grid.ravel(), {}
    for number in sorted({group[0] for group in (*page.x_groups, *page.y_groups)}):
        row, column = divmod(number, page.columns)
        labels[number] = page.set_scales(np.roll(grid, (-row, -column), (0, 1)), number)
    size = appearance.points(10 if page.count == 1 else 9, "axes.labelsize")
    spans = {}
    for group in page.x_groups:
        lowest = min(group, key=lambda number: -(number // page.columns))
        label = panels[lowest].set_xlabel(labels[group[0]][0], size=size)
        spans[label] = [panels[number] for number in group]
    for group in page.y_groups:
        label = panels[group[0]].set_ylabel(labels[group[0]][1], size=size)
        spans[label] = [panels[number] for number in group]
    return spans


def _draw_panels(grid: np.ndarray, page: Page) -> list[Labeller]:
    panels = list(grid.flat[: page.count])
    labellers = [page.draw_panel(axes, number) for number, axes in enumerate(panels)]
    if bar := page.colour_bar:
        scale = panels[0].figure.colorbar(
            bar.colours, ax=panels, ticks=bar.ticks, format="{x:.3g}", aspect=30, pad=0.03
        )
        scale.set_label(bar.label, size=appearance.points(9, "axes.labelsize"))
        scale.ax.tick_params(labelsize=appearance.points(8.5, "ytick.labelsize"))
    return [labeller for labeller in labellers if labeller]


def _put_within(axes: Axes, handles: Sequence[Artist], corner: str, may_move: bool) -> None:
    face = appearance.font(appearance.points(7.5, "legend.fontsize"))
    width = 0.9 * axes.bbox.width / axes.figure.dpi
    entries = Entries(handles, face, width, in_columns=len(handles) > 8)
    keep_clear(axes.legend(**entries.arguments | {"loc": corner}), may_move)


def keep_clear(key: Legend, may_move: bool = True) -> None:
    """Have a key within a panel moved beneath it if it hides something, or else warn."""
    key.set_in_layout(False)
    if not is_in_the_way(key):
        return
    if may_move and isinstance(key.axes.figure, frame.Sheet):
        raise NoRoomForLabelsError
    warn(['The key covers a mark, a label or much of its panel. Give key_place = "below".'])


class _Keys(NamedTuple):
    """The entries that stand outside the panels, and those in a corner of the first."""

    legend: Sequence[Artist]
    key: Sequence[Artist]
    within: Sequence[Artist]
    corner: KeyPlace

    @classmethod
    def of(cls, page: Page, spec: Chart, usual: KeyPlace) -> "_Keys":
        place = spec.key_place or usual
        if spec.key_place and not (page.legend or page.key):
            warn(["key_place is not used: the chart has no key. Set `legend` to give it one."])
        if place in _OUTSIDE:
            return cls(page.legend, page.key, (), place)
        if spec.key_place:
            return cls((), (), [*page.legend, *page.key], place)
        return cls((), page.key, page.legend, place)


def _on_own_sheet(page: Page, spec: Chart) -> Figure:
    keys = _Keys.of(page, spec, page.legend_place)
    figure, grid = frame.sheet(
        page.wording.title,
        page.wording.caption,
        rows=math.ceil(page.count / page.columns),
        columns=page.columns,
        panel_height=page.panel_height,
        size=spec.size,
        legend=keys.legend,
        key=keys.key,
        key_at_right=spec.key_place == "right",
        verdict=page.wording.verdict,
        subject=page.wording.subject,
        mathtext=spec.mathtext and spec.title is not None,
    )
    spans = _set_shared_scales(grid, page)
    labellers = _draw_panels(grid, page)
    of_rows = headings.write(grid, page.headings, spec.panel_labels)
    for spare in grid.flat[page.count :]:
        spare.remove()
    settle(figure, spans | {title: [] for title in of_rows})
    for label in labellers:
        label()
    if keys.within:
        _put_within(grid.flat[0], keys.within, keys.corner, may_move=not spec.key_place)
    if spec.monochrome:
        appearance.to_grey(figure)
    return figure


def _set_each_scale(grid: np.ndarray, page: Page) -> None:
    """The caller's axes need not share their scales."""
    columns = grid.shape[1]
    size = appearance.points(10 if page.count == 1 else 9, "axes.labelsize")
    firsts = {group[0] for group in page.y_groups}
    for number, axes in enumerate(grid.flat):
        x_label, y_label = page.set_scales(np.array([[axes]]), number)
        if number + columns >= page.count or not page.sharex:
            axes.set_xlabel(x_label, size=size)
            axes.tick_params(labelbottom=True)
        if number % columns == 0 or number in firsts:
            axes.set_ylabel(y_label, size=size)


def _on_axes(page: Page, spec: Chart, ax: CallersAxes) -> Figure:
    grid = np.atleast_2d(np.array(ax, object))
    if grid.size != page.count or not all(isinstance(axes, Axes) for axes in grid.flat):
        raise InputError(f"ax: the chart has {page.count} panel(s). Give matplotlib axes for each.")
    if spec.key_place == "right":
        raise InputError('key_place: on your own axes the key stands "below", or in a corner.')
    keys = _Keys.of(page, spec, page.legend_corner if page.count == 1 else "below")
    _set_each_scale(grid, page)
    labellers = _draw_panels(grid, page)
    headings.write(grid, page.headings, spec.panel_labels)
    first = grid.flat[0]
    title = spec.title if spec.mathtext else literal(spec.title or "")
    if above := list(filter(None, [title, page.wording.subject])):
        lines = filter(None, [*above, first.get_title()])
        first.set_title("\n".join(lines), size=None if title else appearance.points(9.5))
    callers_axes.write_beneath(grid, keys.legend, keys.key, page.wording.caption)
    for label in labellers:
        label()
    if keys.within:
        _put_within(first, keys.within, keys.corner, may_move=False)
    if spec.monochrome:
        for axes in grid.flat:
            appearance.to_grey(axes)
    return first.figure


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
        if ax is not None:
            return _on_axes(page_for(spec), spec, ax)
        try:
            return _on_own_sheet(page_for(spec), spec)
        except NoRoomForLabelsError:
            spec = spec.model_copy(update={"legend": True, "key_place": spec.key_place or "below"})
            with quietly():  # the first try has given the warnings
                page = page_for(spec)
            return _on_own_sheet(page, spec)
