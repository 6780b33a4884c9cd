"""Evaluates a model on scalars and arrays, without xarray."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from kernels.declaration import Limit, Model, Option
from sweep.common import size_caps
from sweep.engine import blocks
from sweep.engine.blocks import Block, Calculator, Proved, Source
from sweep.engine.codegen.lowering import lower, refuse_absent_names, require_inputs
from sweep.engine.launching import padded
from sweep.engine.recipe import Recipe
from sweep.engine.tiles import SHORTEST_RUN
from sweep.errors import InputError, MissingInput, listed, unknown
from sweep.expressions.tree import Tree
from sweep.grid.chunks import Shape
from sweep.models.labels import flag_names, limits_of
from sweep.models.packed_model import PackedModel, packed
from sweep.results import flags

# From this size, a call that keeps coming is worth a loop of its own.
MIDDLING = 2**15
# How much of a model depends on an input, by its kind: least on a load, and most on a material.
_DEPENDING = {"kN": 1, "kN·m": 1, "mm²": 2, "mm": 3, "MPa": 4}
_calls: Counter[Any] = Counter()
MOST_REMEMBERED = 768
_memory: dict[tuple[Any, ...], object] = {}
Kept = TypeVar("Kept")


def checked_outputs(model: Model, outputs: Sequence[str] | str | None) -> tuple[str, ...]:
    wanted = [outputs] if isinstance(outputs, str) else list(outputs or model.outputs)
    for name in wanted:
        if name not in (*model.outputs, "status", flags.CODE_LIMIT, *flag_names(model).values()):
            raise unknown(f"output of {model.name}", name, model.outputs)
    return tuple(name for name in dict.fromkeys(wanted) if name in model.outputs)


_broadcast = lru_cache(maxsize=64)(np.broadcast_shapes)


def broadcast_shape(values: Mapping[str, np.ndarray]) -> tuple[int, ...]:
    shapes = {name: array.shape for name, array in values.items()}
    try:
        return _broadcast(*shapes.values())
    except ValueError:
        arrays = listed(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(
            f"the shapes do not broadcast together: {arrays}. Give lists of the same length, or "
            "use sweep.dataset to compute every combination."
        ) from None


class _Call(NamedTuple):
    """What is asked of a model, whatever the values are."""

    supplied: tuple[str, ...]
    outputs: tuple[str, ...]
    chosen: tuple[tuple[str, int], ...]
    may_be_absent: tuple[str, ...]
    requirements: tuple[tuple[Limit, Tree], ...]
    unchecked: tuple[Limit, ...]

    def recipe(self, model: PackedModel) -> Recipe:
        requirements = dict(self.requirements)
        limits = [limit for limit in limits_of(model.declared) if limit not in self.unchecked]
        recipe = Recipe(
            model=model,
            supplied=self.supplied,
            outputs=self.outputs,
            chosen=dict(self.chosen),
            may_be_absent=self.may_be_absent,
            flags=flag_names(model.declared, requirements),
            limits=(*limits, *requirements),
            requirements=requirements,
        )
        if requirements:
            refuse_absent_names(recipe)
        return recipe


def _remembered(key: tuple[Any, ...], make: Callable[[], Kept]) -> Kept:
    if (found := _memory.get(key)) is None:
        if len(_memory) > MOST_REMEMBERED:
            _memory.clear()
            _calls.clear()
        found = _memory[key] = make()
    return cast(Kept, found)


def _laid_out(
    model: PackedModel, call: _Call, shape: Shape, sources: tuple[Source, ...], points: int
) -> Calculator:
    """Calls whose values differ share a calculator, if the same checks cannot fail in them."""
    asked = (model.digest, model.name, call)

    def for_these_values() -> Calculator:
        by_name = dict(zip(call.supplied, sources, strict=True))
        steps = _remembered(asked, lambda: lower(call.recipe(model)))
        proved = Proved.of(steps, by_name) if points >= blocks.SPECIALISE_FROM else None
        return _remembered(
            (asked, shape, tuple(source.shape for source in sources), points, proved),
            lambda: Calculator.for_blocks(call.recipe(model), shape, by_name, points),
        )

    return _remembered((asked, shape, sources, points), for_these_values)


def _calculator(
    model: PackedModel, call: _Call, shape: Shape, values: Mapping[str, np.ndarray]
) -> Calculator:
    """A call of middling size takes the general loop, until its own is ready."""
    points = math.prod(shape)
    if points >= min(MIDDLING, blocks.SPECIALISE_FROM):
        with_ends = tuple(Source.of(values[name]) for name in call.supplied)
        own = _laid_out(model, call, shape, with_ends, max(points, blocks.SPECIALISE_FROM))
        if points >= blocks.SPECIALISE_FROM or own.loop.is_ready:
            return own
        _calls[model.digest, call] += 1
        if _calls[model.digest, call] > 1 and not model.own:
            own.loop.compile_in_background()
    return _laid_out(
        model, call, shape, tuple(Source(values[name].shape) for name in call.supplied), points
    )


def _best_innermost(model: Model, values: Mapping[str, np.ndarray], shape: Shape) -> int | None:
    """The dimension of a large grid that had better be computed last, unless it is the last."""
    if len(shape) < 2 or math.prod(shape) < blocks.SPECIALISE_FROM:
        return None
    costs = dict.fromkeys((i for i, size in enumerate(shape) if size >= SHORTEST_RUN), 0)
    for name, array in values.items():
        if array.size > max(array.shape, default=1):  # it would have to be copied
            return None
        if (
            array.size > 1
            and (i := len(shape) - array.ndim + array.shape.index(array.size)) in costs
        ):
            costs[i] += _DEPENDING.get(getattr(model.inputs.get(name), "unit", ""), 3)
    best = min(reversed(costs), key=costs.__getitem__, default=len(shape) - 1)
    return None if best == len(shape) - 1 else best


def _swapped(array: np.ndarray, dimension: int, shape: Shape) -> np.ndarray:
    return (
        array.reshape(padded(array.shape, shape)).swapaxes(dimension, -1) if array.ndim else array
    )


def evaluate_points(
    model: Model,
    values: Mapping[str, np.ndarray],
    outputs: Sequence[str] | str | None = None,
    explain: bool = False,
    may_be_absent: tuple[str, ...] = (),
    requirements: Mapping[Limit, Tree] | None = None,
    unchecked: tuple[Limit, ...] = (),
    threads: int = 1,
) -> Block:
    """`values` may hold names that only `requirements` use. The limits are numbered without
    those that are `unchecked`."""
    require_inputs(model, list(values))
    shape = broadcast_shape(values)
    size_caps.enforce(math.prod(shape), size_caps.POINTS_IN_MEMORY, "points to hold in memory")
    chosen = {
        name: int(array)
        for name, array in values.items()
        if isinstance(model.inputs.get(name), Option) and not array.shape
    }
    in_order = dict.fromkeys([*model.inputs, *values])
    call = _Call(
        supplied=tuple(name for name in in_order if name in values and name not in chosen),
        outputs=checked_outputs(model, outputs),
        chosen=tuple(chosen.items()),
        may_be_absent=may_be_absent,
        requirements=tuple((requirements or {}).items()),
        unchecked=unchecked,
    )
    inner = None if explain else _best_innermost(model, values, shape)
    if inner is not None:
        values = {name: _swapped(array, inner, shape) for name, array in values.items()}
        shape = broadcast_shape(values)
    calculator = _calculator(packed(model), call, shape, values)
    block = calculator(values, shape, explain=explain, threads=threads if model.compiled else 1)
    if inner is not None:
        in_order_asked = {name: array.swapaxes(inner, -1) for name, array in block.values.items()}
        block = replace(block, values=in_order_asked)
    for cause in block.counts:
        if cause.missing and cause.missing not in values:
            raise MissingInput(f"missing input of {model.name}: {cause.reason}.")
    return block
