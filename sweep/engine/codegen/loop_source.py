"""Writes a recipe's source: `tile`, which computes consecutive points, and `loop`, its caller."""

from dataclasses import dataclass

from sweep.engine.codegen.point_source import PointWriter, function, listed
from sweep.engine.codegen.search_source import search_source
from sweep.engine.codegen.solve_source import point_source
from sweep.engine.recipe import Recipe
from sweep.results.status import Cause


@dataclass(frozen=True)
class Generated:
    source: str
    causes: list[Cause]  # by code; a higher code overrides a lower. In a search, what may fail
    limits: tuple[int, int]  # the first code of a failed point, and of an invalid one


def _tile(writer: PointWriter) -> str:
    recipe, supplied = writer.recipe, writer.supplied
    (search, point), reads = point_source(writer), writer.reads()
    results = [*writer.results, *recipe.flags]  # a flag's variable is named for its role
    writes = [*(f"out_{it}[i] = {it}" for it in results), "causes[i] = cause"]
    arguments = listed(
        [*(f"in_{it}" for it in supplied), *(f"out_{it}" for it in results), "causes"]
    )

    def every_point(name: str, lines: list[str]) -> str:
        return function(
            "@vectorised",
            f"{name}(count, {arguments})",
            ["for i in range(count):", *(f"    {it}" for it in lines)],
        )

    if not recipe.in_two_passes:
        return search + every_point("tile", [*reads, *point, *writes, "interleave()"])
    quickly = writer.point(quickly=True)
    unsettled = f"if not {writer.first_failure} <= causes[i] < {writer.first_invalid}:"
    return (
        every_point("settle", [*reads, *quickly, *writes, "interleave()"])
        + every_point("search", [unsettled, "    continue", *reads, *point, *writes])
        + function(
            "@internal",
            f"tile(count, {arguments})",
            [f"{it}(count, {arguments})" for it in ("settle", "search")],
        )
    )


def _loop(recipe: Recipe, varying: tuple[str, ...]) -> str:
    kinds = ["floats"] * len(recipe.supplied) + ["stored"] * len(recipe.outputs)
    arrays = [f"{kind}(at[{i}])" for i, kind in enumerate(kinds + ["octets"] * len(recipe.flags))]
    for i, name in enumerate(recipe.supplied):
        arrays[i] += "[0]" * (name not in varying)
    body = [
        "for row in range(len(rows)):",
        "    count = locate(rows, row, arrays, patterns, buffers, at)",
        f"    tile(count, {listed(arrays)}codes(at[-2]))",
        "    classify(count, at, limits, counts)",
    ]
    return function("", "loop(rows, arrays, patterns, buffers, at, limits, counts)", body)


def generate(recipe: Recipe, varying: tuple[str, ...]) -> Generated:
    """`varying` names the supplied values that change along a tile; the rest are scalars there."""
    if recipe.goal:
        return Generated(*search_source(recipe, varying), (0, 0))
    writer = PointWriter(recipe, varying)
    limits = (writer.first_failure, writer.first_invalid)
    return Generated(_tile(writer) + _loop(recipe, varying), writer.causes, limits)
