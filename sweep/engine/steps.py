"""Lowers a recipe and its model's declaration to assignments and checks on trees."""

import graphlib
import math
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from kernels.declaration import Input, Model, Option
from sweep import status
from sweep.engine.recipe import ABSENT, Recipe, Solve
from sweep.errors import InputError, MissingInput, concerning, listed, unknown
from sweep.expressions.intervals import FALSE, ORDERS, Interval, interval
from sweep.expressions.parsing import parse
from sweep.expressions.tree import COMPARISONS, Call, Text, Tree, call, certainly, names, rewritten
from sweep.models.own_kernel import FAULT
from sweep.models.registry import option_position
from sweep.status import Cause
from sweep.text import with_its_unit

_BOUNDS = {"above": ">", "at_least": ">=", "below": "<", "at_most": "<="}
RAISED = "the fault"  # what a user's model, or one with a section, returns after its outputs


class Check(NamedTuple):
    fails: Tree
    cause: Cause


@dataclass(frozen=True)
class Steps:
    """Where several checks fail, the first is the point's cause."""

    inputs: dict[str, Tree]  # in order of evaluation
    invalid: list[Check]
    derived: dict[str, Tree]
    unsolved: list[Check]
    outside: list[Check]
    goal: tuple[Tree, ...]  # for inverse design: target, low, high
    broken: list[tuple[Tree, int]]  # where each limit is broken, with its number
    least: tuple[Tree, Tree] | None  # a least action, and the solved output if that were carried

    @property
    def checks(self) -> list[Check]:
        return [*self.invalid, *self.unsolved, *self.outside]

    def never_failing(self, ranges: Mapping[str, Interval]) -> tuple[int, ...]:
        """The numbers of the checks that pass wherever supplied values lie within these ranges."""
        known = {raw(name): ends for name, ends in ranges.items()}
        for name, formula in self.inputs.items():
            known[name] = interval(formula, known)
        return tuple(i for i, it in enumerate(self.checks) if interval(it.fails, known) == FALSE)

    def dependencies(self, tree: Tree) -> set[str]:
        """The names of the run-time values and outputs behind a tree."""
        behind: dict[str, set[str]] = {}
        for name, formula in {**self.inputs, **self.derived, "": tree}.items():
            behind[name] = {root for it in names(formula) for root in behind.get(it, {it})}
        return behind[""]


def raw(name: str) -> str:
    """The name of a value as it arrives, before any default."""
    return f"{name} as supplied"


def in_section(position: int) -> str:
    return f"entry {position} of the section"


def _not_finite(tree: Tree) -> Tree:
    return call("not", call("<=", call("abs", tree), sys.float_info.max))


def _in_order(formulas: Mapping[str, Tree]) -> dict[str, Tree]:
    needs = {name: names(tree) for name, tree in formulas.items()}
    try:
        order = list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        raise InputError(f"circular expressions: {' → '.join(error.args[1][::-1])}.") from None
    return {name: formulas[name] for name in order if name in formulas}


