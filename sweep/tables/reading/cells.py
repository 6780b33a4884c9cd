"""The value of one cell of a table."""

import re
from typing import Any

from sweep import units

Cell = str | float | bool  # blank is ""
UNCALCULATED = "a formula that was never calculated"
DASHES = "-–—"
INVISIBLE = re.compile(r"[\u200b-\u200d\ufeff]")


def tidy(value: Any) -> Cell:
    """Return a value of a workbook or a DataFrame as a cell."""
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return float(value)
    if hasattr(value, "magnitude"):
        return f"{value.magnitude} {units.carried_by(value)}"
    return "" if value is None else INVISIBLE.sub("", str(value)).strip()
