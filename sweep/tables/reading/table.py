"""A table of data, and its columns as numbers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from sweep import units
from sweep.errors import InputError, concerning, listed
from sweep.tables.reading.cells import UNCALCULATED, Cell
from sweep.tables.reading.faults import Fault, kind_of
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.numbers import Cells, Notation, Reading, without_footnote
from sweep.units import named_values
from sweep.units.bar_numbers import series_suggested_by

_BY_NAME = "named"  # stands for the unit of a cell such as C30/37
_UNREADABLE = Reading(np.nan, "")
_CellKey = tuple[type, Cell]  # with its type, since True equals 1.0
Entry = TypeVar("Entry")


def renumbered(by_row: Mapping[int, Entry], rows: np.ndarray) -> dict[int, Entry]:
    """Return the entries of these rows, each under its place among them."""
    places = np.flatnonzero(np.isin(rows, list(by_row))).tolist() if by_row else []
    return {place: by_row[int(rows[place])] for place in places}


@dataclass
class Series:
    """A value for each row, and where it came from."""

    values: np.ndarray
    faults: dict[int, Fault] = field(default_factory=dict)  # by position; the value is NaN there
    columns: list[TableColumn] = field(default_factory=list)
    origin: str = ""
    notes: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)  # those that it came in
    took_default: np.ndarray | None = None  # whether each row has an option's default for a dash

    def at(self, rows: np.ndarray) -> "Series":
        took_default = None if self.took_default is None else self.took_default[rows]
        faults = renumbered(self.faults, rows)
        return replace(self, values=self.values[rows], faults=faults, took_default=took_default)


def _would_scale(unit: str, to: str) -> bool:
    """Return whether a column that is wanted in `to` would change, if it were in `unit`."""
    if to == "kN·m" and units.converts(unit, "kN"):  # over moments, kip may stand for kip·ft
        to = "kN"
    elif to == "mm²" and units.converts(unit, "mm"):  # over areas, cm may stand for cm²
        to = "mm"
    return units.converts(unit, to) and units.factor(unit, to) != 1


def _unit_for(column: TableColumn, to: str) -> str | None:
    """Return the column's own unit, or one of that kind from the heading over it."""
    if column.unit:
        return column.unit
    fitting = [unit for unit in column.above if units.converts(unit, to)]
    if len(fitting) == 1:
        return fitting[0]
    if doubtful := [unit for unit in (*column.above, *column.in_title) if _would_scale(unit, to)]:
        raise InputError(
            f"it states no unit, and the lines above it speak of {listed(doubtful)}. Put its unit "
            f"in its header, or map it with one, as in '{column.name}={column.name} [{to}]'."
        )
    return None


def _why_name_is_refused(cell: Cell, to: str | None, name: str) -> str:
    """Return what is wrong with a cell such as C30/35, or nothing for a cell that is no name."""
    if named_values.is_named(cell):
        try:
            units.number(cell, to or "1", name=name)
        except InputError as error:
            return str(error).removesuffix(".")
    return ""


def _units_in_words(stated: list[str], to: str | None) -> str:
    if not stated:
        return f"no unit stated, taken as {to}" if to and to != "1" else "no unit stated"
    words = []
    for unit in stated:
        scale = units.factor(unit, to) if to else 1
        words.append(f"in {unit}" if scale == 1 else f"in {unit} × {scale:.6g}")
    return " and ".join(words)


def _refuse_doubtful_bare_numbers(
    column: TableColumn, bare: list[float], converted: list[float], unit: str, to: str
) -> None:
    """Refuse bare numbers that would be nearer to the other cells, if they were in their unit."""
    typical, others = np.median(bare), np.median(converted)
    if abs(typical * units.factor(unit, to) - others) < abs(typical - others):
        raise InputError(
            f"column {column} has cells in {unit}, and others with no unit. State theirs in the "
            "header."
        )


