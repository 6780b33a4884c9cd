"""Brings the rows of a table to one width and one order of columns."""

import bisect
from collections.abc import Iterable
from operator import itemgetter

from sweep import units
from sweep.common import size_caps
from sweep.errors import InputError
from sweep.tables.reading.cells import DASHES, Cell
from sweep.tables.reading.header_rows import Header
from sweep.tables.reading.headers import TableColumn, keys_of, read_headers
from sweep.tables.reading.numbers import WITH_POINT, Cells, is_number
from sweep.tables.reading.sheets import Row

MOST_EMPTY_COLUMNS = 32  # more than these are closed up


def refuse_long_rows(rows: list[Row], header_position: int, separator: str) -> None:
    """Refuse a row of data that has more cells than the header, or the rows of words beside it."""
    width = max(
        len(cells)
        for position, (_, cells) in enumerate(rows[: header_position + 2])
        if position == header_position
        or (position >= header_position - 1 and not any(map(is_number, cells)))
    )
    for number, cells in rows[header_position + 1 :]:
        if len(cells) > width and any(map(is_number, cells)):
            raise InputError(
                f"row {number} has {len(cells)} cells, and the header has {width}. Is a header "
                f"missing, or does a cell hold a {separator!r} without quotes?"
            )


def make_even(rows: list[Row], most_cells: int) -> None:
    """Pad the rows to one width, in place. One note in a far column must not set that width."""
    width = max(len(cells) for _, cells in rows)
    if width > MOST_EMPTY_COLUMNS:
        filled = sorted({i for _, cells in rows for i, cell in enumerate(cells) if cell != ""})
        if width - len(filled) > MOST_EMPTY_COLUMNS:
            width = len(filled)
            for _, cells in rows:
                cells[:] = [cells[i] for i in filled[: bisect.bisect_left(filled, len(cells))]]
    size_caps.enforce(width * len(rows), most_cells, "cells in the table")
    for _, cells in rows:
        if len(cells) < width:
            cells += [""] * (width - len(cells))


def transposed(body: list[Row]) -> list[Cells]:
    """Return the cells of each column."""
    rows = [cells for _, cells in body]
    width = len(rows[0]) if rows else 0
    return [Cells(map(itemgetter(position), rows)) for position in range(width)]


def _has_same_names(cells: list[Cell], names: list[Cell]) -> bool:
    return not any(map(is_number, cells)) and sorted(map(str, cells)) == sorted(map(str, names))


def _alphabetical_positions(cells: list[Cell]) -> list[int]:
    return sorted(range(len(cells)), key=lambda position: str(cells[position]))


def _positions_in(repeat: list[Cell], first: list[Cell]) -> list[int]:
    """Return where each column of the first header stands in a repeat of it."""
    moved = dict(zip(_alphabetical_positions(first), _alphabetical_positions(repeat), strict=True))
    return [moved[position] for position in range(len(first))]


def _is_another_header(cells: list[Cell], used: list[TableColumn]) -> bool:
    """Return whether the row has names or units where the used columns should have numbers."""
    own = [cells[column.position] for column in used]
    if any(map(WITH_POINT.read, own)):
        return False
    names = keys_of(*read_headers(cells)) & keys_of(*used)
    words = {cell for cell in own if isinstance(cell, str) and cell.strip(DASHES)}
    return len(names) > 1 or any(units.is_unit(word.strip("[]()")) for word in words)


def without_repeated_headers(body: Iterable[Row], header: Header) -> list[Row]:
    """Drop a header that comes again, also in another order. One with other units is refused."""
    first, used = header.main_row, header.used
    kept = []
    order = None  # of the columns since the last repeat, if that differs from the first
    for number, cells in body:
        if order is None and used and is_number(cells[used[0].position]):
            kept.append((number, cells))
            continue
        if _has_same_names(cells, first):
            order = None if cells == first else _positions_in(cells, first)
            continue
        ordered = [cells[position] for position in order] if order else cells
        if cells in header.rows or ordered in header.rows:
            continue
        if _is_another_header(ordered, used):
            raise InputError(
                f"row {number} is another header, with other names or units than the first. "
                "Save each part as a table of its own."
            )
        kept.append((number, ordered))
    return kept
