"""What is wrong with a cell."""

from enum import Enum, auto
from typing import NamedTuple

from sweep.tables.reading.cells import Cell
from sweep.tables.reading.headers import Column


class Kind(Enum):
    BLANK = auto()  # or marked as not available
    DASH = auto()  # there is none
    NOT_A_NUMBER = auto()
    NOT_A_CHOICE = auto()


class Fault(NamedTuple):
    kind: Kind
    row: int
    column: Column
    cell: Cell
    detail: str = ""

    def __str__(self) -> str:
        shown = f"{str(self.cell)[:40]!r} is not a number" if self.cell else "the cell is blank"
        return f"row {self.row}, column {self.column}: {self.detail or shown}"


def kind_of(cell: Cell) -> Kind:
    """Of a cell that holds no number."""
    word = str(cell).casefold()
    if word in ("", "n/a", "na", "n.a.", "nan", "#n/a", "?"):
        return Kind.BLANK
    return Kind.DASH if word == "none" or not word.strip("-–—−‒―－/") else Kind.NOT_A_NUMBER
