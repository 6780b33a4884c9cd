"""Rounds a solved value towards the side on which it still meets its target."""

import numpy as np
import xarray as xr

from sweep.results import provenance

SOLVER_NOISE = 1e-9  # of the value, which must not cost it a last digit


def solved_name(results: xr.Dataset) -> str | None:
    solved = provenance.solved_inputs(results)
    return next((name for name in solved if name in results.data_vars), None)


def rounded_safely(data: xr.Dataset, digits: int) -> xr.Dataset:
    """Round a least value up, and a greatest down, to that many significant digits."""
    if not (name := solved_name(data)):
        return data
    form = provenance.solved_inputs(data)[name]
    side, values = -1 if form.get("find") == "greatest" else 1, data[name].astype(float)
    with np.errstate(divide="ignore", invalid="ignore"):
        step = 10 ** (np.floor(np.log10(abs(values))) - digits + 1)
        rounded = side * np.ceil((side * values - SOLVER_NOISE * abs(values)) / step) * step
    return data.assign({name: values.where(values == 0, rounded).assign_attrs(data[name].attrs)})
