"""The functions of the expression language. Each works on NumPy arrays and compiles in Numba."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

ONE_ARGUMENT: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "floor": np.floor,
    "ceil": np.ceil,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "radians": np.radians,
    "degrees": np.degrees,
}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **ONE_ARGUMENT,
    **{"min": np.minimum, "max": np.maximum, "power": np.power, "isnan": np.isnan},
}
# These powers are taken as products, which vectorise.
WHOLE_POWERS = (2.0, 3.0, 4.0)


def _quiet(function: Callable[..., float], otherwise: Callable[..., Any]) -> Callable[..., float]:
    """Where Python raises, the C library gives NaN or infinity, and so does NumPy."""

    def call(*arguments: float) -> float:
        try:
            return function(*arguments)
        except (ValueError, OverflowError):
            with np.errstate(all="ignore"):
                return float(otherwise(*arguments))

    return call


# On single numbers, with the bits that compiled code gives.
OF_THE_C_LIBRARY: dict[str, Callable[..., float]] = {
    name: _quiet(getattr(math, name), FUNCTIONS[name])
    for name in ("exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan")
}
OF_THE_C_LIBRARY["power"] = _power = _quiet(math.pow, np.power)
OF_THE_C_LIBRARY["cbrt"] = lambda x: -_power(-x, 1 / 3) if x < 0 else _power(x, 1 / 3)
