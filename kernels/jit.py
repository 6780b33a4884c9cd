"""The one place that holds compile options."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from kernels.numba_internals import linked

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: NaN must survive, and every specialised loop must give the same bits.
# The NumPy error model makes x / 0 a value, which lets LLVM vectorise divisions.
OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
INTERPRETED = bool(numba.config.DISABLE_JIT)  # type: ignore[attr-defined]


def _jitted(function: Function, **options: Any) -> Function:
    return cast(Function, linked(function, **options, **OPTIONS))


def inlined(function: Function) -> Function:
    """Compile on first use, and inline into every caller so that loops can vectorise."""
    return _jitted(function, forceinline=True)


def compiled(function: Function) -> Function:
    """Compile on first use. For iterative code, where inlining only costs compile time."""
    return _jitted(function, forceinline=False)  # or Numba takes it from the first caller


def compiled_for(f: Callable[..., Any]) -> Callable[[Function], Function]:
    """`compiled`, for a function that a factory makes around f.

    Each needs a symbol of its own. Two cached loops that share a symbol would share its code.
    """

    def compile_named(function: Function) -> Function:
        function.__qualname__ = f"{function.__name__}.{f.__module__}.{f.__qualname__}"
        return compiled(function)

    return compile_named


def in_python(kernel: Any) -> Any:
    """For a kernel that calls no other, and is needed too seldom to be worth compiling."""
    return getattr(kernel, "py_func", kernel)


def stack_space(*sizes: int) -> Callable[[], Any]:
    """Makes room for runs of that many floats. An array would go on the heap at every point.

    The room ends with the function that asks for it, even an inlined one. Never return it.
    """

    def allocate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = context.get_value_type(types.float64)
        with builder.goto_entry_block():
            runs = [builder.alloca(double, ir.IntType(64)(size)) for size in sizes]
        return context.make_tuple(builder, signature.return_type, runs)

    def typed(context: Any) -> Any:
        return types.UniTuple(types.CPointer(types.float64), len(sizes))(), allocate

    def in_python() -> tuple[list[float], ...]:
        return tuple([0.0] * size for size in sizes)

    space: Any = in_python if INTERPRETED else intrinsic(typed)
    space.in_python = in_python
    return cast(Callable[[], Any], space)
