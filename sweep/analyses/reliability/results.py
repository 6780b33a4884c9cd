"""What every method gives."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

MOST_POINTS = 2_000_000
# Samples with no result may be this share of those that an estimate rests on.
MOST_UNKNOWN = 0.1
REASON = {"long_name": "why the point is missing, or in doubt", "units": "1"}


class Found(NamedTuple):
    """The parts of the resulting Dataset, in the forms that xarray takes, and notes on it."""

    variables: dict[str, Any]
    coords: dict[str, Any]
    attributes: dict[str, Any]
    notes: list[str]


class Described(NamedTuple):
    values: np.ndarray
    long_name: str


def probabilities(
    beta: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    fails: str | None,
    counted: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None,
) -> dict[str, Described]:
    """Return beta and pf with their bounds. pf follows from beta, unless it was `counted`."""
    pf, pf_low, pf_high = counted or (ndtr(-beta), ndtr(-high), ndtr(-low))
    return {
        "pf": Described(pf, f"probability that the output is {fails} the demand"),
        "pf_low": Described(pf_low, "lower bound of pf"),
        "pf_high": Described(pf_high, "upper bound of pf"),
        "beta": Described(beta, "reliability index"),
        "beta_low": Described(low, "lower bound of beta"),
        "beta_high": Described(high, "upper bound of beta"),
    }
