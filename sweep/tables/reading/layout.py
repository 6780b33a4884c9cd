"""Finds the table in a file: its header of one or more rows, and its rows of data."""

import bisect
import itertools
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any

from sweep import units
from sweep.common import size_caps
from sweep.errors import InputError, listed
from sweep.tables.reading.cells import Cell
from sweep.tables.reading.headers import (
    Column,
    is_usual_unit,
    key,
    read_header,
    units_in_heading,
    units_in_title,
)
from sweep.tables.reading.numbers import Cells, Notation, is_number
from sweep.tables.reading.sheets import Row, Sheet, read_sheets
from sweep.tables.reading.summaries import summary_rows
from sweep.tables.reading.table import Table

WIDE = 32  # so many empty columns are closed up
_ANY_NUMBER = Notation(frozenset("."))
_FORCE_WORD = r"[mks]?t(?:on(?:ne)?|n)[sf]?|lb[sf]?|kips?|kg|kn"
_LIKE_A_UNIT = re.compile(rf"(?:{_FORCE_WORD})(?:[-·*/. ]?(?:[mc]?m|in|ft)[23²³]?)?", re.IGNORECASE)


@dataclass(frozen=True)
class Options:
    """How the user says that a table is to be read."""

    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None


def _columns(cells: list[Cell]) -> list[Column]:
    return [
        read_header(i, f"{it:g}" if isinstance(it, float) else str(it))
        for i, it in enumerate(cells)
    ]


def _keys(column: Column) -> set[str]:
    return {key(column.name).casefold(), key(column.header).casefold()}


def _best_header(sheet: Sheet, wanted: set[str]) -> tuple[tuple[int, int], int]:
    """Its score and its position. The header is the row that names most of what is wanted."""
    scores = [((0, 0), 0)]
    for i, (_, cells) in enumerate(sheet.head):
        words: list[Cell] = [cell for cell in cells if cell != "" and not is_number(cell)]
        found = set().union(*map(_keys, _columns(words)))
        scores.append(((len(found & wanted), len(set(words))), -i))
    score, position = max(scores)
    # Of a header that is repeated with more columns, the first is the header.
    position = (
        max(it for (named, _), it in scores[1:] if named == score[0]) if score[0] > 1 else position
    )
    return score, -position


def _chosen_sheet(sheets: list[Sheet], wanted: set[str], notes: list[str]) -> tuple[Sheet, int]:
    ranked = [(*_best_header(sheet, wanted), sheet) for sheet in sheets if sheet.head]
    if not ranked:
        raise InputError("the table is empty.")
    by_name = bool(sheets[0].name)
    score, position, sheet = max(ranked, key=lambda it: it[0][:1] if by_name else it[0])
    rivals = [
        it[2].name for it in ranked if it[0][0] >= max(score[0] - 1, 1) and it[2] is not sheet
    ]
    if by_name and rivals:
        notes.append(
            f"Only the sheet {sheet.name!r} was read, not {listed(rivals)}. Choose with --sheet."
        )
    return sheet, position


def _is_meant_as_unit(word: str) -> bool:
    """One that we do not know must be refused, and not skipped with its row."""
    return units.is_unit(word) or bool(_LIKE_A_UNIT.fullmatch(word))


def _is_row_of_units(cells: list[Cell]) -> bool:
    """Single letters prove nothing: N and m are symbols too."""
    words = [str(cell).strip("[]() ") for cell in cells if str(cell).strip("[]() -–—")]
    words = [word for word in words if word.casefold() not in ("text", "unitless")]
    stated = [word for word in words if _is_meant_as_unit(word)]
    return 2 * len(stated) > len(words) and any(len(word) > 1 for word in stated)


def _refuse_data_as_header(cells: list[Cell], score: tuple[int, int]) -> None:
    if not score[0] and 2 * sum(map(is_number, cells)) > len(cells):
        raise InputError(
            f"it has no header: its first row is {listed(cells, 8)}. Add a row that names the "
            "columns."
        )


