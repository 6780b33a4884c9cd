"""Searches the last dimensions of a grid, block by block, at each point of the first."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from sweep.engine.blocks import Calculator
from sweep.engine.codegen.search_source import PERMITTED, STRETCH
from sweep.engine.launching import Written
from sweep.grid.chunks import Chunking
from sweep.models.user.own_kernel import report_python_fault
from sweep.results import status
from sweep.results.status import Cause

Values = Callable[[tuple[slice, ...]], Mapping[str, Any]]
WORST_HAS_NO_RESULT = Cause(status.NO_SOLUTION, "the worst case is one that has no result")


class Standing(NamedTuple):
    fronts: np.ndarray  # for each point, as `engine/fronts` lays one out
    failures: np.ndarray  # (point, cause of the loop): counts of designs


class Winners(NamedTuple):
    positions: np.ndarray  # (point, design): in C order among the searched, or -1
    failures: dict[Cause, int]  # of the points that have none
    left_out: dict[str, int]  # designs, by what they fail
    broken: np.ndarray  # for each point: a limit that any of its load cases breaks, or 0
    outside: np.ndarray  # for each point: whether any of those is outside the model's range


def _first_broken(calculator: Calculator, failures: np.ndarray) -> np.ndarray:
    """The limits are counted in the order in which they are named."""
    numbers = {str(limit): number for number, limit in enumerate(calculator.recipe.limits, 1)}
    broken = np.zeros(len(failures), np.uint8)
    for column, cause in reversed(list(enumerate(calculator.loop.causes))):
        if cause.status == status.OK:
            broken[failures[:, column] > 0] = numbers[cause.reason]
    return broken


def _obstacles(failures: np.ndarray, of: list[Cause], permitted: bool) -> dict[Cause, int]:
    """Counts the points by what most of their designs fail."""
    demands = sum(cause.status == status.NO_SOLUTION for cause in of)
    most = failures[:, :demands].argmax(1)
    if permitted and len(of) > demands:  # name the limit
        most = np.where(most == demands - 1, demands + failures[:, demands:].argmax(1), most)
    words = [
        cause.reason if i < demands else f"{PERMITTED}: {cause.reason}"
        for i, cause in enumerate(of)
    ]
    return {
        Cause(status.NO_SOLUTION, f"no design qualifies; what fails most is “{words[i]}”"): int(n)
        for i, n in zip(*np.unique(most, return_counts=True), strict=True)
    }


def searched(
    calculator: Calculator,
    blocks: Chunking,
    kept: int,
    values: Values,
    room: int,
    bound: float = math.nan,
) -> Standing:
    """The first `kept` dimensions are not searched. A front may come out longer than `room`. With
    one objective, designs above the `bound` do not count."""
    points, designs = math.prod(blocks.shape[:kept]), math.prod(blocks.shape[kept:])
    fronts = np.zeros((points, 1 + 3 * room))
    failures = np.zeros((points, len(calculator.loop.causes)))
    if not math.isnan(bound):
        fronts[:, :4] = 1, bound, 0, math.inf  # any real design that equals it comes earlier
    objectives, overflow = np.empty((2, STRETCH)), np.zeros(1, np.int64)
    for number in range(len(blocks)):
        slices, shape = blocks.slices(number), blocks.shape_of(number)
        start = int(np.ravel_multi_index([part.start for part in slices], blocks.shape))
        point, passed = divmod(start, designs)
        sizes = np.array([math.prod(shape[kept:]), passed, room], np.int64)
        written = [Written(array, 0) for array in (*objectives, fronts[point:], failures[point:])]
        calculator.launch(values(slices), shape, written).run(calculator.function, sizes, overflow)
        report_python_fault(calculator.recipe.model.name)
        if overflow[0]:
            return searched(calculator, blocks, kept, values, 4 * room, bound)
    fronts[fronts[:, 3] == math.inf, :4] = 0
    return Standing(fronts, failures)


def winners(calculator: Calculator, standing: Standing) -> Winners:
    (fronts, failures), of = standing, calculator.loop.causes
    points, room = len(fronts), fronts.shape[1] // 3
    lengths = fronts[:, :1]
    positions = np.where(np.arange(room) < lengths, fronts[:, 3::3], -1).astype(np.int64)
    empty, causes = lengths[:, 0] == 0, {}
    broken, outside = np.zeros(points, np.uint8), np.zeros(points, bool)
    if (goal := calculator.recipe.goal) and goal.worst_case:
        broken, outside = _first_broken(calculator, failures), failures[:, -2] > 0
        outside &= goal.outside_range
        unknown = failures[:, 0] > 0
        positions[unknown], empty = -1, empty & ~unknown
        causes = {WORST_HAS_NO_RESULT: int(unknown.sum())} if unknown.any() else {}
    counts = zip(of, failures.sum(0).astype(int).tolist(), strict=True)
    left_out = {
        cause.reason: count
        for cause, count in counts
        if count and cause.status > status.OUTSIDE_RANGE
    }
    causes |= _obstacles(failures[empty, :-2], of[:-2], goal is not None and goal.permitted)
    return Winners(positions, causes, left_out, broken, outside)