class _Lowering:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe, self.model = recipe, recipe.model.declared
        self.solved = [recipe.solve.name] if recipe.solve else []
        self.provided = [*recipe.supplied, *recipe.chosen, *recipe.formulas, *self.solved]
        self.formulas = {**recipe.formulas}
        self.formulas |= {in_section(i): it for i, it in recipe.section_formulas.items()}
        self.provided += [name for name in self.formulas if name not in self.provided]
        self.variables = list(dict.fromkeys([*self.provided, *self.model.inputs]))

    def given(self, name: str) -> Tree:
        if name in self.recipe.may_be_absent:
            return call("not", call("==", raw(name), ABSENT))
        return call("==", float(name in self.provided), 1.0)

    def _option(self, tree: Tree) -> Option | None:
        declared = self.model.inputs.get(tree) if isinstance(tree, str) else None
        return declared if isinstance(declared, Option) else None

    def _choice_test(self, operation: str, name: Tree, other: Tree) -> Tree | None:
        """A kernel knows a choice by its position, and an expression by its value."""
        option = self._option(name)
        if option is None or not isinstance(other, float | Text):
            return None
        value = other.value if isinstance(other, Text) else other
        if operation in ("==", "!="):
            return call(operation, name, float(option_position(option, value)))
        if isinstance(value, str) or any(isinstance(it, str) for it in option.choices):
            return None
        test: Tree = call("==", 0.0, 1.0)
        for position, choice in enumerate(option.choices):
            if ORDERS[operation](choice, value):
                test = call("or", test, call("==", name, float(position)))
        return test

    def resolved(self, tree: Tree, known: list[str]) -> Tree:
        for name in names(tree):
            if name not in known:
                raise unknown("name", name, known)

        def resolve(part: Tree) -> Tree | None:
            if isinstance(part, Text):
                raise InputError(f"the text {part.value[:40]!r} can only be compared to an option.")
            if (option := self._option(part)) and tuple(option.choices) != (False, True):
                raise InputError(f"the option {part} can only be compared to one of its choices.")
            if isinstance(part, Call) and part.operation == "given":
                return self.given(str(part.arguments[0]))
            if isinstance(part, Call) and part.operation in COMPARISONS:
                return self._choice_test(part.operation, *part.arguments)
            return None

        return rewritten(tree, resolve)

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
        elif declared and isinstance(declared.default, str):
            default = self.resolved(parse(declared.default), self.variables)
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
                reason += f", and is needed where {condition}" if condition != "1" else ""
                yield Check(call("and", absent, needed), Cause(status.INVALID_INPUT, reason, name))
        yield from self.rules(self.model.requires, status.INVALID_INPUT, self.variables)

    def rules(self, rules: Mapping[str, str], code: int, known: list[str]) -> Iterator[Check]:
        for rule, reason in rules.items():
            short = f" ({rule} fails)" if len(rule) <= 32 else ""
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
        yield Check(call(">", RAISED, 0.0), Cause(status.NO_SOLUTION, FAULT))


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


def _unsolved(model: Model) -> Iterator[Check]:
    cause = Cause(status.NO_SOLUTION, model.no_solution or "the model gave no finite result")
    for name, output in model.outputs.items():
        if not output.auxiliary:
            yield Check(_not_finite(name), cause)
        if output.resistance:
            yield Check(call("<", name, 0.0), cause)


def _at_least_action(
    model: Model, solve: Solve, derived: Mapping[str, Tree]
) -> tuple[Tree, Tree] | None:
    floors = []

    def lowered(part: Tree) -> Tree | None:
        if isinstance(part, str) and part in derived:
            return rewritten(derived[part], lowered)
        if isinstance(part, str) and part in model.outputs and model.outputs[part].least:
            floors.append(str(model.outputs[part].least))
            return floors[-1]
        return None

    value = rewritten(solve.output, lowered)
    return (floors[0], value) if floors else None


def require_inputs(model: Model, provided: list[str]) -> None:
    missing = [
        f"{name} ({declared.description or 'no description'}, {declared.unit})"
        for name, declared in model.inputs.items()
        if isinstance(declared, Input) and declared.required and name not in provided
    ]
    if missing:
        raise MissingInput(f"missing input: {model.name} needs {listed(missing)}.")


def lower(recipe: Recipe) -> Steps:
    lowering = _Lowering(recipe)
    model, variables = lowering.model, lowering.variables
    with_outputs = [*variables, *model.outputs]
    derived = {}
    for name, tree in recipe.derived.items():
        with concerning(name):
            derived[name] = lowering.resolved(tree, [*with_outputs, *recipe.derived])
    goal: tuple[Tree, ...] = ()
    if solve := recipe.solve:
        with concerning(solve.name):
            parts = (solve.target, solve.low, solve.high)
            goal = tuple(lowering.resolved(part, variables) for part in parts)
    return Steps(
        inputs=_in_order({name: lowering.value(name) for name in variables}),
        invalid=list(lowering.invalid()),
        derived=_in_order(derived),
        unsolved=[*_faults(recipe), *_unsolved(model)],
        outside=[*_ranges(model), *lowering.rules(model.valid, status.OUTSIDE_RANGE, with_outputs)],
        goal=goal,
        broken=[
            (lowering.broken(rule, with_outputs), recipe.limits.index(limit) + 1)
            for rule, limit in model.limits.items()
            if limit in recipe.limits
        ],
        least=_at_least_action(model, solve, derived) if solve else None,
    )
