"""Warnings that depend on which members a search or a solve has found."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import Steps, raw
from sweep.expressions.arrays import compute
from sweep.expressions.tree import names
from sweep.models.cautions import member_warnings
from sweep.study.definition import Variant

Inputs = dict[str, Any]


def known_inputs(steps: Steps, supplied: Mapping[str, Any]) -> Inputs:
    """The supplied values, and every input that follows from them."""
    values = {raw(name): value for name, value in supplied.items()}
    for name, formula in steps.inputs.items():
        if all(used in values for used in names(formula)):
            values[name] = compute(formula, values)
    return values


def given_to_each(variant: Variant, steps: Steps, values: Inputs) -> list[tuple[Variant, Inputs]]:
    """Each model with its given inputs, by its own names. One that waits for an output is 1."""
    found = []
    for stage in steps.stages:
        alone = variant.alone[stage.kernel]
        given = [name for name in alone.model.inputs if name in alone.recipe.provided]
        found.append((alone, {name: values.get(stage.arguments[name], 1.0) for name in given}))
    return found


def warnings_among(variant: Variant, supplied: Mapping[str, Any], kept: np.ndarray) -> list[str]:
    """Of the points that are `kept`. The supplied values broadcast to that."""
    if not kept.any():
        return []
    steps, warnings = lower(variant.recipe), []
    at_kept = {
        name: np.broadcast_to(value, kept.shape)[kept] if np.ndim(value) else value
        for name, value in supplied.items()
    }
    values = known_inputs(steps, at_kept)
    values = dict.fromkeys(steps.inputs, np.nan) | values
    for alone, given in given_to_each(variant, steps, values):
        warnings += member_warnings(alone.model, given)
    return warnings
