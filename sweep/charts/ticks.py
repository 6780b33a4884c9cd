"""Round limits and ticks for an axis."""

import math

import numpy as np
from matplotlib import ticker
from matplotlib.axis import Axis


def _round_locator(intervals: int) -> ticker.MaxNLocator:
    return ticker.MaxNLocator(intervals, steps=[1, 2, 5, 10])


def _graduate_decades(axis: Axis, ratio: float) -> None:
    """Tick a log axis, the more sparsely the greater the ratio of its ends."""
    if ratio < 40:
        steps = [1, 2, 3, 5, 7]
    elif ratio < 2000:
        steps = [1, 2, 5]
    else:
        steps = [1]
    axis.set_major_locator(ticker.LogLocator(subs=steps))
    axis.set_minor_locator(ticker.LogLocator(subs=range(1, 10), numticks=100))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def graduate(axis: Axis, low: float, high: float, is_log: bool, intervals: int) -> int:
    """Put ticks at round values, and return the power of ten that the axis's label must state."""
    if is_log:
        _graduate_decades(axis, high / low)
        if high / low >= 5:  # a shorter log axis takes even steps
            return 0
    else:
        axis.set_minor_locator(ticker.AutoMinorLocator())
    largest = max(abs(low), abs(high))
    power = 0 if 2e-3 <= largest < 1e6 else 3 * math.floor(math.log10(largest) / 3)

    def tick_label(value: float, _position: int) -> str:
        shown = round(value / 10.0**power, 12) + 0.0  # adding zero turns -0 into 0
        return f"{shown:.10g}".replace("-", "−")

    axis.set_major_locator(_round_locator(intervals))
    axis.set_major_formatter(ticker.FuncFormatter(tick_label))
    return power


def round_limits(
    values: np.ndarray, is_log: bool, is_exact: bool, intervals: int
) -> tuple[float, float]:
    """Return limits that hold the values, and start at 0 if that is near.

    An exact axis ends where its values end. Any other ends on ticks.
    """
    values = values[np.isfinite(values)]
    if is_log:
        values = values[values > 0]
    low, high = (float(values.min()), float(values.max())) if values.size else (1.0, 1.0)
    if high - low <= 1e-9 * abs(high):  # a single value
        low -= 0.1 * (abs(low) or 1)
        high += 0.1 * (abs(high) or 1)
        is_exact = False
    if is_log:
        return (low, high) if is_exact else (low / 1.1, high * 1.1)
    if is_exact:
        return (0.0 if 0 < low <= 0.06 * high else low), high
    pad = 0.015 * (high - low)
    low = 0.0 if -1e-9 * high <= low <= 0.3 * high else low - pad
    ticks = _round_locator(intervals).tick_values(low, high + pad)
    is_barely_below_zero = -0.05 * high < low < 0  # a whole step there would be an empty band
    return (low if is_barely_below_zero else float(ticks[0])), float(ticks[-1])
