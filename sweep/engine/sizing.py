"""Solves for one input of each member, under all the rows that are its load cases."""

from collections.abc import Mapping

import numpy as np

from kernels.declaration import Limit, Model
from sweep.engine.block import Block
from sweep.engine.blocks import Calculator, Source
from sweep.engine.recipe import CASE_COUNT, CASE_TABLE, FIRST_CASE, Envelope, Recipe, Solve
from sweep.expressions.tree import Tree
from sweep.models.labels import flag_names, limits_of
from sweep.models.packed_model import packed
from sweep.results import flags


def solved_for_members(
    model: Model,
    rows: Mapping[str, np.ndarray],
    counts: np.ndarray,
    solve: Solve,
    requirements: Mapping[Limit, Tree],
    threads: int = 1,
) -> Block:
    """`rows` holds the members' cases, member by member, and `counts` how many each has. An input
    may be `ABSENT` in a row. The block has the solved value and `governed_by`."""
    names = tuple(rows)
    table = np.ascontiguousarray(np.column_stack([rows[name] for name in names]), float)
    envelope = Envelope(names, {}, len(names), solve.output, table, -(-len(table) // len(counts)))
    recipe = Recipe(
        model=packed(model),
        supplied=(FIRST_CASE, CASE_COUNT, CASE_TABLE),
        outputs=(solve.name,),
        solve=solve,
        may_be_absent=tuple(name for name in names if name in model.inputs),
        flags=flag_names(model, requirements) | {flags.GOVERNED_BY: flags.GOVERNED_BY},
        limits=(*limits_of(model), *requirements),
        requirements=requirements,
        envelope=envelope,
    )
    spans = {FIRST_CASE: np.cumsum(counts) - counts, CASE_COUNT: counts}
    sources = {name: Source(counts.shape if name in spans else ()) for name in recipe.supplied}
    calculator = Calculator.for_blocks(recipe, counts.shape, sources, len(counts))
    return calculator(spans, counts.shape, threads=threads)
