"""The columns of a table that tell its rows apart: the member, the load case, and any others."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sweep import units
from sweep.config.input_forms import check_name
from sweep.config.rows import LABEL
from sweep.errors import InputError, unknown
from sweep.tables.groups import Groups, as_words
from sweep.tables.loads import unit_by_name
from sweep.tables.matching import find_column
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.table import DataTable

_CASE = re.compile(r"(?i)(output|load)?[ _]?(case|combo|combination|comb)\b.*|lc")
_PLACE = re.compile(r"(?i)store?y|floor|level|station|id|no\.?|#|unique ?name|element|frame|step.*")


def key_columns(table: DataTable, by: Sequence[str]) -> list[TableColumn]:
    keys = []
    for name in by:
        if not (column := find_column(table.columns, name)):
            raise unknown("column to group by", name, [column.name for column in table.columns])
        keys.append(column)
    return keys


def as_name(header: str, position: int) -> str:
    """Such as Output_Case. A store and an export need a name that is one word."""
    name = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", header)).strip("_")[:60]
    try:
        check_name(name)
    except InputError:
        return f"column_{name or position + 1}"
    return name


def _as_name(column: TableColumn) -> str:
    has_unit = column.unit and units.is_unit(column.unit)
    return as_name(column.header if has_unit else column.name, column.position)


def _is_words(table: DataTable, column: TableColumn) -> bool:
    cells = table.cells(column)
    return cells.plain is None and not any(map(table.notation.read, set(cells)))


def _own_column(
    table: DataTable, dimension: str, has_members: bool, unused: list[TableColumn]
) -> TableColumn | None:
    """That whose cells label the dimension. Among a member's cases they may repeat."""
    if labelled := find_column(unused, LABEL):
        return labelled
    words = [column for column in unused if _is_words(table, column)]
    if not has_members:
        return next((column for column in words if len({*table.cells(column)}) == len(table)), None)
    cases = [column for column in unused if _CASE.fullmatch(column.name)]
    return find_column(unused, dimension) or next(iter([*cases, *words]), None)


class RowLabels(NamedTuple):
    own: list[Any]
    by: list[str]
    carried: dict[str, list[Any]]
    unused: list[TableColumn]  # those that may have been meant for an input

    @classmethod
    def of(
        cls,
        table: DataTable,
        dimension: str,
        keys: list[TableColumn],
        unused: list[TableColumn],
        loads: list[TableColumn],
    ) -> "RowLabels":
        own = _own_column(table, dimension, bool(keys), [x for x in unused if x not in loads])
        if keys:
            Groups.of({key.name: table.cells(key) for key in keys}, table.numbers)
        carried: dict[str, list[Any]] = {}
        for column in (*keys, *unused):
            is_named_by_dimension = column == own and (bool(keys) or _as_name(column) == LABEL)
            says_nothing = not any(table.cells(column)) or unit_by_name(column.name)
            if column not in keys and (is_named_by_dimension or column in loads or says_nothing):
                continue
            name, numbers = _as_name(column), table.plain(column)
            while name in carried:
                name += "_"
            is_numbers = isinstance(numbers, np.ndarray) and column not in keys
            carried[name] = (
                np.asarray(numbers).tolist() if is_numbers else as_words(table.cells(column))
            )
        left = [
            column
            for column in unused
            if column != own and not _PLACE.fullmatch(column.name) and not _is_words(table, column)
        ]
        labels = (
            as_words(table.cells(own)) if own else [f"row {n}" for n in table.numbers] * bool(keys)
        )
        return cls(labels, list(carried)[: len(keys)], carried, left)
