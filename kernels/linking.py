"""Compiles a function only as far as its callers need.

Numba would optimise each function, and make machine code and a Python wrapper for it, only to do
it all again in every caller. That was half of a loop's compile time.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numba
from numba.core import codegen, compiler, registry


class _Library(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class ForLinking(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        state = self.state
        state.flags.no_compile = True
        state.library = _Library(state.targetctx.codegen(), function.__qualname__)
        result = super().compile_extra(function)
        key = list[None]().copy  # Numba finds the code by its entry point, which must be a built-in
        result.target_context.insert_user_function(key, result.fndesc, [result.library])
        return result._replace(entry_point=key)


class _Linked(registry.CPUDispatcher):
    @cached_property
    def _callable(self) -> Any:
        return numba.njit(self.py_func, error_model="numpy", nogil=True)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._callable(*arguments, **named)


def linked(function: Any, pipeline: type = ForLinking, **options: Any) -> Any:
    """A call from Python compiles it in full."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    options |= {"nopython": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return _Linked(function, targetoptions=options, pipeline_class=pipeline)
