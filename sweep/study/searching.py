"""Searches the designs at a chunk's points: at one go, or in legs that are tasks of their own."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sweep.engine.blocks import Calculator, Source
from sweep.engine.search import Standing, searched
from sweep.engine.tiles import LONGEST, first_inner_dimension
from sweep.grid.chunks import Chunking, Shape
from sweep.study.definition import Search, Variant

MOST_TILES, LONGEST_SLICE = 2**13, 2**20
SHORTEST_LEG, LONGEST_LEG, LEAST_LEGS, MOST_LEGS = 2**18, 2**28, 64, 2**16
SCOUTED = 2**12  # designs, spread over the whole search, whose best lets a leg skip worse ones


class Leg(NamedTuple):
    """What a run of one point's designs came to. It holds only lists, to be kept as JSON."""

    designs: list[list[float]]  # that none in it beats: both objectives, then the position
    failures: list[float]


def _blocks(search: Search, shape: Shape) -> Chunking:
    """A block costs no memory but its table of tiles, and its slice of each axis."""
    tile = min(math.prod(shape[max(first_inner_dimension(shape), search.kept) :]), LONGEST)
    size = min(MOST_TILES * tile, search.grid.chunk_points or math.inf)
    return Chunking.of_at_most(shape, int(size if max(shape) <= LONGEST_SLICE else LONGEST_SLICE))


def searcher(search: Search, variant: Variant, chunk: Shape) -> Calculator:
    grid = search.grid
    block = _blocks(search, (*chunk[: search.kept], *grid.shape[search.kept :])).chunk
    sources = {
        name: Source(grid.source_shape(name, grid.shape), variant.ends(name))
        for name in variant.recipe.supplied
    }
    recipe = replace(variant.recipe, goal=search.goal)
    return Calculator.for_blocks(recipe, block, sources, grid.points, outer=search.kept)


def legs_of(search: Search, chunk: Shape) -> Chunking:
    """Of the searched dimensions. A chunk of several points is short enough to be one leg."""
    grid = search.grid
    size = grid.chunk_points or min(max(grid.points // LEAST_LEGS, SHORTEST_LEG), LONGEST_LEG)
    if math.prod(chunk[: search.kept]) > 1:
        size = search.designs
    return Chunking.of_at_most(grid.shape[search.kept :], max(size, grid.points // MOST_LEGS))


class Searching(NamedTuple):
    search: Search
    variant: Variant
    calculator: Calculator
    points: tuple[slice, ...]  # along the dimensions that are kept

    def _among(self, designs: Sequence[range], bound: float = math.nan) -> Standing:
        search = self.search
        places = [*(range(part.start, part.stop) for part in self.points), *designs]
        blocks = _blocks(search, tuple(map(len, places)))

        def values(slices: tuple[slice, ...]) -> dict[str, Any]:
            taken = (along[part] for along, part in zip(places, slices, strict=True))
            moved = tuple(slice(along.start, along[-1] + 1, along.step) for along in taken)
            return search.grid.values(self.variant, moved)

        return self.calculator.by_quickest_means(
            lambda means: searched(means, blocks, search.kept, values, search.front, bound)
        )

    @property
    def _sizes(self) -> Shape:
        return self.search.grid.shape[self.search.kept :]

    def whole(self) -> Standing:
        return self._among([range(size) for size in self._sizes])

    def _bound(self) -> float:
        """An objective that some design is known to reach, or NaN."""
        if len(self.search.goal.objectives) > 1:
            return math.nan
        along_each = max(int(SCOUTED ** (1 / len(self._sizes))), 1)
        steps = [-(-size // along_each) for size in self._sizes]
        spread = [
            range(step // 2, size, step) for size, step in zip(self._sizes, steps, strict=True)
        ]
        length, best = self._among(spread).fronts[0, :2]
        return best if length else math.nan

    def leg(self, designs: tuple[slice, ...]) -> Leg:
        fronts, failures = self._among(
            [range(part.start, part.stop) for part in designs], self._bound()
        )
        unbeaten = fronts[0, 1:].reshape(-1, 3)[: int(fronts[0, 0])]
        unbeaten[:, 2] += np.ravel_multi_index([part.start for part in designs], self._sizes)
        return Leg(unbeaten.tolist(), failures[0].tolist())


def joined(legs: Sequence[Leg], room: int) -> Standing:
    """As one search over them all would stand. Of equal designs the earlier wins."""
    unbeaten: list[list[float]] = []
    for design in sorted(design for leg in legs for design in leg.designs):
        if not unbeaten or design[1] < unbeaten[-1][1]:
            unbeaten.append(design)
    front = np.zeros((1, 1 + 3 * max(room, len(unbeaten))))
    front[0, : 1 + 3 * len(unbeaten)] = [len(unbeaten), *np.ravel(unbeaten)]
    return Standing(front, np.sum([leg.failures for leg in legs], axis=0, keepdims=True))
