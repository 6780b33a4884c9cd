"""The columns of an export, in the spellings of old and new versions."""

from collections.abc import Sequence

from sweep.tables.matching import find_column
from sweep.tables.reading.headers import TableColumn, key
from sweep.tables.reading.table import DataTable

FORCES = ("P", "V2", "V3", "T", "M2", "M3")
STOREY = ("Story", "Storey")
MEMBER = ("Column", "Beam", "Brace", "Frame", "Label", "Pier", "Spandrel")
UNIQUE_NAME = ("Unique Name",)
CASE = ("Output Case", "Load Case/Combo", "Case/Combo", "Combo", "Load Case", "Case", "Load")
CASE_TYPE = ("Case Type",)
STEP = ("Step Type",)
_PLACE = ("Station", "Loc", "Location", "Element", "FrameElem", "Elem Station")
_STEP_NUMBER = ("Step Number", "StepNum", "Step Label")

# Rows that agree in all of these are of one section under one case.
IDENTITY = (*STOREY, *MEMBER, *UNIQUE_NAME, *CASE, *_PLACE)
HEADER_NAMES = (*FORCES, "Station")
_OWN = {key(name).casefold() for name in (*FORCES, *IDENTITY, *CASE_TYPE, *STEP, *_STEP_NUMBER)}


def is_own_column(column: TableColumn) -> bool:
    """Return whether the program wrote the column, and not its user."""
    return key(column.name).casefold() in _OWN


def columns_named(table: DataTable, names: Sequence[str]) -> list[TableColumn]:
    return [column for name in names if (column := find_column(table.columns, name))]


def column_named(table: DataTable, names: Sequence[str]) -> TableColumn | None:
    return next(iter(columns_named(table, names)), None)
