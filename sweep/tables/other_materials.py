"""Finds an unused column that gives a weaker material than the one that was typed."""

import re
import shlex
from collections.abc import Mapping, Sequence

import numpy as np

from sweep.tables import loads
from sweep.tables.matching import ignoring
from sweep.tables.reading.headers import TableColumn, key
from sweep.tables.reading.table import DataTable, Series
from sweep.units import named_values

# For each strength, the name of a column of its values, and the start of a class or a grade.
_MATERIALS = {"fc": ("fck", "C"), "fy": ("fyk", "B|Grade")}


def _strengths_in(table: DataTable, column: TableColumn, name: str) -> np.ndarray:
    """Return what the column gives for that input in MPa, with 0 where it gives nothing."""
    header, start = _MATERIALS[name]
    cells = table.cells(column)
    if cells.plain is not None:
        is_strength = loads.unit_stated_for(table, column) in (None, "MPa")
        if is_strength and key(column.name).casefold() == header:
            return cells.plain * loads.scale_of(column, "MPa")
        return np.zeros(len(table))
    strengths = []
    for named in map(named_values.known, cells.each_once):
        # B500 may well be the mark of a beam, so every cell must be a material.
        if not (named and named.unit == "MPa" and re.match(start, named.meaning)):
            return np.zeros(len(table))
        strengths.append(named.value)
    return np.array(strengths)[cells.distinct[1]]


def weaker_materials(
    table: DataTable, unused: Sequence[TableColumn], inputs: Mapping[str, Series]
) -> dict[TableColumn, str]:
    """Return a note on each such column."""
    notes = {}
    for name in _MATERIALS:
        if name not in inputs or inputs[name].columns:
            continue
        for column in unused:
            strengths = _strengths_in(table, column, name)
            if ((strengths > 0) & (strengths < inputs[name].values * (1 - 1e-6))).any():
                notes[column] = (
                    f"Column {column} was not used, and gives a lower strength than your {name}. "
                    f"To use it, give {shlex.quote(f'{name}={column.name}')}; if not, give "
                    f"{ignoring(column)}."
                )
    return notes
