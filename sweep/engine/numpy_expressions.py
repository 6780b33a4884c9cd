"""Works out a small job's expressions in NumPy, so that editing one compiles nothing."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from kernels.declaration import Option
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import ROUNDING, beyond_rounding, raw
from sweep.engine.recipe import Recipe
from sweep.expressions.arrays import compute
from sweep.expressions.tree import Call, Tree, names, rewritten
from sweep.results import flags, status


def bare(recipe: Recipe) -> Recipe | None:
    """The model alone, which all small jobs share. None where the loop needs the expressions."""
    if recipe.solve or recipe.goal or recipe.parts or recipe.section_formulas or recipe.envelope:
        return None
    model = recipe.model.declared
    alone = Recipe(recipe.model, tuple(model.inputs), tuple(model.outputs))
    limits = tuple(limit for limit in recipe.limits if limit not in recipe.requirements)
    return replace(alone, may_be_absent=alone.supplied, flags=recipe.flags, limits=limits)


def with_numbers_supplied(recipe: Recipe) -> tuple[Recipe, dict[str, float]]:
    """Where expressions must be compiled, at least their numbers arrive at run time."""
    numbers: dict[str, float] = {}

    def supplied(part: Tree) -> Tree | None:
        if isinstance(part, float) and np.isfinite(part):
            numbers[name := f"number {len(numbers)}"] = float(part)
            return name
        if not isinstance(part, Call):
            return None
        declared = recipe.model.declared.inputs
        asks_option = any(
            isinstance(declared.get(str(name)), Option)
            for name in part.arguments
            if isinstance(name, str)
        )
        if asks_option or part.operation == "**":  # these are settled as it compiles
            return Call(part.operation, (lifted(part.arguments[0]), *part.arguments[1:]))
        return None

    def lifted(tree: Tree) -> Tree:
        return rewritten(tree, supplied)

    def each(trees: Mapping[Any, Tree]) -> dict[Any, Tree]:
        return {key: lifted(tree) for key, tree in trees.items()}

    solve = recipe.solve
    changed = replace(
        recipe,
        formulas=each(recipe.formulas),
        derived=each(recipe.derived),
        requirements=each(recipe.requirements),
        section_formulas=each(recipe.section_formulas),
        parts=tuple(
            replace(
                part,
                shared={
                    key: lifted(x) if isinstance(x, float) else x for key, x in part.shared.items()
                },
                formulas=each(part.formulas),
            )
            for part in recipe.parts
        ),
        solve=solve
        and replace(
            solve, target=lifted(solve.target), low=lifted(solve.low), high=lifted(solve.high)
        ),
    )
    return replace(changed, supplied=(*recipe.supplied, *numbers)), numbers


class Expressions:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe, self.steps = recipe, lower(recipe)
        self.model = recipe.model.declared

    def before(self, values: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]] | None:
        """The model's inputs, and all variables. None if one of the study's own is not finite,
        since only the study's own loop can name that as a point's cause."""
        known = {raw(name): value for name, value in values.items()}
        for name, tree in self.steps.inputs.items():
            known[name] = (
                compute(tree, known, as_compiled=True) if known.keys() >= {*names(tree)} else np.nan
            )
            if name not in self.model.inputs and not np.isfinite(known[name]).all():
                return None
        given = {name: value for name, value in values.items() if name in self.model.inputs}
        return given | {
            name: known[name] for name in self.recipe.formulas if name in self.model.inputs
        }, known

    def after(self, known: dict[str, Any], results: Mapping[str, np.ndarray]) -> dict[str, Any]:
        """The outputs and flags. An input that is stored keeps its value at a failed point."""
        known, sound = known | dict(results), results["status"] <= status.OUTSIDE_RANGE
        for name, tree in self.steps.derived.items():
            known[name] = np.where(sound, compute(tree, known, as_compiled=True), np.nan)
        scales = self.recipe.scales
        found = {name: known[name] * scales.get(name, 1.0) for name in self.recipe.outputs}
        if self.recipe.requirements:
            name = self.recipe.flags[flags.CODE_LIMIT]
            found[name] = np.where(sound, self._first_broken(known, results[name]), flags.UNKNOWN)
        return found

    def _first_broken(self, known: Mapping[str, Any], code_limit: np.ndarray) -> np.ndarray:
        """The code's limit that the loop found, or else the first requirement that is not met."""
        first: Any = flags.PERMITTED
        for tree, number in reversed(self.steps.broken[-len(self.recipe.requirements) :]):
            first = np.where(
                compute(beyond_rounding(tree, ROUNDING), known, as_compiled=True), number, first
            )
        return np.where(flags.is_broken(code_limit), code_limit, first)
