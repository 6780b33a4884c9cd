"""Runs a generated loop as plain Python, so that a small job need not wait for the compiler."""

import ctypes
import math
import threading
import time
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from sweep.engine import runtime
from sweep.engine.python_twins import Twins, as_float, rewritten_module, sqrt
from sweep.expressions.functions import OF_THE_C_LIBRARY

SAMPLED_SECONDS = 0.05  # after so long, the pace tells how long the whole job would take
_making, _thread = threading.RLock(), threading.local()


class TooSlow(Exception):
    """The job would take longer than it was allowed."""


def _memory(address: float, code: Any) -> Any:
    unbounded: Any = ctypes.c_char * 2**40  # no byte of it is touched until it is indexed
    return memoryview(unbounded.from_address(int(address))).cast("B").cast(code)


def _floats(address: float) -> Any:
    return _memory(address, "d")


def _cast_to(dtype: type) -> Callable[[int], Any]:
    """NumPy converts what is stored, as compiled code does."""
    return lambda address: np.frombuffer(_memory(address, "B"), dtype)


def _keep_pace() -> None:
    _thread.done += 1
    elapsed = time.perf_counter() - _thread.started
    done = min(_thread.done, _thread.points)  # a solve goes through its cases many times
    if elapsed > SAMPLED_SECONDS and elapsed * _thread.points > _thread.allowed * done:
        raise TooSlow


def _classify(count: int, at: np.ndarray, limits: np.ndarray, counts: np.ndarray) -> None:
    causes = _cast_to(np.uint16)(at[-2])[:count]
    _cast_to(np.uint8)(at[-1])[:count] = runtime.statuses_of(causes, *limits[:2])
    counts += np.bincount(causes, minlength=len(counts))


_FUNCTIONS: dict[str, Any] = {f"f_{name}": function for name, function in OF_THE_C_LIBRARY.items()}
_FUNCTIONS |= {
    "f_sqrt": sqrt,
    "f_floor": as_float(np.floor),
    "f_ceil": as_float(np.ceil),
    "f_radians": math.radians,
    "f_degrees": math.degrees,
    "worst": lambda cause, fails, code: code if fails and code > cause else cause,
    "interleave": _keep_pace,
    "next_case": _keep_pace,
    "classify": _classify,
    "codes": _cast_to(np.uint16),
    "octets": _cast_to(np.uint8),
    "internal": lambda function: function,
    "vectorised": lambda function: function,
}


@cache
def _twins() -> Twins:
    return Twins({runtime.floats: _floats})


def _twin(value: Any) -> Any:
    with _making:
        return _twins().of(value)


def defined(source: str, kernels: Mapping[str, Any], **others: Any) -> dict[str, Any]:
    """What the source defines, in Python."""
    code = rewritten_module(source, "<a generated loop>")
    names = _twins().namespace() | _FUNCTIONS | others
    for name, value in {**runtime.GLOBALS, **kernels}.items():
        if name not in names and name in source:
            names[name] = _twin(value)
    names["solver"] = lambda trial, manner: _twin(runtime.solver(trial, manner))
    exec(code, names)
    return names


def loop(source: str, kernels: Mapping[str, Any], dtype: str) -> Callable[..., None]:
    stored = _floats if dtype == "float64" else _cast_to(np.float32)
    return np.errstate(all="ignore")(defined(source, kernels, stored=stored)["loop"])


def set_pace(points: int, allowed: float) -> None:
    """Loops in this thread raise `TooSlow` once so many points look like taking longer."""
    _thread.done, _thread.points = 0, points
    _thread.started, _thread.allowed = time.perf_counter(), allowed
