"""Evaluates one task's share of the base samples of a sensitivity study."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sweep.analyses.sensitivity.bounds import SCRAMBLINGS
from sweep.grid.sampling import scrambled_cubes, unit_cube
from sweep.results import status
from sweep.study.plan import Plan

PILOT = 256


class Stretch(NamedTuple):
    """The points of each scrambling from `start`, in stages that are summed apart."""

    start: int
    ends: Sequence[int]


class Evaluator:
    """A chunk of the plan's samples holds equally many points of each scrambling."""

    def __init__(self, plan: Plan, number: int, stretch: Stretch) -> None:
        self.study, slices = plan.study, plan.chunking.slices(number)
        which = self.study.variant_at(slices)
        self.start = stretch.start + slices[-1].start // SCRAMBLINGS
        self.stop = stretch.start + slices[-1].stop // SCRAMBLINGS
        self.ends = np.clip([self.start, *stretch.ends], self.start, self.stop) - self.start
        self.grid = plan.chunking.shape_of(number)[:-1]
        self.fixed = self.study.values(self.study.variants[which], slices, sampled=False)
        self.joint = self.study.joint(self.fixed)
        self.calculator = plan.calculators[which]
        self.counts: list[dict[str, int]] = []
        self.outside: list[np.ndarray] = []  # each call's share of samples outside the range

    def cube(self, dimensions: int) -> np.ndarray:
        """Return (dimension, sample), with one scrambling after another."""
        return scrambled_cubes(dimensions, self.study.seed, SCRAMBLINGS, self.start, self.stop)

    def totals(self, terms: np.ndarray) -> np.ndarray:
        """Sum along the samples, and return (stage, scrambling, …)."""
        apart = np.moveaxis(terms.reshape(*terms.shape[:-1], SCRAMBLINGS, -1), -2, 0)
        stages = zip(self.ends[:-1], self.ends[1:], strict=True)
        return np.stack([apart[..., start:stop].sum(-1, dtype=float) for start, stop in stages])

    def quantiles(self, cube: np.ndarray) -> list[np.ndarray]:
        return self.joint.from_cube(cube)

    def __call__(self, columns: list[np.ndarray]) -> np.ndarray:
        """Return the outputs for these random inputs, over (output, *grid, sample)."""
        shape = (*self.grid, columns[0].shape[-1])
        block = self.calculator(self.fixed | self.study.fitted(columns, shape), shape)
        self.counts.append(block.counts_in_words)
        self.outside.append((block.values["status"] == status.OUTSIDE_RANGE).mean(-1))
        return np.stack([block.values[name] for name in self.study.outputs])

    def centre(self) -> np.ndarray:
        """Return a value near the mean, the same in every task: sums about it lose no digits."""
        k = len(self.study.random)
        pilot = self(self.quantiles(unit_cube(k, self.study.seed, 0, PILOT)))
        self.counts.pop()
        self.outside.pop()
        finite = np.isfinite(pilot)
        total = np.where(finite, pilot, 0).sum(-1, keepdims=True)
        return total / np.maximum(finite.sum(-1, keepdims=True), 1)

    def radial(self, a: list[np.ndarray], b: list[np.ndarray]) -> Iterator[np.ndarray]:
        """Yield the outputs at `a`, with each input in turn taken from `b`."""
        for i in range(len(a)):
            yield self([*a[:i], b[i], *a[i + 1 :]])


def drop_failures(runs: list[np.ndarray]) -> np.ndarray:
    """Zero each base sample in which any run failed, and return which are left."""
    sound = np.isfinite(runs[0])
    for run in runs[1:]:
        sound &= np.isfinite(run)
    if not sound.all():
        for run in runs:
            run[~sound] = 0
    return sound
