"""The root finder of users' models. One function serves Python and compiled code."""

import math
import uuid
from collections.abc import Callable
from functools import cache
from typing import Any

from numba import errors, types
from numba.extending import overload

from kernels.jit import compiled_for
from kernels.numerics.roots import MOST_STEPS, root_finder


def find_root(f: Callable[..., float], low: float, high: float, args: tuple = ()) -> float:
    """An x from `low` to `high` at which `f(x, *args)` is zero, or NaN if f keeps its sign.

    It works in compiled models too, where f must be a function at the top level of a file. Give
    it all that it needs in the tuple `args`.
    """
    from scipy.optimize import brentq

    if not f(low, *args) * f(high, *args) <= 0:
        return math.nan
    near_zero = 1e-17 * abs(high - low) + 1e-300
    return float(brentq(f, low, high, args, xtol=near_zero, rtol=1e-13, maxiter=10 * MOST_STEPS))


@cache
def _solver(f: Any) -> Callable[..., float]:
    f.py_func.__qualname__ += f"_{uuid.uuid4().hex}"  # a lambda has no symbol of its own

    @compiled_for(f.py_func)
    def residual(x: float, args: Any) -> float:
        return float(f(x, *args))

    search = root_finder(residual)

    @compiled_for(f.py_func)
    def solve(low: float, high: float, args: Any) -> float:
        at_low, at_high = residual(low, args), residual(high, args)
        if at_low == 0 or at_high == 0:
            return low if at_low == 0 else high
        return search(low, at_low, high, at_high, args)

    return solve


def _compiled_root(f, low, high, args=()):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
    if not isinstance(f, types.Dispatcher):
        raise errors.TypingError("find_root needs a function at the top level of a file.")
    solve = _solver(f.dispatcher)
    return lambda f, low, high, args=(): solve(float(low), float(high), args)


overload(find_root, jit_options={"forceinline": True})(_compiled_root)
