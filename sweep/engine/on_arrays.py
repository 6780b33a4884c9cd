"""Evaluates a model on scalars and arrays, without xarray."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from kernels.declaration import Model, Option
from sweep import limits
from sweep.engine.blocks import Block, Calculator, Source
from sweep.engine.lowering import require_inputs
from sweep.engine.recipe import Recipe
from sweep.errors import InputError, MissingInput, listed, unknown
from sweep.models.labels import flag_names, limits_of
from sweep.models.packed_model import packed


def checked_outputs(model: Model, outputs: Sequence[str] | str | None) -> tuple[str, ...]:
    wanted = [outputs] if isinstance(outputs, str) else list(outputs or model.outputs)
    for name in wanted:
        if name not in (*model.outputs, "status", *flag_names(model).values()):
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
) -> Block:
    require_inputs(model, list(values))
    shape = broadcast_shape(values)
    limits.enforce(math.prod(shape), limits.POINTS_IN_MEMORY, "points to hold in memory")
    chosen = {
        name: int(array)
        for name, array in values.items()
        if isinstance(model.inputs[name], Option) and not array.shape
    }
    supplied = tuple(name for name in model.inputs if name in values and name not in chosen)
    wanted = checked_outputs(model, outputs)
    recipe = Recipe(
        packed(model),
        supplied,
        wanted,
        chosen,
        may_be_absent=may_be_absent,
        flags=flag_names(model),
        limits=limits_of(model),
    )
    sources = {name: Source.of(values[name]) for name in supplied}
    calculator = Calculator.for_blocks(recipe, shape, sources, math.prod(shape))
    block = calculator(values, shape, explain=explain)
    for cause in block.counts:
        if cause.missing and cause.missing not in values:
            raise MissingInput(f"missing input of {model.name}: {cause.reason}.")
    return block
