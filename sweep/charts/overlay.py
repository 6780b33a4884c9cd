"""Reads the results of tests from a table, to be laid over a chart."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweep.charts.contents import drawn_by_position, unit_of
from sweep.charts.view import View
from sweep.config.schema import Tests
from sweep.errors import InputError, concerning, unknown, warn
from sweep.tables.reading.frames import is_frame
from sweep.tables.reading.headers import key
from sweep.tables.reading.layout import Options, read_table
from sweep.tables.reading.table import DataTable
from sweep.units import factor, is_unit, project_unit

STYLE: dict[str, Any] = {
    "marker": "o",
    "markersize": 4.5,
    "linestyle": "none",
    "color": "black",
    "markerfacecolor": "0.7",
}
MOST_FAULTS_TOLD = 5


class TestPoints(NamedTuple):
    """The points, in the units that the chart shows."""

    x: np.ndarray
    y: np.ndarray
    label: str


NO_POINTS = TestPoints(np.empty(0), np.empty(0), "")


def _column_values(table: DataTable, name: str, shown: xr.DataArray) -> np.ndarray:
    """Return a column in the unit shown. Numbers with no unit are in the project's."""
    matches = [
        column for column in table.columns if name == column.header or key(name) == key(column.name)
    ]
    if len(matches) != 1:
        headers = [column.header for column in table.columns if column.header]
        raise unknown("or repeated column", name, headers)
    unit = unit_of(shown)
    usual_unit = project_unit(unit) if is_unit(unit) else unit
    series = table.read(matches[0], usual_unit, str(shown.name))
    faults = list(series.faults.values())[:MOST_FAULTS_TOLD]
    table.notes += [*series.notes, *(f"{fault}." for fault in faults)]
    return series.values * factor(usual_unit, unit)


def read_points(view: View) -> TestPoints:
    tests = view.spec.tests
    with concerning("tests"):
        form = Tests.read({"file": tests} if isinstance(tests, str) else tests)
        if not (isinstance(form.file, str) or is_frame(form.file)):
            raise InputError("file: give the name of a file, or a DataFrame.")
        place = form.file if isinstance(form.file, str) else "the DataFrame"
        has_categories = any(drawn_by_position(view.data, name) for name in (view.x, view.y))
        if view.facets or view.ratio_to or has_categories:
            raise InputError("they go on a single panel of numbers, which is no ratio.")
        x_column, y_column = form.x or view.x, form.y or view.y
        with concerning(place):
            table = read_table(form.file, [x_column, y_column], Options(form.sheet))
            x = _column_values(table, x_column, view.data[view.x])
            y = _column_values(table, y_column, view.data[view.y])
    warn(f"{place}: {note}" for note in table.notes)
    return TestPoints(x, y, form.label)