class _Header:
    """Built from the row that names most, and the rows of words above and below it."""

    def __init__(self, cells: list[Cell], wanted: set[str], notes: list[str]) -> None:
        self.rows, self.columns, self.wanted, self.notes = [cells], _columns(cells), wanted, notes

    @property
    def used(self) -> list[Column]:
        return [it for it in self.columns if _keys(it) & self.wanted]

    def _take_names(self, cells: list[Cell]) -> bool:
        """A name stands in either row: `b` over a blank, or `Concrete (MPa)` over `fc`."""
        taken, named = False, set().union(*map(_keys, self.used))
        for column, other in zip(self.columns, _columns(cells), strict=True):
            alone = other.header and cells.count(cells[other.position]) == 1
            better = _keys(other) & self.wanted - named and not _keys(column) & self.wanted
            if (
                alone
                and (better or not column.header)
                and not units.is_unit(other.name * (not better) or "?")
            ):
                unit = str(column.header).strip("[]() ")
                own = unit if unit and units.is_unit(unit) else None
                above = units_in_heading(column.header)
                self.columns[column.position] = replace(other, unit=other.unit or own, above=above)
                taken |= bool(better)
        return taken

    def _take_unit(self, column: Column, cell: Cell) -> None:
        unit = "1" if cell == 1.0 else str(cell).strip("[]() ")
        if not unit.strip("-–—") or cell in (column.header, column.name):  # a merged cell
            return
        if column.unit and units.is_unit(column.unit) and units.is_unit(unit):
            if not units.converts(unit, column.unit) or units.factor(unit, column.unit) != 1:
                raise InputError(f"column {column} has another unit, {unit}, in the next row.")
        else:
            header = f"{column.header} [{unit}]"
            # A bracket that holds no unit is part of the name.
            name = column.header if column.unit and not units.is_unit(column.unit) else column.name
            self.columns[column.position] = replace(column, name=name, unit=unit, header=header)

    def _take_units(self, cells: list[Cell]) -> bool:
        """Of a row that holds units, and little else."""
        own = [(cells[it.position], it) for it in self.used]
        words = [str(cell).strip("[]() ") for cell, it in own if cell not in (it.header, it.name)]
        words = [word for word in words if word.strip("-–—") and not is_number(word)]
        if not words:
            return False
        if 2 * sum(map(_is_meant_as_unit, words)) < len(words) and not _is_row_of_units(cells):
            return False
        for column, cell in zip(list(self.columns), cells, strict=True):
            self._take_unit(column, cell)
        return True

    def _take_headings(self, cells: list[Cell], spreading: bool) -> bool:
        """Saved as text, a merged heading stands over its first column alone."""
        stated: tuple[str, ...] = ()
        for column, cell in zip(list(self.columns), cells, strict=True):
            if cell != "" or not spreading:
                stated = (
                    units_in_heading(cell)
                    if isinstance(cell, str) and cell != column.header
                    else ()
                )
            above = tuple(dict.fromkeys([*column.above, *stated]))
            self.columns[column.position] = replace(column, above=above)
        return any(it.above for it in self.used)

    def take_above(self, rows: list[list[Cell]]) -> None:
        if rows and not any(map(is_number, rows[-1])):
            self.rows.append(rows[-1])
            if len({*rows[-1]} - {""}) > 1 or rows[-1][0] == "":  # or it is a title
                self._take_names(rows[-1])
            self._take_headings(rows[-1], spreading=True)
        words = " ".join(dict.fromkeys(str(cell) for row in rows for cell in row))
        taken = {unit for column in self.columns for unit in (column.unit, *column.above)}
        in_title = tuple(it for it in units_in_title(words) if it not in taken)
        self.columns = [replace(it, in_title=in_title) for it in self.columns]

    def take_below(self, number: int, cells: list[Cell]) -> bool:
        """False at the first row of data."""
        numbers = [_ANY_NUMBER.read(cells[it.position]) for it in self.used or self.columns]
        if not all(it is None or it[0] == 1 for it in numbers):
            return False
        named = not any(numbers) and not _is_row_of_units(cells) and self._take_names(cells)
        if named:
            self._take_headings(self.rows[0], spreading=True)
        if not self._take_units(cells):
            if any(numbers):
                return False
            if not self._take_headings(cells, spreading=False) and not named:
                first = next(str(cell) for cell in cells if cell != "")
                self.notes.append(
                    f"Row {number}, under the header, holds no data and was skipped: "
                    f"{first[:30]!r}."
                )
        self.rows.append(cells)
        return True


def _without_repeats(body: list[Row], header: _Header) -> list[Row]:
    """A header may come again, also in another order. One with other units is refused."""
    first, used = header.rows[0], header.used
    names = set().union(*map(_keys, used))
    kept, order = [], None
    for number, cells in body:
        if order is None and used and is_number(cells[used[0].position]):
            kept.append((number, cells))
            continue
        if not any(map(is_number, cells)) and sorted(map(str, cells)) == sorted(map(str, first)):
            places = sorted(range(len(cells)), key=list(map(str, cells)).__getitem__)
            homes = sorted(range(len(first)), key=list(map(str, first)).__getitem__)
            order = (
                None
                if cells == first
                else [it for _, it in sorted(zip(homes, places, strict=True))]
            )
            continue
        if (
            cells in header.rows
            or (cells := [cells[i] for i in order] if order else cells) in header.rows
        ):
            continue
        words = [it for it in (cells[column.position] for column in used) if isinstance(it, str)]
        if not any(_ANY_NUMBER.read(cells[it.position]) for it in used):
            named = set().union(*map(_keys, _columns(cells))) & names
            stated = [it for it in {*words} if it.strip("-–—") and units.is_unit(it.strip("[]()"))]
            if len(named) > 1 or stated:
                raise InputError(
                    f"row {number} is another header, with other names or units than the first. "
                    "Save each part as a table of its own."
                )
        kept.append((number, cells))
    return kept