@dataclass
class DataTable:
    columns: list[TableColumn]
    numbers: list[int]  # of the rows, as a spreadsheet shows them
    by_column: list[Cells]
    notation: Notation
    notes: list[str] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # the numbers of rows that sum up others
    given_beside: Mapping[str, Any] = field(default_factory=dict)  # what tells the series of bars
    has_known_signs: bool = False  # its forces were converted from a named program's

    def __len__(self) -> int:
        return len(self.numbers)

    def cells(self, column: TableColumn) -> Cells:
        return self.by_column[column.position]

    def with_columns(self, added: Sequence[tuple[TableColumn, Cells]]) -> "DataTable":
        """Return the table with more columns at its right."""
        columns = [
            replace(column, position=position)
            for position, (column, _) in enumerate(added, len(self.by_column))
        ]
        by_column = [*self.by_column, *(cells for _, cells in added)]
        return replace(self, columns=[*self.columns, *columns], by_column=by_column)

    def settled_cells(self, column: TableColumn) -> Sequence[Cell]:
        """Return the column's cells, with each No. 10 bar that is metric written so."""
        cells = self.cells(column)
        stated = {f"unit {i}": other.unit for i, other in enumerate(self.columns) if other.unit}
        around = series_suggested_by({**self.given_beside, **stated})
        with concerning(f"column {column}"):
            changes = named_values.settled(dict.fromkeys(cells.each_once), around)
        return [changes.get(cell, cell) for cell in cells] if changes else cells

    def _plain_numbers(self, column: TableColumn) -> np.ndarray | None:
        return self.cells(column).plain if self.notation.reads_plainly else None

    def plain(self, column: TableColumn) -> np.ndarray | list[Cell]:
        """Return the column, with each bare number as a float and all else as it is."""
        if (numbers := self._plain_numbers(column)) is not None:
            return numbers
        cells = self.cells(column)
        bare = {}
        for cell in set(cells):
            reading = self.notation.read(cell)
            if reading and not reading.unit and without_footnote(cell) == cell:
                bare[cell] = reading.number
        return [bare.get(cell, cell) for cell in cells]

    def read(self, column: TableColumn, to: str | None, name: str = "") -> Series:
        """Return a column in the unit `to`, or as written. `name` is the input that it feeds."""
        with concerning(f"column {column}"):
            unit = _unit_for(column, to) if to else column.unit
            scale = units.factor(unit, to) if unit and to else 1.0
        if (numbers := self._plain_numbers(column)) is not None:
            series = Series(numbers * scale)
        else:
            bare_unit = unit if unit and (to or units.is_unit(unit)) else None
            series = self._read_each(column, to, bare_unit, name or column.name)
        series.columns = [column]
        if unit:
            series.units = list(dict.fromkeys([unit, *series.units]))
        series.origin = f"column {column}, {_units_in_words(series.units, to)}{series.origin}"
        return series

    def _converted(self, cell: Cell, to: str | None, bare_unit: str | None, name: str) -> Reading:
        """Return the cell's number in `to`, beside the unit that the cell itself states."""
        number, unit = self.notation.read(cell) or _UNREADABLE
        try:
            if unit and named_values.is_named(cell):  # a bare number beside it is in no doubt
                return Reading(units.number(cell, to or bare_unit or unit, name=name), _BY_NAME)
            to = to or bare_unit or units.project_unit(unit or "1")
            return Reading(number * units.factor(unit or bare_unit or to, to), unit)
        except InputError:
            return _UNREADABLE

    def _read_each(
        self, column: TableColumn, to: str | None, bare_unit: str | None, name: str
    ) -> Series:
        """Read a column that holds more than plain numbers, each distinct cell once."""
        if UNCALCULATED in self.cells(column).each_once:
            raise InputError(
                f"column {column} holds formulas that were never calculated. Open the workbook in "
                "a spreadsheet program, and save it again."
            )
        cells = self.settled_cells(column)
        first_rows, of_row = (cells if isinstance(cells, Cells) else Cells(cells)).distinct
        readings: dict[_CellKey, Reading] = {}
        for row in first_rows:
            cell = cells[row]
            with concerning(f"row {self.numbers[row]}, column {column}"):
                readings[type(cell), cell] = self._converted(cell, to, bare_unit, name)
        series = Series(np.array([reading.number for reading in readings.values()])[of_row])
        for row in np.flatnonzero(np.isnan(series.values)).tolist():
            cell = cells[row]
            detail = _why_name_is_refused(cell, to, name)
            series.faults[row] = Fault(kind_of(cell), self.numbers[row], column, cell, detail)
        _describe_cells(series, column, readings, to, bare_unit)
        return series


def _describe_cells(
    series: Series,
    column: TableColumn,
    readings: Mapping[_CellKey, Reading],
    to: str | None,
    bare_unit: str | None,
) -> None:
    """Record in `series` the units, the names and the footnote marks that its cells came with."""
    unit_of = {
        cell: reading.unit
        for (_, cell), reading in readings.items()
        if not math.isnan(reading.number)
    }

    def numbers_in(unit: str) -> list[float]:
        return [
            reading.number for (_, cell), reading in readings.items() if unit_of.get(cell) == unit
        ]

    stated = [unit for unit in dict.fromkeys(unit_of.values()) if unit not in ("", _BY_NAME)]
    if to and not bare_unit:
        foreign = [unit for unit in stated if units.factor(unit, to) != 1]
        if foreign and (bare := numbers_in("")):
            _refuse_doubtful_bare_numbers(column, bare, numbers_in(foreign[0]), foreign[0], to)
            stated.append(to)
    series.units = list(dict.fromkeys(stated))
    if example := next((cell for cell, unit in unit_of.items() if unit == _BY_NAME), None):
        series.origin = f"; by name, as {example} = {readings[str, example].number:g}"
    if marked := [cell for cell in unit_of if without_footnote(cell) != cell]:
        series.notes.append(
            f"Column {column} has footnote marks, which were left off: {listed(marked, 4)}."
        )
