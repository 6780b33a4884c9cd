"""Compiles generated loops, and keeps them in memory and in the user's cache folder.

A loop's file is named for a digest of its source, of all kernel code, the compiler and the CPU, so
an edit anywhere gives a new name. Numba's own check sees only the one file.
"""

import contextlib
import hashlib
import itertools
import os
import pickle
import sys
import tempfile
import threading
import types
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from llvmlite import binding
from numba.core.caching import IndexDataCacheFile

from kernels.jit import INTERPRETED, OPTIONS
from sweep.engine import interpreted, runtime
from sweep.engine.generation import generate
from sweep.engine.recipe import Recipe
from sweep.models.diagnosis import refusal
from sweep.models.packed_model import digest_of
from sweep.saving import patiently
from sweep.status import Cause


@dataclass(frozen=True)
class Loop:
    function: Any
    causes: list[Cause]
    limits: np.ndarray


_loops: dict[str, Loop] = {}
_compiling = threading.Lock()


def cache_folder() -> Path:
    chosen = os.environ.get("SWEEP_CACHE_DIR")
    return Path(chosen) if chosen else platformdirs.user_cache_path("concrete-sweep")


def _saved(name: str, source: str) -> Path | None:
    """None where the cache cannot be written; the loop then lives in memory alone."""
    file = cache_folder() / f"{name}.py"
    try:
        if not file.exists():
            file.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile("w", dir=file.parent, delete=False) as draft:
                draft.write(source)
            os.utime(draft.name, (1e9, 1e9))  # Numba compares this time, whoever wrote the file
            patiently(os.replace, draft.name, file)
    except OSError:
        return None
    return file


class _CheckedFiles(IndexDataCacheFile):
    """Damaged machine code would load without complaint, and then crash every call."""

    def _save_data(self, name: str, data: Any) -> None:
        content = self._dump(data)
        super()._save_data(name, (hashlib.sha256(content).digest(), content))

    def _load_data(self, name: str) -> Any:
        try:
            digest, content = super()._load_data(name)
        except Exception:  # damage can raise anything
            return None
        return pickle.loads(content) if hashlib.sha256(content).digest() == digest else None


def _processor() -> tuple[Any, ...]:
    """Unlike machines of a cluster may share a home folder."""
    chosen = (numba.config.CPU_NAME, numba.config.CPU_FEATURES)  # type: ignore[attr-defined]
    return binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten(), chosen


def _compile(recipe: Recipe, chosen: tuple[Any, ...], source: str, dtype: str) -> Any:
    kernels = {f"kernel{i}": it for i, it in enumerate(chosen)}
    versions = (numba.__version__, np.__version__, sys.version, _processor())
    name = "loop_" + digest_of(source, [it.digest for it in recipe.called], dtype, versions)[:32]
    if INTERPRETED:
        return interpreted.loop(source, runtime.GLOBALS | kernels, dtype)
    # A call back into Python holds an address, which no other process could use.
    file = _saved(name, source) if all(it.declared.compiled for it in recipe.called) else None
    module = sys.modules[name] = types.ModuleType(name)
    vars(module).update(runtime.GLOBALS | kernels)
    exec(compile(source, str(file or name), "exec"), vars(module))
    vars(module)["stored"] = runtime.singles if dtype == "float32" else runtime.floats
    table, row = numba.int64[:, ::1], numba.int64[::1]
    signature = (table, table, table, numba.float64[:, ::1], row, row, row)
    options = {"no_cfunc_wrapper": True, **OPTIONS}
    if file:
        try:
            loop = numba.njit(cache=True, **options)(module.loop)
            loop._cache._cache_file.__class__ = _CheckedFiles
            loop.compile(signature)
            loop.disable_compile()
            return loop
        except numba.NumbaError:
            raise
        except Exception:  # a damaged or unwritable cache must not stop the work
            for stale in file.parent.glob(f"__pycache__/{name}.*"):
                with contextlib.suppress(OSError):
                    stale.unlink()
    return numba.njit([signature], **options)(module.loop)


def _compile_first(recipe: Recipe, source: str, dtype: str) -> Any:
    errors, own = [], [it for it in recipe.called if it.own]
    for chosen in itertools.product(*(it.kernels() for it in recipe.called)):
        try:
            return _compile(recipe, chosen, source, dtype)
        except Exception as error:
            if not own:
                raise
            errors.append(error)
    at_fault = next((it for it in own if it.digest[:14] in str(errors[-1])), own[0])
    raise refusal(at_fault.declared, errors[-1]) from None


def compiled_loop(recipe: Recipe, varying: tuple[str, ...], dtype: str) -> Loop:
    key = repr((recipe.identity(), varying, dtype))
    with _compiling:
        if key not in _loops:
            generated = generate(recipe, varying)
            function = _compile_first(recipe, generated.source, dtype)
            _loops[key] = Loop(function, generated.causes, np.array(generated.limits, np.int64))
        return _loops[key]
