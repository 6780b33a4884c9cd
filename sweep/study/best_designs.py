"""Computes a chunk of best designs: searches for the winners, then evaluates those alone."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from sweep.common.size_caps import DESIGNS_ON_A_FRONT
from sweep.engine.blocks import Block, Calculator, Source
from sweep.engine.codegen.search_source import A_CASE_IS_OUTSIDE
from sweep.engine.search import Winners, winners
from sweep.engine.tiles import LONGEST, first_inner_dimension
from sweep.errors import InputError
from sweep.grid.chunks import Chunking, Shape
from sweep.results import flags, status
from sweep.study.definition import Search, Study, Variant
from sweep.study.result_warnings import warnings_among

MOST_TILES, LONGEST_SLICE = 2**13, 2**20


def _blocks(search: Search, points: Shape) -> Chunking:
    """A block costs no memory but its table of tiles, and its slice of each axis."""
    shape = (*points, *search.grid.shape[search.kept :])
    tile = min(math.prod(shape[max(first_inner_dimension(shape), search.kept) :]), LONGEST)
    size = min(MOST_TILES * tile, search.grid.chunk_points or math.inf)
    return Chunking.of_at_most(shape, int(size if max(shape) <= LONGEST_SLICE else LONGEST_SLICE))


def searcher(search: Search, variant: Variant, chunk: Shape) -> Calculator:
    grid, block = search.grid, _blocks(search, chunk[: search.kept]).chunk
    sources = {
        name: Source(grid.source_shape(name, grid.shape), variant.ends(name))
        for name in variant.recipe.supplied
    }
    recipe = replace(variant.recipe, goal=search.goal)
    return Calculator.for_blocks(recipe, block, sources, grid.points, outer=search.kept)


def _search(
    search: Search, variant: Variant, calculator: Calculator, points: tuple[slice, ...]
) -> Winners:
    starts = [part.start for part in points] + [0] * (len(search.grid.shape) - search.kept)

    def values(slices: tuple[slice, ...]) -> dict:
        moved = (
            slice(part.start + by, part.stop + by) for part, by in zip(slices, starts, strict=True)
        )
        return search.grid.values(variant, tuple(moved))

    blocks = _blocks(search, tuple(part.stop - part.start for part in points))
    found = winners(calculator, blocks, search.kept, values, search.front)
    if (longest := int((found.positions >= 0).sum(1).max())) > search.front:
        raise InputError(
            f"optimise: a front has {longest:,} designs, and there is room for {search.front:,}. "
            + (
                f"Give front = {min(2 * longest, DESIGNS_ON_A_FRONT)} in [optimise]."
                if longest <= DESIGNS_ON_A_FRONT
                else "No front may be so long. Search fewer values, or require more."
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


def best_designs(study: Study, calculator: Calculator, slices: tuple[slice, ...]) -> Block:
    search = study.search
    assert search
    grid, points = search.grid, slices[: search.kept]
    variant = study.variants[study.variant_at(slices)]
    searched = _search(search, variant, calculator, points)
    positions, failures, left_out = searched.positions, searched.failures, searched.left_out
    won, shape = positions >= 0, tuple(part.stop - part.start for part in slices)
    flat = np.nonzero(won)[0] * search.designs + positions[won]
    places = list(np.unravel_index(flat, (*shape[: search.kept], *grid.shape[search.kept :])))
    for i, part in enumerate(points):
        places[i] = places[i] + part.start
    along = dict(zip(grid.sizes, places, strict=True))
    values = {name: axis.at(along[grid.dimension_of(name)]) for name, axis in variant.axes.items()}
    evaluate = Calculator.for_blocks(variant.recipe, flat.shape, {}, 0, study.dtype)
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
