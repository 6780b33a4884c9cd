"""Rounds a solved value towards the side on which it still meets its target."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sweep.results import provenance

SOLVER_NOISE = 1e-9  # of the value, which must not cost it a last digit


def solved_name(results: xr.Dataset) -> str | None:
    solved = provenance.solved_inputs(results)
    return next((name for name in solved if name in results.data_vars), None)


def safe_side(data: xr.Dataset, name: str) -> int:
    """Return 1 for a least value, -1 for a greatest, and 0 for one that was not solved for."""
    if (form := provenance.solved_inputs(data).get(name)) is None:
        return 0
    return -1 if form.get("find") == "greatest" else 1


def to_safe_side(values: ArrayLike, step: ArrayLike, side: int) -> np.ndarray:
    with np.errstate(divide="ignore", invalid="ignore"):
        least = side * np.asarray(values) - SOLVER_NOISE * np.abs(values)
        return np.where(np.isinf(values), values, side * np.ceil(least / step) * step)


def rounded_safely(data: xr.Dataset, digits: int) -> xr.Dataset:
    """Round a least value up, and a greatest down, to that many significant digits."""
    if not (name := solved_name(data)):
        return data
    values = data[name].astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):
        step = 10 ** (np.floor(np.log10(abs(values))) - digits + 1)
    rounded = to_safe_side(values, step, safe_side(data, name))
    return data.assign({name: values.where(values == 0, rounded).assign_attrs(data[name].attrs)})
