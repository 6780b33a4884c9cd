"""The terms of an expression on a table's columns, and the series that they make together."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from sweep import units
from sweep.common.text import spelled
from sweep.errors import InputError, concerning, unknown
from sweep.expressions.arrays import compute
from sweep.expressions.tree import Call, Tree
from sweep.tables.matching import find_column
from sweep.tables.reading.faults import Fault, Kind
from sweep.tables.reading.headers import TableColumn, key
from sweep.tables.reading.table import DataTable, Series

_UNDOES_PER_CENT = re.compile(r"/ *100\b|\b0\.01\b")


def for_each_row(table: DataTable, values: np.ndarray) -> np.ndarray:
    """Return a value for each row, from one value or from as many."""
    if values.shape not in ((), (len(table),)):
        raise InputError(f"give one value, or one for each of the {len(table)} rows.")
    return np.broadcast_to(values, len(table)).copy()


def unknown_column(table: DataTable, name: str) -> InputError:
    return unknown("column", name, [column.header for column in table.columns if column.header])


def named_column(table: DataTable, name: str) -> TableColumn:
    """Return the column of that name. The case of a single letter must match."""
    column = find_column(table.columns, name, any_case=len(name) > 1)
    if column is None:
        raise unknown_column(table, name)
    return column


def spells_its_unit(name: str, column: TableColumn) -> bool:
    """Return whether the column is called with its unit, as rho_pct, and not by its name, rho."""
    return bool(column.unit) and key(name).casefold() != key(column.name).casefold()


def column_term(table: DataTable, column: TableColumn, name: str) -> Series:
    """Read a column in the project's unit, or as written if `name` spells its unit."""
    if spells_its_unit(name, column):
        series = table.read(column, None)
        return replace(series, origin=f"{series.origin}, as written")
    unit = column.unit
    if not unit and len(column.above) == 1:
        unit = column.above[0]
    if not unit and (nearby := [*column.above, *column.in_title]):
        raise InputError(
            f"column {column} states no unit, and the lines above it speak of "
            f"{', '.join(nearby)}. Put its unit in its header."
        )
    with concerning(f"column {column}"):
        to = units.project_unit(unit) if unit else None
    return table.read(column, to)


def text_term(table: DataTable, name: str, text: str) -> Series:
    """Return 1 for each row in which the column `name` holds this text, and 0 for the others."""
    column = named_column(table, name)
    cells, wanted = table.cells(column), spelled(text)
    series = Series(np.array([spelled(cell) == wanted for cell in cells], float), columns=[column])
    for row, cell in enumerate(cells):
        if cell == "":
            series.faults[row] = Fault(Kind.BLANK, table.numbers[row], column, "")
    if not series.values.any():
        series.notes.append(f"No cell of column {column} is {text!r}.")
    return series


def note_if_unconverted(name: str, term: Series, expression: str) -> str | None:
    """Return a note if a term stays in a unit that the expression does not seem to expect."""
    if not term.columns:
        return None
    column = term.columns[0]
    if not (column.unit and spells_its_unit(name, column) and units.is_unit(column.unit)):
        return None
    scale = units.factor(column.unit, units.project_unit(column.unit))
    if scale == 1 or (scale == 0.01 and _UNDOES_PER_CENT.search(expression)):
        return None
    example = next((value for value in term.values.tolist() if value > 0), 1.0)
    return (
        f"{name} is in {column.unit} in the expression, as its name says: {example:g} "
        f"counts as {example:g}. Write {column.name} to have it as {example * scale:g}."
    )


def _summands(tree: Tree) -> list[Tree]:
    if isinstance(tree, Call) and tree.operation in ("+", "-"):
        return [summand for part in tree.arguments for summand in _summands(part)]
    return [tree]


def notes_on_bare_summands(
    name: str, tree: Tree, terms: Mapping[str, Series], bare_names: Collection[str]
) -> list[str]:
    """Return a note if a number with no unit is added to a column that was converted."""
    summands = _summands(tree)
    bare = [f"{part:g}" for part in summands if type(part) is float and part]
    bare += [part for part in summands if isinstance(part, str) and part in bare_names]
    converted = [
        (label, unit)
        for label in summands
        if isinstance(label, str) and not terms[label].origin.endswith("as written")
        for unit in terms[label].units
        if unit and units.is_unit(unit) and units.factor(unit, units.project_unit(unit)) != 1
    ]
    if not (bare and converted):
        return []
    unit = converted[0][1]
    return [
        f"In the mapping of {name}, {bare[0]} has no unit and was taken in "
        f"{units.project_unit(unit)}, though it is added to a value in {unit}. To state its unit, "
        f"give it a name, as in 'cover=2 {unit}', and use that name."
    ]


def _with_dashes_as_zero(term: Series) -> np.ndarray:
    """Count a dash as 0. Whether that may stand is for the input to say."""
    values = term.values.copy()
    values[[row for row, fault in term.faults.items() if fault.kind == Kind.DASH]] = 0
    return values


def evaluated(table: DataTable, tree: Tree, terms: Mapping[str, Series]) -> Series:
    """Work out an expression. The result has the faults, columns, notes and units of its terms."""
    faults: dict[int, Fault] = {}
    for term in terms.values():
        for row, fault in term.faults.items():
            # A dash may be forgiven, so it must not hide another fault of its row.
            if fault.kind != Kind.DASH or row not in faults or faults[row].kind == Kind.DASH:
                faults[row] = fault
    numbers = {name: _with_dashes_as_zero(term) for name, term in terms.items()}
    return Series(
        np.broadcast_to(compute(tree, numbers), len(table)).copy(),
        faults,
        columns=list(dict.fromkeys(column for term in terms.values() for column in term.columns)),
        notes=[note for term in terms.values() for note in term.notes],
        units=list(dict.fromkeys(unit for term in terms.values() for unit in term.units)),
    )
