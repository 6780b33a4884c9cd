"""Sobol indices and Morris screening. Both change one input of a base sample at a time.

A task reduces its samples to a few sums, so memory does not grow with their number.
"""

import itertools

import numpy as np

from sweep.analyses.sensitivity.base_samples import (
    Z95,
    Estimates,
    Evaluator,
    dot,
    drop_failures,
    share_of_variance,
)
from sweep.grid.sampling import unit_cube


def _pair_sums(
    there: list[np.ndarray], back: list[np.ndarray], v: np.ndarray
) -> dict[str, np.ndarray]:
    """The product of a step from A and another input's step from B is their interaction alone."""
    sums = np.zeros((3, len(there), len(there), *v.shape[:-1]))
    for i, j in itertools.combinations(range(len(there)), 2):
        w = 0.5 * (there[i] * back[j] + there[j] * back[i])
        sums[:, i, j] = sums[:, j, i] = w.sum(-1), dot(w, w), dot(w, v)
    sums[:, range(len(there)), range(len(there))] = np.nan
    return dict(zip(("w", "ww", "wv"), sums, strict=True))


def sobol_sums(evaluate: Evaluator, second_order: bool = False) -> dict[str, np.ndarray]:
    k, part = len(evaluate.study.random), evaluate.samples
    cube = unit_cube(2 * k, evaluate.study.seed, part.start, part.stop)
    a, b = evaluate.quantiles(cube[:k]), evaluate.quantiles(cube[k:])
    centre = evaluate.centre()
    runs = [evaluate(a), evaluate(b), *evaluate.radial(a, b)]
    if second_order:
        runs += evaluate.radial(b, a)
    for run in runs:
        run -= centre
    n = drop_failures(runs)
    fa, fb = runs[:2]
    v = 0.5 * (fa * fa + fb * fb)
    each = []
    for step in runs[2 : 2 + k]:
        step -= fa
        u, t = fb * step, step * step  # the terms of the first-order and the total index
        each.append(
            [step.sum(-1), u.sum(-1), dot(u, u), dot(u, v), t.sum(-1), dot(t, t), dot(t, v)]
        )
    sums = dict(
        zip(("step", "u", "uu", "uv", "t", "tt", "tv"), np.swapaxes(each, 0, 1), strict=True)
    )
    if second_order:
        sums |= _pair_sums(runs[2 : 2 + k], [run - fb for run in runs[2 + k :]], v)
    moments = {"f": 0.5 * (fa + fb).sum(-1), "v": v.sum(-1), "vv": dot(v, v)}
    return {**sums, **moments, "n": n, "centre": centre[..., 0] * n}


def morris_sums(evaluate: Evaluator) -> dict[str, np.ndarray]:
    k, part = len(evaluate.study.random), evaluate.samples
    cube = unit_cube(k, evaluate.study.seed, part.start, part.stop)
    steps = np.where(cube < 0.5, 0.5, -0.5)
    a, b = evaluate.quantiles(cube), evaluate.quantiles(cube + steps)
    runs = [evaluate(a), *evaluate.radial(a, b)]
    n = drop_failures(runs)
    effects = np.stack([(run - runs[0]) / step for run, step in zip(runs[1:], steps, strict=True)])
    sums = {"e": effects.sum(-1), "size": np.abs(effects).sum(-1), "ee": dot(effects, effects)}
    return {**sums, "n": n, "centre": runs[0].sum(-1)}


def sobol_estimates(sums: dict[str, np.ndarray]) -> Estimates:
    """Return Saltelli's (2010) first-order index and Jansen's (1999) total index.

    The bounds treat the samples as independent, so they are wide for a Sobol sequence.
    """
    means = {name: total / sums["n"] for name, total in sums.items()}
    variance = means["v"] - means["f"] ** 2
    indices: dict[str, np.ndarray] = {}
    for name, x, xx, xv in (
        ("S1", means["u"] - means["f"] * means["step"], means["uu"], means["uv"]),
        ("ST", 0.5 * means["t"], 0.25 * means["tt"], 0.5 * means["tv"]),
    ):
        indices |= share_of_variance(name, x, xx, xv, means["vv"], variance, sums["n"])
    if "w" in means:
        indices |= share_of_variance(
            "S2", means["w"], means["ww"], means["wv"], means["vv"], variance, sums["n"]
        )
    return Estimates(indices, variance <= (1e-13 * means["centre"]) ** 2)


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
