"""Runs a generated loop as plain Python, for debugging a kernel with NUMBA_DISABLE_JIT=1."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np

from sweep.engine import runtime


def _pointer_to(dtype: Any) -> Callable[[int], np.ndarray]:
    """Its items are NumPy's, for which x / 0 is a value, as it is in compiled code."""

    def pointer(address: int) -> np.ndarray:
        unbounded: Any = ctypes.c_char * 2**40  # no byte of it is touched until it is indexed
        return np.frombuffer(unbounded.from_address(int(address)), dtype)

    return pointer


IN_PYTHON: dict[str, Any] = {
    "floats": _pointer_to(np.float64),
    "codes": _pointer_to(np.uint16),
    "octets": _pointer_to(np.uint8),
    "pick": lambda condition, then, otherwise: np.float64(then if condition else otherwise),
    "worst": lambda cause, fails, code: max(cause, code) if fails else cause,
    "interleave": lambda: None,
}


def loop(source: str, names: dict[str, Any], dtype: str) -> Callable[..., None]:
    vars(runtime).update(IN_PYTHON)
    names |= IN_PYTHON | {
        "stored": _pointer_to(dtype),
        "float": np.float64,
        "nan": np.float64("nan"),
    }
    exec(source, names)
    return np.errstate(all="ignore")(names["loop"])
