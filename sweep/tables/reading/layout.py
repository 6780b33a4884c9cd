"""Finds the table in a file: its header of one or more rows, and its rows of data."""

import itertools
from collections.abc import Collection
from dataclasses import dataclass, replace

from sweep.errors import InputError, listed
from sweep.tables.reading.body import (
    make_even,
    refuse_long_rows,
    transposed,
    without_repeated_headers,
)
from sweep.tables.reading.header_rows import Header
from sweep.tables.reading.header_search import HeaderPlace, find_header, refuse_data_as_header
from sweep.tables.reading.headers import TableColumn, key
from sweep.tables.reading.numbers import Cells, Notation
from sweep.tables.reading.regular_text import below_head
from sweep.tables.reading.sheets import HEAD, Row, TableSource, read_sheets
from sweep.tables.reading.summaries import summary_rows
from sweep.tables.reading.table import DataTable
from sweep.units.in_headers import is_usual_unit


@dataclass(frozen=True)
class Options:
    """How the user says that a table is to be read."""

    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    may_sum_up: bool = True  # or else a row called Mean is a load case like any other


def _header_and_body(
    place: HeaderPlace, rows: list[Row], wanted: set[str], notes: list[str]
) -> tuple[Header, list[Row]]:
    sheet, position = place.sheet, place.position
    _, names = rows[position]
    refuse_data_as_header(names, place.score)
    if sheet.separator:
        refuse_long_rows(rows, position, sheet.separator)
    make_even(rows, sheet.most_cells)
    header = Header(names, wanted, notes)
    header.take_above([cells for _, cells in rows[:position]])
    body = itertools.dropwhile(lambda row: header.take_below(*row), rows[position + 1 :])
    return header, list(body)


def _header_and_columns(
    place: HeaderPlace, wanted: set[str], notes: list[str]
) -> tuple[Header, list[int], list[Cells]]:
    """Return the header, the numbers of the rows under it, and the cells of each column."""
    sheet = place.sheet
    if rest := below_head(sheet, place.position):
        notes_before = len(notes)
        header, body = _header_and_body(place, sheet.rows(HEAD), wanted, notes)
        if body:
            parts = zip(transposed(body), rest.columns, strict=True)
            by_column = [upper.followed_by(lower) for upper, lower in parts]
            return header, [*(number for number, _ in body), *rest.numbers], by_column
        del notes[notes_before:]  # the header goes on below the head, and is read again
    header, body = _header_and_body(place, sheet.rows(), wanted, notes)
    return header, [number for number, _ in body], transposed(body)


def _no_data(header: Header) -> InputError:
    problem = "there is no row of numbers under the header"
    if len(header.rows) > 1 and header.used:
        problem = f"no row has a number in {listed(header.used)}, under the header"
    has_forces = {"V2", "M3"} <= {column.name for column in header.columns}
    hint = ' For forces from ETABS or SAP2000, give --forces, or forces = "etabs".' * has_forces
    return InputError(f"{problem} {listed(header.columns, 12)}.{hint}")


def _with_units_of_rows(columns: list[TableColumn], by_column: list[Cells]) -> list[TableColumn]:
    """Count the cells of a column called Units as a title, since it does not say whose they are."""
    stated = [
        cell
        for column in columns
        if column.name.casefold() in ("unit", "units")
        for cell in dict.fromkeys(by_column[column.position])
        if isinstance(cell, str) and is_usual_unit(cell)
    ]
    return [replace(column, in_title=(*column.in_title, *stated)) for column in columns]


def read_table(
    source: TableSource, names: Collection[str], options: Options = Options()
) -> DataTable:
    """Read a table. `names` are the columns that are looked for, and tell a header from a title."""
    wanted = {key(name).casefold() for name in names if name}
    notes: list[str] = []
    sheets = read_sheets(source, options.sheet, options.encoding, names)
    place = find_header(sheets, wanted, notes)
    header, numbers, by_column = _header_and_columns(place, wanted, notes)
    used = [column.position for column in header.used]

    # Where those columns hold only numbers, no header comes again.
    if numbers and any(by_column[position].plain is None for position in used or [0]):
        rows = zip(numbers, map(list, zip(*by_column, strict=True)), strict=True)
        body = without_repeated_headers(rows, header)
        numbers, by_column = [number for number, _ in body], transposed(body)
    if not numbers:
        raise _no_data(header)

    summaries = summary_rows(by_column, used) if options.may_sum_up else {}
    skipped = {numbers[row]: summaries[row] for row in sorted(summaries)}
    if skipped:
        shown = listed((f"{number} ({label})" for number, label in skipped.items()), 6)
        note = f"These rows sum up others, and were skipped: {shown}."
        if len(skipped) == len(numbers):
            raise InputError(note)
        notes.append(note)
        is_kept = [number not in skipped for number in numbers]
        numbers = list(itertools.compress(numbers, is_kept))
        by_column = [Cells(itertools.compress(cells, is_kept)) for cells in by_column]

    separator = place.sheet.separator
    notation = Notation.of((by_column[position] for position in used), separator, options.decimal)
    if len(notation.marks) != 1:  # the other columns may settle it
        notation = Notation.of(by_column, separator, options.decimal)
    columns = _with_units_of_rows(header.columns, by_column)
    return DataTable(columns, numbers, by_column, notation, notes, skipped=list(skipped))
