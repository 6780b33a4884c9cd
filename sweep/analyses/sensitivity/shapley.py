"""Shapley effects (Owen 2014; Song, Nelson and Staum 2016), which allow for correlation.

For every subset of the inputs, the others are drawn again, given those. Half the mean square of the
change is the variance that the subset leaves unexplained.
"""

import itertools
import math

import numpy as np
from scipy.special import ndtri

from sweep.analyses.sensitivity.base_samples import Evaluator
from sweep.analyses.sensitivity.bounds import Estimates, Sums, carriers_of, share_of_variance

MOST_INPUTS = 12


def _given(
    known: list[int], a: list[np.ndarray], b: list[np.ndarray], L: np.ndarray | None
) -> list[np.ndarray]:
    """Return the normals `b`, conditioned by Matheron's rule to equal `a` in the known inputs."""
    z = [a[i] if i in known else b[i] for i in range(len(a))]
    if L is not None and known:
        R = L @ np.swapaxes(L, -1, -2)
        slopes = np.linalg.solve(R[..., known, :][..., known], R[..., known, :])
        for i in set(range(len(a))) - set(known):
            z[i] = z[i] + sum(slopes[..., n, i] * (a[j] - b[j]) for n, j in enumerate(known))
    return z


def shapley_sums(evaluate: Evaluator) -> Sums:
    k, totals, joint = len(evaluate.study.random), evaluate.totals, evaluate.joint
    u = ndtri(evaluate.cube(2 * k))
    a, b = joint.correlated(u[:k]), joint.correlated(u[k:])
    base = evaluate(joint.marginals(a))
    effects = np.zeros((k, *base.shape))
    for size in range(k):
        for known in itertools.combinations(range(k), size):
            redrawn = evaluate(joint.marginals(_given([*known], a, b, joint.factor)))
            unexplained = 0.5 * (redrawn - base) ** 2
            for i in range(k):
                if i in known:  # the subset is what adding input i gives
                    effects[i] -= unexplained / (k * math.comb(k - 1, size - 1))
                else:  # it is what input i is added to
                    effects[i] += unexplained / (k * math.comb(k - 1, size))
    sound = np.isfinite(effects).all(0)
    effects = np.where(sound, effects, 0)
    v = effects.sum(0)
    sums = {
        "x": totals(effects),
        "v": totals(v),
        "vv": totals(v * v),
        "n": totals(np.asarray(sound)),
    }
    return sums | {"ties": totals(v == 0), "centre": totals(np.where(sound, base, 0))}


def shapley_estimates(sums: Sums, means: Sums) -> Estimates:
    indices = share_of_variance("shapley", means["x"], means["v"], sums)
    return Estimates(indices, np.sqrt(np.maximum(means["v"].mean(0), 0)), carriers_of(sums))
