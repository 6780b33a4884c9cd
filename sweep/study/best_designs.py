"""Computes a chunk of best designs: evaluates the winners of a search, and those alone."""

from collections import Counter
from dataclasses import replace

import numpy as np

from sweep.common.size_caps import DESIGNS_ON_A_FRONT
from sweep.engine.blocks import Block, Calculator
from sweep.engine.codegen.search_source import A_CASE_IS_OUTSIDE
from sweep.engine.search import Standing, Winners, winners
from sweep.errors import InputError
from sweep.results import flags, status
from sweep.study.definition import Search, Study
from sweep.study.result_warnings import warnings_among


def _winners(search: Search, calculator: Calculator, standing: Standing) -> Winners:
    found = winners(calculator, standing)
    if (longest := int((found.positions >= 0).sum(1).max())) > search.front:
        raise InputError(
            f"optimise: a front has {longest:,} designs, and there is room for {search.front:,}. "
            + (
                f"Give front = {min(2 * longest, DESIGNS_ON_A_FRONT)} in [optimise]."
                if longest <= DESIGNS_ON_A_FRONT
                else "No front can hold so many. Search fewer values, or add requirements."
            )
        )
    return found._replace(positions=found.positions[:, : search.front])


def _with_the_worst_flags(study: Study, block: Block, found: Winners, points: np.ndarray) -> Block:
    """The case of the greatest utilisation may pass while another breaks some other limit."""
    if name := study.flags.get(flags.CODE_LIMIT):
        is_permitted = block.values[name] == flags.PERMITTED
        block.values[name][is_permitted] = found.broken[points][is_permitted]
    doubtful = (block.values["status"] == status.OK) & found.outside[points]
    block.values["status"][doubtful] = status.OUTSIDE_RANGE
    counts = Counter(block.counts)
    counts[A_CASE_IS_OUTSIDE] += int(doubtful.sum())
    counts[status.Cause(status.OK, "")] -= int(doubtful.sum())
    return replace(block, counts=dict(+counts))


def best_designs(
    study: Study, calculator: Calculator, slices: tuple[slice, ...], standing: Standing
) -> Block:
    search = study.search
    assert search
    grid, points = search.grid, slices[: search.kept]
    variant = study.variants[study.variant_at(slices)]
    searched = _winners(search, calculator, standing)
    positions, failures, left_out = searched.positions, searched.failures, searched.left_out
    won, shape = positions >= 0, tuple(part.stop - part.start for part in slices)
    flat = np.nonzero(won)[0] * search.designs + positions[won]
    places = list(np.unravel_index(flat, (*shape[: search.kept], *grid.shape[search.kept :])))
    for i, part in enumerate(points):
        places[i] = places[i] + part.start
    along = dict(zip(grid.sizes, places, strict=True))
    values = {name: axis.at(along[grid.dimension_of(name)]) for name, axis in variant.axes.items()}
    evaluate = Calculator.for_blocks(variant.recipe, flat.shape, {}, flat.size, study.dtype)
    block = evaluate(variant.fixed | values, flat.shape)
    if search.goal.worst_case:
        block = _with_the_worst_flags(study, block, searched, np.nonzero(won)[0])
    found = block.values | {
        key: axis.at(along[dim]) for key, (dim, axis) in search.reported.items()
    }
    results = {}
    for name, dtype in study.dtypes.items():
        none = status.NO_SOLUTION if name == "status" else flags.UNKNOWN
        results[name] = np.full(shape, none if dtype == "uint8" else np.nan, dtype)
        results[name][won.reshape(shape)] = found[name]
    padding = {status.PADDING: won.size - flat.size - sum(failures.values())}
    counts = dict(Counter(block.counts) + Counter(failures) + Counter(padding))
    sound = block.values["status"] <= status.OUTSIDE_RANGE
    warnings = warnings_among(variant, variant.fixed | values, sound)
    more = {status.LEFT_OUT: left_out, status.WARNINGS: dict.fromkeys(warnings, 1)}
    return Block(results, counts, more_counts=more)
