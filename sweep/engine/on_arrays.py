"""Evaluates a model on scalars and arrays, without xarray."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kernels.declaration import Input, Limit, Model, Option
from sweep import flags, limits
from sweep.amounts import in_unit
from sweep.engine.blocks import Block, Calculator, Source
from sweep.engine.recipe import Recipe
from sweep.engine.steps import require_inputs
from sweep.errors import InputError, MissingInput, concerning, listed, unknown
from sweep.models.packed_model import packed
from sweep.models.registry import option_position
from sweep.models.yielding import free_name


def limits_of(*models: Model) -> tuple[Limit, ...]:
    found = tuple(dict.fromkeys(limit for it in models for limit in it.limits.values()))
    limits.enforce(len(found), flags.MOST_LIMITS, "code limits")
    return found


def flag_names(*models: Model) -> dict[str, str]:
    """By role."""
    taken = [name for it in models for name in (*it.inputs, *it.outputs)]
    return {flags.CODE_LIMIT: free_name(flags.CODE_LIMIT, taken)} if limits_of(*models) else {}


def flag_labels(model: Model) -> dict[str, dict[str, Any]]:
    return {name: flags.label(role, limits_of(model)) for role, name in flag_names(model).items()}


def as_numbers(name: str, declared: Input | Option, value: Any) -> np.ndarray:
    """A value as the loop takes it: in the project's unit, or as the position of a choice."""
    if isinstance(declared, Input):
        return in_unit(name, value, declared.unit)
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError("the rows of the array differ in length.") from None
    choices, where = np.unique(array.astype(str) if array.dtype == object else array, False, True)
    positions = np.array([option_position(declared, it) for it in choices.tolist()], float)
    return positions[where].reshape(array.shape)


def checked_outputs(model: Model, outputs: Sequence[str] | str | None) -> tuple[str, ...]:
    wanted = [outputs] if isinstance(outputs, str) else list(outputs or model.outputs)
    for name in wanted:
        if name not in (*model.outputs, "status", *flag_names(model).values()):
            raise unknown(f"output of {model.name}", name, model.outputs)
    return tuple(name for name in dict.fromkeys(wanted) if name in model.outputs)


def converted(model: Model, inputs: Mapping[str, Any]) -> dict[str, np.ndarray]:
    """None stands for an input that is left out."""
    values = {}
    for name, value in inputs.items():
        if name not in model.inputs:
            raise unknown(f"input of {model.name}", name, model.inputs)
        if value is not None:
            with concerning(name):
                values[name] = as_numbers(name, model.inputs[name], value)
    return values


def evaluate_points(
    model: Model,
    values: Mapping[str, np.ndarray],
    outputs: Sequence[str] | str | None = None,
    explain: bool = False,
    may_be_absent: tuple[str, ...] = (),
) -> Block:
    require_inputs(model, list(values))
    shapes = {name: array.shape for name, array in values.items()}
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        arrays = listed(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"the shapes do not broadcast together: {arrays}.") from None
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
