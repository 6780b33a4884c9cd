"""Groups the rows of a table into members, by the cells that name them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sweep.common.text import written
from sweep.errors import InputError, listed
from sweep.tables.reading.numbers import Cells

Key = tuple[str, ...]
KeyColumns = Mapping[str, Sequence[object]]


def as_words(cells: Sequence[object]) -> list[str]:
    """Return each cell as a label, so that 12, 12.0 and "12" are one."""
    words = {cell: written(cell).strip() for cell in set(cells)}
    return [words[cell] for cell in cells]


def label_of(key: Key) -> str:
    return " ".join(filter(None, key))


@dataclass(frozen=True)
class Groups:
    keys: list[Key]  # in the order in which they first occur
    of_row: np.ndarray  # the group of each row

    @classmethod
    def of(cls, columns: KeyColumns, row_numbers: Sequence[int] = ()) -> "Groups":
        """`row_numbers` are those that a user sees, for an error."""
        groups = cls.with_blanks(columns.values())
        for group, key in enumerate(groups.keys):
            if "" in key:
                row = int(np.argmax(groups.of_row == group))
                raise InputError(
                    f"row {row_numbers[row] if row_numbers else row + 1} has no "
                    f"{list(columns)[key.index('')]}, so it belongs to no member. Fill it in."
                )
        return groups

    @classmethod
    def with_blanks(cls, key_columns: Iterable[Sequence[Any]]) -> "Groups":
        """A blank cell is a name like any other here."""
        # Only the distinct cells are put into words, since a member has many cases.
        columns = [cells if isinstance(cells, Cells) else Cells(cells) for cells in key_columns]
        first_rows, of_row = columns[0].distinct
        for cells in columns[1:]:
            pairs = of_row * len(cells) + cells.distinct[1]
            _, first, of_row = np.unique(pairs, return_index=True, return_inverse=True)
            first_rows, of_row = np.sort(first).tolist(), first.argsort().argsort()[of_row]
        words = (as_words([cells[row] for row in first_rows]) for cells in columns)
        places: dict[Key, int] = {}
        groups = [places.setdefault(key, len(places)) for key in zip(*words, strict=True)]
        return cls(list(places), np.array(groups, np.int64)[of_row])

    @cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.of_row, minlength=len(self.keys))

    @cached_property
    def starts(self) -> np.ndarray:
        """Where each group starts in `order`."""
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def order(self) -> np.ndarray:
        """The rows, group by group."""
        return np.argsort(self.of_row, kind="stable")

    @property
    def first_rows(self) -> np.ndarray:
        return self.order[self.starts]

    def row_of_greatest(self, values: np.ndarray) -> np.ndarray:
        """Return the first row of each group that has its greatest value. None may be NaN."""
        in_order = values[self.order]
        greatest = np.repeat(np.maximum.reduceat(in_order, self.starts), self.counts)
        places = np.flatnonzero(in_order == greatest)
        return self.order[places[np.searchsorted(places, self.starts)]]

    def is_constant_within(self, values: Sequence[object] | np.ndarray) -> bool:
        array = np.asarray(values)
        return bool((array == array[self.first_rows][self.of_row]).all())

    def row_for_each(self, keys: Sequence[Key]) -> np.ndarray:
        """Return the one row that has each key, or -1. A key that two rows have is refused."""
        if twice := [label_of(self.keys[i]) for i in np.flatnonzero(self.counts > 1)]:
            raise InputError(
                f"more than one row gives the section of {listed(twice, 6)}. Keep one of them."
            )
        rows = {key: row for row, key in enumerate(self.keys)}
        return np.array([rows.get(key, -1) for key in keys], np.int64)
