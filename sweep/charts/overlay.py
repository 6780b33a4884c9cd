"""Lays the results of tests, from a table, over a chart."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.charts.view import View, drawn_by_position
from sweep.config.schema import Tests
from sweep.errors import InputError, concerning, unknown, warn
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


def beside(table: Any, folder: Path) -> Any:
    """A `[[chart]]` whose tests are looked for in that folder."""
    tests = table.get("tests") if isinstance(table, dict) else None
    form = {"file": tests} if isinstance(tests, str) else tests
    if not (isinstance(form, dict) and isinstance(form.get("file"), str)):
        return table
    return table | {"tests": form | {"file": str(folder / Path(form["file"]).expanduser())}}


def _values(table: DataTable, name: str, shown: xr.DataArray) -> np.ndarray:
    """Numbers with no unit are in the project's, as everywhere."""
    found = [it for it in table.columns if name == it.header or key(name) == key(it.name)]
    if len(found) != 1:
        raise unknown("or repeated column", name, [it.header for it in table.columns if it.header])
    unit = shown.attrs.get("units", "1")
    usual = project_unit(unit) if is_unit(unit) else unit
    series = table.read(found[0], usual, str(shown.name))
    table.notes += [*series.notes, *(f"{it}." for it in list(series.faults.values())[:5])]
    return series.values * factor(usual, unit)


def read_points(view: View) -> tuple[np.ndarray, str]:
    """In the units that the chart shows, with their label."""
    tests = view.spec.tests
    with concerning("tests"):
        form = Tests.read({"file": tests} if isinstance(tests, str) else tests)
        if (
            view.facets
            or view.ratio_to
            or any(drawn_by_position(view.data, it) for it in (view.x, view.y))
        ):
            raise InputError("they go on a single panel of numbers, which is no ratio.")
        columns = {view.x: form.x or view.x, view.y: form.y or view.y}
        with concerning(form.file):
            table = read_table(form.file, columns.values(), Options(form.sheet))
            points = [_values(table, it, view.data[name]) for name, it in columns.items()]
    warn(f"{form.file}: {note}" for note in table.notes)
    return np.array(points), form.label
