"""Turns the table of an export into one whose columns are the actions of the models."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kernels.declaration import Model
from sweep.errors import InputError, listed
from sweep.tables.forces import columns, extremes, notes
from sweep.tables.forces.actions import Feed, feeds_for
from sweep.tables.matching import find_column
from sweep.tables.reading.faults import Kind
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.numbers import Cells
from sweep.tables.reading.table import DataTable, Series

_PROGRAMS = {"etabs": "ETABS", "sap2000": "SAP2000"}


def _program_named(program: str) -> str:
    if name := _PROGRAMS.get(program.strip().casefold()):
        return name
    raise InputError(
        f'forces must be "etabs" or "sap2000", not {program!r}. Any other program\'s export works '
        "by mappings, as in N=-Fx Mx=Mz."
    )


def _read_force(table: DataTable, feed: Feed, program: str) -> Series:
    if not (column := find_column(table.columns, feed.force)):
        raise InputError(
            f"there is no column {feed.force} to give {feed.action}, among "
            f"{listed(table.columns, 16)}. Export the table Element Forces from {program}."
        )
    if rival := find_column(table.columns, feed.action, any_case=False):
        raise InputError(f"both {rival} and {column} would give {feed.action}. Rename {rival}.")
    if column.unit:  # SAP2000 writes the pound so
        column = replace(column, unit=column.unit.replace("Lb", "lb"))
    series = table.read(column, feed.unit, feed.action)
    if not series.units:
        raise InputError(
            f"column {column} states no unit, and {program} exports in any. Keep the row of units "
            f"under the header, or write the unit in it, as in '{feed.force} [{feed.unit}]'."
        )
    return series


def _with_column(table: DataTable, column: TableColumn, cells: Cells) -> DataTable:
    """Put the column at its position, in place of any that is there."""
    before, after = slice(column.position), slice(column.position + 1, None)
    return replace(
        table,
        columns=[*table.columns[before], column, *table.columns[after]],
        by_column=[*table.by_column[before], cells, *table.by_column[after]],
    )


def _with_step_column(table: DataTable) -> DataTable:
    """Old versions end the name of the case with its step."""
    case = columns.column_named(table, columns.CASE)
    if not (case and (split := extremes.split_steps(table.cells(case)))):
        return table
    names, steps = split
    if step := columns.column_named(table, columns.STEP):  # where it says something, that holds
        stated = table.cells(step)
        rows = list(zip(stated, table.cells(case), names, steps, strict=True))
        names = Cells(whole if own else name for own, whole, name, _ in rows)
        steps = Cells(own or from_name for own, _, _, from_name in rows)
    step = step or TableColumn(len(table.columns), columns.STEP[0], columns.STEP[0])
    return _with_column(_with_column(table, case, names), step, steps)


def _pairs_in(table: DataTable, step: TableColumn) -> extremes.Pairs | None:
    sides = extremes.sides_of(table.cells(step))
    if not sides.any():
        return None
    if not columns.column_named(table, columns.CASE):
        raise InputError("it has Max and Min rows, and no column Output Case to pair them by.")
    identity = columns.columns_named(table, columns.IDENTITY)
    return extremes.paired(sides, [extremes.as_array(table.cells(column)) for column in identity])


def _with_rows(table: DataTable, rows: np.ndarray, spared: Sequence[int]) -> DataTable:
    """Take these rows of each column, but for those that are about to be replaced."""
    by_column = [
        cells if column.position in spared else Cells(extremes.as_array(cells)[rows].tolist())
        for column, cells in zip(table.columns, table.by_column, strict=True)
    ]
    return replace(table, numbers=np.array(table.numbers)[rows].tolist(), by_column=by_column)


def _cells_of(feed: Feed, values: np.ndarray, source: Series, rows: np.ndarray) -> Cells:
    values = feed.sign * values + 0.0  # the sum leaves no -0.0
    numbers = values.tolist()
    for position in np.flatnonzero(np.isnan(values)).tolist():
        fault = source.faults[int(rows[position])]
        # A blank or a dash would stand for the default, which is no load.
        numbers[position] = (
            fault.cell if fault.kind is Kind.NOT_A_NUMBER else f"a blank or a dash in {feed.force}"
        )
    cells = Cells(numbers)
    if not source.faults:
        cells.plain = values
    return cells


def with_forces(table: DataTable, program: str, models: Sequence[Model]) -> DataTable:
    """Return the table with the models' actions in place of the forces that give them.

    Read it with `HEADER_NAMES` among the names. Its notes say which conventions were used.
    """
    program, feeds = _program_named(program), feeds_for(models)
    read = {feed.force: _read_force(table, feed, program) for feed in feeds}
    forces = {name: series.values for name, series in read.items()}
    free = {name: series.columns[0].position for name, series in read.items()}
    table = _with_step_column(table)
    step = columns.column_named(table, columns.STEP)
    pairs = _pairs_in(table, step) if step else None

    told = [notes.conventions(program, feeds, table, has_extremes=pairs is not None)]
    told += [note for series in read.values() for note in series.notes]
    told += notes.on_case_types(table)
    rows = np.arange(len(table))
    if step and pairs:
        told += notes.on_rows_alone(table, pairs.of_max[pairs.is_alone])
        rows, forces, steps = extremes.combined(pairs, forces, table.cells(step))
        table = _with_rows(table, rows, [step.position, *free.values()])
        table = _with_column(table, step, Cells(steps.tolist()))
    told += notes.on_reversed_moments(models, forces)

    for feed in feeds:
        position = free.pop(feed.force, len(table.columns))  # M3 may give both Mx and Mu
        column = TableColumn(position, f"{feed.action} [{feed.unit}]", feed.action, feed.unit)
        table = _with_column(
            table, column, _cells_of(feed, forces[feed.force], read[feed.force], rows)
        )
    return replace(table, notes=[*table.notes, *told], has_known_signs=True)
