"""Keeps each chart and export as it was, now that their bare numbers are in the unit shown."""

from collections.abc import Iterator
from typing import Any

import tomlkit
import xarray as xr

from sweep.config.schema import one_or_many
from sweep.results.display import Display
from sweep.results.selection import is_categorical, position

_IN_SHOWN_UNITS = {"xlim": "x", "xlabel": "x", "ylim": "y", "ylabel": "y", "levels": "z"}


def _with_its_unit(value: Any, axis: xr.DataArray, shown: Display) -> Any:
    if isinstance(value, str | bool) or is_categorical(axis):
        return value
    scale, _ = shown.unit(axis.name, axis.attrs["units"])
    number = float(f"{axis.values[position(axis, value)] * scale:.12g}")
    return int(number) if number.is_integer() else number


def _selections(table: Any, results: xr.Dataset, shown: Display) -> Iterator[str]:
    holders = [(table["select"], dim, dim) for dim in table.get("select", {})]
    holders += (
        [(table, "reference", table.get("hue"))]
        if "reference" in table and "model" not in results.dims
        else []
    )
    for holder, key, dim in holders:
        if dim in results.dims:
            old = holder.unwrap()[key]
            values = [_with_its_unit(value, results[dim], shown) for value in one_or_many(old)]
            if (new := values if isinstance(old, list) else values[0]) != old:
                holder[key] = new
                yield f"{dim} = {old}  →  {new}, in the unit shown"


def _pinned(table: Any, results: xr.Dataset, shown: Display) -> Iterator[str]:
    """Where the chart has its own numbers or words for a variable, that keeps its unit."""
    before = Display.of(results, table.unwrap().get("units"), as_released=True)
    roles = [role for key, role in _IN_SHOWN_UNITS.items() if key in table]
    names = [name for role in roles for name in one_or_many(table.unwrap().get(role))]
    units = tomlkit.inline_table()
    for name in dict.fromkeys([*names, *table.get("isolines", {})]):
        held = results[name].attrs.get("units", "1") if name in results.variables else "1"
        if before.unit(name, held)[0] != shown.unit(name, held)[0]:
            units[name] = before.unit(name, held)[1]
            yield f"a chart keeps {name} in {units[name]}"
    if units:
        given = table.unwrap().get("units", {})
        units.update({"system": given} if isinstance(given, str) else given)
        table["units"] = units


def keep_views(document: Any, results: xr.Dataset) -> list[str]:
    """Returns the changes in words. `results` are those without a version, and may be lazy."""
    changes: list[str] = []
    for key in ("chart", "export"):
        for table in one_or_many(document.get(key, [])):
            changes += _pinned(table, results, Display.of(results, table.unwrap().get("units")))
            changes += _selections(table, results, Display.of(results, table.unwrap().get("units")))
    return changes
