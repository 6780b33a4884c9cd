"""Builds the columns from a header of several rows: titles, headings, names and units."""

import re
from dataclasses import replace

from sweep import units
from sweep.errors import InputError
from sweep.tables.reading.cells import DASHES, Cell
from sweep.tables.reading.headers import (
    TableColumn,
    keys_of,
    read_headers,
    units_in_heading,
    units_in_title,
)
from sweep.tables.reading.numbers import WITH_POINT, is_number

_FORCE_WORD = r"[mks]?t(?:on(?:ne)?|n)[sf]?|lb[sf]?|kips?|kg|kn"
# As analysis programs write units that we may not know: "Ton", "Mton-m", "Lb/ft2".
_LIKE_A_UNIT = re.compile(rf"(?:{_FORCE_WORD})(?:[-·*/. ]?(?:[mc]?m|in|ft)[23²³]?)?", re.IGNORECASE)


def _unbracketed(cell: Cell) -> str:
    return str(cell).strip("[]() ")


def _is_meant_as_unit(word: str) -> bool:
    """Include units that we do not know: they must be refused, and not skipped with their row."""
    return units.is_unit(word) or bool(_LIKE_A_UNIT.fullmatch(word))


def _is_row_of_units(cells: list[Cell]) -> bool:
    words = [_unbracketed(cell) for cell in cells if str(cell).strip(f"[]() {DASHES}")]
    words = [word for word in words if word.casefold() not in ("text", "unitless")]
    stated = [word for word in words if _is_meant_as_unit(word)]
    # Single letters prove nothing: N and m are symbols too.
    return 2 * len(stated) > len(words) and any(len(word) > 1 for word in stated)


def _renamed(column: TableColumn, naming: TableColumn) -> TableColumn:
    """Return `naming` in place of `column`, whose own header may still give the unit."""
    word = _unbracketed(column.header)
    unit = word if word and units.is_unit(word) else None
    return replace(naming, unit=naming.unit or unit, above=units_in_heading(column.header))


def _with_unit(column: TableColumn, cell: Cell) -> TableColumn:
    """Return the column with the unit that a row of units gives it."""
    unit = "1" if cell == 1.0 else _unbracketed(cell)
    is_merged = cell in (column.header, column.name)
    if is_merged or not unit.strip(DASHES):
        return column
    name = column.name
    if column.unit and not units.is_unit(column.unit):
        name = column.header  # a bracket that holds no unit is part of the name
    elif column.unit and units.is_unit(unit):
        if not units.converts(unit, column.unit) or units.factor(unit, column.unit) != 1:
            raise InputError(f"column {column} has another unit, {unit}, in the next row.")
        return column
    return replace(column, name=name, unit=unit, header=f"{column.header} [{unit}]")


class Header:
    """Starts as the row that names most, and takes in the rows of words above and below it."""

    def __init__(self, cells: list[Cell], wanted: set[str], notes: list[str]) -> None:
        self.main_row = cells
        self.rows = [cells]
        self.columns = read_headers(cells)
        self.wanted = wanted
        self.notes = notes

    @property
    def used(self) -> list[TableColumn]:
        """The columns that have a wanted name."""
        return [column for column in self.columns if keys_of(column) & self.wanted]

    def take_above(self, rows: list[list[Cell]]) -> None:
        """Take names and headings from the last of these rows, and a title's units from all."""
        if rows and not any(map(is_number, rows[-1])):
            nearest = rows[-1]
            self.rows.append(nearest)
            is_title = nearest[0] != "" and len(set(nearest) - {""}) == 1
            if not is_title:
                self._take_names(nearest)
            self._take_headings(nearest, spreading=True)
        words = " ".join(dict.fromkeys(str(cell) for row in rows for cell in row))
        taken = {unit for column in self.columns for unit in (column.unit, *column.above)}
        in_title = tuple(unit for unit in units_in_title(words) if unit not in taken)
        self.columns = [replace(column, in_title=in_title) for column in self.columns]

    def take_below(self, number: int, cells: list[Cell]) -> bool:
        """Take a row into the header and return True, unless it is the first row of data."""
        readings = [WITH_POINT.read(cells[column.position]) for column in self.used or self.columns]
        numbers = [reading.number for reading in readings if reading]
        if any(value != 1 for value in numbers):  # 1 may be the unit of a ratio
            return False
        has_names = not numbers and not _is_row_of_units(cells) and self._take_names(cells)
        if has_names:
            self._take_headings(self.main_row, spreading=True)
        if self._holds_units(cells):
            self.columns = list(map(_with_unit, self.columns, cells))
        elif numbers:
            return False
        else:
            self._take_headings(cells, spreading=False)
            if not has_names and not any(column.above for column in self.used):
                first = next(str(cell) for cell in cells if cell != "")
                self.notes.append(
                    f"Row {number}, under the header, holds no data and was skipped: "
                    f"{first[:30]!r}."
                )
        self.rows.append(cells)
        return True

    def _take_names(self, cells: list[Cell]) -> bool:
        """Take names from another row, and return whether any of them is wanted.

        A name stands in either row: `b` over a blank, or `Concrete (MPa)` over `fc`.
        """
        missing = self.wanted - keys_of(*self.used)
        took_wanted = False
        for position, other in enumerate(read_headers(cells)):
            column = self.columns[position]
            if not other.header or cells.count(cells[position]) > 1:  # a heading over several
                continue
            if keys_of(other) & missing and not keys_of(column) & self.wanted:
                self.columns[position] = _renamed(column, other)
                took_wanted = True
            elif not column.header and not (other.name and units.is_unit(other.name)):
                self.columns[position] = _renamed(column, other)
        return took_wanted

    def _holds_units(self, cells: list[Cell]) -> bool:
        """Return whether the row holds units, and little else."""
        words = [
            _unbracketed(cells[column.position])
            for column in self.used
            if cells[column.position] not in (column.header, column.name)
        ]
        words = [word for word in words if word.strip(DASHES) and not is_number(word)]
        if not words:
            return False
        return 2 * sum(map(_is_meant_as_unit, words)) >= len(words) or _is_row_of_units(cells)

    def _take_headings(self, cells: list[Cell], spreading: bool) -> None:
        """Give each column the units in the heading over it.

        Saved as text, a merged heading stands over its first column alone. With `spreading`, it
        also covers the blanks that follow.
        """
        stated: tuple[str, ...] = ()
        for position, cell in enumerate(cells):
            column = self.columns[position]
            if cell != "" or not spreading:
                is_heading = isinstance(cell, str) and cell != column.header
                stated = units_in_heading(str(cell)) if is_heading else ()
            above = tuple(dict.fromkeys([*column.above, *stated]))
            self.columns[position] = replace(column, above=above)
