"""Reads bars at a spacing, such as Ø12@150, as their area across each row's width."""

from dataclasses import replace

import numpy as np

from sweep.errors import InputError, concerning
from sweep.tables.mapping import TableNamespace
from sweep.tables.reading.table import Series
from sweep.units import named_values


def _width(namespace: TableNamespace) -> Series:
    if not (width := namespace.value("b")):
        raise InputError(
            "bars at a spacing lie across the width b, so their area depends on it. Give b too."
        )
    return width


def with_spaced_bars(namespace: TableNamespace, name: str) -> Series | None:
    """Return the values of that input. Other rows may hold areas, or sets of bars."""
    setting = namespace.settings.get(name)
    with concerning(name):
        if named_values.is_spaced(setting) and (bars := named_values.read(setting, name)):
            width = _width(namespace)
            return Series(bars.value * width.values, origin=f"{setting}, across b")
    series = namespace.value(name)
    if not series or len(series.columns) != 1 or not series.faults:
        return series
    if isinstance(setting, str) and setting.strip("`") not in (
        series.columns[0].header,
        series.columns[0].name,
    ):
        return series  # an expression of the column has no meaning for them
    cells = namespace.table.cells(series.columns[0])
    spaced = {row: named_values.known(cells[row]) for row in series.faults}
    per_width = {row: bars.value for row, bars in spaced.items() if bars and bars.is_spaced}
    if not per_width:
        return series
    rows, values = list(per_width), series.values.copy()
    values[rows] = np.array(list(per_width.values())) * _width(namespace).values[rows]
    faults = {row: fault for row, fault in series.faults.items() if row not in per_width}
    origin = f"{series.origin}; bars at a spacing lie across b"
    return replace(series, values=values, faults=faults, origin=origin)
