"""A table of data, and its columns as numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sweep import units
from sweep.errors import InputError, concerning, listed
from sweep.tables.reading.cells import UNCALCULATED, Cell
from sweep.tables.reading.faults import Fault, kind_of
from sweep.tables.reading.headers import Column
from sweep.tables.reading.numbers import Cells, Notation, without_footnote
from sweep.units import named_values
from sweep.units.bar_numbers import series_suggested_by

NAMED = "named"


@dataclass
class Series:
    """A value for each row, and where it came from."""

    values: np.ndarray
    faults: dict[int, Fault] = field(default_factory=dict)  # by position; the value is NaN there
    columns: list[Column] = field(default_factory=list)
    origin: str = ""
    notes: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)  # those that it came in


def _is_foreign(unit: str, to: str) -> bool:
    """Whether that unit would scale the column. Over areas, cm may stand for cm², and over
    moments, kip for kip·ft."""
    if to == "kN·m" and units.converts(unit, "kN"):
        to = "kN"
    as_area = to == "mm²" and units.converts(unit, "mm")
    return (as_area or units.converts(unit, to)) and units.factor(
        unit, "mm" if as_area else to
    ) != 1


def _why_not(named: Cell, to: str | None, name: str) -> str:
    try:
        units.number(named, to or "1", name=name)
    except InputError as error:
        return str(error).removesuffix(".")
    return ""


def unit_for(column: Column, to: str) -> str | None:
    """Its own unit, or one of that kind from the heading over it."""
    if column.unit:
        return column.unit
    fitting = [unit for unit in column.above if units.converts(unit, to)]
    if len(fitting) == 1:
        return fitting[0]
    if doubtful := [unit for unit in (*column.above, *column.in_title) if _is_foreign(unit, to)]:
        raise InputError(
            f"it states no unit, and the lines above it speak of {listed(doubtful)}. Put its unit "
            f"in its header, or map it with one, as in '{column.name}={column.name} [{to}]'."
        )
    return None


@dataclass
class Table:
    columns: list[Column]
    numbers: list[int]  # of the rows, as a spreadsheet shows them
    by_column: list[Cells]
    notation: Notation
    notes: list[str] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # the numbers of rows that sum up others
    given_beside: Mapping[str, Any] = field(default_factory=dict)  # what tells the series of bars

    def __len__(self) -> int:
        return len(self.numbers)

    def cells(self, column: Column) -> Cells:
        return self.by_column[column.position]

    def settled_cells(self, column: Column) -> Sequence[Cell]:
        """With each No. 10 bar that is metric written so."""
        cells = self.cells(column)
        stated = {f"unit {i}": other.unit for i, other in enumerate(self.columns) if other.unit}
        around = series_suggested_by({**self.given_beside, **stated})
        with concerning(f"column {column}"):
            changes = named_values.settled(dict.fromkeys(cells), around)
        return [changes.get(cell, cell) for cell in cells] if changes else cells

    def _plain_numbers(self, column: Column) -> np.ndarray | None:
        return self.cells(column).plain if self.notation.reads_plainly else None

    def plain(self, column: Column) -> np.ndarray | list[Cell]:
        """A bare number in any notation becomes a float; all else stays as it is."""
        if (numbers := self._plain_numbers(column)) is not None:
            return numbers
        read = {it: self.notation.read(it) for it in set(self.cells(column))}
        bare = {k: it[0] for k, it in read.items() if it and not it[1] and without_footnote(k) == k}
        return [bare.get(cell, cell) for cell in self.cells(column)]

    def _number(
        self, cell: Cell, to: str | None, bare_unit: str | None, name: str
    ) -> tuple[float, str]:
        amount, unit = self.notation.read(cell) or (np.nan, "")
        try:
            if unit and named_values.is_named(cell):  # a bare number beside it is in no doubt
                return units.number(cell, to or bare_unit or unit, name=name), NAMED
            to = to or bare_unit or units.project_unit(unit or "1")
            return amount * units.factor(unit or bare_unit or to, to), unit
        except InputError:
            return np.nan, ""

    def read(self, column: Column, to: str | None, name: str = "") -> Series:
        """A column in the unit `to`, or as written. `name` is that of the input that it feeds."""
        with concerning(f"column {column}"):
            unit = unit_for(column, to) if to else column.unit
            scale = units.factor(unit, to) if unit and to else 1.0
        series = Series(np.empty(0), columns=[column], units=[unit] if unit else [])
        if (numbers := self._plain_numbers(column)) is not None:
            series.values = numbers * scale
        else:
            bare_unit = unit if to or units.is_unit(unit or "?") else None
            self._read_each(series, column, to, bare_unit, name or column.name)
        stated = [
            f"in {it}" + (f" × {by:.6g}" if to and (by := units.factor(it, to)) != 1 else "")
            for it in series.units
        ]
        assumed = "no unit stated" + (f", taken as {to}" if to and to != "1" else "")
        series.origin = f"column {column}, {' and '.join(stated) or assumed}{series.origin}"
        return series

    def _read_each(
        self, series: Series, column: Column, to: str | None, unit: str | None, name: str
    ) -> None:
        if UNCALCULATED in self.cells(column):
            raise InputError(
                f"column {column} holds formulas that were never calculated. Open the workbook in "
                "a spreadsheet program, and save it again."
            )
        cells = self.settled_cells(column)
        read: dict[tuple[type, Cell], tuple[float, str]] = {}  # True equals 1.0
        keys = list(zip(map(type, cells), cells, strict=True))
        for i, it in enumerate(keys):
            if it not in read:
                with concerning(f"row {self.numbers[i]}, column {column}"):
                    read[it] = self._number(cells[i], to, unit, name)
        series.values = np.array([read[it][0] for it in keys])
        for i in np.flatnonzero(np.isnan(series.values)).tolist():
            detail = _why_not(cells[i], to, name) if named_values.is_named(cells[i]) else ""
            series.faults[i] = Fault(kind_of(cells[i]), self.numbers[i], column, cells[i], detail)
        sound = {cell: stated for (_, cell), (value, stated) in read.items() if value == value}
        own = [it for it in dict.fromkeys(sound.values()) if it not in ("", NAMED)]
        if named := next((it for it, stated in sound.items() if stated == NAMED), None):
            series.origin = f"; by name, as {named} = {read[str, named][0]:g}"
        foreign = [it for it in own if to and units.factor(it, to) != 1]
        bare = [read[it][0] for it in read if sound.get(it[1]) == ""]
        if to and foreign and bare and not unit:
            scale = units.factor(foreign[0], to)
            others = np.median([read[it][0] for it in read if sound.get(it[1]) == foreign[0]])
            # The bare numbers may be in that unit too, if that is nearer to the others.
            if abs(np.median(bare) * scale - others) < abs(np.median(bare) - others):
                raise InputError(
                    f"column {column} has cells in {foreign[0]}, and others with no unit. State "
                    "theirs in the header."
                )
            own.append(to)
        series.units = list(dict.fromkeys([*series.units, *own]))
        if marked := [cell for cell in sound if without_footnote(cell) != cell]:
            series.notes.append(
                f"Column {column} has footnote marks, which were left off: {listed(marked, 4)}."
            )
