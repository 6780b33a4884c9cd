"""`rows = "mixes.csv"`: writes a table's columns into the config, which then stands alone."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from kernels.declaration import ANNEX, Input, Model, Option, SectionInput
from sweep import units
from sweep.common.text import written
from sweep.config import schema
from sweep.config.frame_labels import labelled_by_index
from sweep.config.mistakes import mentioned
from sweep.config.row_labels import RowLabels, key_columns
from sweep.config.rows import LABEL, spread
from sweep.errors import InputError, concerning, listed
from sweep.expressions.misplaced import for_an_axis, is_expression
from sweep.models.annexes import is_own_annex, with_own_annex
from sweep.models.later_names import later_names
from sweep.models.registry import find_model
from sweep.tables import loads
from sweep.tables.forces import HEADER_NAMES, is_own_column, merged_storeys, with_forces
from sweep.tables.load_notes import on_extremes
from sweep.tables.matching import find_column
from sweep.tables.namesakes import unread_numbers
from sweep.tables.reading.frames import is_frame
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.layout import Options, read_table
from sweep.tables.reading.sheets import TableSource
from sweep.tables.reading.table import DataTable
from sweep.tables.unused_columns import unread_choices
from sweep.units import named_values


class Inlined(NamedTuple):
    values: dict[str, Any]
    notes: list[str]
    unread: list[loads.LoadColumn]
    units: dict[str, str]  # that the columns state
    lookalikes: dict[str, str]  # each unread column that may be an input, with that input's name


def file_of(value: Any) -> str | None:
    return value["rows"] if isinstance(value, dict) and isinstance(value.get("rows"), str) else None


def _has_table(value: Any) -> bool:
    return bool(file_of(value)) or (isinstance(value, dict) and is_frame(value.get("rows")))


def _values(
    table: DataTable, column: TableColumn, name: str, declared: Input | Option | None
) -> Any:
    is_text = table.cells(column).plain is None
    cells = table.settled_cells(column) if is_text else table.cells(column)
    if isinstance(declared, Option):
        return [written(cell) for cell in cells]
    if is_text and all(map(named_values.is_spaced, cells)):
        return list(cells)
    if is_text and any(map(named_values.is_spaced, cells)):
        raise InputError(f"column {column}: give every row as bars at a spacing, or none.")
    unit, label = declared.unit if declared else None, None
    if declared is None:
        if not column.unit and (stated := [*column.above, *column.in_title]):
            raise InputError(
                f"column {column} states no unit, and the lines above it speak of "
                f"{listed(stated)}. Put its unit in its header."
            )
        first = table.notation.read(cells[0]) or (0, "")
        if column.unit and not units.is_unit(column.unit):  # such as a price
            label, column = column.unit, replace(column, unit=None)
        unit = units.project_unit(column.unit or first[1] or "1")
    series = table.read(column, unit, name)
    for row, fault in series.faults.items():
        advice = f" {for_an_axis(str(cells[row]))}" if is_expression(cells[row]) else ""
        raise InputError(f"{fault}.{advice}")
    table.notes += series.notes
    named = {cell for cell in set(cells) if named_values.is_named(cell)} if is_text else set()
    pairs = zip(cells, series.values.tolist(), strict=True)
    found = [cell if cell in named else float(f"{x:.15g}") for cell, x in pairs]
    if all(map(named_values.is_named, found)) or (label or unit) == "1":
        return found
    return {"values": found, "unit": label or unit}


def _is_another_thing(table: DataTable, column: TableColumn, declared: Input | Option) -> bool:
    """Than the input of its name: it is in a unit of another kind, or it names sections."""
    if isinstance(declared, SectionInput):
        return not any(str(cell).startswith("{") for cell in table.cells(column))
    return loads.unit_stated_for(table, column) not in (None, getattr(declared, "unit", None))


def _columns(
    table: DataTable,
    form: schema.RowsInFile,
    dimension: str,
    models: list[Model],
    wanted: Collection[str],
    given: Mapping[str, Any],
) -> Inlined:
    """Its `values` are the keys of the rows, as if they had been written into the config."""
    declared = {name: each for model in models for name, each in model.inputs.items()}
    table.given_beside = given
    keys = key_columns(table, form.by)
    free = [column for column in table.columns if column not in keys]
    found = {name: find_column(free, name, False) for name in (*declared, *wanted)}
    later = {name for model in models for name in later_names(model)}
    for name, column in found.items():
        if column and name in declared and _is_another_thing(table, column, declared[name]):
            if name in later or isinstance(declared[name], SectionInput):
                del declared[name]
                found[name] = column if name in wanted else None
    taken: dict[TableColumn, str] = {}
    for name, column in found.items():
        if column and (column not in taken or column.name == name):
            taken[column] = name
    if not taken:
        raise InputError(
            f"no model takes, and no expression uses, any of its columns: {listed(table.columns)}."
        )
    unused = [column for column in free if column.header and column not in taken]
    for model in models:
        unread = loads.unread_loads(table, unused, model)
        missed = loads.missed_actions(model, [*given, *taken.values()], unread)
        loads.refuse_zero_in_place_of(model, missed, mappable=False)
    for name in (
        key for key in found if not found[key] and key in (*declared, *wanted) and key not in given
    ):
        doubtful = find_column(unused, name)
        if doubtful and not (
            name in declared and _is_another_thing(table, doubtful, declared[name])
        ):
            raise InputError(
                f"column {doubtful} may or may not be {name}. If it is, rename it to {name}. If "
                "it is not, give it a clearly different name."
            )
    columns = {
        name: _values(table, column, name, declared.get(name)) for column, name in taken.items()
    }
    axial = columns.get(loads.AXIAL_FORCE) if loads.AXIAL_FORCE in declared else None
    is_sign_in_doubt = isinstance(axial, dict) and not form.forces
    if axial and is_sign_in_doubt and loads.is_mostly_tension(np.array(axial["values"])):
        table.notes.append(
            "Most values of N are below 0, so those members are in tension. N is positive in "
            "compression."
        )
    loads_read = max(len({*loads.actions_of(model)} & {*columns, *given}) for model in models)
    table.notes += [f"Beware: {words}." for words in on_extremes(table, unused, loads_read)]
    labels = RowLabels.of(table, dimension, keys, unused, [load.column for load in unread])
    if is_frame(form.rows):
        labels = labelled_by_index(labels, form.rows, table, dimension, columns)
    if idle := [column for column in labels.unused if not (form.forces and is_own_column(column))]:
        table.notes.append(f"No model takes, and no expression uses, {listed(idle)}.")
    rows = {"rows": ({LABEL: labels.own} if labels.own else {}) | columns, "labels": labels.carried}
    stated = {name: units.typeset(column.unit) for column, name in taken.items() if column.unit}
    lookalikes = {
        column.name: name
        for model in models
        for find in (unread_choices, unread_numbers)
        for column, name in find(table, unused, model, list(columns)).items()
    }
    values = rows | ({"by": labels.by} if keys else {})
    return Inlined(values, table.notes, unread, stated, lookalikes)


def _read(
    source: TableSource, form: schema.RowsInFile, names: list[str], models: list[Model]
) -> DataTable:
    options = Options(form.sheet, may_sum_up=not (form.by or form.forces))
    if form.forces is None:
        return read_table(source, names, options)
    export = read_table(source, [*names, *HEADER_NAMES], options)
    export.notes += merged_storeys(export, key_columns(export, form.by))
    return with_forces(export, form.forces, models)


def with_rows_inlined(config: schema.Config, folder: Path, also_used: list[str]) -> Inlined:
    """A user's own annex is a file too, and its values are written in likewise."""
    inputs, found = config.inputs, Inlined(dict(config.inputs), [], [], {}, {})
    if not any(map(_has_table, inputs.values())) and not is_own_annex(inputs.get(ANNEX)):
        return found
    entries = config.models.values() if config.models else schema.one_or_many(config.model)
    with concerning("model"):
        models = [
            find_model(entry.get("name") if isinstance(entry, dict) else entry, folder)
            for entry in entries
        ]
    plain = {
        key: value
        for key, value in inputs.items()
        if not (isinstance(value, dict) and "rows" in value)
    }
    wanted = mentioned(config.model_copy(update={"inputs": plain}), also_used)
    for name, value in inputs.items():
        if _has_table(value):
            file = file_of(value)
            with concerning(f"inputs.{name}"), concerning(file):
                form = schema.RowsInFile.read(value)
                source = folder / Path(file).expanduser() if file else form.rows
                sought = [*(key for model in models for key in model.inputs), *wanted, *form.by]
                read = _read(source, form, [*sought, LABEL], models)
                table = _columns(read, form, name, models, wanted, inputs)
            found.values[name] = table.values
            found.notes.extend(
                f"{Path(file).name if file else name}: {note}" for note in table.notes
            )
            found.unread.extend(table.unread)
            found.units.update(table.units)
            found.lookalikes.update(table.lookalikes)
    annex = with_own_annex(
        models, found.values, folder, spread(found.values).inputs.keys() - {ANNEX}
    )
    return found._replace(values=annex.inputs, notes=[*found.notes, *annex.notes])
