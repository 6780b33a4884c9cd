"""Records each value of an input that varies, so that a part of the results can state its own."""

import itertools
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sweep.engine.codegen.steps import raw
from sweep.expressions.arrays import compute
from sweep.expressions.tree import Call, Tree, folded
from sweep.grid.axes import Axis, InRows
from sweep.study.definition import Variant

MOST_VALUES = 256  # of one input, since they travel among the attributes
Labels = Mapping[str, list[Any]]  # of options and of rows, by their dimension


def along(labels: Labels, dims: Sequence[str], values: Sequence[object]) -> dict[str, Any]:
    """Return the keys of a fact that hold its values over those dimensions, in C order."""
    if len(values) > MOST_VALUES or not {*dims} <= {*labels}:
        return {}
    return {"along": {dim: np.array(labels[dim]).tolist() for dim in dims}, "each": list(values)}


def _settled(tree: Tree, known: Mapping[str, float | None]) -> float | None:
    """Return the value, unless it rests on one that is not known."""

    def of_leaf(leaf: Tree) -> float | None:
        return leaf if isinstance(leaf, float) else known.get(str(leaf))

    def of_call(operation: str, arguments: list[float | None]) -> float | None:
        if operation == "where" and arguments[0] is not None:
            return arguments[1] if arguments[0] else arguments[2]
        numbers = tuple(argument for argument in arguments if argument is not None)
        is_known = len(numbers) == len(arguments)
        return float(compute(Call(operation, numbers), {})) if is_known else None

    return folded(tree, of_leaf, of_call)


def defaults_along(
    variant: Variant, formulas: Mapping[str, Tree], names: Sequence[str], labels: Labels
) -> dict[str, dict[str, Any]]:
    """Return `along` for each of these defaults that a choice of the swept options settles."""
    options = {
        name: axis
        for name, axis in variant.axes.items()
        if isinstance(axis, InRows) and hasattr(variant.model.inputs.get(name), "choices")
    }
    sizes = {axis.dimension: len(axis.values) for axis in options.values()}
    if not (names and sizes) or math.prod(sizes.values()) > MOST_VALUES:
        return {}
    found: dict[str, list[float | None]] = {name: [] for name in names}
    for place in itertools.product(*map(range, sizes.values())):
        at = dict(zip(sizes, place, strict=True))
        given = {name: axis.values[at[axis.dimension]] for name, axis in options.items()}
        known: dict[str, float | None] = {
            raw(name): float(value)
            for name, value in (variant.constants | given).items()
            if name not in variant.formulas  # a part's own formula overrides the study's value
        }
        for name, formula in formulas.items():
            known[name] = _settled(formula, known)
        for name, values in found.items():
            value = known[name]
            values.append(value if value is not None and math.isfinite(value) else None)
    return {name: along(labels, [*sizes], values) for name, values in found.items()}


def axes_attribute(axes: Mapping[str, Axis], sizes: Mapping[str, int]) -> dict[str, str]:
    """Return the attribute that keeps the values of the short axes, which a selection loses."""
    short = {
        name: axis.at(np.arange(sizes[name])).tolist()
        for name, axis in axes.items()
        if 1 < sizes.get(name, 0) <= MOST_VALUES
    }
    return {"axes": json.dumps(short)} if short else {}
