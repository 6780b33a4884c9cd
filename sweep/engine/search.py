"""Searches the last dimensions of a grid, block by block, at each point of the first."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from sweep import status
from sweep.engine.blocks import Calculator
from sweep.engine.search_source import PERMITTED, STRETCH
from sweep.grid.chunks import Chunking
from sweep.status import Cause

Values = Callable[[tuple[slice, ...]], Mapping[str, Any]]
WORST_HAS_NO_RESULT = Cause(status.NO_SOLUTION, "the worst case is one that has no result")


class Winners(NamedTuple):
    positions: np.ndarray  # (point, design): in C order among the searched, or -1
    failures: dict[Cause, int]  # of the points that have none
    left_out: dict[str, int]  # designs, by what they fail


def _obstacles(failures: np.ndarray, of: list[Cause]) -> dict[Cause, int]:
    """Counts the points by what most of their designs fail."""
    demands = sum(it.status == status.NO_SOLUTION for it in of)
    most = failures[:, :demands].argmax(1)
    if len(of) > demands:  # name the limit
        most = np.where(most == demands - 1, demands + failures[:, demands:].argmax(1), most)
    words = [it.reason if i < demands else f"{PERMITTED}: {it.reason}" for i, it in enumerate(of)]
    return {
        Cause(status.NO_SOLUTION, f"no design qualifies; what fails most is “{words[i]}”"): int(n)
        for i, n in zip(*np.unique(most, return_counts=True), strict=True)
    }


def winners(
    calculator: Calculator, blocks: Chunking, kept: int, values: Values, room: int
) -> Winners:
    """The first `kept` dimensions are not searched. A front may come out longer than `room`."""
    points, of = math.prod(blocks.shape[:kept]), calculator.loop.causes
    searched = math.prod(blocks.shape[kept:])
    fronts, failures = np.zeros((points, 1 + 3 * room)), np.zeros((points, len(of)))
    objectives, overflow = np.empty((2, STRETCH)), np.zeros(1, np.int64)
    for number in range(len(blocks)):
        slices, shape = blocks.slices(number), blocks.shape_of(number)
        start = int(np.ravel_multi_index([it.start for it in slices], blocks.shape))
        point, passed = divmod(start, searched)
        sizes = np.array([math.prod(shape[kept:]), passed, room], np.int64)
        results = [*objectives, fronts[point:], failures[point:]]
        calculator.launch(values(slices), shape, results, [0] * 4, sizes, overflow)
        if overflow[0]:
            return winners(calculator, blocks, kept, values, 4 * room)
    lengths = fronts[:, :1]
    positions = np.where(np.arange(room) < lengths, fronts[:, 3::3], -1).astype(np.int64)
    empty, causes = lengths[:, 0] == 0, {}
    if calculator.recipe.goal and calculator.recipe.goal.worst_case:
        unknown = failures[:, 0] > 0
        positions[unknown], empty = -1, empty & ~unknown
        causes = {WORST_HAS_NO_RESULT: int(unknown.sum())} if unknown.any() else {}
    counts = zip(of, failures.sum(0).astype(int).tolist(), strict=True)
    left_out = {
        cause.reason: count for cause, count in counts if count and cause.status != status.OK
    }
    return Winners(positions, causes | _obstacles(failures[empty, :-1], of[:-1]), left_out)
