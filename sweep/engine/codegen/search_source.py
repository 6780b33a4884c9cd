"""Writes the source of the search for the best design. No result leaves it but the winners.

Where the one objective needs no output, a stretch that cannot beat the best so far is skipped.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.point import PointBuilder, PointValues
from sweep.engine.codegen.program import (
    Operand,
    Program,
    function_source,
    indented,
    listed,
    symbol_of,
)
from sweep.engine.codegen.solving import whole_point
from sweep.engine.codegen.steps import raw
from sweep.engine.codegen.tile_source import over_points, parameters
from sweep.engine.recipe import Goal, Recipe
from sweep.expressions.tree import certainly, inlined
from sweep.results import flags, status
from sweep.results.status import Cause

STRETCH = 128
PERMITTED = "permitted by the code"
A_CASE_IS_OUTSIDE = Cause(status.OUTSIDE_RANGE, "one of the cases is outside the model's range")
ANY_DEMAND = Cause(status.NOT_COMPUTED, status.IN_ALL)
FIRST, SECOND = "objective 1", "objective 2"


def _with_goal_as_outputs(recipe: Recipe, goal: Goal) -> Recipe:
    """So that they come back from a solve too, and are NaN where a point fails."""
    trees = dict(zip((FIRST, SECOND), (*goal.objectives, 0.0), strict=False))
    for text, requirement in goal.require.items():
        trees[f"requirement {text}"] = certainly(requirement, True)
    envelope = recipe.envelope and replace(
        recipe.envelope,
        in_every_case=tuple(trees)[2:],
        until_unfit=goal.permitted and not recipe.solve,
    )
    derived = {**recipe.derived, **trees}
    return replace(recipe, derived=derived, outputs=tuple(trees), envelope=envelope)


def _demands(builder: PointBuilder, goal: Goal, point: PointValues) -> dict[str, Operand]:
    """Where each demand on a design fails. A point with no result fails the first alone."""
    apply, is_sound = builder.program.apply, builder.is_sound(point.cause)
    unmet = {text: apply("==", point.results[f"requirement {text}"], 0.0) for text in goal.require}
    if not goal.outside_range:
        unmet["within the model's range"] = apply(">", point.cause, 0.0)
    size = apply("+", apply("abs", point.results[FIRST]), apply("abs", point.results[SECOND]))
    if goal.worst_case:  # a case with no strength has an infinite utilisation, and is the worst
        size = apply("max", point.results[FIRST], point.results[SECOND])
    unmet["a finite objective"] = apply("not", apply("<", size, math.inf))
    if goal.permitted and builder.steps.broken:
        unmet[PERMITTED] = apply(">", point.flags[flags.CODE_LIMIT], 0.0)
    of_sound_points = {demand: apply("and", is_sound, fails) for demand, fails in unmet.items()}
    return {"a result from the model": apply("not", is_sound), **of_sound_points}


def _counted(builder: PointBuilder, goal: Goal, point: PointValues) -> dict[Cause, Operand]:
    """What the designs are counted by: each demand, each limit, the model's range, any demand.

    The keys are the same however the loop is specialised."""
    program, demands = builder.program, _demands(builder, goal, point)
    counted = {Cause(status.NO_SOLUTION, demand): fails for demand, fails in demands.items()}
    if PERMITTED in demands or goal.worst_case:
        for _, number in builder.steps.broken:
            limit = Cause(status.OK, str(builder.recipe.limits[number - 1]))
            is_first = program.apply("==", point.flags[flags.CODE_LIMIT], float(number))
            counted[limit] = program.apply("and", number in point.breakable, is_first)
    is_outside = program.all_of(builder.is_sound(point.cause), program.apply(">", point.cause, 0.0))
    return counted | {A_CASE_IS_OUTSIDE: is_outside, ANY_DEMAND: program.any_of(*demands.values())}


def _define_tile(
    builder: PointBuilder, point: PointValues, tests: list[Operand], varying: Sequence[str]
) -> None:
    """It returns how many designs may be as good as the best so far."""
    program, recipe = builder.program, builder.recipe
    first = program.apply("where", tests[-1], math.nan, point.results[FIRST])
    second = point.results[SECOND]
    at_each_point = [f"n{k} += {symbol_of(test)}" for k, test in enumerate(tests)]
    at_each_point += [
        f"ones[i], twos[i] = {symbol_of(first)}, {symbol_of(second)}",
        f"found += {symbol_of(first)} <= best",
    ]
    body = [
        "".join(f"n{k} = " for k in range(len(tests))) + "found = 0",
        *over_points(program, recipe, varying, [first, second, *tests], at_each_point),
        *(f"failures[{k}] += n{k}" for k in range(len(tests))),
        "return found",
    ]
    arguments = listed(parameters(recipe, varying))
    program.define(f"tile(count, best, ones, twos, failures, {arguments})", body, "@vectorised")


def _define_hopeful(builder: PointBuilder, point: PointValues, varying: Sequence[str]) -> bool:
    """False where the objective cannot be known without the model."""
    program, recipe, steps = builder.program, builder.recipe, builder.steps
    objective, *others = steps.objectives
    if others or not steps.dependencies(objective) <= set(map(raw, recipe.supplied)):
        return False
    value = program.number(program.of(inlined(objective, steps.derived), point.scope))
    counting = over_points(
        program, recipe, varying, [value], [f"found += {symbol_of(value)} <= best"]
    )
    header = f"hopeful(count, best, {listed(parameters(recipe, varying))})"
    program.define(header, ["found = 0", *counting, "return found"], "@vectorised")
    return True


def _loop(recipe: Recipe, goal: Goal, varying: Sequence[str], counts: int, can_skip: bool) -> str:
    passed = listed(
        f"floats(at[{i}] + 8 * start)" if name in varying else f"floats(at[{i}])[0]"
        for i, name in enumerate(recipe.supplied)
    )
    stretch = [
        f"count = min({STRETCH}, length - start)",
        "best = front[1] if front[0] else inf" if len(goal.objectives) == 1 else "best = inf",
    ]
    if can_skip:
        stretch += [f"if best < inf and not hopeful(count, best, {passed}):", "    continue"]
    stretch += [
        f"if tile(count, best, ones, twos, failures, {passed}):",
        "    if not offer(count, ones, twos, passed + place + start, front, room):",
        "        overflow[0] = 1",
        "        return",
    ]
    body = [
        "searched, passed, room = sizes[0], sizes[1], sizes[2]",
        "for row in range(len(rows)):",
        "    length = locate(rows, row, arrays, patterns, buffers, at)",
        "    owner, place = divmod(rows[row, -2], searched)",
        "    front = floats(at[-2] + 8 * owner * (1 + 3 * room))",
        f"    failures = floats(at[-1] + 8 * owner * {counts})",
        "    ones, twos = floats(at[-4]), floats(at[-3])",
        f"    for start in range(0, length, {STRETCH}):",
        *indented(stretch, 2),
    ]
    return function_source("loop(rows, arrays, patterns, buffers, at, sizes, overflow)", body)


def search_source(recipe: Recipe, varying: tuple[str, ...]) -> tuple[str, list[Cause]]:
    """The source, and what each of its counts of designs is a count of."""
    goal = recipe.goal
    assert goal
    recipe = _with_goal_as_outputs(recipe, goal)
    builder = PointBuilder(Program(), recipe, lower(recipe))
    point = whole_point(builder, varying)
    counted = _counted(builder, goal, point)
    _define_tile(builder, point, list(counted.values()), varying)
    can_skip = _define_hopeful(builder, point, varying)
    loop = _loop(recipe, goal, varying, len(counted), can_skip)
    return "".join([*builder.program.functions, loop]), list(counted)
