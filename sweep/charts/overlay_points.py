"""Finds where each test belongs on a design chart, and accounts for those that have no place."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from sweep.charts.contents import drawn_by_position, unit_of
from sweep.charts.view import Side, View
from sweep.common.text import amount
from sweep.config.schema import Tests
from sweep.errors import InputError, concerning, listed, unknown
from sweep.results import flags, provenance
from sweep.results.selection import is_categorical
from sweep.tables.reading.frames import is_frame
from sweep.tables.reading.table import Series
from sweep.units import factor, is_unit, project_unit

if TYPE_CHECKING:
    from sweep.charts.overlay_table import TableOfTests

MOST_FAULTS_TOLD = 5
MOST_SERIES = 16


@dataclass
class Points:
    """Every row of a table of tests, in the units that the chart shows."""

    form: Tests
    x: np.ndarray
    y: np.ndarray
    series: np.ndarray  # the name of each row's series
    is_kept: np.ndarray
    places: dict[str, np.ndarray] = field(default_factory=dict)  # on dimensions of panels and pages
    rules: list[str] = field(default_factory=list)  # for the caption
    omissions: list[str] = field(default_factory=list)  # for the caption
    warnings: list[str] = field(default_factory=list)

    def leave_out(self, rows: np.ndarray, reason: str, is_asked_for: bool = False) -> None:
        """Drop these rows. Each is counted once, under the first reason that it has."""
        if count := int((rows & self.is_kept).sum()):
            self.omissions.append(f"{count} {reason}")
            if not is_asked_for:
                self.warnings.append(f"Not drawn: {count} of {rows.size} tests, {reason}.")
        self.is_kept &= ~rows

    def take_account_of(self, series: Series, name: str) -> None:
        """Pass on the notes of a column or an expression, and drop the rows that it lacks."""
        faults = [fault for row, fault in series.faults.items() if self.is_kept[row]]
        self.warnings += [*series.notes, *(f"{fault}." for fault in faults[:MOST_FAULTS_TOLD])]
        is_unread = ~np.isfinite(series.values)
        is_unread[list(series.faults)] = True
        self.leave_out(is_unread, f"with no readable {name}")


def _form_of(view: View) -> Tests:
    tests = view.spec.tests
    form = Tests.read({"file": tests} if isinstance(tests, str) else tests)
    if not (isinstance(form.file, str) or is_frame(form.file)):
        raise InputError("file: give the name of a file, or a DataFrame.")
    return form


def _axes_of_panels(view: View) -> dict[str, xr.DataArray]:
    axes = [*([view.pages.axis] if view.pages else []), *(view.data[dim] for dim in view.facets)]
    return {str(axis.name): axis for axis in axes}


def _study_units(view: View) -> dict[str, str]:
    facts = provenance.recorded(view.data, "inputs", {})
    for model in view.models:
        facts = model["inputs"] | facts
    units = {name: fact["units"] for name, fact in facts.items() if "units" in fact}
    return units | {str(name): unit_of(view.data[name]) for name in view.data.variables}


def _text_for(view: View, form: Tests, side: Side) -> str:
    """Return the column or the expression that gives this side."""
    given = form.x if side.letter == "x" else form.y
    text = given[side.variable] if isinstance(given, dict) else given
    if not text and view.ratio_to and view.data[side.variable].attrs.get("long_name") == "ratio":
        raise InputError(
            f"the chart shows a ratio to {view.ratio_to}, so give each test's own, as in "
            f'{side.letter} = "{side.variable}_test / {side.variable}_predicted".'
        )
    return text or side.variable


def _apply_condition(points: Points, table: "TableOfTests", where: str) -> None:
    condition = table.namespace.expression(where)
    points.take_account_of(condition, "condition")
    rule = f"Only tests where {where}"
    if any(is_unit(unit) and factor(unit, project_unit(unit)) != 1 for unit in condition.units):
        rule += " (bare numbers in mm, MPa and kN)"
    points.rules.append(f"{rule}.")
    points.leave_out(condition.values == 0, "that fail the condition", is_asked_for=True)
    if not points.is_kept.any():
        raise InputError(" ".join(["no row meets the condition.", *points.warnings[:1]]))


def _positions(points: Points, table: "TableOfTests", text: str, names: xr.DataArray) -> np.ndarray:
    positions = table.positions(text, names)
    points.leave_out(np.isnan(positions), f"with a value of {text} that the chart lacks")
    return positions


def _coordinates(
    points: Points, table: "TableOfTests", text: str, view: View, name: str
) -> np.ndarray:
    shown = view.data[name]
    if drawn_by_position(view.data, name):
        return _positions(points, table, text, shown)
    if names := flags.names_of(shown.attrs):
        return _positions(points, table, text, xr.DataArray(list(names)))
    series = table.numbers(text, shown)
    points.take_account_of(series, text)
    return series.values


def _values_not_shown(view: View, axis: xr.DataArray) -> np.ndarray:
    """Return the study's values of the axis that a selection has left out, in the unit shown."""
    name = str(axis.name)
    held = str(axis.attrs.get("label_of", "")).partition(" [")[2][:-1]
    scale, _ = view.display.unit(name, held or unit_of(axis))
    values = scale * np.array(provenance.recorded(view.data, "axes", {}).get(name, []), float)
    is_same = np.isclose(values[:, None], axis.values, rtol=1e-9, atol=0)
    is_of_the_study = is_same.any(axis=0).all()
    return values[~is_same.any(axis=1)] if is_of_the_study else np.empty(0)


