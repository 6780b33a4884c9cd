"""Points of a scrambled Sobol sequence. Any stretch can be drawn alone."""

from functools import lru_cache

import numpy as np

SAMPLE = "sample"
_BITS = 30


def unit_cube(dimensions: int, seed: int, start: int, stop: int) -> np.ndarray:
    """(dimension, sample), strictly between 0 and 1."""
    from scipy.stats import qmc

    sequence = qmc.Sobol(dimensions, bits=_BITS, rng=seed)
    if start:
        sequence.fast_forward(start)
    if start or stop & (stop - 1) == 0:
        points = sequence.random(stop - start)
    else:  # SciPy warns of a first draw that is no power of two, and filters are not thread-safe
        points = np.vstack([sequence.random(1), sequence.random(stop - 1)])
    return np.add(points.T, 2.0 ** -(_BITS + 1), order="C")


@lru_cache(maxsize=64)
def standard_normal(dimensions: int, seed: int, start: int, stop: int) -> np.ndarray:
    from scipy.special import ndtri

    return ndtri(unit_cube(dimensions, seed, start, stop))
