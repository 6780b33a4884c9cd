"""The index of a DataFrame that is read as a table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


def is_frame(value: object) -> bool:
    return hasattr(value, "itertuples")


def _repeats_a_column(frame: "pd.DataFrame", level: int) -> bool:
    values = frame.index.get_level_values(level)
    return any(
        header == values.name and values.equals(frame.set_index(frame.iloc[:, position]).index)
        for position, header in enumerate(frame.columns.get_level_values(0))
    )


def levels_as_columns(frame: "pd.DataFrame") -> list[int]:
    """Return the named levels of the index. They are read as columns, after the frame's own.

    One that only repeats a column is left out.
    """
    names = enumerate(frame.index.names)
    return [
        level for level, name in names if name is not None and not _repeats_a_column(frame, level)
    ]


def positions_in(frame: "pd.DataFrame", row_numbers: Sequence[int] | np.ndarray) -> np.ndarray:
    """Return where the rows stand in the frame. Their numbers count from 1, and count headers."""
    return np.asarray(row_numbers, int) - frame.columns.nlevels - 1


def index_levels(
    frame: "pd.DataFrame", row_numbers: Sequence[int] | np.ndarray
) -> dict[str, np.ndarray]:
    """Return each level of the index at these rows, under the name that `reset_index` gives it."""
    index = frame.index[positions_in(frame, row_numbers)]
    levels = {}
    for level, name in enumerate(index.names):
        unnamed = "index" if index.nlevels == 1 else f"level_{level}"
        levels[unnamed if name is None else str(name)] = index.get_level_values(level).to_numpy()
    return levels
