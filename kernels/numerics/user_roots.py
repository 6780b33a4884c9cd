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
    """Find the x between two bounds at which `f(x, *args)` is zero.

    This works both in plain Python and inside a compiled model, where SciPy cannot be used.

    Parameters
    ----------
    f : callable
        The function, which takes x and then the `args`. In a compiled model, it must be defined at
        the top level of a file.
    low, high : float
        The bounds of the search, in the unit of x.
    args : tuple, optional
        The other arguments of `f`, after x.

    Returns
    -------
    float
        An x at which `f` is zero, or NaN if `f` has the same sign at both bounds.

    Raises
    ------
    ValueError
        In Python, if `f` gives NaN between the bounds. In a compiled model the result is then NaN.

    Examples
    --------
    >>> import sweep
    >>> def excess_force(c, b, fc, tension):
    ...     return 0.8 * c * b * fc - tension
    >>> round(sweep.find_root(excess_force, 0, 500, (300, 30, 720_000)), 6)
    100.0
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
