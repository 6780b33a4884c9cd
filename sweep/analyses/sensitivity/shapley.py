"""Shapley effects (Owen 2014; Song, Nelson and Staum 2016), which allow for correlation.

For every subset of the inputs, the others are drawn again, given those. Half the mean square of the
change is the variance that the subset leaves unexplained.
"""

import itertools
import math

import numpy as np

from sweep.analyses.sensitivity.base_samples import Estimates, Evaluator, dot, share_of_variance
from sweep.grid.sampling import standard_normal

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


def shapley_sums(evaluate: Evaluator) -> dict[str, np.ndarray]:
    k, part, joint = len(evaluate.study.random), evaluate.samples, evaluate.joint
    u = standard_normal.__wrapped__(2 * k, evaluate.study.seed, part.start, part.stop)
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
    sums = {"x": effects.sum(-1), "xx": dot(effects, effects), "xv": dot(effects, v)}
    sums |= {"v": v.sum(-1), "vv": dot(v, v), "centre": np.where(sound, base, 0).sum(-1)}
    return sums | {"n": sound.sum(-1).astype(float)}


def shapley_estimates(sums: dict[str, np.ndarray]) -> Estimates:
    means = {name: total / sums["n"] for name, total in sums.items()}
    indices = share_of_variance(
        "shapley", means["x"], means["xx"], means["xv"], means["vv"], means["v"], sums["n"]
    )
    return Estimates(indices, means["v"] <= (1e-13 * means["centre"]) ** 2)
