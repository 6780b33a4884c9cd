"""Evaluates one task's share of the base samples of a sensitivity study."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from sweep.grid.sampling import unit_cube
from sweep.study.plan import Plan

PILOT = 256
Z95 = float(ndtri(0.975))


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Sum products along the samples, without BLAS, whose rounding depends on its threads."""
    return np.einsum("...i,...i->...", a, b)


class Evaluator:
    def __init__(self, plan: Plan, number: int) -> None:
        self.study, slices = plan.study, plan.chunking.slices(number)
        which = self.study.variant_at(slices)
        self.samples, self.grid = slices[-1], plan.chunking.shape_of(number)[:-1]
        self.fixed = self.study.values(self.study.variants[which], slices, sampled=False)
        self.joint = self.study.joint(self.fixed)
        self.calculator = plan.calculators[which]
        self.counts: list[dict[str, int]] = []

    def quantiles(self, cube: np.ndarray) -> list[np.ndarray]:
        return self.joint.from_cube(cube)

    def __call__(self, columns: list[np.ndarray]) -> np.ndarray:
        """Return the outputs for these random inputs, over (output, *grid, sample)."""
        shape = (*self.grid, columns[0].shape[-1])
        block = self.calculator(self.fixed | self.study.fitted(columns, shape), shape)
        self.counts.append(block.counts_in_words)
        return np.stack([block.values[name] for name in self.study.outputs])

    def centre(self) -> np.ndarray:
        """Return a value near the mean, the same in every task: sums about it lose no digits."""
        k = len(self.study.random)
        pilot = self(self.quantiles(unit_cube(k, self.study.seed, 0, PILOT)))
        self.counts.pop()
        finite = np.isfinite(pilot)
        total = np.where(finite, pilot, 0).sum(-1, keepdims=True)
        return total / np.maximum(finite.sum(-1, keepdims=True), 1)

    def radial(self, a: list[np.ndarray], b: list[np.ndarray]) -> Iterator[np.ndarray]:
        """Yield the outputs at `a`, with each input in turn taken from `b`."""
        for i in range(len(a)):
            yield self([*a[:i], b[i], *a[i + 1 :]])


def drop_failures(runs: list[np.ndarray]) -> np.ndarray:
    """Zero each base sample in which any run failed, and return how many are left."""
    sound = np.isfinite(runs[0])
    for run in runs[1:]:
        sound &= np.isfinite(run)
    if not sound.all():
        for run in runs:
            run[~sound] = 0
    return sound.sum(-1).astype(float)


@dataclass(frozen=True)
class Estimates:
    indices: dict[str, np.ndarray]  # (input, output, *grid), with another input first for S2
    constant: np.ndarray  # (output, *grid)


def with_bounds(name: str, index: np.ndarray, conf: np.ndarray) -> dict[str, np.ndarray]:
    return {
        name: index,
        f"{name}_conf": conf,
        f"{name}_low": index - conf,
        f"{name}_high": index + conf,
    }


def share_of_variance(
    name: str,
    x: np.ndarray,
    xx: np.ndarray,
    xv: np.ndarray,
    vv: np.ndarray,
    variance: np.ndarray,
    n: np.ndarray,
) -> dict[str, np.ndarray]:
    """Return the index x / variance, with bounds by the delta method.

    `x` is the mean of a term over `n` samples. `xx`, `xv` and `vv` are the means of the products
    of that term and the variance's.
    """
    S = x / variance
    spread = np.maximum(xx - 2 * S * xv + S * S * vv, 0)
    return with_bounds(name, S, Z95 * np.sqrt(spread / n) / variance)