def _nearest(
    points: Points, table: "TableOfTests", text: str, view: View, axis: xr.DataArray, what: str
) -> np.ndarray:
    """Return the position of the value nearest to each test's. A tie goes to the lower value."""
    series = table.numbers(text, axis)
    points.take_account_of(series, text)
    values = np.concatenate([axis.values, _values_not_shown(view, axis)])
    order = np.argsort(values)
    values = values[order]
    nearest = np.searchsorted((values[:-1] + values[1:]) / 2, series.values)
    points.leave_out(order[nearest] >= axis.size, f"nearest to a {axis.name} that is not shown")
    gaps = np.abs(series.values - values[nearest])
    greatest = float(gaps[points.is_kept].max(initial=0))
    rule = f"Each test is {what} of the nearest {axis.name}"
    if greatest > 1e-9 * np.abs(values).max():
        rule += f", which is up to {amount(greatest, unit_of(axis), 3)} from its own"
    points.rules.append(f"{rule}.")
    reach = np.diff(values).max() / 2 if values.size > 1 else 0.1 * abs(values[0])
    if far := int((gaps[points.is_kept] > reach * (1 + 1e-9)).sum()):
        points.warnings.append(
            f"{axis.name} is far beyond the chart's values for {far} of the tests, which went to "
            "the nearest all the same. Leave them out with where."
        )
    return order[nearest]


def _place_in_panels(points: Points, table: "TableOfTests", view: View) -> None:
    for dim, axis in _axes_of_panels(view).items():
        what = "in the panel" if dim in view.facets else "on the page"
        text = points.form.panels.get(dim, dim)
        if dim not in points.form.panels and not table.has_column(dim):
            if dim == "model":  # a test is of no model, so it stands beside each
                continue
            raise InputError(
                f"no column is called {dim}, so a test cannot be put {what} where it belongs. "
                f'Name a column or an expression, as in panels = {{ {dim} = "…" }}.'
            )
        with concerning(f"panels.{dim}"):
            if is_categorical(axis):
                points.places[dim] = _positions(points, table, text, axis)
                points.rules.append(f"Each test is {what} of its {dim}.")
            else:
                points.places[dim] = _nearest(points, table, text, view, axis, what)


def _name_series(points: Points, table: "TableOfTests", by: str) -> None:
    points.series = np.array([word or f"no {by}" for word in table.words(by)])
    found = dict.fromkeys(points.series[points.is_kept].tolist())
    if len(found) > MOST_SERIES:
        raise InputError(
            f"{len(found)} series are too many to tell apart, and the limit is {MOST_SERIES}: "
            f"{listed(found, 6)}. Keep some with where."
        )


def _note_other_values(points: Points, table: "TableOfTests", view: View) -> None:
    """Say where the tests differ from a value that the chart has selected."""
    for name, chosen in view.data.coords.items():
        is_selected = not chosen.dims and name not in points.places and not is_categorical(chosen)
        if not (is_selected and table.has_column(str(name))):
            continue
        try:
            values = table.numbers(str(name), chosen).values[points.is_kept]
        except InputError:  # a namesake of another kind
            continue
        values = values[np.isfinite(values)]
        if not np.allclose(values, chosen.item(), rtol=1e-3, atol=0):
            unit = unit_of(chosen)
            ends = dict.fromkeys(amount(float(end), unit, 4) for end in (min(values), max(values)))
            points.rules.append(
                f"The tests have {name} = {' to '.join(ends)}, "
                f"and the chart {amount(chosen.item(), unit, 4)}."
            )


def read_points(view: View) -> Points | None:
    """Read the tests that the view's keys name, unless those are only for other outputs."""
    from sweep.charts.overlay_table import TableOfTests  # loads the models' declarations

    with concerning("tests"):
        form = _form_of(view)
        if isinstance(form.y, dict) and view.y not in form.y:
            return None
        panel_dims = list(_axes_of_panels(view))
        for dim in form.panels.keys() - set(panel_dims):
            raise unknown("dimension of panels or pages", dim, panel_dims)
        x_text, y_text = (_text_for(view, form, side) for side in view.sides)
        texts = [x_text, y_text, *(form.panels.get(dim, dim) for dim in panel_dims)]
        place = form.file if isinstance(form.file, str) else "the DataFrame"
        with concerning(place):
            table = TableOfTests(form, [*texts, form.where or ""], _study_units(view))
            count = len(table.table)
            unread = np.full(count, np.nan)
            points = Points(form, unread, unread, np.full(count, ""), np.ones(count, bool))
            if form.where:
                with concerning("where"):
                    _apply_condition(points, table, form.where)
            with concerning("x"):
                points.x = _coordinates(points, table, x_text, view, view.x)
            with concerning("y"):
                points.y = _coordinates(points, table, y_text, view, view.y)
            _place_in_panels(points, table, view)
            _note_other_values(points, table, view)
            if form.by:
                with concerning("by"):
                    _name_series(points, table, form.by)
    points.warnings[:0] = table.table.notes
    return points
