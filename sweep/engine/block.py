"""The results of a block of points, and the counts of their causes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from sweep.results.status import Cause, Tally


@dataclass(frozen=True)
class Block:
    values: dict[str, np.ndarray]  # the outputs, `status` and the flags
    counts: dict[Cause, int]
    codes: np.ndarray | None = None
    causes: Sequence[Cause] = ()
    more_counts: Tally = field(default_factory=dict)  # of what no variable holds

    @property
    def counts_in_words(self) -> dict[str, int]:
        """As stores record them, and as `status.merged` adds them up."""
        return {str(cause): count for cause, count in self.counts.items()}

    @property
    def tally(self) -> Tally:
        """The counts of `status` by cause, and of each flag by value."""
        flags = {name: array for name, array in self.values.items() if array.dtype == np.uint8}
        del flags["status"]
        counted = {name: _counted(flag) for name, flag in flags.items()}
        return {"status": self.counts_in_words} | counted | self.more_counts

    def reason_of_each_point(self) -> list[str]:
        assert self.codes is not None
        return np.array([cause.reason for cause in self.causes], object)[
            self.codes.ravel()
        ].tolist()


def _counted(flag: np.ndarray) -> dict[str, int]:
    """A pass for each value that occurs, which for so few is far faster than `bincount`."""
    counts, left, value = {}, flag.size, int(flag.min(initial=255))
    while left:
        counts[str(value)] = found = int(np.count_nonzero(flag == value))
        left -= found
        if left:  # the values up to this one wrap round to the top
            value += 1 + int((flag - np.uint8(value + 1)).min())
    return counts
