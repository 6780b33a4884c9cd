"""Turns a column into what a model's loop takes: positions of choices, and inputs left out."""

from dataclasses import replace

import numpy as np

from kernels.declaration import Input, Option
from sweep.common.text import written
from sweep.engine.recipe import ABSENT
from sweep.errors import InputError
from sweep.models.input_values import as_numbers
from sweep.tables.reading.faults import Fault, Kind, kind_of
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.table import DataTable, Series


def read_choices(table: DataTable, column: TableColumn, declared: Input | Option) -> Series:
    """Read a column that holds the choices of an option, or sections in JSON."""
    cells = table.cells(column)
    default = declared.default_position if isinstance(declared, Option) else ABSENT
    choices = declared.choices if isinstance(declared, Option) else ()
    means_default = (Kind.DASH, Kind.BLANK) if declared.optional else (Kind.DASH,)
    positions, problems, gaps = {}, {}, set()
    for cell in set(cells):
        positions[cell] = default
        if kind_of(cell) in means_default and cell not in choices:
            gaps.add(cell)
        else:
            try:
                positions[cell] = float(as_numbers(column.name, declared, cell))
            except InputError as error:
                problems[cell] = str(error)
    values = np.array([positions[cell] for cell in cells], float)
    series = Series(values, columns=[column], origin=f"column {column}")
    if gaps and choices:
        series.took_default = np.array([cell in gaps for cell in cells])
        taken = written(choices[int(default)])
        series.notes.append(f"Where column {column} has a dash, its default was taken: {taken}.")
    if problems:
        series.faults = {
            row: Fault(Kind.NOT_A_CHOICE, table.numbers[row], column, cell, problems[cell])
            for row, cell in enumerate(cells)
            if cell in problems
        }
    return series


def with_gaps_left_out(name: str, declared: Input, series: Series) -> Series:
    """Let a blank, a dash or a zero leave out an input that may be left out."""
    may_be_absent = declared.optional or (declared.default is None and not declared.required)
    is_one_column = len(series.columns) == 1
    may_be_none = declared.at_least == 0 and (declared.whole or not is_one_column)
    dash_is_zero = declared.default == 0 or may_be_none
    values = series.values.copy()
    faults = {}
    took_default = False
    for row, fault in series.faults.items():
        if fault.kind == Kind.DASH and dash_is_zero:
            values[row] = np.nan_to_num(values[row])
        elif fault.kind in (Kind.BLANK, Kind.DASH) and may_be_absent:
            values[row] = ABSENT
        elif fault.kind == Kind.DASH and is_one_column and not declared.required:
            values[row] = ABSENT
            took_default = True
        else:
            faults[row] = fault
    # No material or factor is zero, so a zero there says that the table has no value.
    zero_is_a_gap = declared.above == 0 and series.columns and not declared.required
    zero_leaves_out = may_be_absent or isinstance(declared.default, str)
    if zero_is_a_gap and zero_leaves_out:
        zeros = values == 0
        values[zeros] = ABSENT
        if declared.default is not None and zeros.any():
            took_default = True
    notes = list(series.notes)
    if took_default:
        gap = "a dash or 0" if zero_leaves_out else "a dash"
        notes.append(f"Where {name} is {gap}, its default was taken: {declared.default}.")
    return replace(series, values=values, faults=faults, notes=notes)
