"""What every method gives."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

MOST_POINTS = 2_000_000
# Samples with no result may be this share of those that an estimate rests on.
MOST_UNKNOWN = 0.1
REASON = {"long_name": "why the point is missing, or in doubt", "units": "1"}


class Found(NamedTuple):
    variables: dict[str, Any]
    coords: dict[str, Any]
    attributes: dict[str, Any]
    notes: list[str]


def probabilities(
    beta: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    fails: str | None,
    pf: tuple[np.ndarray, ...] = (),
) -> dict[str, tuple[np.ndarray, str]]:
    """From the index and its bounds."""
    pf = pf or (ndtr(-beta), ndtr(-high), ndtr(-low))
    return {
        "pf": (pf[0], f"probability that the output is {fails} the demand"),
        "pf_low": (pf[1], "lower bound of pf"),
        "pf_high": (pf[2], "upper bound of pf"),
        "beta": (beta, "reliability index"),
        "beta_low": (low, "lower bound of beta"),
        "beta_high": (high, "upper bound of beta"),
    }
