"""Draws how a plasticity model fails, at one point of a study or at one for each panel."""

import itertools
import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from sweep.charts import appearance, frame
from sweep.charts.fitting import settle
from sweep.charts.lettering import literal, value_labels
from sweep.charts.mechanism_painting import key_to, paint
from sweep.charts.point_chart import PointChart, in_words, warnings_at
from sweep.common.text import amount
from sweep.config.schema import Chart, one_or_many
from sweep.errors import InputError, unknown
from sweep.results import provenance, status
from sweep.results.display import Display

if TYPE_CHECKING:
    from sweep.charts.computed_points import Block, Failure

MOST_PANELS = 24
TITLE = "The mechanism"


class Panel(NamedTuple):
    failure: "Failure"
    label: str
    warnings: list[str]


def _warnings(point: xr.Dataset, failure: "Failure", block: "Block") -> list[str]:
    """A point of joined models has one cause, which may be another part's."""
    own, told = failure.cause, [cause.reason for cause in block.counts if cause.status != status.OK]
    is_told = any(reason in own.reason or own.reason in reason for reason in told)
    is_hidden = own.status == status.OUTSIDE_RANGE and not is_told
    return warnings_at(point, block) + ([in_words(own)] if is_hidden else [])


def _load_in_words(failure: "Failure", display: Display) -> str:
    if failure.load is None or not failure.mechanism:
        return "No result"
    scale, unit = display.unit(failure.load_name, "kN")
    load = f"{failure.load_name} = {amount(failure.load * scale, unit, 4)}"
    if failure.is_mean:
        load += " (a mean, not a design value)"
    return f"{load}: {failure.mechanism.form}"


def _head(axes: Axes, panel: Panel, display: Display, characters: int) -> None:
    """Write the load above the panel, and its warnings between the two."""

    def wrapped(texts: list[str]) -> list[str]:
        return [line for text in texts for line in textwrap.wrap(literal(text), characters)]

    size = appearance.points(9)
    alarms = wrapped([f"Warning: {warning}" for warning in panel.warnings])
    lines = [panel.label] if panel.label else []
    lines += wrapped([_load_in_words(panel.failure, display)])
    axes.set_title("\n".join(lines), fontsize=size, pad=6 + 1.4 * size * len(alarms))
    axes.annotate(
        "\n".join(alarms),
        (0.5, 1),
        (0, 4),
        xycoords="axes fraction",
        textcoords="offset points",
        ha="center",
        va="bottom",
        fontsize=size,
        color=appearance.ALARM_COLOUR,
    )


def _sheet(
    panels: Sequence[Panel], columns: int, title: str, caption: list[str], display: Display
) -> Figure:
    """Draw the panels, all to one scale."""
    mechanisms = [panel.failure.mechanism for panel in panels if panel.failure.mechanism]
    remarks = dict.fromkeys(mechanism.remark for mechanism in mechanisms)
    figure, grid = frame.sheet(
        title,
        [*caption, *remarks],
        rows=math.ceil(len(panels) / columns),
        columns=columns,
        panel_height=4.4 if len(panels) == 1 else 3.7,
        key=key_to(mechanisms),
    )
    scale, unit = display.unit("h", "mm")
    painted = []
    for axes, panel in itertools.zip_longest(grid.flat, panels):
        if panel:
            _head(axes, panel, display, 90 if columns == 1 else 44)
        if panel and panel.failure.mechanism:
            paint(axes, panel.failure.mechanism, scale)
            painted.append(axes)
        else:
            axes.set_axis_off()
    corners = [corner for axes in painted for corner in axes.dataLim.get_points().copy()]
    for axes in painted:
        axes.update_datalim(corners)
        axes.autoscale_view()
        axes.set_aspect("equal", adjustable="datalim")
        axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
        axes.tick_params(labelsize=8.5)
    settle(figure)
    return figure


def picture(failure: "Failure", system: str) -> bytes:
    """Return the mechanism as an svg file, for a working."""
    warnings = [in_words(failure.cause)] if failure.cause.status != status.OK else []
    with appearance.lock:
        figure = _sheet([Panel(failure, "", warnings)], 1, "", [], Display().asking(system))
        return frame.image(figure, "svg")


class MechanismChart(PointChart):
    """It has a panel for each value of `row` and `col`."""

    KEYS = PointChart.KEYS | {"row", "col", "monochrome"}

    def __init__(self, results: xr.Dataset, spec: Chart) -> None:
        super().__init__(results, spec)
        if spec.row and spec.row == spec.col:
            raise InputError(f"{spec.row} cannot be both row and col.")
        for dim in self.panel_dims:
            if dim not in results.dims:
                raise unknown("dimension for panels", dim, results.dims)
            if dim not in self.shown.dims:
                self.shown = self.shown.expand_dims(dim)
        for dim, values in spec.select.items():
            if dim not in self.panel_dims and len(one_or_many(values)) > 1:
                raise InputError(f"select one value of {dim}, or use it as col or row.")
        if (count := self.shown["status"].size) > MOST_PANELS:
            raise InputError(f"{count:,} panels are too many. Select at most {MOST_PANELS}.")

    def _points(self) -> list[tuple[str, xr.Dataset]]:
        """Return each panel's label and point, row by row."""
        dims = self.panel_dims
        labelled = [list(enumerate(value_labels(self.shown[dim]))) for dim in dims]
        return [
            (
                ", ".join(label for _, label in chosen),
                self.shown.isel({dim: i for dim, (i, _) in zip(dims, chosen, strict=True)}),
            )
            for chosen in itertools.product(*labelled)
        ]

    def check_keys(self) -> None:
        from sweep.charts.computed_points import points_with_mechanisms  # loads the engine

        points_with_mechanisms([point for _, point in self._points()])

    def _columns(self, count: int) -> int:
        if self.spec.row:
            return self.shown.sizes[self.spec.col] if self.spec.col else 1
        return 4 if count in (7, 8) else frame.columns_for(count)

    def _caption(self, failures: list["Failure"]) -> list[str]:
        first, *others = failures
        words = [" ".join(first.mechanism.words)] if first.mechanism and not others else []
        caveats = dict.fromkeys(caveat for failure in failures for caveat in failure.caveats)
        notes = provenance.notes(self.shown)
        return [*words, *self.inputs_and_sources(), *notes, " ".join(caveats)]

    def _draw_sheet(self) -> Figure:
        from sweep.charts.computed_points import failures_at  # loads the engine

        labels, points = zip(*self._points(), strict=True)
        panels = [
            Panel(failure, label, _warnings(point, failure, block))
            for label, point, (failure, block) in zip(
                labels, points, failures_at(points), strict=True
            )
        ]
        caption = self._caption([panel.failure for panel in panels])
        title = TITLE if self.spec.title is None else self.spec.title
        figure = _sheet(panels, self._columns(len(panels)), title, caption, self.display)
        if self.spec.monochrome:
            appearance.to_grey(figure)
            for text in figure.findobj(Text):
                text.set_color("black")
        return figure
