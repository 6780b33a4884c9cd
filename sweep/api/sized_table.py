"""Puts the size found for each member into its table, and says what the sizing came to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kernels.declaration import Input, Model
from sweep import units
from sweep.api.evaluated_table import OutputColumn
from sweep.exports.writing import with_unit
from sweep.tables.groups import Groups
from sweep.tables.matching import find_column
from sweep.tables.reading.cells import Cell
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.table import DataTable
from sweep.tables.sizing import Sized
from sweep.tables.verdicts import Answers

SIZED = "sized"
NONE_SUFFICES = "no size suffices; the last is shown"
NOT_SIZED = "not sized; the last size is shown"


@dataclass(frozen=True)
class SizedTable:
    table: DataTable  # with a column for each input that was sized, at its right
    headers: dict[str, str]  # of those columns
    found: Sized

    @classmethod
    def of(cls, table: DataTable, found: Sized, groups: Groups) -> "SizedTable":
        added, headers = [], {}
        for name, cells in found.inputs.items():
            header = name
            while find_column(table.columns, header):
                header = f"new {header}"
            headers[name] = header
            added.append((TableColumn(0, header, header), cells.at(groups.of_row)))
        return cls(table.with_columns(added), headers, found)

    def columns(self, model: Model, system: str, taken: Sequence[str]) -> list[OutputColumn]:
        """Return each member's size: names as they were given, and numbers in the user's units."""
        columns = []
        for name, cells in self.found.labels.items():
            header = f"new {name}" if name in taken else name
            columns.append(OutputColumn(header, header, cells))
        for name, cells in self.found.inputs.items():
            key = header = self.headers[name]
            declared = model.inputs[name]
            shown: Sequence[Cell] = cells
            if isinstance(declared, Input) and any(isinstance(cell, float) for cell in cells):
                scale, unit = units.displayed(declared.unit, system)
                header = with_unit(header, unit)
                shown = [_scaled(cell, scale) for cell in cells]
            columns.append(OutputColumn(key, header, shown))
        return columns

    def outcomes(self, answers: Answers, is_unreadable: np.ndarray) -> list[str]:
        """Say of each member whether its size is an answer, given its verdict at that size."""
        is_doubtful = self.found.is_found | is_unreadable
        not_sized = np.where(self.found.is_found, "not shown to pass at this size", NOT_SIZED)
        words = np.where(is_doubtful, not_sized, NONE_SUFFICES)
        return list(np.where(answers.accepted & self.found.is_found, SIZED, words).tolist())


def _scaled(cell: Cell, scale: float) -> Cell:
    """Fifteen digits, so that 0.31 in² comes back from mm² as it was given."""
    return float(f"{cell * scale:.15g}") if isinstance(cell, float) and scale != 1 else cell
