"""Puts the steps of several models into one point's, each under its part's name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import reduce

from sweep.engine.codegen.steps import Check, Stage, Steps, in_order, raw
from sweep.engine.recipe import Part, Recipe
from sweep.errors import concerning
from sweep.expressions.tree import Call, Tree, call, inlined, names, substituted
from sweep.models.joining import limit_of_part, output_name
from sweep.models.labels import limits_of


def _renamed(part: Part, number: int, alone: Steps, fed: Mapping[str, Tree]) -> Steps:
    model, (stage,) = part.recipe.model.declared, alone.stages
    new = {name: f"{part.name}.{name}" for name in (*alone.inputs, *stage.outputs)}
    new |= {name: output_name(part.name, name) for name in model.outputs}
    meanings: dict[str, Tree] = {**new, **{raw(name): formula for name, formula in fed.items()}}

    def moved(tree: Tree) -> Tree:
        return substituted(tree, meanings)

    def named(checks: Sequence[Check]) -> list[Check]:
        return [
            Check(moved(fails), cause._replace(reason=f"{part.name}: {cause.reason}"))
            for fails, cause in checks
        ]

    inputs, invalid = (
        {new[key]: moved(formula) for key, formula in alone.inputs.items()},
        named(alone.invalid),
    )
    returned = [new[name] for name in stage.returned]
    formulas = {new[name]: moved(tree) for name, tree in stage.formulas.items()}
    return replace(
        alone,
        inputs=inputs,
        invalid=invalid,
        stages=[Stage(number, new, returned, model.section in fed, formulas, [*inputs], invalid)],
        unsolved=named(alone.unsolved),
        outside=named(alone.outside),
        broken=[(moved(tree), limit_number) for tree, limit_number in alone.broken],
    )


def with_parts(
    steps: Steps, recipe: Recipe, alone: list[Steps], resolved: Callable[[Tree], Tree]
) -> Steps:
    found, broken = dict[str, Steps](), []
    for number, (part, own) in enumerate(zip(recipe.parts, alone, strict=True)):
        fed = dict(part.shared)
        for name, tree in part.formulas.items():
            with concerning(f"models.{part.name}.{name}"):
                # Derived values come after the last call, so a part works out those it takes.
                fed[name] = inlined(resolved(tree), steps.derived)
        found[part.name] = _renamed(part, number, own, fed)
        limits = [
            limit_of_part(part.name, limit) for limit in limits_of(part.recipe.model.declared)
        ]
        broken += [
            (tree, recipe.limits.index(limits[i - 1]) + 1) for tree, i in found[part.name].broken
        ]
    owner = {name: part for part, renamed in found.items() for name in renamed.stages[0].outputs}
    needs = {
        part: [
            owner[name] for tree in renamed.inputs.values() for name in names(tree) if name in owner
        ]
        for part, renamed in found.items()
    }
    with concerning("models"):
        order = in_order({part: Call("", tuple(earlier)) for part, earlier in needs.items()})
    stages, parts = [], [found[part] for part in order]
    for name in order:
        failures = [
            check.fails for other in dict.fromkeys(needs[name]) for check in found[other].unsolved
        ]
        failed = reduce(lambda a, b: call("or", a, b), failures) if failures else 0.0
        stages.append(found[name].stages[0]._replace(after_failure=failed))
    return replace(
        steps,
        inputs=steps.inputs
        | {name: tree for renamed in parts for name, tree in renamed.inputs.items()},
        invalid=[*steps.invalid, *(check for renamed in parts for check in renamed.invalid)],
        stages=stages,
        unsolved=[check for renamed in parts for check in renamed.unsolved],
        outside=[check for renamed in parts for check in renamed.outside],
        broken=broken,
    )
