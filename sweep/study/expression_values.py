"""Works out all that a study's expressions decide, at seeded points and with no model.

Two studies that agree in these give their models the same inputs, and make the same of the outputs.
"""

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import Steps, in_section, raw
from sweep.expressions.arrays import compute
from sweep.expressions.tree import Tree, call
from sweep.study.definition import Study, Variant

POINTS = 200
Values = dict[str, np.ndarray]  # by the place of each, in words


def _shares(name: str) -> np.ndarray:
    return np.random.default_rng(zlib.crc32(name.encode())).random(POINTS)


def _known(
    study: Study, variant: Variant, steps: Steps, renamed: Mapping[str, str]
) -> dict[str, Any]:
    """What is not on the grid, such as an output, ranges widely, so comparisons go both ways."""

    def shares(name: str) -> np.ndarray:
        return _shares(renamed.get(name, name))

    supplied: dict[str, Any] = {name: 10 ** (3 * shares(name)) for name in variant.recipe.provided}
    for name, axis in variant.axes.items():
        supplied[name] = axis.at((shares(study.dimension_of(name)) * axis.size).astype(int))
    known = {raw(name): value for name, value in (supplied | variant.fixed).items()}
    for stage in steps.stages:
        known |= {name: 10 ** (7 * shares(name) - 3) for name in stage.outputs}
    for name, formula in (steps.inputs | steps.derived).items():
        known[name] = compute(formula, known)
    return known


def _places(
    study: Study, variant: Variant, steps: Steps, renamed: Mapping[str, str]
) -> Iterator[tuple[str, Tree]]:
    recipe = variant.recipe
    for name in recipe.outputs:
        if name in recipe.formulas or name in recipe.derived:
            yield renamed.get(name, name), call("*", name, recipe.scales.get(name, 1.0))
    for stage in steps.stages:
        alone = variant.alone[stage.kernel]
        usual, part = (
            {new: old for old, new in alone.model.renamed.items()},
            f"{alone.label}." * bool(variant.parts),
        )
        for name, here in stage.arguments.items():
            yield f"the input {part}{usual.get(name, name)}", here
    for position in recipe.section_formulas:
        yield f"number {position} of the section", in_section(position)
    if recipe.solve:
        target, low, high = steps.goal
        yield "the target", call("/", steps.reached, target)
        yield from (("the bound low", low), ("the bound high", high))
    if calibration := study.calibration:
        yield from (("the target", calibration.target), ("the bound low", calibration.low))
        yield "the bound high", calibration.high
    for name, distribution in study.random.items():
        for key, tree in distribution.parameters:
            yield f"the {key} of {renamed.get(name, name)}", tree
    required = [tree for tree, _ in steps.broken[len(steps.broken) - len(recipe.requirements) :]]
    for number, tree in enumerate([*required, *steps.required.values()], 1):
        yield f"requirement {number}", tree


def expression_values(
    study: Study, others: Mapping[str, Tree], renamed: Mapping[str, str]
) -> Values:
    """`others` are further trees, by their place. `renamed` has the names that the other study
    gives to some of this one's."""
    goal = study.search.goal if study.search else None
    grid, found = study.search.grid if study.search else study, {}
    for variant in grid.variants:
        steps = lower(replace(variant.recipe, goal=goal))
        known = _known(grid, variant, steps, renamed)
        of_model = f" of {variant.label}" if len(grid.variants) > 1 else ""
        for place, tree in (*_places(grid, variant, steps, renamed), *others.items()):
            found[place + of_model] = np.broadcast_to(compute(tree, known), POINTS)
    return found


def first_difference(one: Values, other: Values) -> str | None:
    for place, values in one.items():
        if place in other and not np.allclose(values, other[place], 1e-11, 0, equal_nan=True):
            return place
    return None
