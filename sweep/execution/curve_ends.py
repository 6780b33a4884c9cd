"""Finds where curves end, or cease to be permitted, between two neighbouring points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sweep.engine.blocks import SPECIALISE_FROM, Calculator, Source
from sweep.execution.recorded_points import Point
from sweep.results import flags, status

HALVINGS = 40
HALVINGS_TO_A_LIMIT = 16  # a mark needs less than the tip of a curve, which may be steep
Results = dict[str, float]


class End(NamedTuple):
    start: Results  # at the point that the search began from
    tip: Results  # at the last value of the axis that has a result, or is permitted
    beyond: Results  # just after it


class _Batch:
    """Points of one variant, which are computed in one call."""

    def __init__(self, points: Sequence[Point], axis: str, calls: int = HALVINGS + 3) -> None:
        first = points[0]
        self.axis, self.values = axis, dict(first.values)
        if len(points) == 1:
            self.shape, self.calculator = first.shape, first.plan.calculators[first.which]
            return
        self.shape = (len(points),)
        for name in first.values:
            each = np.array([np.asarray(point.values[name]).item() for point in points])
            self.values[name] = each if name == axis or (each != each[0]).any() else each[:1]
        sources = {name: Source(values.shape) for name, values in self.values.items()}
        in_all = min(len(points) * calls, SPECIALISE_FROM - 1)
        recipe, dtype = first.variant.recipe, first.plan.study.dtype
        self.calculator = Calculator.for_blocks(recipe, self.shape, sources, in_all, dtype)

    def at(self, along: np.ndarray) -> dict[str, np.ndarray]:
        """Compute each point at its own value of the axis."""
        block = self.calculator(self.values | {self.axis: along.reshape(self.shape)}, self.shape)
        return {self.axis: along} | {name: array.flatten() for name, array in block.values.items()}


def _bisected(pairs: Sequence[tuple[Point, Point]], axis: str, limit: str | None) -> list[End]:
    batch = _Batch([last for last, _ in pairs], axis)
    good, bad = np.array([[point.values[axis].item() for point in pair] for pair in pairs], float).T
    at_start = batch.at(good.copy())
    for _ in range(HALVINGS_TO_A_LIMIT if limit else HALVINGS):
        middle = 0.5 * (good + bad)
        there = batch.at(middle)
        sound = there["status"] <= status.OUTSIDE_RANGE
        if limit:
            sound &= there[limit] == flags.PERMITTED
        good, bad = np.where(sound, middle, good), np.where(sound, bad, middle)
    found = at_start, batch.at(good), batch.at(bad)
    return [
        End(*({name: array[i].item() for name, array in results.items()} for results in found))
        for i in range(len(pairs))
    ]


def limits_along(point: Point, axis: str, values: np.ndarray, limit: str) -> np.ndarray:
    """Return the flag of limits with the point's axis at each of these values."""
    return _Batch([point] * len(values), axis, calls=1).at(values)[limit]


def ends_between(
    pairs: Sequence[tuple[Point, Point]], axis: str, limit: str | None = None
) -> list[End]:
    """Bisect the axis between each point that has a result and the failed one paired with it.

    With the name of the flag of limits, a point that is not permitted counts as failed.
    """
    batches: dict[tuple[int, int], list[int]] = {}
    for number, (last, _) in enumerate(pairs):
        study = last.plan.study
        # A large study has a loop for its own grid, and a batch would wait for another.
        is_alone = study.points // len(study.variants) >= SPECIALISE_FROM
        batches.setdefault((last.which, number if is_alone else 0), []).append(number)
    ends: dict[int, End] = {}
    for numbers in batches.values():
        ends.update(zip(numbers, _bisected([pairs[i] for i in numbers], axis, limit), strict=True))
    return [ends[number] for number in range(len(pairs))]
