"""Writes a recipe's source: `tile`, which computes consecutive points, and `loop`, its caller."""

from collections.abc import Sequence
from dataclasses import dataclass

from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.point import PointBuilder, PointValues
from sweep.engine.codegen.program import Program, function_source, listed, symbol_of
from sweep.engine.codegen.search_source import search_source
from sweep.engine.codegen.solving import whole_point
from sweep.engine.codegen.tile_source import over_points, parameters
from sweep.engine.recipe import Recipe
from sweep.results.status import Cause


@dataclass(frozen=True)
class Generated:
    source: str
    causes: list[Cause]  # by code; a higher code overrides a lower. In a search, what may fail
    limits: tuple[int, int]  # the first code of a failed point, and of an invalid one


def _define_pass(
    builder: PointBuilder,
    header: str,
    point: PointValues,
    varying: Sequence[str],
    only_if: str = "",
) -> None:
    recipe = builder.recipe
    stored = [*point.results.values(), *(point.flags[role] for role in recipe.flags)]
    writes = [f"out{i}[i] = {symbol_of(value)}" for i, value in enumerate(stored)]
    writes.append(f"causes[i] = {symbol_of(point.cause)}")
    body = over_points(builder.program, recipe, varying, [*stored, point.cause], writes, only_if)
    builder.program.define(header, body, "@vectorised")


def _define_tile(builder: PointBuilder, varying: Sequence[str]) -> None:
    recipe, causes = builder.recipe, builder.causes
    stored = (f"out{i}" for i in range(len(recipe.outputs) + len(recipe.flags)))
    arguments = listed(["count", "run", "reach", *parameters(recipe, varying), *stored, "causes"])
    if not recipe.in_two_passes:
        _define_pass(builder, f"tile({arguments})", whole_point(builder, varying), varying)
        return
    supplied = builder.supplied(varying)
    unsettled = f"{causes.first_failure} <= causes[i] < {causes.first_invalid}"
    _define_pass(builder, f"settle({arguments})", builder.point(supplied, quickly=True), varying)
    _define_pass(builder, f"search({arguments})", builder.point(supplied), varying, unsettled)
    builder.program.define(f"tile({arguments})", [f"settle({arguments})", f"search({arguments})"])


def _loop(recipe: Recipe, varying: Sequence[str]) -> str:
    """`sizes` holds the two `limits` of the causes, then the length of a run and its reach."""
    arrays = [
        f"floats(at[{i}])" if name in varying else f"floats(at[{i}])[0]"
        for i, name in enumerate(recipe.supplied)
    ]
    for kind in ["stored"] * len(recipe.outputs) + ["octets"] * len(recipe.flags):
        arrays.append(f"{kind}(at[{len(arrays)}])")
    body = [
        "for row in range(len(rows)):",
        "    count = locate(rows, row, arrays, patterns, buffers, at)",
        f"    tile(count, sizes[2], sizes[3], {listed(arrays)}codes(at[-2]))",
        "    classify(count, at, sizes, counts)",
    ]
    return function_source("loop(rows, arrays, patterns, buffers, at, sizes, counts)", body)


def generate(recipe: Recipe, varying: tuple[str, ...]) -> Generated:
    """`varying` names the supplied values that change along a tile; the rest are scalars there."""
    if recipe.goal:
        return Generated(*search_source(recipe, varying), (0, 0))
    builder = PointBuilder(Program(), recipe, lower(recipe))
    _define_tile(builder, varying)
    source = "".join([*builder.program.functions, _loop(recipe, varying)])
    causes = builder.causes
    return Generated(source, causes.by_code, (causes.first_failure, causes.first_invalid))
