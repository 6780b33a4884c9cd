"""Axes. A range stays three numbers until values are needed, however long it is."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from sweep.common import size_caps
from sweep.errors import InputError


@dataclass(frozen=True)
class Listed:
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.values:
            raise InputError("the axis is empty.")
        distinct, counts = np.unique(self._array, return_counts=True)
        if counts.max() > 1:
            raise InputError(
                f"the value {distinct[counts.argmax()]:g} is repeated on the axis. List each "
                "value once."
            )

    @cached_property
    def _array(self) -> np.ndarray:
        return np.array(self.values)

    @property
    def size(self) -> int:
        return len(self.values)

    @property
    def ends(self) -> tuple[float, float]:
        return float(self._array.min()), float(self._array.max())

    def at(self, indices: np.ndarray) -> np.ndarray:
        return self._array[indices]


@dataclass(frozen=True)
class InRows(Listed):
    """One of several values that move together along a dimension. It may repeat itself."""

    dimension: str

    def __post_init__(self) -> None:
        pass


@dataclass(frozen=True)
class Range:
    start: float
    stop: float
    size: int
    log: bool = False

    def __post_init__(self) -> None:
        size_caps.enforce(self.size, size_caps.AXIS_LENGTH, "values on the axis")
        if not math.isfinite(self.stop - self.start):
            raise InputError("start and stop must be finite numbers.")
        if self.size < 1:
            raise InputError("the axis is empty: num must be at least 1.")
        if self.log and min(self.start, self.stop) <= 0:
            raise InputError("a log axis needs start and stop above 0.")
        if self.size == 1 and self.start != self.stop:
            raise InputError("one value cannot include both start and stop. Raise num.")
        spacing = abs(self.stop - self.start) / max(self.size - 1, 1)
        if self.size > 1 and spacing <= 1e-13 * max(abs(self.start), abs(self.stop)):
            raise InputError("the axis repeats its values: start and stop are too close.")

    @classmethod
    def stepped(cls, start: float, stop: float, step: float) -> "Range":
        """It ends at the last step that does not pass `stop`."""
        steps = (stop - start) / step if step else math.nan
        if not steps >= 0 or not math.isfinite(step):
            raise InputError(
                f"the axis is empty: steps of {step:g} never reach {stop:g}. Check the sign of "
                "step."
            )
        size_caps.enforce(steps, size_caps.AXIS_LENGTH, "values on the axis")
        whole = math.floor(steps + 1e-9 * max(steps**0.5, 1))
        return cls(start, float(_decimal(start) + whole * _decimal(step)), whole + 1)

    @property
    def ends(self) -> tuple[float, float]:
        """A little wide, so that no rounding takes a value beyond them."""
        low, high = sorted((self.start, self.stop))
        return low - 1e-12 * abs(low), high + 1e-12 * abs(high)

    def at(self, indices: np.ndarray) -> np.ndarray:
        intervals = max(self.size - 1, 1)
        if self.log:
            values = self._geometric(indices / intervals)
        else:
            start = _decimal(self.start)
            step = (_decimal(self.stop) - start) / intervals
            digits = -min(
                int(number.normalize().as_tuple().exponent) for number in (start, step, Decimal(0))
            )
            if digits <= 18 and max(abs(self.start), abs(self.stop)) * 10**digits < 2**52:
                # In whole numbers, so that 0.1 + 2 × 0.1 is the 0.3 that a user selects.
                scale = 10**digits
                return (indices * float(step * scale) + float(start * scale)) / scale
            values = indices * ((self.stop - self.start) / intervals) + self.start
        values[indices == 0], values[indices == intervals] = self.start, self.stop
        return values

    def _geometric(self, fractions: np.ndarray) -> np.ndarray:
        low, high = math.log10(self.start), math.log10(self.stop)
        return 10.0 ** (low + fractions * (high - low))


def _decimal(value: float) -> Decimal:
    return Decimal(repr(value))


Axis = Listed | Range
