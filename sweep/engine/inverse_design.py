"""Finds the least or greatest value of an input at which a point meets its target.

The first search meets the target. Where limits count, a second goes on from there, and follows the
least of the target's surplus and each limit's margin. That is continuous, so it finds a narrow band
of permitted designs, which a test of yes or no would step over.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from kernels.jit import compiled, compiled_for
from kernels.numerics.crossing import first_crossing_finder, first_whole_finder
from sweep.results.flags import END_OF_MODEL, HIGH_BOUND, LEAST_ACTION, LOW_BOUND, TARGET, UNKNOWN


class Trial(NamedTuple):
    """How a point stands at one value. A margin runs from -1 to 1, and fails below 0."""

    cause: float
    code_limit: float
    surplus: float  # the margin of the output over its target
    floor: float  # the margin of the target over the least action that the member needs
    margin: float  # the least of those two, and of each limit's
    goal: float  # the output less its target


class Manner(NamedTuple):
    greatest: bool
    is_count: bool
    is_limited: bool  # only designs that break no limit count
    has_margins: bool  # so a second search is needed
    first_failure: int
    first_invalid: int
    unmet: float  # the cause where no value meets the target


@compiled
def margin(fails: bool, a: float, b: float) -> float:
    """How far apart the two sides of a comparison are, up to 1. It is negative if that fails."""
    apart = abs(a - b) / (abs(a) + abs(b))
    if fails:
        return -apart if apart > 0 else -1.0
    return apart if apart >= 0 else 1.0


@compiled
def shortened(x: float) -> float:
    """x in seven digits, where that is within the search's tolerance of it."""
    scale = 10.0 ** (6 - np.floor(np.log10(abs(x))))
    short = np.rint(x * scale) / scale
    return short if abs(short - x) <= 3e-10 * abs(x) else x


def solver(trial: Callable[[float, Any], tuple[Trial, Any]], manner: Manner) -> Callable[..., Any]:
    """`trial(x, known)` gives a point's standing and its results."""
    greatest, is_count, is_limited, has_margins, first_failure, first_invalid, unmet = manner
    sign = -1.0 if greatest else 1.0  # the greatest x is the least -x

    @compiled_for(trial)
    def excess(signed: float, arguments: Any) -> float:
        known, by_margins = arguments
        found = trial(sign * signed, known)[0]
        if found.cause >= first_failure or math.isnan(found.goal):
            return -math.inf
        return found.margin if by_margins else found.goal

    first_crossing = (first_whole_finder if is_count else first_crossing_finder)(excess)

    @compiled_for(trial)
    def search(low: float, high: float, target: float, known: Any) -> float:
        if not low <= high:
            return math.nan
        start, end = (-high, -low) if greatest else (low, high)
        size = abs(target) if abs(target) < math.inf else 0.0
        x = sign * first_crossing(start, end, (known, 0.0), size)
        if has_margins and not math.isnan(x):
            x = sign * first_crossing(sign * x, end, (known, 1.0), 1.0)
            # A spacing that a limit sets at 250 is 250, so that rounding it down loses no step.
            tidy = shortened(x)
            if low <= tidy <= high and excess(sign * tidy, (known, 1.0)) >= 0:
                return tidy
        return x

    @compiled_for(trial)
    def governing(x: float, found: Trial, low: float, high: float, known: Any) -> float:
        """What stops the search from going a little further."""
        if x == (high if greatest else low):
            return float(HIGH_BOUND if greatest else LOW_BOUND)
        if abs(found.surplus) > 1e-7:
            beyond = trial(x - sign * (1e-8 * max(abs(x), 1e-4 * (high - low))), known)[0]
            if beyond.cause >= first_failure:
                return float(END_OF_MODEL)
            if beyond.floor < 0:
                return float(LEAST_ACTION)
            if is_limited and beyond.surplus >= 0 and beyond.code_limit < UNKNOWN:
                return beyond.code_limit
        return float(TARGET)

    @compiled_for(trial)
    def solved(low: float, high: float, target: float, known: Any) -> tuple[Any, ...]:
        """The cause, the code limit, what governed, and the results."""
        x = search(low, high, target, known)
        found, results = trial((low if greatest else high) if math.isnan(x) else x, known)
        if not (math.isnan(x) or (is_limited and found.code_limit != 0)):
            return found.cause, found.code_limit, governing(x, found, low, high, known), results
        cause = min(trial(low, known)[0].cause, trial(high, known)[0].cause)
        return cause if cause >= first_invalid else unmet, float(UNKNOWN), float(UNKNOWN), results

    return solved
