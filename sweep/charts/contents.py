"""Questions about what a Dataset of results holds. Asking them does not import matplotlib."""

import xarray as xr

from sweep.results import provenance, status
from sweep.results.selection import is_categorical

FRONT = "front"  # the dimension along a Pareto front


def has_result(data: xr.Dataset) -> xr.DataArray:
    """Return which points have a result, even one that is outside the model's range."""
    return data["status"] <= status.OUTSIDE_RANGE


def unit_of(variable: xr.DataArray) -> str:
    return variable.attrs.get("units", "1")


def drawn_by_position(data: xr.Dataset, name: str) -> bool:
    """Return whether this is an axis of categories, which are drawn at 0, 1, 2 and so on."""
    return name in data.dims and is_categorical(data[name]) and name != "sample"


def is_reliability(data: xr.Dataset) -> bool:
    return data.attrs.get("analysis") == "reliability"


def has_section(data: xr.Dataset) -> bool:
    """Return whether each point has one section that can be drawn."""
    models = provenance.models_shown(data)
    if not models or "search" in data.attrs:
        return False
    return all(model.get("takes_section") for model in models)


def has_load_cases(data: xr.Dataset) -> bool:
    """Return whether each point is a column under several cases."""
    names = [str(model.get("name")) for model in provenance.models_shown(data)]
    return "envelope" in data.attrs and any(name.endswith("_column_check") for name in names)


def objectives_of(data: xr.Dataset) -> list[str]:
    """Return the two objectives of a Pareto front, or none if the results hold no front."""
    objectives = provenance.recorded(data, "search", {}).get("objectives", [])
    return objectives if len(objectives) == 2 and FRONT in data.dims else []
