"""Writes a pass over the points of a tile. Each value is worked out as seldom as it changes:
once for the tile, once for each run of points along its last axis, or at every point."""

from collections.abc import Sequence

from sweep.engine.codegen.point import POINTS, RUNS
from sweep.engine.codegen.program import Operand, Program, indented
from sweep.engine.recipe import Recipe


def parameters(recipe: Recipe, varying: Sequence[str]) -> list[str]:
    """A supplied value is a scalar, or else the address of its values along the tile."""
    return [f"in{i}" if name in varying else f"s{i}" for i, name in enumerate(recipe.supplied)]


def over_points(
    program: Program,
    recipe: Recipe,
    varying: Sequence[str],
    roots: Sequence[Operand],
    then: Sequence[str],
    only_if: str = "",
) -> list[str]:
    """`then` holds the lines that use the roots at the point i. A pass over only some of the points
    hoists nothing, as it may well have none."""

    def reads(names: Sequence[str], at: str) -> list[str]:
        return [f"s{i} = in{i}[{at}]" for i, name in enumerate(recipe.supplied) if name in names]

    if only_if:
        body = [f"if not {only_if}:", "    continue", *reads(varying, "i"), *program.lines(roots)]
        return ["for i in range(count):", *indented([*body, *then])]
    before, each_run, each_point = program.hoisted(roots, RUNS, POINTS)
    along_run = [name for name in varying if name not in recipe.by_run]
    innermost = indented([*reads(along_run, "i"), *each_point, *then, "interleave()"])
    if not recipe.by_run:
        return [*before, *each_run, "for i in range(count):", *innermost]
    # A run may reach into the next, which then writes its own results over those.
    run = [*reads(recipe.by_run, "start"), *each_run]
    run += ["for i in range(start, min(start + reach, count)):", *innermost]
    return [*before, "for start in range(0, count, run):", *indented(run)]
