"""Computes one block of points with a compiled loop."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sweep.engine.codegen.lowering import lower
from sweep.engine.compilation import Loop, compiled_loop
from sweep.engine.numpy_expressions import Expressions, bare, with_numbers_supplied
from sweep.engine.recipe import ABSENT, Recipe
from sweep.engine.runtime import BUFFER
from sweep.engine.tiles import LONGEST, first_inner_dimension, tiles
from sweep.expressions.intervals import Interval
from sweep.grid.chunks import Shape
from sweep.models.section_tables import addresses
from sweep.models.user.own_kernel import report_python_fault
from sweep.results.status import Cause, Tally

# Below this, compiling costs more than it saves, and one general loop serves every call.
SPECIALISE_FROM = 2**18
Allocate = Callable[[str, int, str], np.ndarray]


class Source(NamedTuple):
    """A supplied value: its shape in a block, and its least and greatest over the whole job."""

    shape: Shape
    ends: Interval = None

    @classmethod
    def of(cls, values: np.ndarray) -> "Source":
        if not 0 < values.size <= 2**16:  # finding the ends would cost more than it saves
            return cls(values.shape)
        return cls(values.shape, (values.item(values.argmin()), values.item(values.argmax())))


@dataclass(frozen=True)
class Block:
    values: dict[str, np.ndarray]  # the outputs, `status` and the flags
    counts: dict[Cause, int]
    codes: np.ndarray | None = None
    causes: tuple[Cause, ...] = ()
    more_counts: Tally = field(default_factory=dict)  # of what no variable holds

    @property
    def counts_in_words(self) -> dict[str, int]:
        """As stores record them, and as `status.merged` adds them up."""
        return {str(cause): count for cause, count in self.counts.items()}

    @property
    def tally(self) -> Tally:
        """The counts of `status` by cause, and of each flag by value."""
        flags = {name: array for name, array in self.values.items() if array.dtype == np.uint8}
        del flags["status"]
        counted = {name: _counted(flag) for name, flag in flags.items()}
        return {"status": self.counts_in_words} | counted | self.more_counts

    def reason_of_each_point(self) -> list[str]:
        assert self.codes is not None
        return np.array([cause.reason for cause in self.causes], object)[
            self.codes.ravel()
        ].tolist()


def _counted(flag: np.ndarray) -> dict[str, int]:
    """A pass for each value that occurs, which for so few is far faster than `bincount`."""
    counts, left, value = {}, flag.size, int(flag.min(initial=255))
    while left:
        counts[str(value)] = found = int(np.count_nonzero(flag == value))
        left -= found
        if left:  # the values up to this one wrap round to the top
            value += 1 + int((flag - np.uint8(value + 1)).min())
    return counts


def fresh(name: str, size: int, dtype: str) -> np.ndarray:
    return np.empty(size, dtype)


def _general(recipe: Recipe) -> Recipe:
    """The same recipe with every input decided at run time, and every output computed."""
    model = recipe.model.declared
    computed = [*recipe.formulas, *([recipe.solve.name] if recipe.solve else [])]
    inputs = tuple(name for name in model.inputs if name not in computed)
    return replace(
        recipe,
        supplied=tuple(dict.fromkeys([*inputs, *recipe.supplied])),
        outputs=tuple(dict.fromkeys([*model.outputs, *recipe.outputs])),
        chosen={},
        may_be_absent=inputs,
    )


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
        """`points` is the size of the whole job. No tile spans the `outer` first dimensions."""
        first = max(first_inner_dimension(shape), outer)
        if points < SPECIALISE_FROM:
            if alone := bare(recipe):
                return cls(recipe, alone, first, alone.supplied, dtype, is_bare=True)
            return cls._with_expressions(recipe, first, dtype)
        inner = {name: _padded(sources[name].shape, shape)[first:] for name in recipe.supplied}
        varying = tuple(name for name in recipe.supplied if math.prod(inner[name]) > 1)
        passed = lower(recipe).never_failing(
            {name: source.ends for name, source in sources.items()}
        )
        twice = recipe.model.declared.can_be_quick and not (recipe.solve or recipe.goal)
        return cls(
            recipe, replace(recipe, cannot_fail=passed, in_two_passes=twice), first, varying, dtype
        )

    @classmethod
    def _with_expressions(cls, recipe: Recipe, first: int, dtype: str) -> "Calculator":
        lifted, numbers = with_numbers_supplied(recipe)
        general = _general(lifted)
        varying = tuple(name for name in general.supplied if name not in numbers)
        return cls(recipe, general, first, varying, dtype, numbers)

    @cached_property
    def loop(self) -> Loop:
        return compiled_loop(self.recipe, self.varying, "float64" if self.is_bare else self.dtype)

    @cached_property
    def _expressions(self) -> Expressions:
        return Expressions(self.asked)

    def launch(
        self,
        values: Mapping[str, Any],
        shape: Shape,
        results: list[np.ndarray],
        strides: list[int],
        *integers: np.ndarray,
    ) -> None:
        """`strides` are the bytes that each result moves on by, from one point to the next."""
        recipe, values = self.recipe, {**self.asked.chosen, **self.numbers, **values}
        if (section := recipe.model.declared.section) in values:
            values[section] = addresses(np.asarray(values[section], float), ABSENT)
        arrays = [
            np.asarray(values.get(name, ABSENT), float, order="C") for name in recipe.supplied
        ]
        shapes = tuple(_padded(array.shape, shape) for array in arrays)
        if np.broadcast_shapes(*shapes, shape or (1,)) != (shape or (1,)):
            raise ValueError("the values do not fit the block")  # the loop checks no bounds
        varying = tuple(map(recipe.supplied.index, self.varying))
        cut = tiles(shape or (1,), self.first, shapes, varying)
        steps = zip([*arrays, *results], [*[8] * len(arrays), *strides], strict=True)
        table = np.array(
            [(array.ctypes.data, step, array.size, -1, -1) for array, step in steps], np.int64
        )
        table[list(cut.gathered), BUFFER] = range(len(cut.gathered))
        buffers, at = np.empty(cut.patterns.shape), np.empty(len(table), np.int64)
        self.loop.function(cut.rows, table, cut.patterns, buffers, at, *integers)
        report_python_fault(recipe.model.name)

    def __call__(
        self,
        values: Mapping[str, Any],
        shape: Shape,
        allocate: Allocate = fresh,
        explain: bool = False,
    ) -> Block:
        """`values` broadcast to `shape`. `explain` keeps each point's cause."""
        asked = self.asked
        own = (
            asked.formulas
            or asked.derived
            or asked.requirements
            or {*asked.supplied} - {*self.recipe.supplied}
            or {*asked.outputs} - {*self.recipe.outputs}
        )
        if not self.is_bare or (not own and self.dtype == "float64"):
            return self._in_the_loop(values, shape, allocate, explain, asked.outputs)
        if not (found := self._expressions.before(values)):
            return self._with_expressions(asked, self.first, self.dtype)(
                values, shape, allocate, explain
            )
        block = self._in_the_loop(found[0], shape, fresh, explain, self.recipe.outputs)
        flags = {name: array for name, array in block.values.items() if array.dtype == np.uint8}
        dtypes = dict.fromkeys(asked.outputs, self.dtype) | dict.fromkeys(flags, "uint8")
        with np.errstate(all="ignore"):
            results = flags | self._expressions.after(found[1], block.values)
            kept = {
                name: np.broadcast_to(results[name], shape).astype(dtype, "C")
                for name, dtype in dtypes.items()
            }
        return replace(block, values=kept)

    def _in_the_loop(
        self,
        values: Mapping[str, Any],
        shape: Shape,
        allocate: Allocate,
        explain: bool,
        outputs: tuple[str, ...],
    ) -> Block:
        loop, recipe, size = self.loop, self.recipe, math.prod(shape)
        dtype = "float64" if self.is_bare else self.dtype
        results = {name: allocate(name, size, dtype) for name in recipe.outputs}
        flags = {name: allocate(name, size, "uint8") for name in recipe.flags.values()}
        status = allocate("status", size, "uint8")
        counts = np.zeros(len(loop.causes), np.int64)
        codes = np.empty(size if explain else min(size, LONGEST), np.uint16)
        if size:
            along = [*results.values(), *flags.values(), codes, status]
            strides = [*(array.itemsize for array in along[:-2]), codes.itemsize * explain, 1]
            self.launch(values, shape, along, strides, loop.limits, counts)
        kept = {name: results[name] for name in outputs} | {"status": status} | flags
        return Block(
            {name: array.reshape(shape) for name, array in kept.items()},
            {cause: int(n) for cause, n in zip(loop.causes, counts, strict=True) if n},
            codes if explain else None,
            tuple(loop.causes),
        )


def _padded(source: Shape, shape: Shape) -> Shape:
    return (1,) * (max(len(shape), 1) - len(source)) + source
