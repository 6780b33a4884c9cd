"""Evaluates a model on scalars and arrays, without xarray."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kernels.declaration import Limit, Model, Option
from sweep.common import size_caps
from sweep.engine import blocks
from sweep.engine.blocks import Block, Calculator, Source
from sweep.engine.codegen.lowering import refuse_absent_names, require_inputs
from sweep.engine.recipe import Recipe
from sweep.errors import InputError, MissingInput, listed, unknown
from sweep.expressions.tree import Tree
from sweep.models.labels import flag_names, limits_of
from sweep.models.packed_model import packed
from sweep.results import flags

# A call of middling size that keeps coming is worth a loop of its own.
SPECIALISE_REPEATED_FROM, REPEATS = 2**16, 3
_calls: Counter[Any] = Counter()
_calculators: dict[Any, Calculator] = {}


def checked_outputs(model: Model, outputs: Sequence[str] | str | None) -> tuple[str, ...]:
    wanted = [outputs] if isinstance(outputs, str) else list(outputs or model.outputs)
    for name in wanted:
        if name not in (*model.outputs, "status", flags.CODE_LIMIT, *flag_names(model).values()):
            raise unknown(f"output of {model.name}", name, model.outputs)
    return tuple(name for name in dict.fromkeys(wanted) if name in model.outputs)


def broadcast_shape(values: Mapping[str, np.ndarray]) -> tuple[int, ...]:
    shapes = {name: array.shape for name, array in values.items()}
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        arrays = listed(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"the shapes do not broadcast together: {arrays}.") from None


def evaluate_points(
    model: Model,
    values: Mapping[str, np.ndarray],
    outputs: Sequence[str] | str | None = None,
    explain: bool = False,
    may_be_absent: tuple[str, ...] = (),
    requirements: Mapping[Limit, Tree] | None = None,
    unchecked: tuple[Limit, ...] = (),
) -> Block:
    """`values` may hold names that only `requirements` use. The limits are numbered without
    those that are `unchecked`."""
    requirements = requirements or {}
    require_inputs(model, list(values))
    shape = broadcast_shape(values)
    size_caps.enforce(math.prod(shape), size_caps.POINTS_IN_MEMORY, "points to hold in memory")
    chosen = {
        name: int(array)
        for name, array in values.items()
        if isinstance(model.inputs.get(name), Option) and not array.shape
    }
    in_order = dict.fromkeys([*model.inputs, *values])
    supplied = tuple(name for name in in_order if name in values and name not in chosen)
    wanted = checked_outputs(model, outputs)
    sources = tuple(Source.of(values[name]) for name in supplied)
    ready = packed(model)
    checks = (tuple(requirements.items()), unchecked)
    call = (
        ready.digest,
        ready.name,
        supplied,
        wanted,
        tuple(chosen.items()),
        may_be_absent,
        checks,
    )
    points = math.prod(shape)
    if SPECIALISE_REPEATED_FROM <= points < blocks.SPECIALISE_FROM:
        _calls[call] += 1
        points = blocks.SPECIALISE_FROM if _calls[call] > REPEATS else points
    key = (call, shape, sources if points >= blocks.SPECIALISE_FROM else None)
    if (calculator := _calculators.get(key)) is None:
        recipe = Recipe(ready, supplied, wanted, chosen, may_be_absent=may_be_absent)
        numbered = (*(limit for limit in limits_of(model) if limit not in unchecked), *requirements)
        recipe = replace(recipe, flags=flag_names(model, requirements), limits=numbered)
        recipe = replace(recipe, requirements=requirements)
        if requirements:
            refuse_absent_names(recipe)
        calculator = Calculator.for_blocks(
            recipe, shape, dict(zip(supplied, sources, strict=True)), points
        )
        if len(_calculators) > 256:
            _calculators.clear()
        _calculators[key] = calculator
    block = calculator(values, shape, explain=explain)
    for cause in block.counts:
        if cause.missing and cause.missing not in values:
            raise MissingInput(f"missing input of {model.name}: {cause.reason}.")
    return block
