"""What is wrong with a cell."""

from enum import Enum, auto
from typing import NamedTuple

from sweep.tables.reading.cells import Cell
from sweep.tables.reading.headers import TableColumn

_NOT_AVAILABLE = ("", "n/a", "na", "n.a.", "nan", "#n/a", "?")
_MARKS_FOR_NONE = "-–—−‒―－/"


class Kind(Enum):
    BLANK = auto()  # or marked as not available
    DASH = auto()  # there is none
    NOT_A_NUMBER = auto()
    NOT_A_CHOICE = auto()


class Fault(NamedTuple):
    kind: Kind
    row: int  # as a spreadsheet shows it
    column: TableColumn
    cell: Cell
    detail: str = ""

    def __str__(self) -> str:
        shown = f"{str(self.cell)[:40]!r} is not a number" if self.cell else "the cell is blank"
        return f"row {self.row}, column {self.column}: {self.detail or shown}"


def kind_of(cell: Cell) -> Kind:
    """Return what is wrong with a cell that holds no number."""
    word = str(cell).casefold()
    if word in _NOT_AVAILABLE:
        return Kind.BLANK
    if word == "none" or not word.strip(_MARKS_FOR_NONE):
        return Kind.DASH
    return Kind.NOT_A_NUMBER
