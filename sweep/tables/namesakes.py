"""Columns that stay the user's own, but have the name of an input and may be meant for it."""

import shlex
from collections.abc import Collection, Sequence

import numpy as np

from kernels.declaration import Input, Model, Option
from sweep.common.text import written
from sweep.tables import loads
from sweep.tables.feeding import read_choices
from sweep.tables.matching import find_column, ignoring
from sweep.tables.reading.faults import Kind, kind_of
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.table import DataTable

OFTEN_MARKS = ("member",)  # options after which users often name a column of marks, such as B1
SHORT_NAMES = {"lambda_c": ("lambda", "λ")}  # as the code itself writes them


def _unread_namesakes(
    model: Model, unused: Sequence[TableColumn], fed: Collection[str]
) -> list[tuple[str, Input | Option, TableColumn]]:
    return [
        (name, model.inputs[new_name], column)
        for name, new_name in model.renamed.items()
        if new_name in model.inputs and new_name not in fed
        if (column := find_column(list(unused), name))
    ]


def doubtful_options(
    table: DataTable, unused: Sequence[TableColumn], model: Model, fed: Collection[str]
) -> dict[TableColumn, str]:
    """Return a note on each column that may be meant as an option."""
    notes = {}
    for name, declared, column in _unread_namesakes(model, unused, fed):
        if not isinstance(declared, Option):
            continue
        faults = read_choices(table, column, declared).faults.values()
        has_words = any(kind_of(fault.cell) is Kind.NOT_A_NUMBER for fault in faults)
        has_a_choice = len(faults) < len(table)
        if faults and (has_a_choice or (has_words and name not in OFTEN_MARKS)):
            choices = ", ".join(map(written, declared.choices))
            notes[column] = (
                f"Column {column} was not read as the option {name}, so every row has the "
                f"default. Row {min(fault.row for fault in faults)} holds none of its "
                f"choices, which are {choices}. Correct the column, or give "
                f"{ignoring(column)} if it means something else."
            )
    return notes


def _unread_short_names(
    model: Model, unused: Sequence[TableColumn], fed: Collection[str]
) -> list[tuple[str, Input | Option, TableColumn]]:
    return [
        (name, model.inputs[name], column)
        for name, short_names in SHORT_NAMES.items()
        if name in model.inputs and name not in fed
        for column in unused
        if column.name.casefold() in short_names
    ]


def unread_numbers(
    table: DataTable, unused: Sequence[TableColumn], model: Model, fed: Collection[str]
) -> dict[TableColumn, str]:
    """Return each column that holds a possible value of an input, with that input's name."""
    found = {}
    unread = _unread_namesakes(model, unused, fed) + _unread_short_names(model, unused, fed)
    for name, declared, column in unread:
        if not isinstance(declared, Input) or model.renamed.get(name) in loads.actions_of(model):
            continue
        if loads.unit_stated_for(table, column) not in (None, declared.unit):
            continue
        values = loads.numbers_in(table, column) * loads.scale_of(column, declared.unit)
        low, high = declared.valid
        is_possible = (values > 0) & (values >= (low or 0)) & (values <= (high or np.inf))
        is_possible &= values <= (declared.at_most or np.inf)
        default = declared.default if isinstance(declared.default, int | float) else np.nan
        if (is_possible & (values != default)).any():
            found[column] = name
    return found


def doubtful_numbers(
    table: DataTable, unused: Sequence[TableColumn], model: Model, fed: Collection[str]
) -> dict[TableColumn, str]:
    """Return a note on each column that may be meant as a numeric input."""
    return {
        column: f"Column {column} was not used, because its name may mean something else. If it is "
        f"the input {name}, add {shlex.quote(f'{name}={column.name}')}; if not, give "
        f"{ignoring(column)}."
        for column, name in unread_numbers(table, unused, model, fed).items()
    }
