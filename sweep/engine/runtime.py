"""The compiled helpers that generated loops call."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from kernels.jit import OPTIONS
from kernels.numba_internals import hint_at_next_branch, linked
from kernels.numerics import elementary
from kernels.sections.core.section import table_space
from kernels.sections.core.table import LENGTH
from sweep.engine.fronts import offer
from sweep.engine.inverse_design import Manner, Trial, margin, solver
from sweep.expressions.functions import FUNCTIONS
from sweep.results.status import INVALID_INPUT, NO_SOLUTION, OK, OUTSIDE_RANGE

# The columns that describe each array of a block: its sources, results, causes and statuses.
ADDRESS, STRIDE, SIZE, BUFFER, HELD = range(5)
INTERLEAVE = 4
POINTS_AT_ONCE = 4  # in a vector of 256 bits


def internal(function: Callable[..., Any]) -> Any:
    return linked(function, **OPTIONS)


def vectorised(function: Callable[..., Any]) -> Any:
    return linked(function, distinct_arrays=True, **OPTIONS)


@intrinsic
def pick(context: Any, condition: Any, then: Any, otherwise: Any) -> Any:
    """A choice between two floats, without a branch."""

    def select(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(*arguments)

    return types.float64(types.boolean, types.float64, types.float64), select


@intrinsic
def worst(context: Any, cause: Any, fails: Any, code: Any) -> Any:
    """The higher of `cause` and, where the check fails, its code."""

    def higher(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cause, fails, code = arguments
        larger = builder.select(builder.fcmp_ordered(">", code, cause), code, cause)
        return builder.select(fails, larger, cause)

    return types.float64(types.float64, types.boolean, types.float64), higher


@intrinsic
def interleave(context: Any) -> Any:
    """As a loop's last statement, asks LLVM to work on several vectors at once.

    A kernel is one long chain of dependent operations, and alone leaves the core half idle.
    """

    def mark_next_branch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # What does not fit the registers is then read from the stack in whole vectors.
        builder.function.attributes.alignstack = 64
        builder.function.attributes.add("noinline")
        hint_at_next_branch(builder, "llvm.loop.interleave.count", INTERLEAVE)
        return context.get_dummy_value()

    return types.none(), mark_next_branch


def _pointer_to(kind: Any) -> Any:
    @intrinsic
    def pointer(context: Any, address: Any) -> Any:
        def cast(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

        return types.CPointer(kind)(types.int64), cast

    return pointer


# Tiles are passed as addresses. Slices would cost reference counts, and seconds of compile time.
floats, singles = _pointer_to(types.float64), _pointer_to(types.float32)
codes, octets = _pointer_to(types.uint16), _pointer_to(types.uint8)


@internal
def locate(
    rows: np.ndarray,
    row: int,
    arrays: np.ndarray,
    patterns: np.ndarray,
    buffers: np.ndarray,
    at: np.ndarray,
) -> int:
    """Puts the address of this tile in each array into `at`, and returns its length.

    Values that do not lie side by side are gathered. Successive tiles mostly reuse them.
    """
    for j in range(len(arrays)):
        offset = rows[row, min(j, rows.shape[1] - 2)]
        k = arrays[j, BUFFER]
        at[j] = arrays[j, ADDRESS] + offset * arrays[j, STRIDE]
        if k >= 0:
            if arrays[j, HELD] != offset:
                arrays[j, HELD], values, last = offset, floats(at[j]), arrays[j, SIZE] - 1 - offset
                for i in range(patterns.shape[1]):
                    buffers[k, i] = values[min(patterns[k, i], last)]
            at[j] = buffers.ctypes.data + k * buffers.strides[0]
    return rows[row, -1]


@internal
def classify(count: int, at: np.ndarray, limits: np.ndarray, counts: np.ndarray) -> None:
    """Writes a tile's statuses, and counts its causes: a vectorised pass for each that occurs."""
    causes, status = codes(at[-2]), octets(at[-1])
    failed, invalid, worst_code = np.uint16(limits[0]), np.uint16(limits[1]), np.uint16(0)
    for i in range(count):  # by itself, this becomes one call of memset
        status[i] = OK
    for i in range(count):
        worst_code = max(causes[i], worst_code)
    for i in range(count if worst_code else 0):
        failure = INVALID_INPUT if causes[i] >= invalid else NO_SOLUTION
        status[i] = failure if causes[i] >= failed else (OUTSIDE_RANGE if causes[i] else OK)
    counts[0] += count
    while worst_code:
        found, next_code = 0, np.uint16(0)
        for i in range(count):
            found += causes[i] == worst_code
            lesser = causes[i] if causes[i] < worst_code else np.uint16(0)
            next_code = lesser if lesser > next_code else next_code
        counts[worst_code] += found
        counts[0] -= found
        worst_code = next_code


def statuses_of(causes: np.ndarray, failed: int, invalid: int) -> np.ndarray:
    """As `classify` gives them."""
    ranks = [causes >= invalid, causes >= failed, causes > 0]
    return np.select(ranks, [INVALID_INPUT, NO_SOLUTION, OUTSIDE_RANGE], OK)


@internal
def table_at(address: float, space: Any, copied: bool) -> Any:
    """A section's table, or a copy of it in `space`. For NaN it is empty."""
    space[LENGTH] = 0.0
    if math.isnan(address):
        return space
    table = floats(int(address))
    for i in range(int(table[LENGTH]) if copied else 0):
        space[i] = table[i]
    return space if copied else table


@internal
def least_of(so_far: float, value: float) -> float:
    """NaN from the first NaN on."""
    return value if value < so_far or math.isnan(value) else so_far


@internal
def next_case() -> None:
    """Nothing, when it is compiled. In Python it keeps the pace."""


GLOBALS: dict[str, Any] = {f"f_{name}": function for name, function in FUNCTIONS.items()}
GLOBALS |= {
    "f_abs": abs,  # the checks use these two, which compile faster than NumPy's
    "f_isnan": math.isnan,
    "cube_root": elementary.cube_root,
    "natural_log": elementary.log,
    "positive_power": elementary.power,
    "sin_degrees": elementary.sin_degrees,
    "cos_degrees": elementary.cos_degrees,
    "tan_degrees": elementary.tan_degrees,
    "nan": math.nan,
    "inf": math.inf,
    "internal": internal,
    "vectorised": vectorised,
    "interleave": interleave,
    "pick": pick,
    "worst": worst,
    "floats": floats,
    "codes": codes,
    "octets": octets,
    "locate": locate,
    "classify": classify,
    "table_at": table_at,
    "table_space": table_space,
    "least_of": least_of,
    "next_case": next_case,
    "offer": offer,
    "margin": margin,
    "solver": solver,
    "Manner": Manner,
    "Trial": Trial,
}
