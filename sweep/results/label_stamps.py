"""Tells when attributes no longer describe their data. xarray carries them through arithmetic, and
takes the first's when it joins results."""

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr


def signature(name: object, label: Mapping[Any, Any]) -> dict[str, str]:
    """Return the attribute that says which variable, in which unit, a label was made for."""
    return {"label_of": f"{name} [{label.get('units', '1')}]"}


def inherited_from(name: object, label: Mapping[Any, Any]) -> str | None:
    """Return the other variable whose unit this one still carries, if it does."""
    owner, _, unit = str(label.get("label_of", "")).partition(" [")
    return owner if owner not in ("", name) and unit[:-1] == label.get("units") else None


def stamp(sizes: Mapping[Any, int], coordinates: Iterable[object] = ()) -> dict[str, str]:
    """Return the attribute that records the size of each dimension. Other coordinates get 0."""
    grid = dict.fromkeys(map(str, coordinates), 0) | {str(dim): n for dim, n in sizes.items()}
    return {"grid": json.dumps(grid, ensure_ascii=False)}


def joined_along(dataset: "xr.Dataset") -> list[str]:
    """Return the dimensions, selected or not, that have grown since the results were made."""
    if "grid" not in dataset.attrs:
        return []
    made = json.loads(dataset.attrs["grid"])
    selected = {str(name): 1 for name, coordinate in dataset.coords.items() if not coordinate.dims}
    now = selected | {str(dim): size for dim, size in dataset.sizes.items()}
    new = [dim for dim in now if dim not in made]
    gone = [dim for dim, size in made.items() if size > 0 and dim not in now]
    grown = [dim for dim, size in now.items() if 0 < made.get(dim, 0) < size]
    were_renamed = len(new) <= len(gone)
    return grown if were_renamed else new + grown


def reduced_along(dataset: "xr.Dataset") -> list[str]:
    """Return the dimensions that have gone without being selected, as after `min` or `mean`."""
    if "grid" not in dataset.attrs:
        return []
    made = json.loads(dataset.attrs["grid"])
    now = {*map(str, dataset.dims), *map(str, dataset.coords)}
    gone = [dim for dim, size in made.items() if size > 1 and dim not in now]
    were_renamed = len(gone) <= len(now - made.keys())
    return [] if were_renamed else gone
