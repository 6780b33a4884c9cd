"""Compiles generated loops, and keeps them in memory and in the user's cache folder.

A loop's file is named for a digest of its source, of the code that it calls, of the compiler with
its settings, and of the CPU. Numba's own check sees only the one file.
"""

import itertools
import sys
import threading
import types
from dataclasses import dataclass
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import binding

from kernels.jit import INTERPRETED, OPTIONS
from kernels.numba_internals import working_linker
from sweep.engine import interpreted, loop_cache, runtime
from sweep.engine.codegen.loop_source import generate
from sweep.engine.recipe import Recipe
from sweep.models.digests import COMPILER_DIGEST, digest_of, function_digest
from sweep.models.user.compile_errors import refusal
from sweep.models.user.own_kernel import can_compile
from sweep.results.status import Cause


@dataclass(frozen=True)
class Loop:
    function: Any
    causes: list[Cause]
    limits: np.ndarray


_loops: dict[str, Loop] = {}
_locks: dict[str, threading.Lock] = {}
_SETTINGS = ["CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "LOOP_VECTORIZE", "SLP_VECTORIZE"]
_SETTINGS += ["OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "DISABLE_INTEL_SVML"]


@cache
def _compiler() -> str:
    """Unlike machines of a cluster may share a home folder."""
    processor = (binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten())
    settings = [repr(getattr(numba.config, name, None)) for name in _SETTINGS]
    versions = (numba.__version__, np.__version__, sys.version, bool(working_linker()))
    helpers = function_digest(*runtime.GLOBALS.values(), runtime.singles)
    return digest_of(processor, settings, versions, COMPILER_DIGEST, helpers)


def _compile(recipe: Recipe, chosen: tuple[Any, ...], source: str, dtype: str) -> Any:
    kernels = {f"kernel{i}": kernel for i, kernel in enumerate(chosen)}
    name = (
        "loop_"
        + digest_of(source, [model.digest for model in recipe.called], dtype, _compiler())[:32]
    )
    if INTERPRETED:
        return interpreted.loop(source, runtime.GLOBALS | kernels, dtype)
    # A call back into Python holds an address, which no other process could use.
    is_portable = all(model.declared.compiled for model in recipe.called)
    is_portable &= not any(model.own for model in recipe.called) or can_compile()
    file = loop_cache.saved(name, source) if is_portable else None
    module = sys.modules[name] = types.ModuleType(name)
    vars(module).update(runtime.GLOBALS | kernels)
    exec(compile(source, str(file or name), "exec"), vars(module))
    vars(module)["stored"] = runtime.singles if dtype == "float32" else runtime.floats
    table, row = numba.int64[:, ::1], numba.int64[::1]
    signature = (table, table, table, numba.float64[:, ::1], row, row, row)
    options = {"no_cfunc_wrapper": True, **OPTIONS}

    def compile_loop(cached: bool) -> Any:
        return numba.njit([signature], cache=cached, **options)(module.loop)

    return loop_cache.loaded_or_compiled(file, compile_loop) if file else compile_loop(False)


def _compile_first(recipe: Recipe, source: str, dtype: str) -> Any:
    errors, own = [], [model for model in recipe.called if model.own]
    for chosen in itertools.product(*(model.kernels() for model in recipe.called)):
        try:
            return _compile(recipe, chosen, source, dtype)
        except Exception as error:
            if not own:
                raise
            errors.append(error)
    at_fault = next((model for model in own if model.digest[:14] in str(errors[-1])), own[0])
    raise refusal(at_fault.declared, errors[-1]) from None


def compiled_loop(recipe: Recipe, varying: tuple[str, ...], dtype: str) -> Loop:
    key = repr((recipe.identity(), varying, dtype))
    with _locks.setdefault(key, threading.Lock()):  # a loop that is ready waits for no other
        if key not in _loops:
            generated = generate(recipe, varying)
            function = _compile_first(recipe, generated.source, dtype)
            _loops[key] = Loop(function, generated.causes, np.array(generated.limits, np.int64))
        return _loops[key]
