"""Sobol indices and Morris screening. Both change one input of a base sample at a time.

A task reduces its samples to a few sums, so memory does not grow with their number.
"""

import itertools

import numpy as np

from sweep.analyses.sensitivity.base_samples import Evaluator, drop_failures
from sweep.analyses.sensitivity.bounds import (
    Estimates,
    Sums,
    carriers_of,
    half_width,
    share_of_variance,
    with_bounds,
)

# Of the range of probability. Steps of one length would miss whatever repeats with that period.
SHORTEST_STEP, LONGEST_STEP = 0.3, 0.7


def _pair_sums(evaluate: Evaluator, there: list[np.ndarray], back: list[np.ndarray]) -> np.ndarray:
    """The product of a step from A and another input's step from B is their interaction alone."""
    shape = evaluate.totals(there[0]).shape
    sums = np.full((*shape[:2], len(there), len(there), *shape[2:]), np.nan)
    for i, j in itertools.combinations(range(len(there)), 2):
        terms = 0.5 * (there[i] * back[j] + there[j] * back[i])
        sums[:, :, i, j] = sums[:, :, j, i] = evaluate.totals(terms)
    return sums


def sobol_sums(evaluate: Evaluator, second_order: bool = False) -> Sums:
    k, totals = len(evaluate.study.random), evaluate.totals
    cube = evaluate.cube(2 * k)
    a, b = evaluate.quantiles(cube[:k]), evaluate.quantiles(cube[k:])
    centre = evaluate.centre()
    runs = [evaluate(a), evaluate(b), *evaluate.radial(a, b)]
    if second_order:
        runs += evaluate.radial(b, a)
    for run in runs:
        run -= centre
    n = totals(drop_failures(runs))
    (fa, fb), steps = runs[:2], runs[2 : 2 + k]
    v = 0.5 * (fa * fa + fb * fb)
    each = []
    for step in steps:
        step -= fa
        # After the step itself come the terms of the first-order and of the total index.
        each.append([totals(step), totals(fb * step), 0.5 * totals(step * step)])
    sums = dict(zip(("step", "u", "t"), np.moveaxis(np.array(each), 0, 3), strict=True))
    if second_order:
        sums["w"] = _pair_sums(evaluate, steps, [run - fb for run in runs[2 + k :]])
    sums |= {"f": 0.5 * totals(fa + fb), "v": totals(v), "vv": totals(v * v)}
    return sums | {"n": n, "ties": totals(fa == fb), "centre": centre[..., 0] * n}


def morris_sums(evaluate: Evaluator) -> Sums:
    k, totals = len(evaluate.study.random), evaluate.totals
    starts, lengths = np.split(evaluate.cube(2 * k), 2)
    # A step that leaves the range comes round, so that its end is as evenly spread as its start.
    ends = (starts + SHORTEST_STEP + (LONGEST_STEP - SHORTEST_STEP) * lengths) % 1
    ends = np.maximum(ends, 2.0**-32)
    a, b = evaluate.quantiles(starts), evaluate.quantiles(ends)
    runs = [evaluate(a), *evaluate.radial(a, b)]
    n = totals(drop_failures(runs))
    steps = zip(runs[1:], ends - starts, strict=True)
    effects = np.stack([(run - runs[0]) / step for run, step in steps])
    v = (effects * effects).sum(0)
    sums = {"e": totals(effects), "size": totals(np.abs(effects)), "ee": totals(effects * effects)}
    return sums | {"v": totals(v), "vv": totals(v * v), "n": n, "centre": totals(runs[0])}


def sobol_estimates(sums: Sums, means: Sums) -> Estimates:
    """Return Saltelli's (2010) first-order index and Jansen's (1999) total index."""
    f = means["f"].mean(0)
    variance = means["v"] - f * (2 * means["f"] - f)
    indices = share_of_variance("S1", means["u"] - f * means["step"], variance, sums)
    indices |= share_of_variance("ST", means["t"], variance, sums)
    if "w" in means:
        indices |= share_of_variance("S2", means["w"], variance, sums)
    return Estimates(indices, np.sqrt(np.maximum(variance.mean(0), 0)), carriers_of(sums))


def morris_estimates(sums: Sums, means: Sums) -> Estimates:
    n, mu, mu_star = sums["n"].sum(0), means["e"].mean(0), means["size"].mean(0)
    indices = {
        "mu": mu,
        **with_bounds("mu_star", mu_star, half_width(means["size"])),
        "sigma": np.sqrt(np.maximum(means["ee"].mean(0) - mu**2, 0) * n / (n - 1)),
    }
    return Estimates(indices, mu_star.max(0), carriers_of(sums))
