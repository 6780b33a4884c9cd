"""Writes the source of the search for the best design. No result leaves it but the winners.

Where the one objective needs no output, a stretch that cannot beat the best so far is skipped.
"""

from dataclasses import replace

from sweep.engine.codegen.point_source import PointWriter, function, listed
from sweep.engine.codegen.solve_source import point_source
from sweep.engine.codegen.steps import raw
from sweep.engine.recipe import Goal, Recipe
from sweep.expressions.source import number_source
from sweep.expressions.tree import certainly
from sweep.results import flags, status
from sweep.results.status import Cause

STRETCH = 128
PERMITTED = "permitted by the code"
A_CASE_IS_OUTSIDE = Cause(status.OUTSIDE_RANGE, "one of the cases is outside the model's range")


def _demands(writer: PointWriter, goal: Goal, required: list[str]) -> dict[str, str]:
    """Where each fails. A point with no result fails the first alone."""
    found = {"a result from the model": "not sound"}
    found |= {
        text: f"sound & ({it} == 0.0)" for text, it in zip(goal.require, required, strict=True)
    }
    if not goal.outside_range:
        found["within the model's range"] = "sound & (cause > 0.0)"
    found["a finite objective"] = "sound & (not f_abs(one) + f_abs(two) < inf)"
    if goal.permitted and writer.broken:
        found[PERMITTED] = f"(code_limit > 0.0) & (code_limit < {flags.UNKNOWN}.0)"
    return found


def _hopeful(writer: PointWriter, arguments: str) -> str:
    """Empty where the objective cannot be known without the model."""
    steps, known = writer.steps, set(map(raw, writer.recipe.supplied))
    if len(steps.objectives) > 1 or not steps.dependencies(steps.objectives[0]) <= known:
        return ""
    trees = {**steps.first_inputs, **steps.derived}
    lines = [
        *writer.reads(),
        *writer.assignments({k: it for k, it in trees.items() if steps.dependencies(k) <= known}),
        f"found += {number_source(steps.objectives[0], writer.symbols)} <= best",
    ]
    body = ["found = 0", "for i in range(count):", *(f"    {it}" for it in lines), "return found"]
    return function("@vectorised", f"hopeful(count, best, {arguments})", body)


def _with_goal_as_outputs(recipe: Recipe, goal: Goal) -> Recipe:
    """So that they come back from `solved` too, and are NaN where a point fails."""
    one, two = (*goal.objectives, 0.0)[:2]
    trees = {"objective 1": one, "objective 2": two}
    trees |= {f"requirement {i}": certainly(it, True) for i, it in enumerate(goal.require.values())}
    return replace(recipe, derived={**recipe.derived, **trees}, outputs=tuple(trees))


def search_source(recipe: Recipe, varying: tuple[str, ...]) -> tuple[str, list[Cause]]:
    """With what each count of failures is of: each demand, each limit, the model's range, and any
    demand."""
    assert recipe.goal
    writer = PointWriter(_with_goal_as_outputs(recipe, recipe.goal), varying)
    (solving, point), (one, two, *required) = point_source(writer), writer.results
    demands = _demands(writer, recipe.goal, required)
    names_limits = PERMITTED in demands or recipe.goal.worst_case
    numbers = dict.fromkeys(number for _, number in writer.broken if names_limits)
    fails_any = " | ".join(f"fails{k}" for k in range(len(demands)))
    tests = [*demands.values(), *(f"code_limit == {it}.0" for it in numbers)]
    tests += ["sound & (cause > 0.0)", fails_any]
    lines = [
        *writer.reads(),
        *point,
        f"one, two, sound = {one}, {two}, cause < {writer.first_failure}.0",
        *(f"fails{k} = {test}" for k, test in enumerate(tests)),
        *(f"n{k} += fails{k}" for k in range(len(tests))),
        f"one = pick({fails_any}, nan, one)",
        "ones[i], twos[i] = one, two",
        "found += one <= best",
        "interleave()",
    ]
    tile = [
        "".join(f"n{k} = " for k in range(len(tests))) + "found = 0",
        "for i in range(count):",
        *(f"    {line}" for line in lines),
        *(f"failures[{k}] += n{k}" for k in range(len(tests))),
        "return found",
    ]
    arguments = listed(f"in_{it}" for it in writer.supplied)
    passed = listed(
        f"floats(at[{i}] + 8 * start)" if name in varying else f"floats(at[{i}])[0]"
        for i, name in enumerate(recipe.supplied)
    )
    hopeful = _hopeful(writer, arguments)
    skip = [
        f"        if best < inf and not hopeful(count, best, {passed}):",
        "            continue",
    ]
    loop = [
        "searched, passed, room = sizes[0], sizes[1], sizes[2]",
        "for row in range(len(rows)):",
        "    length = locate(rows, row, arrays, patterns, buffers, at)",
        "    owner, place = divmod(rows[row, -2], searched)",
        "    front = floats(at[-2] + 8 * owner * (1 + 3 * room))",
        f"    failures = floats(at[-1] + 8 * owner * {len(tests)})",
        "    ones, twos = floats(at[-4]), floats(at[-3])",
        f"    for start in range(0, length, {STRETCH}):",
        f"        count = min({STRETCH}, length - start)",
        f"        best = front[1] if front[0] and {len(recipe.goal.objectives) == 1} else inf",
        *skip * bool(hopeful),
        f"        if tile(count, best, ones, twos, failures, {passed}):",
        "            if not offer(count, ones, twos, passed + place + start, front, room):",
        "                overflow[0] = 1",
        "                return",
    ]
    source = (
        solving
        + hopeful
        + function("@vectorised", f"tile(count, best, ones, twos, failures, {arguments})", tile)
        + function("", "loop(rows, arrays, patterns, buffers, at, sizes, overflow)", loop)
    )
    causes = [Cause(status.NO_SOLUTION, it) for it in demands]
    causes += [Cause(status.OK, str(recipe.limits[number - 1])) for number in numbers]
    return source, [*causes, A_CASE_IS_OUTSIDE, Cause(status.NOT_COMPUTED, status.IN_ALL)]
