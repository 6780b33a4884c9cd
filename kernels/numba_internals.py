"""Quicker compiling and quicker loops, by way of Numba's internals.

Numba would optimise each function, and make machine code and a Python wrapper for it, only to do
it all again in every caller. That is half of a loop's compile time. It also has no public way to
say that arrays do not overlap, without which LLVM will not vectorise a loop of many outputs.

With a Numba that we have not tested, a trial decides whether these hooks still work. Without them
everything is plain `numba.njit`, which gives the same bits more slowly. SWEEP_PLAIN_NUMBA=1 asks
for that.
"""

import os
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numba
from llvmlite import ir

NEWEST_TESTED = (0, 68)
IS_TESTED = tuple(map(int, numba.__version__.split(".")[:2])) <= NEWEST_TESTED
IS_PLAIN = os.environ.get("SWEEP_PLAIN_NUMBA", "0") != "0"
Linker = Callable[[Any, bool, dict[str, Any]], Any]


def _linker() -> Linker:
    from numba.core import codegen, compiler, registry

    class Library(codegen.JITCodeLibrary):
        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalize_dynamic_globals()
            self._finalized = True

    class ForLinking(compiler.Compiler):
        def compile_extra(self, function: Callable[..., Any]) -> Any:
            state = self.state
            state.flags.no_compile = True
            state.library = Library(state.targetctx.codegen(), function.__qualname__)
            result = super().compile_extra(function)
            key = list[None]().copy  # Numba finds code by its entry point, which must be a built-in
            result.target_context.insert_user_function(key, result.fndesc, [result.library])
            return result._replace(entry_point=key)

    class WithDistinctArrays(ForLinking):
        def define_pipelines(self) -> Any:
            self.state.flags.noalias = True
            return super().define_pipelines()

    class Linked(registry.CPUDispatcher):
        @cached_property
        def _callable(self) -> Any:
            return numba.njit(self.py_func, error_model="numpy", nogil=True)

        def __call__(self, *arguments: Any, **named: Any) -> Any:
            return self._callable(*arguments, **named)

    def link(function: Any, distinct_arrays: bool, options: dict[str, Any]) -> Any:
        options = options | {"nopython": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        pipeline = WithDistinctArrays if distinct_arrays else ForLinking
        return Linked(function, targetoptions=options, pipeline_class=pipeline)

    return link


def _passes_trial(link: Linker) -> bool:
    doubled = link(lambda x: 2 * x, True, {"forceinline": True})
    return bool(numba.njit(lambda x: doubled(x) + 1)(2.0) == 5.0)


@cache
def working_linker() -> Linker | None:
    if IS_PLAIN:
        return None
    try:
        link = _linker()
        return link if IS_TESTED or _passes_trial(link) else None
    except Exception:  # a later Numba may fail in any way
        return None


def linked(function: Any, distinct_arrays: bool = False, **options: Any) -> Any:
    """Compiles a function only as far as its callers need. A call from Python compiles it all."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        function.py_func = function  # which marks it as a kernel, as Numba would
        return function
    if link := working_linker():
        return link(function, distinct_arrays, options)
    return numba.njit(**options)(function)


def hint_at_next_branch(builder: Any, hint: str, count: int) -> None:
    """Puts one of LLVM's loop hints on the jump that Numba is about to write."""

    def branch(target: Any) -> Any:
        del builder.branch
        module, jump = builder.module, builder.branch(target)
        wanted = module.add_metadata([hint, ir.IntType(32)(count)])
        loop = module.add_metadata([wanted])
        loop.operands = (loop, wanted)
        jump.set_metadata("llvm.loop", loop)
        return jump

    if IS_TESTED and not IS_PLAIN:
        builder.branch = branch
