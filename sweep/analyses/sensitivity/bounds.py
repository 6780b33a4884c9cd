"""Bounds on the indices, from the scatter between independent scramblings of Sobol's sequence.

The points of one sequence are not independent, so their own scatter says little of its error.
Student's interval over a few scramblings does (L'Ecuyer, Nakayama, Owen and Tuffin 2023).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

SCRAMBLINGS = 8
T95 = float(stdtrit(SCRAMBLINGS - 1, 0.975))
UNSEEN_EVENTS = 2.5  # the scramblings may all miss so many, one time in twelve, and so agree

Sums = dict[str, np.ndarray]  # each over (scrambling, …, output, *grid)


@dataclass(frozen=True)
class Estimates:
    indices: dict[str, np.ndarray]  # (input, output, *grid), with another input first for S2
    spread: np.ndarray  # (output, *grid): how much the output varies, in its unit
    carriers: np.ndarray  # (output, *grid): about how many base samples make up that variation


def means_of(sums: Sums) -> Sums:
    """Return each scrambling's means. Their own mean is that of all the samples that are left."""
    samples = sums["n"].mean(0)
    return {name: total / samples for name, total in sums.items()}


def half_width(by_scrambling: np.ndarray) -> np.ndarray:
    return np.asarray(T95 * by_scrambling.std(0, ddof=1) / np.sqrt(SCRAMBLINGS))


def with_bounds(name: str, index: np.ndarray, conf: np.ndarray) -> dict[str, np.ndarray]:
    return {
        name: index,
        f"{name}_conf": conf,
        f"{name}_low": index - conf,
        f"{name}_high": index + conf,
    }


def carriers_of(sums: Sums) -> np.ndarray:
    """Return Kish's effective number of the variance's terms. Each holds two runs, so of a rare
    indicator this is the number of events in one."""
    return np.asarray(0.5 * sums["v"].sum(0) ** 2 / sums["vv"].sum(0))


def share_of_variance(name: str, x: np.ndarray, variance: np.ndarray, sums: Sums) -> Sums:
    """Return the index x / variance, given both for each scrambling.

    Where most samples give one and the same value, the index counts rare events. The bounds
    then leave room for those that no sample may have met.
    """
    index = x.mean(0) / variance.mean(0)
    of_index = np.expand_dims(variance, tuple(range(1, 1 + x.ndim - variance.ndim)))
    conf = half_width(x - index * of_index) / variance.mean(0)
    is_rare = sums["ties"].sum(0) > 0.5 * sums["n"].sum(0)
    least = np.where(is_rare, np.minimum(UNSEEN_EVENTS / carriers_of(sums), 1), 0)
    return with_bounds(name, index, np.maximum(conf, least))
