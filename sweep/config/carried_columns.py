"""The columns of a table's rows, which results carry as coordinates along its dimension."""

from typing import Any

from sweep.config.draft import Draft
from sweep.config.reported import Labels
from sweep.grid.axes import InRows
from sweep.study.definition import Carried


def _of_inputs(draft: Draft, dimension: str) -> dict[str, list[Any]]:
    """Classes, grades, sets of bars and choices keep their names."""
    variables, columns = draft.variables, dict[str, list[Any]]()
    for name, along in draft.outline.rows.dimensions.items():
        if along != dimension or name == dimension:
            continue
        if name in variables.options:
            columns[name] = list(map(str, variables.options[name]))
        elif name in variables.entries and isinstance(
            axis := variables.entries[name].value, InRows
        ):
            columns[name] = list(variables.entries[name].names or axis.values)
    return columns


def carried_columns(draft: Draft, taken: list[str]) -> tuple[Carried, Labels]:
    """With their labels. A column of labels gives way to the names that are `taken`."""
    rows, carried, labels = draft.outline.rows, Carried(), Labels()
    for dimension, columns in rows.carried.items():
        for name, values in _of_inputs(draft, dimension).items():
            carried[name] = dimension, values
            if isinstance(values[0], str):
                labels[name] = draft.labels[name] | {"units": "1"}
        for name, values in columns.items():
            is_key = any(name in by for by in rows.by.values())
            if name == dimension or (is_key and name in carried):
                continue
            while name in (*taken, *carried, *draft.variables.entries, *draft.variables.options):
                name += "_"
            carried[name], labels[name] = (dimension, values), {"long_name": name, "units": "1"}
    return carried, labels
