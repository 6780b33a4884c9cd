"""Computes one block of points by the quickest means."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from kernels.jit import INTERPRETED
from sweep.engine import interpreted
from sweep.engine.block import Block
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import Steps
from sweep.engine.launching import Launch, Written, padded
from sweep.engine.loops import Loop, loop_for
from sweep.engine.numpy_expressions import Expressions, bare, with_numbers_supplied
from sweep.engine.recipe import Recipe
from sweep.engine.runtime import POINTS_AT_ONCE
from sweep.engine.tiles import LONGEST, SHORTEST_IN_RUNS, SHORTEST_RUN, first_inner_dimension
from sweep.expressions.intervals import Interval
from sweep.grid.chunks import Shape
from sweep.models.user.own_kernel import report_python_fault

# Below this, compiling costs more than it saves, and one general loop serves every call.
SPECIALISE_FROM = 2**18
MOST_INTERPRETED = 2**16
# About how long it takes to load a loop and to compile one, and how long Python may take in all.
LOADING_SECONDS, COMPILING_SECONDS, PATIENCE_SECONDS = 0.15, 4.0, 30.0
Result = TypeVar("Result")
Allocate = Callable[[str, int, str], np.ndarray]


class Source(NamedTuple):
    """A supplied value: its shape in a block, and its least and greatest over the whole job."""

    shape: Shape
    ends: Interval = None

    @classmethod
    def of(cls, values: np.ndarray) -> "Source":
        if values.size == 1:
            return cls(values.shape, (values.item(),) * 2)
        if not 0 < values.size <= 2**16:  # finding the ends would cost more than it saves
            return cls(values.shape)
        return cls(values.shape, (values.item(values.argmin()), values.item(values.argmax())))


class Proved(NamedTuple):
    """What the ends of the supplied values settle before any point is computed."""

    cannot_fail: tuple[int, ...]
    positive: tuple[str, ...]

    @classmethod
    def of(cls, steps: Steps, sources: Mapping[str, Source]) -> "Proved":
        ranges = {name: source.ends for name, source in sources.items()}
        positive = tuple(name for name, ends in ranges.items() if ends and ends[0] > 0)
        return cls(steps.never_failing(ranges), positive)


def fresh(name: str, size: int, dtype: str) -> np.ndarray:
    return np.empty(size, dtype)


def _general(recipe: Recipe) -> Recipe:
    """The same recipe with every input decided at run time, and every output computed."""
    model = recipe.model.declared
    computed = [*recipe.formulas, *([recipe.solve.name] if recipe.solve else [])]
    inputs = tuple(name for name in model.inputs if name not in (*computed, *recipe.of_cases))
    return replace(
        recipe,
        supplied=tuple(dict.fromkeys([*inputs, *recipe.supplied])),
        outputs=tuple(dict.fromkeys([*model.outputs, *recipe.outputs])),
        chosen={},
        may_be_absent=tuple(dict.fromkeys([*inputs, *recipe.may_be_absent])),
    )


def _specialised(
    recipe: Recipe, shape: Shape, sources: Mapping[str, Source], first: int, first_of_run: int
) -> tuple[Recipe, tuple[str, ...]]:
    """The recipe without the checks that cannot fail, and the names that vary along a tile."""

    def varying_from(dimension: int) -> tuple[str, ...]:
        shapes = {name: padded(sources[name].shape, shape) for name in recipe.supplied}
        return tuple(name for name in shapes if math.prod(shapes[name][dimension:]) > 1)

    varying, along_run = varying_from(first), varying_from(first_of_run)
    by_run = tuple(name for name in varying if name not in along_run)
    passed, positive = Proved.of(lower(recipe), {name: sources[name] for name in recipe.supplied})
    return replace(recipe, cannot_fail=passed, positive=positive, by_run=by_run), varying


def _reach(recipe: Recipe, run: int) -> int:
    """A run is filled up to whole vectors, as each odd point left over costs as much as one."""
    is_scalar = any(model.own or model.declared.section for model in recipe.called)
    is_scalar = is_scalar or bool(recipe.solve or recipe.envelope)
    return run if is_scalar else -(-run // POINTS_AT_ONCE) * POINTS_AT_ONCE


@dataclass(frozen=True)
class Calculator:
    """A recipe, laid out for blocks of one nominal shape. It compiles on first use."""

    asked: Recipe
    recipe: Recipe
    first: int
    varying: tuple[str, ...]
    dtype: str
    numbers: Mapping[str, float] = field(default_factory=dict)  # those of its expressions
    is_bare: bool = False  # the loop knows nothing of the expressions
    is_interpreted: bool = False
    # Of a small job: its size, and how to make the same calculator in plain Python.
    points: int = 0
    make_interpreted: "Callable[[], Calculator] | None" = None

    @classmethod
    def for_blocks(
        cls,
        recipe: Recipe,
        shape: Shape,
        sources: Mapping[str, Source],
        points: int,
        dtype: str = "float64",
        outer: int = 0,
    ) -> "Calculator":
        """`points` is the size of the whole job. No tile spans the `outer` first dimensions. A
        job that leaves out `sources` takes the general loop."""
        first, points = max(first_inner_dimension(shape), outer), points * recipe.cases_per_point
        if points >= SPECIALISE_FROM and (sources or not recipe.supplied):
            first_of_run = first
            if not recipe.goal:
                first = first_inner_dimension(shape, SHORTEST_IN_RUNS)
                first_of_run = first_inner_dimension(shape, SHORTEST_RUN)
            own, varying = _specialised(recipe, shape, sources, first, first_of_run)
            is_wrapped = recipe.solve or recipe.goal or recipe.envelope
            twice = recipe.model.declared.can_be_quick and not is_wrapped
            return cls(recipe, replace(own, in_two_passes=twice), first, varying, dtype)

        @cache
        def in_python() -> Calculator:
            # In Python a short tile costs nothing, and hoists more.
            last = max(len(shape) - 1, outer, 0) if shape and shape[-1] >= 8 else first
            shapes = {
                name: Source(sources[name].shape if name in sources else shape)
                for name in recipe.supplied
            }
            plain, varying = _specialised(recipe, shape, shapes, last, last)
            return cls(recipe, plain, last, varying, dtype, is_interpreted=True)

        if alone := bare(recipe):
            general = cls(recipe, alone, first, alone.supplied, dtype, is_bare=True)
        else:
            general = cls._with_expressions(recipe, first, dtype)
        if points > MOST_INTERPRETED or any(model.own for model in recipe.called):
            return general
        return replace(general, points=points, make_interpreted=in_python)

    @classmethod
    def _with_expressions(cls, recipe: Recipe, first: int, dtype: str) -> "Calculator":
        lifted, numbers = with_numbers_supplied(recipe)
        general = _general(lifted)
        varying = tuple(name for name in general.supplied if name not in numbers)
        return cls(recipe, general, first, varying, dtype, numbers)

    @cached_property
    def loop(self) -> Loop:
        return loop_for(self.recipe, self.varying, "float64" if self.is_bare else self.dtype)

    @cached_property
    def _expressions(self) -> Expressions:
        return Expressions(self.asked)

    def _seconds_for_python(self) -> float:
        """How long plain Python may take over the job, before the compiled loop is the quicker."""
        if self.make_interpreted is None or self.loop.is_loaded:
            return 0.0
        if self.loop.is_ready:
            return LOADING_SECONDS - self.loop.seconds_lost
        return min(COMPILING_SECONDS, PATIENCE_SECONDS - self.loop.seconds_lost)

    def by_quickest_means(self, work: "Callable[[Calculator], Result]") -> Result:
        """Does the work in plain Python if that beats waiting for the compiler. Once that has
        taken a while, the loop is compiled in the background for the calls that follow."""
        if (allowed := self._seconds_for_python()) <= 0:
            return work(self)
        assert self.make_interpreted
        calculator = self.make_interpreted()
        try:
            calculator.loop.in_python  # noqa: B018
            started = time.perf_counter()
            interpreted.set_pace(self.points, allowed)
            result = work(calculator)
        except (interpreted.TooSlow, ArithmeticError, IndexError, ValueError):
            # Compiled code goes on where Python raises, as at the whole part of NaN.
            self.loop.seconds_lost = PATIENCE_SECONDS
            return work(self)
        self.loop.seconds_lost += time.perf_counter() - started
        if self.loop.seconds_lost > LOADING_SECONDS and not self.loop.is_ready:
            self.loop.compile_in_background()
        return result

    @property
    def function(self) -> Callable[..., None]:
        return self.loop.in_python if self.is_interpreted else self.loop.compiled

    def launch(self, values: Mapping[str, Any], shape: Shape, written: list[Written]) -> Launch:
        values = {**self.asked.chosen, **self.numbers, **values}
        return Launch(self.recipe, self.varying, self.first, values, shape, written)

    def __call__(
        self,
        values: Mapping[str, Any],
        shape: Shape,
        allocate: Allocate = fresh,
        explain: bool = False,
        threads: int = 1,
    ) -> Block:
        """`values` broadcast to `shape`. `explain` keeps each point's cause."""
        request = _Request(shape, allocate, explain, threads)
        return self.by_quickest_means(lambda calculator: calculator._block(values, request))

    def _needs_numpy(self) -> bool:
        asked, bare_model = self.asked, self.recipe
        has_expressions = asked.formulas or asked.derived or asked.requirements
        has_own_names = {*asked.supplied} - {*bare_model.supplied}
        has_own_names |= {*asked.outputs} - {*bare_model.outputs}
        return self.is_bare and bool(has_expressions or has_own_names or self.dtype != "float64")

    def _block(self, values: Mapping[str, Any], request: "_Request") -> Block:
        if not self._needs_numpy():
            return self._in_the_loop(values, request, self.asked.outputs)
        if not (found := self._expressions.before(values)):
            return self._with_expressions(self.asked, self.first, self.dtype)._block(
                values, request
            )
        inputs, variables = found
        block = self._in_the_loop(inputs, request._replace(allocate=fresh), self.recipe.outputs)
        flags = {name: array for name, array in block.values.items() if array.dtype == np.uint8}
        dtypes = dict.fromkeys(self.asked.outputs, self.dtype) | dict.fromkeys(flags, "uint8")
        with np.errstate(all="ignore"):
            results = flags | self._expressions.after(variables, block.values)
            kept = {
                name: np.broadcast_to(results[name], request.shape).astype(dtype, "C")
                for name, dtype in dtypes.items()
            }
        return replace(block, values=kept)

    def _in_the_loop(
        self, values: Mapping[str, Any], request: "_Request", outputs: tuple[str, ...]
    ) -> Block:
        shape, allocate, explain, threads = request
        loop, recipe, size = self.loop, self.recipe, math.prod(shape)
        results = {name: allocate(name, size, loop.dtype) for name in recipe.outputs}
        flags = {name: allocate(name, size, "uint8") for name in recipe.flags.values()}
        status = allocate("status", size, "uint8")
        counts = np.zeros(len(loop.causes), np.int64)
        codes = np.empty(size if explain else min(size, LONGEST), np.uint16)
        if size:
            written = [
                Written(array, array.itemsize) for array in (*results.values(), *flags.values())
            ]
            written += [Written(codes, codes.itemsize if explain else 0), Written(status, 1)]
            launch = self.launch(values, shape, written)
            run = launch.run_length
            sizes = np.array([*loop.limits, run, _reach(recipe, run)], np.int64)
            if threads > 1 and not (self.is_interpreted or INTERPRETED):
                launch.run_on_threads(self.function, sizes, counts, threads, keeps_causes=explain)
            else:
                launch.run(self.function, sizes, counts)
            report_python_fault(recipe.model.name)
        kept = {name: results[name] for name in outputs} | {"status": status} | flags
        found = {
            cause: count for cause, count in zip(loop.causes, counts.tolist(), strict=True) if count
        }
        return Block(
            {name: array.reshape(shape) for name, array in kept.items()},
            found,
            codes if explain else None,
            loop.causes,
        )


class _Request(NamedTuple):
    shape: Shape
    allocate: Allocate
    explain: bool
    threads: int
