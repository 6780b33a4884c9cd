"""Lays tests over a design chart: which of them its frame holds, their markers and their key."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sweep.charts.captions import Wording
from sweep.charts.contents import drawn_by_position, unit_of
from sweep.charts.layout import Place
from sweep.charts.lettering import literal
from sweep.charts.overlay_points import Points, read_points
from sweep.charts.scales import stated_limits
from sweep.charts.view import Side, View
from sweep.errors import warn
from sweep.results import flags

# Shapes and fills, and no colours, so that series stay apart in monochrome and from the curves.
MARKERS = "os^Dv<>p"
FILLS = ("0.7", "white", "0.45")
REACH_OF_AN_AXIS = 0.25  # as a share of its span


def _style(series_number: int) -> dict[str, Any]:
    return {
        "marker": MARKERS[series_number % len(MARKERS)],
        "markersize": 4.5,
        "markeredgewidth": 0.8,
        "linestyle": "none",
        "color": "black",
        "markerfacecolor": FILLS[series_number % len(FILLS)],
    }


class TestPoints(NamedTuple):
    """The tests that are drawn, on any page, in the units that the chart shows."""

    x: np.ndarray
    y: np.ndarray
    series: np.ndarray  # the number of each test's series
    labels: list[str]  # of the series
    places: dict[str, np.ndarray]  # the position of each test on the dimensions of panels
    is_on_page: np.ndarray
    note: str

    def draw(self, axes: Axes, facet: Place) -> None:
        """Draw the tests of the panel at that place."""
        is_here = self.is_on_page.copy()
        for dim in facet.keys() & self.places.keys():
            is_here &= self.places[dim] == facet[dim]
        for number in np.unique(self.series[is_here]).tolist():
            rows = is_here & (self.series == number)
            (line,) = axes.plot(self.x[rows], self.y[rows], zorder=7, **_style(number))
            line.set(clip_on=False, in_layout=False)  # a test on the frame stays whole

    def key(self) -> list[Artist]:
        """Return an entry for each series that is drawn on this page."""
        return [
            Line2D([], [], label=f" {literal(self.labels[number])}", **_style(number))
            for number in np.unique(self.series[self.is_on_page]).tolist()
            if self.labels[number]
        ]

    def added_to(self, wording: Wording) -> Wording:
        """Return the wording with the account of the tests, if it has a caption."""
        if not (self.note and wording.caption):
            return wording
        return wording._replace(caption=[*wording.caption, self.note])


NO_POINTS = TestPoints(np.empty(0), np.empty(0), np.empty(0, int), [], {}, np.empty(0, bool), "")


def _within_reach(view: View, data: xr.Dataset, side: Side, tests: np.ndarray) -> np.ndarray:
    """Return which tests are near enough to the study's values for the frame to take them in.

    An output reaches farther than an axis of the study, since tests may be far from a prediction.
    """
    pages = view.on_every_page(data)
    values = np.concatenate([page[side.variable].values.ravel() for page in pages]).astype(float)
    if side.is_log:
        values, tests = (np.log10(np.where(it > 0, it, np.nan)) for it in (values, tests))
    values = values[np.isfinite(values)]
    if not values.size:
        return np.isfinite(tests)
    low, high = values.min(), values.max()
    size = 1.0 if side.is_log else max(abs(low), abs(high))
    if side.variable in view.data.dims:
        reach = REACH_OF_AN_AXIS * (high - low or size)
    else:
        reach = max(high - low, 2 * size)
    return (low - reach <= tests) & (tests <= high + reach)


def _keep_to_frame(points: Points, view: View, data: xr.Dataset) -> None:
    for side, tests in zip(view.sides, (points.x, points.y), strict=True):
        shown = data[side.variable]
        if drawn_by_position(data, side.variable) or flags.NAMES in shown.attrs:
            continue
        if side.limits:
            low, high = stated_limits(side, unit_of(shown))
            rounding = 1e-12 * max(abs(low), abs(high))
            is_beyond = (tests < low - rounding) | (tests > high + rounding)
            points.leave_out(is_beyond, f"outside {side.letter}lim")
        else:
            is_beyond = ~_within_reach(view, data, side, tests)
            points.leave_out(is_beyond, f"far outside the chart's range of {side.variable}")


def _account(points: Points, is_on_page: np.ndarray) -> str:
    """Say how many tests are drawn, by which rules, and why any others are not."""
    here, elsewhere = int(is_on_page.sum()), int((~is_on_page).sum())
    counts = f"Tests: {here} of {points.is_kept.size} drawn"
    counts += f", and {elsewhere} on other pages." if elsewhere else "."
    omissions = [f"Not drawn: {'; '.join(points.omissions)}."] if points.omissions else []
    return " ".join([counts, *points.rules, *omissions])


def _label(points: Points, series: str) -> str:
    form = points.form
    if not form.by:
        return form.label
    return f"{form.label}: {series}" if form.label else series


def points_on(view: View, data: xr.Dataset) -> TestPoints:
    """Return the tests to draw over these values of the view, and warn of any that are lost."""
    if not view.spec.tests:
        return NO_POINTS
    points = read_points(view)
    if points is None:
        return NO_POINTS._replace(note=f"No tests are given for {view.y}.")
    names = list(dict.fromkeys(points.series[points.is_kept].tolist()))  # whatever the frame is
    _keep_to_frame(points, view, data)
    kept = points.is_kept
    places = {dim: positions[kept] for dim, positions in points.places.items()}
    is_on_page = np.ones(kept.sum(), bool)
    if view.pages and view.pages.axis.name in places:
        is_on_page = places[str(view.pages.axis.name)] == view.pages.number

    note = _account(points, is_on_page)
    if not view.pages or view.pages.number == 0:
        file = points.form.file
        source = file if isinstance(file, str) else "the DataFrame"
        warn(f"{source}: {warning}" for warning in dict.fromkeys(points.warnings))
        if view.spec.caption == "none" and points.rules:
            warn([note])
    series = np.array([names.index(name) for name in points.series[kept].tolist()], int)
    labels = [_label(points, name) for name in names]
    return TestPoints(points.x[kept], points.y[kept], series, labels, places, is_on_page, note)
