"""Axes of rows: one dimension, along which several inputs move together."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sweep.config import schema
from sweep.config.input_forms import check_name
from sweep.errors import InputError, concerning, unknown
from sweep.tables.groups import as_words
from sweep.units.amounts import ValuesWithUnit
from sweep.units.named_values import is_named

LABEL = "label"


@dataclass
class Spread:
    """`[inputs]`, with each column of rows as a list of its own."""

    inputs: dict[str, Any] = field(default_factory=dict)
    dimensions: dict[str, str] = field(default_factory=dict)  # of each column
    labels: dict[str, list[Any]] = field(default_factory=dict)  # of each dimension with no column
    carried: dict[str, dict[str, list[Any]]] = field(default_factory=dict)  # columns of labels
    by: dict[str, list[str]] = field(default_factory=dict)  # the columns that name a row's member

    def has_own_axis(self, name: str) -> bool:
        return self.dimensions.get(name, name) == name


def _length(column: Any) -> int:
    column = column.get("values") if isinstance(column, dict) else column
    if not isinstance(column, list | ValuesWithUnit):
        raise InputError("each column of the rows must be a list, with a value for each row.")
    return np.size(column.values) if isinstance(column, ValuesWithUnit) else len(column)


def _columns(rows: list[dict[str, Any]] | dict[str, Any]) -> dict[str, Any]:
    if isinstance(rows, dict):
        if len({_length(column) for column in rows.values()}) > 1:
            raise InputError("the columns differ in length.")
        return dict(rows)
    for number, row in enumerate(rows, 1):
        if odd := row.keys() ^ rows[0].keys():
            raise InputError(
                f"row {number} and row 1 differ in the key {min(odd)}. Every row needs the same "
                "keys."
            )
    return {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}


def _default_labels(columns: dict[str, Any]) -> list[Any]:
    """The rows' classes, grades and bar sets, where those tell them apart; or their numbers."""
    count = _length(next(iter(columns.values())))
    named = [
        column
        for column in columns.values()
        if isinstance(column, list) and all(map(is_named, column))
    ]
    labels = [" ".join(row) for row in zip(*named, strict=True)]
    return labels if len({*labels}) == count else list(range(count))


def _carried(form: schema.Rows, columns: dict[str, Any]) -> dict[str, list[Any]]:
    """The columns of labels. Those that name the members are taken out of `columns`."""
    carried, count = dict(form.labels or {}), _length(next(iter(columns.values()), []))
    for name in form.by:
        if name not in (*carried, *columns):
            raise unknown("column to group by", name, [*carried, *columns])
        if name not in carried:
            carried[name] = as_words(columns.pop(name))
    for name, cells in carried.items():
        with concerning(f"labels.{name}"):
            check_name(name)
            if len(cells) != count or not {*map(type, cells)} <= {str, int, float}:
                raise InputError("a column of labels has a word or a number for each row.")
        if str in map(type, cells):
            carried[name] = as_words(cells)
    return carried


def spread(inputs: Mapping[str, Any]) -> Spread:
    found = Spread()
    for name, value in inputs.items():
        if not (isinstance(value, dict) and "rows" in value):
            found.inputs[name] = value
            continue
        with concerning(f"inputs.{name}"):
            check_name(name)
            form = schema.Rows.read(value)
            columns = _columns(form.rows)
            if form.by or form.labels is not None:
                found.carried[name] = _carried(form, columns)
            labels = columns.pop(LABEL, None)
            if not columns or not _length(next(iter(columns.values()))):
                raise InputError("the rows are empty.")
            if twice := [
                column for column in columns if column in (inputs.keys() - {name}) | {*found.inputs}
            ]:
                raise InputError(
                    f"{twice[0]} is given in these rows, and elsewhere in [inputs] too. Remove "
                    "one of the two."
                )
            if form.by and name in columns:
                raise InputError(
                    f"{name} is the name of the rows, and of one of their columns too. Give the "
                    "rows another name."
                )
            if form.by:
                found.by[name] = form.by
            if name not in columns:
                labels = labels or _default_labels(columns)
                if not form.by and len({*map(str, labels)}) < len(labels):
                    raise InputError("two rows have the same label. Give each row its own.")
                found.labels[name] = labels
        found.inputs |= columns
        found.dimensions |= dict.fromkeys(columns, name)
    return found


def gathered(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """DataArrays that share a dimension become its rows, as they do in `evaluate`."""
    along: dict[tuple[Any, int], list[str]] = {}
    for name, value in inputs.items():
        if len(getattr(value, "dims", ())) == 1:
            along.setdefault((value.dims[0], len(value)), []).append(name)
    found: dict[str, Any] = {}
    for name, value in inputs.items():
        names = next((group for group in along.values() if name in group and len(group) > 1), None)
        if names is None:
            found[name] = value
        elif name == names[0]:
            dim = str(value.dims[0])
            indexes = [inputs[name][dim].values for name in names if dim in inputs[name].coords]
            if not all(np.array_equal(index, indexes[0]) for index in indexes):
                raise InputError(f"the DataArrays {', '.join(names)} do not line up along {dim}.")
            if dim in inputs and dim not in names:
                raise InputError(
                    f"{', '.join(names)} run along the dimension {dim}, so the input {dim} must "
                    "be a DataArray along that dimension too."
                )
            labels = {LABEL: indexes[0]} if indexes else {}
            found[dim] = {"rows": labels | {name: inputs[name] for name in names}}
    return found
