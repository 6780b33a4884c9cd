"""Compiles generated loops, or loads them from the user's cache folder.

A loop's file is named for a digest of its source, of the code that it calls, of the compiler with
its settings, and of the CPU. Numba's own check sees only the one file.
"""

import itertools
import sys
import types
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import binding

from kernels.jit import OPTIONS
from kernels.numba_internals import working_linker
from sweep.engine import loop_cache, runtime
from sweep.engine.recipe import Recipe
from sweep.models.digests import COMPILER_DIGEST, digest_of, function_digest
from sweep.models.user.compile_errors import refusal
from sweep.models.user.own_kernel import can_compile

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


def _name(recipe: Recipe, source: str, dtype: str) -> str:
    called = [model.digest for model in recipe.called]
    return "loop_" + digest_of(source, called, dtype, _compiler())[:32]


def _is_portable(recipe: Recipe) -> bool:
    """A call back into Python holds an address, which no other process could use."""
    own = [model.own for model in recipe.called if model.own]
    return not own or (all(model.compiled for model in own) and can_compile())


def cached_file(recipe: Recipe, source: str, dtype: str) -> Path:
    return loop_cache.cache_folder() / f"{_name(recipe, source, dtype)}.py"


def named_kernels(kernels: Iterable[Any]) -> dict[str, Any]:
    return {f"kernel{i}": kernel for i, kernel in enumerate(kernels)}


def _compile_with(recipe: Recipe, kernels: tuple[Any, ...], source: str, dtype: str) -> Any:
    name = _name(recipe, source, dtype)
    file = loop_cache.saved(name, source) if _is_portable(recipe) else None
    module = sys.modules[name] = types.ModuleType(name)
    vars(module).update(runtime.GLOBALS | named_kernels(kernels))
    exec(compile(source, str(file or name), "exec"), vars(module))
    vars(module)["stored"] = runtime.singles if dtype == "float32" else runtime.floats
    table, row = numba.int64[:, ::1], numba.int64[::1]
    signature = (table, table, table, numba.float64[:, ::1], row, row, row)

    def compile_loop(cached: bool) -> Any:
        options: dict[str, Any] = OPTIONS | {"cache": cached, "no_cfunc_wrapper": True}
        return numba.njit([signature], **options)(module.loop)

    return loop_cache.loaded_or_compiled(file, compile_loop) if file else compile_loop(False)


def compiled_loop(recipe: Recipe, source: str, dtype: str) -> Any:
    """A user's model has several kernels to try. If none compiles, the error says why."""
    errors, own = [], [model for model in recipe.called if model.own]
    for kernels in itertools.product(*(model.kernels() for model in recipe.called)):
        try:
            return _compile_with(recipe, kernels, source, dtype)
        except Exception as error:
            if not own:
                raise
            errors.append(error)
    at_fault = next((model for model in own if model.digest[:14] in str(errors[-1])), own[0])
    raise refusal(at_fault.declared, errors[-1]) from None
