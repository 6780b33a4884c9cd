"""Lowers a recipe and its model's declaration to steps."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from kernels.declaration import Input, Model, Option
from sweep.common.text import condition_in_words, with_its_unit
from sweep.engine.codegen.closed_form import output_formulas
from sweep.engine.codegen.parts import with_parts
from sweep.engine.codegen.steps import RAISED, Check, Stage, Steps, in_order, in_section, raw
from sweep.engine.recipe import ABSENT, CASE_COUNT, CASE_SLOT, NO_SECTION, Goal, Recipe
from sweep.errors import InputError, MissingInput, concerning, listed, unknown
from sweep.expressions.parsing import parse
from sweep.expressions.tree import (
    CONDITIONS,
    Call,
    Tree,
    call,
    certainly,
    inlined,
    names,
    substituted,
    unless_certain,
)
from sweep.models.conditions import in_numbers
from sweep.models.user.own_kernel import CALLED_OUTSIDE, FAULT
from sweep.models.user.snapshot import called_by
from sweep.results import status
from sweep.results.status import Cause

_BOUNDS = {"above": ">", "at_least": ">=", "below": "<", "at_most": "<="}


def _not_finite(tree: Tree) -> Tree:
    return call("not", call("<=", call("abs", tree), sys.float_info.max))


class _Lowering:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe, self.model = recipe, recipe.model.declared
        self.provided = recipe.provided
        self.formulas = {**recipe.formulas}
        self.formulas |= {in_section(i): formula for i, formula in recipe.section_formulas.items()}
        self.provided += [name for name in self.formulas if name not in self.provided]
        self.variables = list(dict.fromkeys([*self.provided, *self.model.inputs]))

    def given(self, name: str) -> Tree:
        if name in self.recipe.may_be_absent:
            return call("not", call("==", raw(name), ABSENT))
        return call("==", float(name in self.provided), 1.0)

    def resolved(self, tree: Tree, known: list[str]) -> Tree:
        for name in names(tree):
            if name not in known:
                raise unknown("name", name, known)

        return in_numbers(self.model, tree, self.given)

    def value(self, name: str) -> Tree:
        tree = self._signed(name)
        unsigned = getattr(self.model.inputs.get(name), "unsigned", False)
        return call("abs", tree) if unsigned and not isinstance(tree, float) else tree

    def _signed(self, name: str) -> Tree:
        recipe, declared = self.recipe, self.model.inputs.get(name)
        if name in self.formulas:
            with concerning(name):
                return self.resolved(self.formulas[name], self.variables)
        if recipe.solve and name == recipe.solve.name and getattr(declared, "whole", False):
            return call("floor" if recipe.solve.greatest else "ceil", raw(name))
        if name in recipe.chosen:
            return float(recipe.chosen[name])
        if name in self.provided and name not in recipe.may_be_absent:
            return raw(name)
        default: Tree = math.nan
        if isinstance(declared, Option):
            default = float(declared.default_position)
        elif declared and isinstance(declared.when_absent, str):
            default = self.resolved(parse(declared.when_absent), self.variables)
        elif declared and declared.default is not None:
            default = float(declared.default)
        if name in recipe.may_be_absent:
            return call("where", self.given(name), raw(name), default)
        return default

    def invalid(self) -> Iterator[Check]:
        for name in self.variables:
            declared = self.model.inputs.get(name, Input())
            if isinstance(declared, Input):
                present = call("or", self.given(name), call("not", call("isnan", name)))
                cause = Cause(status.INVALID_INPUT, f"{name} is not a finite number")
                yield Check(call("and", present, _not_finite(name)), cause)
                yield from _bounds(name, declared)
        for name, declared in self.model.inputs.items():
            if isinstance(declared, Input) and (declared.required or declared.needed_if):
                condition = declared.needed_if or "1"
                needed = certainly(self.resolved(parse(condition), self.variables), True)
                absent = call("and", call("not", self.given(name)), call("isnan", name))
                reason = f"{name} is missing"
                if condition != "1":
                    reason += f", and is needed where {condition_in_words(condition)}"
                yield Check(call("and", absent, needed), Cause(status.INVALID_INPUT, reason, name))
        yield from self.rules(self.model.requires, status.INVALID_INPUT, self.variables)

    def rules(self, rules: Mapping[str, str], code: int, known: list[str]) -> Iterator[Check]:
        for rule, reason in rules.items():
            short = f" ({rule} fails)" if len(rule) <= 32 and "not (given(" not in rule else ""
            yield Check(self.broken(rule, known), Cause(code, f"{reason}{short}"))

    def broken(self, rule: str, known: list[str]) -> Tree:
        with concerning(f"{self.model.name}, the rule {rule!r}"):
            return certainly(self.resolved(parse(rule), known), False)


def _bounds(name: str, declared: Input) -> Iterator[Check]:
    for bound, operation in _BOUNDS.items():
        if (limit := getattr(declared, bound)) is not None:
            reason = (
                f"{name} must be {bound.replace('_', ' ')} {with_its_unit(limit, declared.unit)}"
            )
            broken = certainly(call(operation, name, float(limit)), False)
            yield Check(broken, Cause(status.INVALID_INPUT, reason))
    if declared.whole:
        cause = Cause(status.INVALID_INPUT, f"{name} must be a whole number")
        yield Check(call(">", name, call("floor", name)), cause)


def _faults(recipe: Recipe) -> Iterator[Check]:
    model = recipe.model.declared
    faults = getattr(model.inputs.get(model.section or ""), "faults", ())
    for number, reason in enumerate(faults, 1):
        yield Check(call("==", RAISED, float(number)), Cause(status.INVALID_INPUT, reason))
    if recipe.model.own:
        yield Check(call("==", RAISED, 1.0), Cause(status.NO_SOLUTION, FAULT))


def _ranges_of_called(recipe: Recipe) -> Iterator[Check]:
    if recipe.model.own and called_by(recipe.model.own.function):
        yield Check(call("==", RAISED, 2.0), Cause(status.OUTSIDE_RANGE, CALLED_OUTSIDE))


def _ranges(model: Model) -> Iterator[Check]:
    for name, declared in model.inputs.items():
        if isinstance(declared, Input):
            low, high = declared.valid
            if low is not None:
                below = call("<", name, float(low))
                if declared.at_least == 0:
                    below = call("and", below, call(">", name, 0.0))
                reason = f"{name} is below {with_its_unit(low, declared.unit)}"
                yield Check(below, Cause(status.OUTSIDE_RANGE, reason))
            if high is not None:
                reason = f"{name} is above {with_its_unit(high, declared.unit)}"
                yield Check(call(">", name, float(high)), Cause(status.OUTSIDE_RANGE, reason))


def _unsolved(lowering: _Lowering) -> Iterator[Check]:
    model, check = lowering.model, lowering.model.check
    cause = Cause(status.NO_SOLUTION, model.no_solution or "the model gave no finite result")
    for name, output in model.outputs.items():
        if not output.auxiliary:
            fails = _not_finite(name)
            if output.resistance:  # the next check covers its sign
                fails = call("not", call("<=", name, sys.float_info.max))
            if check and name == check.output:
                loaded = lowering.resolved(parse(check.is_loaded), lowering.variables)
                fails = call("and", loaded, fails)
            yield Check(fails, cause)
        if output.resistance:
            yield Check(call("<", name, 0.0), cause)


def _at_least_action(
    model: Model, reached: Tree, derived: Mapping[str, Tree]
) -> tuple[Tree, Tree] | None:
    """The least action that the member needs, and what would be reached if it carried only that."""
    reached = inlined(reached, derived)
    outputs = {name: model.outputs[name] for name in names(reached) if name in model.outputs}
    floors = {name: output.least for name, output in outputs.items() if output.least}
    return (next(iter(floors.values())), substituted(reached, floors)) if floors else None


def require_inputs(model: Model, provided: list[str]) -> None:
    missing = [
        f"{name} ({declared.description or 'no description'}, {declared.unit})"
        for name, declared in model.required.items()
        if name not in provided
    ]
    if missing:
        raise MissingInput(f"missing input: {model.name} needs {listed(missing)}.")


def _requirement(tree: Tree) -> Tree:
    if not (isinstance(tree, Call) and tree.operation in CONDITIONS):
        raise InputError("a requirement is a comparison, as in phi_M >= Mu.")
    return tree


def _with_goal(steps: Steps, goal: Goal, resolved: Callable[[Tree], Tree]) -> Steps:
    required = {}
    for text, tree in goal.require.items():
        with concerning(f"optimise.require: {text}"):
            required[text] = certainly(resolved(_requirement(tree)), True)
    return replace(steps, objectives=tuple(map(resolved, goal.objectives)), required=required)


def _utilisation(lowering: _Lowering, known: list[str]) -> dict[str, Tree]:
    """Where no load is given it is NaN, which breaks no limit and passes for no number."""
    check = lowering.model.check
    if check is None:
        return {}
    loaded = lowering.resolved(parse(check.is_loaded), known)
    value = lowering.resolved(parse(check.formula or check.output), known)
    return {check.output: call("where", loaded, value, math.nan)}


def _with_model(steps: Steps, lowering: _Lowering) -> Steps:
    recipe, model = lowering.recipe, lowering.model
    known = [*lowering.variables, *model.outputs]
    returned = [*model.returned, RAISED] if recipe.model.own or model.section else model.returned
    arguments = {name: name for name in model.inputs}
    formulas = _utilisation(lowering, known)
    if model.is_closed_form:
        resolved = partial(in_numbers, model, given=lowering.given)
        returned, formulas = [], output_formulas(model, resolved) | formulas
    outside = lowering.rules(model.valid, status.OUTSIDE_RANGE, known)
    return replace(
        steps,
        stages=[Stage(0, arguments, returned, bool(model.section), formulas)],
        unsolved=[*_faults(recipe), *_unsolved(lowering)],
        outside=[*_ranges(model), *outside, *_ranges_of_called(recipe)],
        broken=[
            (lowering.broken(rule, known), recipe.limits.index(limit) + 1)
            for rule, limit in model.limits.items()
            if limit in recipe.limits
        ],
    )


def _in_order_of_priority(steps: Steps, recipe: Recipe, resolved: Callable[[Tree], Tree]) -> Steps:
    """Failures to carry the load, then the code's other limits, then the user's own."""
    broken = sorted(steps.broken, key=lambda pair: not recipe.limits[pair[1] - 1].failure)
    for limit, tree in recipe.requirements.items():
        with concerning(limit.name):
            unmet = unless_certain(resolved(_requirement(tree)))
        broken.append((unmet, recipe.limits.index(limit) + 1))
    return replace(steps, broken=broken)


def _with_envelope(steps: Steps, recipe: Recipe, worst: Tree) -> Steps:
    no_member = [
        Check(call("==", CASE_COUNT, count), Cause(status.INVALID_INPUT, reason))
        for count, reason in ((NO_SECTION, "it has no section"), (0.0, "it has no load case"))
    ]
    padding = []
    if CASE_SLOT in recipe.supplied:
        padding.append(Check(call(">=", CASE_SLOT, CASE_COUNT), status.NO_SUCH_CASE))
    invalid, unsolved = [*no_member, *steps.invalid], [*padding, *steps.unsolved]
    return replace(steps, invalid=invalid, unsolved=unsolved, worst=worst)


def lower(recipe: Recipe) -> Steps:
    lowering = _Lowering(recipe)
    model, variables = lowering.model, lowering.variables
    resolved = partial(lowering.resolved, known=[*variables, *model.outputs, *recipe.derived])
    derived = {}
    for name, tree in recipe.derived.items():
        with concerning(name):
            derived[name] = resolved(tree)
    steps = Steps(
        inputs=in_order({name: lowering.value(name) for name in variables}),
        invalid=list(lowering.invalid()),
        derived=in_order(derived),
    )
    if solve := recipe.solve:
        with concerning(solve.name):
            parts = (solve.target, solve.low, solve.high)
            goal = tuple(lowering.resolved(part, variables) for part in parts)
            reached = resolved(solve.value or solve.output)
        least = _at_least_action(model, reached, derived)
        steps = replace(steps, goal=goal, reached=reached, least=least)
    if recipe.goal:
        steps = _with_goal(steps, recipe.goal, resolved)
    if recipe.parts:
        steps = with_parts(steps, recipe, [lower(part.recipe) for part in recipe.parts], resolved)
    else:
        steps = _with_model(steps, lowering)
    if recipe.envelope:
        with concerning("envelope.worst"):
            steps = _with_envelope(steps, recipe, resolved(recipe.envelope.worst))
    return _in_order_of_priority(steps, recipe, resolved)


def refuse_absent_names(recipe: Recipe) -> None:
    """An expression of an input that was left out would be NaN at every point."""
    steps = lower(recipe)
    own = (*recipe.formulas, *map(in_section, recipe.section_formulas))
    trees = {name: steps.inputs[name] for name in own} | steps.derived
    required = steps.broken[len(steps.broken) - len(recipe.requirements) :]
    trees |= {recipe.limits[number - 1].name: tree for tree, number in required}
    for name, tree in trees.items():
        for used in names(tree):
            default = steps.inputs.get(used)
            if isinstance(default, float) and math.isnan(default):
                raise InputError(f"{name}: it uses {used}, which is not given and has no default.")
