"""A recipe's loop, which is interpreted, compiled now, or compiled in the background."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any

from kernels.jit import INTERPRETED
from sweep.engine import background, compilation, interpreted, loop_cache
from sweep.engine.codegen.loop_source import generate
from sweep.engine.recipe import Recipe


class Loop:
    def __init__(self, recipe: Recipe, varying: tuple[str, ...], dtype: str) -> None:
        self.recipe, self.varying, self.dtype = recipe, varying, dtype
        generated = generate(recipe, varying)
        self.source, self.causes = generated.source, generated.causes
        self.limits = generated.limits
        self.seconds_lost = 0.0  # that slower means have spent in its place
        self._machine_code: Any = None
        self._compiling = threading.Lock()  # a loop that is ready waits for no other

    @cached_property
    def in_python(self) -> Callable[..., None]:
        kernels = compilation.named_kernels(next(model.kernels()) for model in self.recipe.called)
        return interpreted.loop(self.source, kernels, self.dtype)

    @property
    def compiled(self) -> Callable[..., None]:
        if INTERPRETED:
            interpreted.set_pace(0, 0.0)
            return self.in_python
        with self._compiling:
            if self._machine_code is None:
                self._machine_code = compilation.compiled_loop(self.recipe, self.source, self.dtype)
        return self._machine_code

    @property
    def is_loaded(self) -> bool:
        return self._machine_code is not None

    @cached_property
    def _file(self) -> Any:
        return compilation.cached_file(self.recipe, self.source, self.dtype)

    @property
    def is_ready(self) -> bool:
        """Whether using it would cost no compiling."""
        return self.is_loaded or loop_cache.is_sound(self._file)

    def compile_in_background(self) -> None:
        background.compile_elsewhere(self._file, (self.recipe, self.varying, self.dtype))


_loops: dict[str, Loop] = {}
MOST_NOT_COMPILED = 256


def loop_for(recipe: Recipe, varying: tuple[str, ...], dtype: str) -> Loop:
    key = repr((recipe.identity(), varying, dtype))
    if (loop := _loops.get(key)) is None:
        spare = [other for other, kept in list(_loops.items()) if not kept.is_loaded]
        for other in spare[:-MOST_NOT_COMPILED]:
            _loops.pop(other, None)
        loop = _loops.setdefault(key, Loop(recipe, varying, dtype))
    return loop
