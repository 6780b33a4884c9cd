"""Tells when attributes no longer describe their data. xarray carries them through arithmetic, and
takes the first's when it joins results."""

import json
from collections.abc import Iterable, Mapping
from typing import Any


def signature(name: object, label: Mapping[Any, Any]) -> dict[str, str]:
    return {"label_of": f"{name} [{label.get('units', '1')}]"}


def inherited_from(name: object, label: Mapping[Any, Any]) -> str | None:
    """The other variable whose unit this one still carries, if it does."""
    owner, _, unit = str(label.get("label_of", "")).partition(" [")
    return owner if owner not in ("", name) and unit[:-1] == label.get("units") else None


def stamp(sizes: Mapping[Any, int], coordinates: Iterable[Any] = ()) -> dict[str, str]:
    grid = dict.fromkeys(map(str, coordinates), 0) | {str(dim): n for dim, n in sizes.items()}
    return {"grid": json.dumps(grid, ensure_ascii=False)}


def joined_along(dataset: Any) -> list[str]:
    """The dimensions, selected or not, along which the results have grown since they were made."""
    if "grid" not in dataset.attrs:
        return []
    made = json.loads(dataset.attrs["grid"])
    now = {str(name): 1 for name, it in dataset.coords.items() if not it.dims} | dict(dataset.sizes)
    new, gone = [it for it in now if it not in made], [it for it in made if it not in now]
    renamed = len(new) <= sum(made[it] > 0 for it in gone)
    return [*new * (not renamed), *(it for it in now if now[it] > made.get(it, 0) > 0)]


def reduced_along(dataset: Any) -> list[str]:
    """The dimensions that have gone without being selected, as after `min` or `mean`."""
    if "grid" not in dataset.attrs:
        return []
    made = json.loads(dataset.attrs["grid"])
    now = {*map(str, dataset.dims), *map(str, dataset.coords)}
    gone = [dim for dim, size in made.items() if size > 1 and dim not in now]
    return gone if len(gone) > len(now - made.keys()) else []  # or they were renamed