def _by_column(body: list[Row]) -> list[Cells]:
    rows = [cells for _, cells in body]
    return [Cells(map(itemgetter(i), rows)) for i in range(len(rows[0]) if rows else 0)]


def _refuse_long_rows(header: list[Row], body: list[Row], separator: str) -> None:
    width = max(len(cells) for _, cells in header)
    for number, cells in body:
        if len(cells) > width and any(map(is_number, cells)):
            raise InputError(
                f"row {number} has {len(cells)} cells, and the header has {width}. Is a header "
                f"missing, or does a cell hold a {separator!r} without quotes?"
            )


def _with_units_of_rows(columns: list[Column], by_column: list[Cells]) -> list[Column]:
    """A column called Units does not say whose they are, and so counts as a title does."""
    stated = [
        cell
        for column in columns
        if column.name.casefold() in ("unit", "units")
        for cell in dict.fromkeys(by_column[column.position])
        if isinstance(cell, str) and is_usual_unit(cell)
    ]
    return [replace(column, in_title=(*column.in_title, *stated)) for column in columns]


def _make_even(rows: list[Row]) -> None:
    """One note in a far column must not make every row that long."""
    width = max(len(cells) for _, cells in rows)
    if width > WIDE:
        filled = sorted({i for _, cells in rows for i, cell in enumerate(cells) if cell != ""})
        if len(filled) < width - WIDE:
            width = len(filled)
            for _, cells in rows:
                cells[:] = [cells[i] for i in filled[: bisect.bisect_left(filled, len(cells))]]
    size_caps.enforce(width * len(rows), size_caps.TABLE_CELLS, "cells in the table")
    for _, cells in rows:
        if len(cells) < width:
            cells += [""] * (width - len(cells))


def read_table(source: Any, names: Collection[str], options: Options = Options()) -> Table:
    """`names` are the columns that are looked for; they tell the header from a title."""
    wanted, notes = {key(name).casefold() for name in names if name}, list[str]()
    sheets = read_sheets(source, options.sheet, options.encoding, names)
    sheet, position = _chosen_sheet(sheets, wanted, notes)
    rows = sheet.rows()
    _refuse_data_as_header(rows[position][1], _best_header(sheet, wanted)[0])
    if sheet.separator:
        around = rows[max(position - 1, 0) : position + 2]
        words = [it for it in around if it is rows[position] or not any(map(is_number, it[1]))]
        _refuse_long_rows(words, rows[position + 1 :], sheet.separator)
    _make_even(rows)
    header = _Header(rows[position][1], wanted, notes)
    header.take_above([cells for _, cells in rows[:position]])
    body = list(itertools.dropwhile(lambda row: header.take_below(*row), rows[position + 1 :]))
    used, by_column = [it.position for it in header.used], _by_column(body)
    if body and any(by_column[i].plain is None for i in used or [0]):
        by_column = _by_column(body := _without_repeats(body, header))
    if not body:
        none = "there is no row of numbers under the header"
        if len(header.rows) > 1 and header.used:
            none = f"no row has a number in {listed(header.used)}, under the header"
        raise InputError(f"{none} {listed(map(str, header.columns), 12)}.")
    numbers = [number for number, _ in body]
    summaries = summary_rows(by_column, [by_column[i] for i in used])
    skipped = [numbers[i] for i in sorted(summaries)]
    if summaries:
        shown = listed((f"{numbers[i]} ({words})" for i, words in sorted(summaries.items())), 6)
        notes.append(f"These rows sum up others, and were skipped: {shown}.")
        body = [row for i, row in enumerate(body) if i not in summaries]
        numbers, by_column = [number for number, _ in body], _by_column(body)
        if not numbers:
            raise InputError(notes[-1])
    notation = Notation.of((by_column[i] for i in used), sheet.separator, options.decimal)
    if len(notation.marks) != 1:  # the other columns may settle it
        notation = Notation.of(by_column, sheet.separator, options.decimal)
    columns = _with_units_of_rows(header.columns, by_column)
    return Table(columns, numbers, by_column, notation, notes, skipped=skipped)
