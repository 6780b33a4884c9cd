"""Wraps a point in inverse design, as the trial that `engine/inverse_design` searches over."""

import math
from collections.abc import Mapping, Sequence
from functools import partial, reduce

from sweep.engine.codegen.enveloping import under_all_cases
from sweep.engine.codegen.point import TRIALS, PointBuilder, PointValues, unmet_target
from sweep.engine.codegen.program import Operand, Program, is_constant, listed, symbol_of
from sweep.engine.codegen.steps import raw
from sweep.engine.inverse_design import Manner
from sweep.engine.recipe import Solve
from sweep.expressions.tree import COMPARISONS, Call, Tree
from sweep.results import flags


def _apart(program: Program, fails: Operand, first: Operand, second: Operand) -> Operand:
    return program.value(
        "margin({0}, {1}, {2})", fails, program.number(first), program.number(second)
    )


def _extreme(program: Program, which: str, values: Sequence[Operand]) -> Operand:
    return reduce(lambda a, b: program.value(f"{which}({{0}}, {{1}})", a, b), values)


def _margin(program: Program, broken: Tree, scope: Mapping[str, Operand]) -> Operand:
    """From -1 to 1, and negative just where the condition holds."""
    holds = program.truth(program.of(broken, scope))
    if is_constant(holds) or not isinstance(broken, Call):
        return program.apply("where", holds, -1.0, 1.0)
    if broken.operation in ("and", "or"):
        parts = [part for part in broken.arguments if not is_constant(program.of(part, scope))]
        margins = [_margin(program, part, scope) for part in parts]
        return _extreme(program, "max" if broken.operation == "and" else "min", margins)
    if broken.operation in COMPARISONS:
        return _apart(program, holds, *(program.of(side, scope) for side in broken.arguments))
    return program.apply("where", holds, -1.0, 1.0)


def _margins(builder: PointBuilder, solve: Solve, point: PointValues) -> list[Operand]:
    """The last four fields of a `Trial`."""
    program, steps, scope = builder.program, builder.steps, point.scope

    def beyond(value: Operand, other: Operand) -> Operand:
        difference = program.apply("-", value, other)
        return program.apply("negative", difference) if solve.at_most else difference

    value, target = program.of(steps.reached, scope), program.of(steps.goal[0], scope)
    goal = beyond(value, target)
    surplus = _apart(program, program.apply("<", goal, 0.0), value, target)
    margins = [_margin(program, tree, scope) for tree, _ in steps.broken if solve.permitted]
    floor: Operand = 1.0
    if steps.least:
        action, at_least = (program.of(tree, scope) for tree in steps.least)
        has_floor = program.all_of(
            program.apply(">", action, 0.0), program.apply("<=", beyond(at_least, value), 0.0)
        )
        is_under = program.apply(">", beyond(at_least, target), 0.0)
        floor = program.apply("where", has_floor, _apart(program, is_under, at_least, target), 1.0)
    margin = _extreme(program, "min", [surplus, 1.0, *margins, floor])
    return [surplus, floor, margin, goal]


def _manner(builder: PointBuilder, solve: Solve) -> Manner:
    declared = builder.recipe.model.declared.inputs.get(solve.name)
    is_limited = solve.permitted and bool(builder.steps.broken)
    return Manner(
        greatest=solve.greatest,
        is_count=getattr(declared, "whole", False),
        is_limited=is_limited,
        has_margins=is_limited or bool(builder.steps.least),
        first_failure=builder.causes.first_failure,
        first_invalid=builder.causes.first_invalid,
        unmet=builder.causes.code(unmet_target(builder.recipe)),
    )


def solved_point(builder: PointBuilder, supplied: Mapping[str, Operand]) -> PointValues:
    """What does not depend on the solved input is worked out once, and passed to each trial."""
    program, solve = builder.program, builder.recipe.solve
    assert solve
    at_trial = {**supplied, raw(solve.name): program.parameter("x", TRIALS)}
    trial, margins = under_all_cases(builder, at_trial, partial(_margins, builder, solve))
    standing = [trial.cause, trial.flags[flags.CODE_LIMIT], *margins]
    results = list(trial.results.values())
    passed = program.invariants([*standing, *results], TRIALS)
    returned = f"Trial({listed(map(symbol_of, standing))}), ({listed(map(symbol_of, results))}0.0,)"
    body = [f"{value.symbol} = known[{i}]" for i, value in enumerate(passed)]
    body += [*program.lines([*standing, *results], passed), f"return {returned}"]
    program.define("trial(x, known)", body)
    program.functions.append(f"solved = solver(trial, {_manner(builder, solve)!r})\n\n")

    unknown = dict.fromkeys(map(raw, [solve.name, *builder.recipe.of_cases]), math.nan)
    scope = builder.inputs({**supplied, **unknown})
    target, low, high = (program.number(program.of(tree, scope)) for tree in builder.steps.goal)
    known = listed(f"{{{i}}}" for i in range(3, 3 + len(passed)))
    call = "{self}_cause, {self}_limit, {self}_governed, {self}_results = solved({0}, {1}, {2}, "
    found = program.value(f"{call}({known}0.0,))", low, high, target, *passed)
    cause = program.value("{0}_cause", found)
    results_found: dict[str, Operand] = {}
    for i, name in enumerate(trial.results):
        # Where nothing suffices, the governing case still tells why.
        is_kept = name in builder.read_from_cases or builder.is_sound(cause)
        value = program.value(f"{{0}}_results[{i}]", found)
        results_found[name] = program.apply("where", is_kept, value, math.nan)
    return PointValues(
        cause=cause,
        flags={
            flags.CODE_LIMIT: program.value("{0}_limit", found),
            flags.GOVERNED_BY: program.value("{0}_governed", found),
        },
        results=results_found,
        scope=scope,
        breakable=trial.breakable,
    )


def whole_point(builder: PointBuilder, varying: Sequence[str]) -> PointValues:
    """With or without an input to solve for, and load cases."""
    supplied = builder.supplied(varying)
    if builder.recipe.solve:
        return solved_point(builder, supplied)
    return under_all_cases(builder, supplied)[0]
