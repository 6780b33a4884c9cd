"""The first crossing of zero by a function that may turn, jump, or be undefined in places."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from kernels.jit import compiled_for
from kernels.numerics.minima import local_minimiser, negated
from kernels.numerics.roots import MOST_STEPS, Residual, root_finder

INTERVALS, HALVINGS = 14, 64
MOST_COUNTS = 1000  # beyond so many, a count is as good as continuous
# Where f ends, it has reached zero if it is this near, as a share of its largest size.
SLACK = 1e-9


def _edge_finder(f: Residual) -> Callable[..., tuple[float, float]]:
    @compiled_for(f)
    def edge(x: float, fx: float, beyond: float, enough: float, args: Any) -> tuple[float, float]:
        """(x, f) at the last point before `beyond` where f is defined; stops at f >= enough."""
        for _ in range(HALVINGS):
            middle = 0.5 * (x + beyond)
            if fx >= enough or middle in (x, beyond):
                break
            found = f(middle, args)
            x, fx, beyond = (middle, found, beyond) if found > -math.inf else (x, fx, middle)
        return x, fx

    return edge


def first_crossing_finder(f: Residual, rtol: float = 1e-10) -> Callable[..., float]:
    """March up from the low end, never past the point where the last secant reaches zero.

    The secant of a concave stretch cannot step over its crossing, so the narrow peak at a kink
    is found. A peak at the end of a convex stretch shows as a fall, and is then searched.
    f must return -inf where it is undefined, and each edge of such a stretch is searched too.
    """
    find_root = root_finder(f, rtol)
    climb = local_minimiser(negated(f), rtol)
    find_edge = _edge_finder(f)

    @compiled_for(f)
    def first_crossing(low: float, high: float, args: Any, size: float = 0.0) -> float:
        """The least x in [low, high] with f >= 0, or NaN. `size` is that of f's terms, or 0."""
        x0 = x1 = low
        f0 = f1 = f(low, args)
        if f1 >= 0:
            return low
        stride = (high - low) / INTERVALS * (1 + 1e-12)
        step = stride / 256  # a short first step gives the starting slope
        for _ in range(MOST_STEPS):
            if not x1 < high:
                break
            x2 = min(x1 + step, high)
            f2 = f(x2, args)
            if f2 >= 0:
                return find_root(x1, f1, x2, f2, args)
            if (f1 == -math.inf) != (f2 == -math.inf):
                size, entering = max(size, -max(f1, f2)), f2 > f1
                known = (x2, f2, x1, math.inf) if entering else (x1, f1, x2, 0.0)
                x, fx = find_edge(*known, args)
                if fx >= 0 and not entering:
                    return find_root(x1, f1, x, fx, args)
                if fx >= -SLACK * size:
                    return x
                if entering:
                    x0, f0, x1, f1, step = x, fx, x, fx, stride / 256
                    continue
            elif f1 > -math.inf:
                size = max(size, -f1)
            if f1 > f0 and f2 < f1 - 1e-12 * abs(f1):
                peak, shortfall = climb(x0, -f0, x1, -f1, x2, -f2, 0.0, args)
                if shortfall <= 0:
                    return find_root(x0, f0, peak, -shortfall, args)
            step = stride
            if f2 > f1 > -math.inf:
                to_zero = -f2 * (x2 - x1) / (f2 - f1)
                step = min(stride, max(to_zero, rtol * max(abs(x2), 1e-4 * stride)))
            x0, f0, x1, f1 = x1, f1, x2, f2
        return math.nan

    return first_crossing


def first_whole_finder(f: Residual) -> Callable[..., float]:
    """As `first_crossing_finder`, for a count. Every whole number is tried, so none is missed."""
    first_crossing = first_crossing_finder(f)

    @compiled_for(f)
    def first_whole(low: float, high: float, args: Any, size: float = 0.0) -> float:
        x = np.ceil(low)
        last = min(high, x + MOST_COUNTS)
        while x <= last:
            if f(x, args) >= 0:
                return x
            x += 1
        return first_crossing(x, high, args, size) if x <= high else math.nan

    return first_whole
