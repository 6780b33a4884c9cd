"""Points of a scrambled Sobol sequence. Any stretch can be drawn alone."""

from copy import deepcopy
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from scipy.stats import qmc

SAMPLE = "sample"
_BITS = 30


@lru_cache(maxsize=32)
def _sequence(dimensions: int, seed: int, scrambling: int | None) -> "qmc.Sobol":
    """Scrambling takes as long as drawing thousands of points. Copy it before you draw."""
    from scipy.stats import qmc

    source = seed if scrambling is None else np.random.default_rng([seed, scrambling])
    return qmc.Sobol(dimensions, bits=_BITS, rng=source)


def _drawn(unused: "qmc.Sobol", start: int, stop: int) -> np.ndarray:
    sequence = deepcopy(unused)
    if start:
        sequence.fast_forward(start)
    if start or stop & (stop - 1) == 0:
        return np.asarray(sequence.random(stop - start))
    # SciPy warns of a first draw that is no power of two, and filters are not thread-safe.
    return np.vstack([sequence.random(1), sequence.random(stop - 1)])


def _inside(points: np.ndarray) -> np.ndarray:
    return np.add(points.T, 2.0 ** -(_BITS + 1), order="C")


def unit_cube(dimensions: int, seed: int, start: int, stop: int) -> np.ndarray:
    """(dimension, sample), strictly between 0 and 1."""
    return _inside(_drawn(_sequence(dimensions, seed, None), start, stop))


def scrambled_cubes(dimensions: int, seed: int, count: int, start: int, stop: int) -> np.ndarray:
    """The same stretch of that many independent scramblings, one after another."""
    sequences = (_sequence(dimensions, seed, scrambling) for scrambling in range(count))
    return _inside(np.vstack([_drawn(sequence, start, stop) for sequence in sequences]))


@lru_cache(maxsize=64)
def standard_normal(dimensions: int, seed: int, start: int, stop: int) -> np.ndarray:
    from scipy.special import ndtri

    return ndtri(unit_cube(dimensions, seed, start, stop))
