"""Builds the program that takes one point from its supplied values to its cause and results."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

from kernels.declaration import Model, Option
from sweep.engine.codegen.program import Operand, Program, depends, listed
from sweep.engine.codegen.steps import (
    Check,
    Stage,
    Steps,
    allowance,
    beyond_rounding,
    in_section,
    raw,
)
from sweep.engine.recipe import Recipe
from sweep.results import flags, status
from sweep.results.status import Cause

# The loops within which a value may change, from the outermost.
RUNS, POINTS, TRIALS, CASES = LOOPS = ("runs", "points", "trials", "cases")


@dataclass(frozen=True)
class Causes:
    """Every cause that a point can have, by its code. A higher code overrides a lower."""

    by_code: list[Cause]

    @classmethod
    def of(cls, recipe: Recipe, steps: Steps) -> "Causes":
        by_priority = [check.cause for check in (*steps.invalid, *steps.unsolved)]
        # A code's range tells its status, and a kernel may find its input invalid too.
        by_priority.sort(key=lambda cause: cause.status != status.INVALID_INPUT)
        if recipe.solve:
            by_priority.append(unmet_target(recipe))
        by_priority += [*(check.cause for check in steps.outside), Cause(status.OK)]
        return cls(list(dict.fromkeys(by_priority))[::-1])

    def code(self, cause: Cause) -> float:
        return float(self.by_code.index(cause))

    @property
    def first_failure(self) -> int:
        """The first code of a point with no result."""
        return sum(cause.status <= status.OUTSIDE_RANGE for cause in self.by_code)

    @property
    def first_invalid(self) -> int:
        return sum(cause.status != status.INVALID_INPUT for cause in self.by_code)


def unmet_target(recipe: Recipe) -> Cause:
    solve = recipe.solve
    assert solve
    which = f"permitted {solve.name}" if solve.permitted else solve.name
    reason = f"no {which} within its bounds meets the target for {solve.output}"
    return Cause(status.NO_SOLUTION, reason)


@dataclass(frozen=True)
class PointValues:
    cause: Operand
    flags: dict[str, Operand]  # by role
    results: dict[str, Operand]  # as they are stored: in their units, and NaN where it fails
    scope: Mapping[str, Operand]  # every name, as expressions see it
    breakable: list[int]  # the numbers of the limits that it may break, in order of priority


def _depth(operand: Operand) -> int:
    return max((LOOPS.index(loop) + 1 for loop in depends(operand)), default=0)


class PointBuilder:
    def __init__(self, program: Program, recipe: Recipe, steps: Steps) -> None:
        self.program, self.recipe, self.steps = program, recipe, steps
        self.causes = Causes.of(recipe, steps)
        self.never_failing = {id(steps.checks[number]) for number in recipe.cannot_fail}
        self.read_from_cases = recipe.envelope.reported if recipe.envelope else {}

    def supplied(self, varying: Sequence[str]) -> dict[str, Operand]:
        """The parameters s0, s1 and so on, by the names that steps know them by."""
        loops = dict.fromkeys(varying, (RUNS, POINTS)) | dict.fromkeys(self.recipe.by_run, (RUNS,))
        found: dict[str, Operand] = {}
        for i, name in enumerate(self.recipe.supplied):
            found[raw(name)] = parameter = self.program.parameter(f"s{i}", *loops.get(name, ()))
            if name in self.recipe.positive:
                self.program.positive.add(parameter)
        return found

    def _worst(self, cause: Operand, fails: Operand, code: Operand) -> Operand:
        if fails is False or code == 0.0:
            return cause
        if fails is True and cause == 0.0:
            return code
        if fails is True and isinstance(cause, float) and isinstance(code, float):
            return max(cause, code)
        return self.program.value("worst({0}, {1}, {2})", cause, fails, code)

    def _may_fail(self, checks: Sequence[Check]) -> list[Check]:
        return [check for check in checks if id(check) not in self.never_failing]

    def _cause_among(self, checks: Sequence[Check], scope: Mapping[str, Operand]) -> Operand:
        """The checks that change least often come first, so that their worst is hoisted too. The
        others then cost one choice for each code, from the lowest."""
        program, failing = self.program, defaultdict[tuple[int, float], list[Operand]](list)
        for check in self._may_fail(checks):
            fails = program.truth(program.of(check.fails, scope))
            failing[_depth(fails), self.causes.code(check.cause)].append(fails)
        cause: Operand = 0.0
        for _, places in groupby(sorted(failing), itemgetter(0)):
            hoisted = cause
            for depth, code in places:
                fails = program.any_of(*failing[depth, code])
                cause = program.apply("where", fails, self._worst(hoisted, True, code), cause)
        return cause

    def _call_kernel(
        self, stage: Stage, scope: dict[str, Operand], ready: Operand, quickly: bool
    ) -> None:
        """Adds what it returns to the scope. That is NaN where the point is not ready for it."""
        model: Model = self.recipe.called[stage.kernel].declared
        operands: list[Operand] = [ready]

        def slot(operand: Operand) -> str:
            operands.append(self.program.number(operand))
            return f"{{{len(operands) - 1}}}"

        def argument(name: str | tuple[str, ...]) -> str:
            if isinstance(name, tuple):
                return f"({listed(map(argument, name))})"
            if name == model.section:
                return "{self}_table"
            value = slot(scope[stage.arguments[name]])
            return f"int({value})" if isinstance(model.inputs[name], Option) else value

        guarded = []
        if model.section:
            entries = self.recipe.section_formulas if stage.has_section else {}
            address = slot(scope[stage.arguments[model.section]])
            guarded.append(
                f"{{self}}_table = table_at({address}, table_space()[0], {bool(entries)})"
            )
            guarded += [f"{{self}}_table[{i}] = {slot(scope[in_section(i)])}" for i in entries]
        arguments = list(map(argument, model.parameters))
        if model.can_be_quick:
            arguments.append(f"bool({int(quickly)})")
        places = range(len(stage.returned))
        guarded.append(f"{{self}} = kernel{stage.kernel}({listed(arguments)})")
        guarded += [f"{{self}}_{i} = float({{self}}[{i}])" for i in places]
        lines = ["".join(f"{{self}}_{i} = " for i in places) + "nan", "if {0}:"]
        call = self.program.value("\n    ".join(["\n".join(lines), *guarded]), *operands)
        for i, name in enumerate(stage.returned):
            scope[name] = self.program.value(f"{{0}}_{i}", call)

    def _run_stage(
        self, stage: Stage, scope: dict[str, Operand], invalid: Operand, quickly: bool
    ) -> Operand:
        """Returns the cause of invalid input, with that of the part's own inputs."""
        program = self.program
        for name in stage.own_inputs:
            scope[name] = program.of(self.steps.inputs[name], scope)
        # The cause is the part that failed, not the one that took its NaN.
        is_fed = program.apply("not", program.of(stage.after_failure, scope))
        invalid = self._worst(invalid, is_fed, self._cause_among(stage.own_checks, scope))
        if stage.returned:
            ready = program.all_of(program.apply("==", invalid, 0.0), is_fed)
            self._call_kernel(stage, scope, ready, quickly)
        for name, formula in stage.formulas.items():
            scope[name] = program.of(formula, scope)
        return invalid

    def _code_limit(self, scope: Mapping[str, Operand], is_sound: Operand) -> Operand:
        if not self.steps.broken:
            return float(flags.UNKNOWN)
        first: Operand = float(flags.PERMITTED)
        for tree, number in reversed(self.steps.broken):
            broken = beyond_rounding(tree, allowance(self.recipe.limits[number - 1]))
            first = self.program.apply(
                "where", self.program.of(broken, scope), float(number), first
            )
        return self.program.apply("where", is_sound, first, float(flags.UNKNOWN))

    def is_sound(self, cause: Operand) -> Operand:
        return self.program.apply("<", cause, float(self.causes.first_failure))

    def _result(self, name: str, scope: Mapping[str, Operand], is_sound: Operand) -> Operand:
        value = self.program.number(scope[name])
        if scale := self.recipe.scales.get(name):
            value = self.program.apply("*", value, scale)
        # An input that is stored keeps its value at a failed point: it shows what failed.
        if name in self.steps.inputs and not self.recipe.solve:
            return value
        return self.program.apply("where", is_sound, value, math.nan)

    def inputs(self, supplied: Mapping[str, Operand]) -> dict[str, Operand]:
        scope = dict(supplied)
        for name, formula in self.steps.first_inputs.items():
            scope[name] = self.program.of(formula, scope)
        return scope

    def point(self, supplied: Mapping[str, Operand], quickly: bool = False) -> PointValues:
        program, steps, scope = self.program, self.steps, self.inputs(supplied)
        invalid = self._cause_among(steps.first_checks, scope)
        for stage in steps.stages:
            invalid = self._run_stage(stage, scope, invalid, quickly)
        for name, formula in steps.derived.items():
            scope[name] = program.of(formula, scope)
        cause = self._cause_among([*steps.outside, *steps.unsolved], scope)
        cause = self._worst(cause, True, invalid)
        is_sound = self.is_sound(cause)
        computed = [name for name in self.recipe.outputs if name not in self.read_from_cases]
        results = {name: self._result(name, scope, is_sound) for name in computed}
        code_limit = self._code_limit(scope, is_sound)
        breakable = [
            number for tree, number in steps.broken if program.of(tree, scope) is not False
        ]
        return PointValues(cause, {flags.CODE_LIMIT: code_limit}, results, scope, breakable)
