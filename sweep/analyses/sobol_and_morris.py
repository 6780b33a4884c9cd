"""Sobol indices and Morris screening. Both change one input of a base sample at a time.

A task reduces its samples to a few sums, so memory does not grow with their number.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from sweep import status
from sweep.config.plan import Plan, unpacked
from sweep.grid.sampling import unit_cube

PILOT = 256
Z95 = float(ndtri(0.975))


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Along the samples. Not BLAS, whose rounding depends on its threads."""
    return np.einsum("...i,...i->...", a, b)


class _Evaluator:
    def __init__(self, plan: Plan, number: int) -> None:
        self.study, slices = plan.study, plan.chunking.slices(number)
        which = self.study.variant_at(slices)
        self.samples, self.grid = slices[-1], plan.chunking.shape_of(number)[:-1]
        self.fixed = self.study.values(self.study.variants[which], slices, sampled=False)
        self.calculator = plan.calculators[which]
        self.counts: list[dict[str, int]] = []

    def quantiles(self, cube: np.ndarray) -> list[np.ndarray]:
        return [law.quantile(p) for law, p in zip(self.study.random.values(), cube, strict=True)]

    def __call__(self, columns: list[np.ndarray]) -> np.ndarray:
        """(output, *grid, sample)."""
        values = self.fixed | dict(zip(self.study.random, columns, strict=True))
        block = self.calculator(values, (*self.grid, len(columns[0])))
        self.counts.append(block.counts_in_words)
        return np.stack([block.values[name] for name in self.study.outputs])

    def centre(self) -> np.ndarray:
        """Near the mean, and the same in every task: sums about it lose no digits."""
        k = len(self.study.random)
        pilot = self(self.quantiles(unit_cube(k, self.study.seed, 0, PILOT)))
        self.counts.pop()
        finite = np.isfinite(pilot)
        total = np.where(finite, pilot, 0).sum(-1, keepdims=True)
        return total / np.maximum(finite.sum(-1, keepdims=True), 1)

    def radial(self, a: list[np.ndarray], b: list[np.ndarray]) -> Iterator[np.ndarray]:
        for i in range(len(a)):
            yield self([*a[:i], b[i], *a[i + 1 :]])


def _drop_failures(runs: list[np.ndarray]) -> np.ndarray:
    """Zeroes each base sample in which any run failed. Returns how many are left."""
    sound = np.isfinite(runs[0])
    for run in runs[1:]:
        sound &= np.isfinite(run)
    if not sound.all():
        for run in runs:
            run[~sound] = 0
    return sound.sum(-1).astype(float)


def _sobol_sums(evaluate: _Evaluator) -> dict[str, np.ndarray]:
    k, part = len(evaluate.study.random), evaluate.samples
    cube = unit_cube(2 * k, evaluate.study.seed, part.start, part.stop)
    a, b = evaluate.quantiles(cube[:k]), evaluate.quantiles(cube[k:])
    centre, runs = evaluate.centre(), [evaluate(a), evaluate(b), *evaluate.radial(a, b)]
    for run in runs:
        run -= centre
    n = _drop_failures(runs)
    fa, fb = runs[:2]
    v = 0.5 * (fa * fa + fb * fb)
    each = []
    for step in runs[2:]:
        step -= fa
        u, t = fb * step, step * step
        each.append(
            [step.sum(-1), u.sum(-1), _dot(u, u), _dot(u, v), t.sum(-1), _dot(t, t), _dot(t, v)]
        )
    sums = dict(
        zip(("step", "u", "uu", "uv", "t", "tt", "tv"), np.swapaxes(each, 0, 1), strict=True)
    )
    moments = {"f": 0.5 * (fa + fb).sum(-1), "v": v.sum(-1), "vv": _dot(v, v)}
    return {**sums, **moments, "n": n, "centre": centre[..., 0] * n}


def _morris_sums(evaluate: _Evaluator) -> dict[str, np.ndarray]:
    k, part = len(evaluate.study.random), evaluate.samples
    cube = unit_cube(k, evaluate.study.seed, part.start, part.stop)
    steps = np.where(cube < 0.5, 0.5, -0.5)
    a, b = evaluate.quantiles(cube), evaluate.quantiles(cube + steps)
    runs = [evaluate(a), *evaluate.radial(a, b)]
    n = _drop_failures(runs)
    effects = np.stack([(run - runs[0]) / step for run, step in zip(runs[1:], steps, strict=True)])
    sums = {"e": effects.sum(-1), "size": np.abs(effects).sum(-1), "ee": _dot(effects, effects)}
    return {**sums, "n": n, "centre": runs[0].sum(-1)}


def sums_of_chunk(shared: list[Any], number: int) -> tuple[dict[str, np.ndarray], dict[str, int]]:
    packed, method = shared
    evaluate = _Evaluator(unpacked(packed), number)
    with np.errstate(all="ignore"):
        sums = _sobol_sums(evaluate) if method == "sobol" else _morris_sums(evaluate)
    return sums, status.merged(evaluate.counts)


@dataclass(frozen=True)
class Estimates:
    indices: dict[str, np.ndarray]  # (input, output, *grid)
    constant: np.ndarray  # (output, *grid)


def sobol_estimates(sums: dict[str, np.ndarray]) -> Estimates:
    """Saltelli's (2010) first-order and Jansen's (1999) total index, with bounds by the delta
    method. These treat the samples as independent, so they are wide for a Sobol sequence."""
    m = {name: total / sums["n"] for name, total in sums.items()}
    variance = m["v"] - m["f"] ** 2
    indices: dict[str, np.ndarray] = {}
    for name, x, xx, xv in (
        ("S1", m["u"] - m["f"] * m["step"], m["uu"], m["uv"]),
        ("ST", 0.5 * m["t"], 0.25 * m["tt"], 0.5 * m["tv"]),
    ):
        S = x / variance
        spread = np.maximum(xx - 2 * S * xv + S * S * m["vv"], 0)
        conf = Z95 * np.sqrt(spread / sums["n"]) / variance
        indices |= {
            name: S,
            f"{name}_conf": conf,
            f"{name}_low": S - conf,
            f"{name}_high": S + conf,
        }
    return Estimates(indices, variance <= (1e-13 * m["centre"]) ** 2)


def morris_estimates(sums: dict[str, np.ndarray]) -> Estimates:
    n = sums["n"]
    mu, mu_star, square = sums["e"] / n, sums["size"] / n, sums["ee"] / n
    indices = {
        "mu": mu,
        "mu_star": mu_star,
        "mu_star_conf": Z95 * np.sqrt(np.maximum(square - mu_star**2, 0) / (n - 1)),
        "sigma": np.sqrt(np.maximum(square - mu**2, 0) * n / (n - 1)),
    }
    return Estimates(indices, mu_star.max(0) <= 1e-13 * np.abs(sums["centre"] / n))
