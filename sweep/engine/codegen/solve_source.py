"""Writes the source of inverse design: `solved`, which searches over `trial`.

The first search meets the target. Where limits count, a second goes on from there, and follows the
least of the target's surplus and each limit's margin. That is continuous, so it finds a narrow band
of permitted designs, which a test of yes or no would step over.
"""

from collections.abc import Mapping

from sweep.engine.codegen.point_source import PointWriter, function, listed
from sweep.engine.recipe import Solve
from sweep.expressions.source import condition_source, number_source
from sweep.expressions.tree import COMPARISONS, Call, Tree
from sweep.results import flags

# The end of what `trial` returns.
LIMIT, SURPLUS, FLOOR, MARGIN, GOAL = range(-5, 0)


def _margin(broken: Tree, symbols: Mapping[str, str]) -> str:
    """From -1 to 1, and negative just where the condition holds."""
    holds = condition_source(broken, symbols)
    if isinstance(broken, Call) and broken.operation in ("and", "or"):
        parts = (_margin(part, symbols) for part in broken.arguments)
        return f"{'max' if broken.operation == 'and' else 'min'}({listed(parts)})"
    if isinstance(broken, Call) and broken.operation in COMPARISONS:
        return f"margin({holds}, {listed(number_source(it, symbols) for it in broken.arguments)})"
    return f"pick({holds}, -1.0, 1.0)"


def _trial(writer: PointWriter, solve: Solve, target: str) -> list[str]:
    symbols, sign = writer.symbols, "-" * solve.at_most
    lines = [
        *writer.point(),
        f"value, target, floor = {number_source(writer.steps.reached, symbols)}, {target}, 1.0",
        f"goal = {sign}(value - target)",
        "surplus = margin(goal < 0, value, target)",
    ]
    margins = [_margin(tree, symbols) for tree, _ in writer.broken if solve.permitted]
    if writer.steps.least:
        action, value = (number_source(tree, symbols) for tree in writer.steps.least)
        lines += [
            f"if {action} > 0 and {sign}({value} - value) <= 0:",
            f"    floor = margin({sign}({value} - target) > 0, {value}, target)",
        ]
        margins.append("floor")
    ends = f"code_limit, surplus, floor, min(surplus, 1.0, {listed(margins)}), goal"
    return [*lines, f"return cause, {listed(writer.results)}{ends}"]


def _governing(writer: PointWriter, solve: Solve, supplied: str) -> list[str]:
    """What stops the search from going a little further."""
    start, bound = ("high", flags.HIGH_BOUND) if solve.greatest else ("low", flags.LOW_BOUND)
    step = f"{'+' if solve.greatest else '-'} 1e-8 * max(abs(x), 1e-4 * (high - low))"
    return [
        f"governed = {flags.TARGET}.0",
        f"if x == {start}:",
        f"    governed = {bound}.0",
        f"elif abs(found[{SURPLUS}]) > 1e-7:",
        f"    next_to = trial(x {step}, {supplied})",
        f"    if next_to[0] >= {writer.first_failure}.0:",
        f"        governed = {flags.END_OF_MODEL}.0",
        f"    elif next_to[{FLOOR}] < 0:",
        f"        governed = {flags.LEAST_ACTION}.0",
        f"    elif {solve.permitted} and next_to[{SURPLUS}] >= 0 "
        f"and next_to[{LIMIT}] < {flags.UNKNOWN}:",
        f"        governed = next_to[{LIMIT}]",
    ]


def _inverse_source(writer: PointWriter, solve: Solve) -> str:
    supplied, steps = listed(writer.supplied), writer.steps
    target, low, high = (number_source(tree, writer.symbols) for tree in steps.goal)
    # The greatest x is the least -x.
    sign, start, end = ("-", "-high", "-low") if solve.greatest else ("", "low", "high")
    is_count = getattr(writer.recipe.model.declared.inputs.get(solve.name), "whole", False)
    finder = "first_whole_finder" if is_count else "first_crossing_finder"
    limited = solve.permitted and bool(steps.broken)
    excess = [
        f"found = trial({sign}x, {listed(f'args[{i}]' for i in range(len(writer.supplied)))})",
        f"defined = found[0] < {writer.first_failure}.0 and not f_isnan(found[{GOAL}])",
        f"return (found[{MARGIN}] if args[-1] else found[{GOAL}]) if defined else -inf",
    ]
    second_search = [
        "if not f_isnan(x):",
        f"    x = {sign}first_crossing({sign}x, {end}, ({supplied}1.0,), 1.0)",
        # A spacing that a limit sets at 250 is 250, so that rounding it down loses no step.
        "    tidy = shortened(x)",
        f"    if low <= tidy <= high and excess({sign}tidy, ({supplied}1.0,)) >= 0:",
        "        x = tidy",
    ]
    solved = [
        "x = nan",
        *writer.assignments(steps.first_inputs),
        f"low, high, size = {low}, {high}, abs({target})",
        "size = size if size < inf else 0.0",
        "if low <= high:",
        f"    x = {sign}first_crossing({start}, {end}, ({supplied}0.0,), size)",
        *(second_search if limited or steps.least else []),
        "if not f_isnan(x):",
        f"    found = trial(x, {supplied})",
        f"    if not ({limited} and found[{LIMIT}]):",
        *(f"        {line}" for line in _governing(writer, solve, supplied)),
        f"        return found[:{SURPLUS}] + (governed,)",
        f"cause = min(trial(low, {supplied})[0], trial(high, {supplied})[0])",
        f"if cause < {writer.first_invalid}.0:",
        f"    cause = {writer.causes.index(writer.unmet)}.0",
        f"return cause, {'nan, ' * len(writer.results)}{flags.UNKNOWN}.0, {flags.UNKNOWN}.0",
    ]
    return (
        function("@internal", f"trial(x, {supplied})", _trial(writer, solve, target))
        + function("@internal", "excess(x, args)", excess)
        + f"first_crossing = {finder}(excess)\n\n"
        + function("@internal", f"solved({supplied})", solved)
    )


def point_source(writer: PointWriter) -> tuple[str, list[str]]:
    """The functions that a point needs, and its lines, with or without an input to solve for."""
    if not writer.recipe.solve:
        return "", writer.point()
    found = f"cause, {listed(writer.results)}code_limit, governed_by"
    line = f"{found} = solved({listed(writer.supplied)})"
    return _inverse_source(writer, writer.recipe.solve), [line]
