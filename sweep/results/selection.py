"""Picks values from axes. Rounding never makes a value miss, and no neighbour is taken for it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweep.common.text import spelled
from sweep.errors import InputError, concerning, listed, unknown, warn
from sweep.results.display import Display
from sweep.units import amounts, named_values

# Messages show six digits, so a value copied from one must be found.
RELATIVE_TOLERANCE = 1e-5


def is_categorical(coordinate: xr.DataArray) -> bool:
    return coordinate.dtype.kind != "f"


def choices(coordinate: xr.DataArray) -> str:
    """Return the values of an axis as a list for a message."""
    values = coordinate.values
    if len(values) > 24:
        values = np.concatenate([values[:24], values[-1:]])
    if is_categorical(coordinate):
        return listed(values.tolist())
    unit = coordinate.attrs.get("units", "1")
    return listed(f"{value:g}" for value in values) + ("" if unit == "1" else f" {unit}")


def choices_to_select(dataset: xr.Dataset, dim: str) -> str:
    """Return them in the unit that the study shows them in."""
    return choices(Display.of(dataset).converted(dataset[[dim]])[dim])


class _Nearest(NamedTuple):
    position: int
    is_match: bool  # it differs by rounding alone, and far less than any other value does


def _nearest(values: np.ndarray, number: float) -> _Nearest:
    distances = np.nan_to_num(np.abs(values - number), nan=np.inf)
    best = int(distances.argmin())
    runner_up = np.partition(distances, 1)[1] if len(values) > 1 else np.inf
    rounding = max(RELATIVE_TOLERANCE * abs(number), 1e-14 * np.nanmax(np.abs(values)))
    reach = min(rounding, 0.1 * runner_up)
    return _Nearest(best, bool(np.isfinite(reach) and distances[best] <= reach))


def _not_on_axis(coordinate: xr.DataArray, value: object, hint: str = "") -> InputError:
    return InputError(f"{value} is not on the axis.{hint} Choices: {choices(coordinate)}.")


def _position_of_category(coordinate: xr.DataArray, value: object) -> int:
    for spell in (str, spelled, named_values.meaning):  # from the strictest to the loosest
        for index, choice in enumerate(coordinate.values.tolist()):
            if spell(choice) == spell(value):
                return index
    raise _not_on_axis(coordinate, value)


def _position_of_number(coordinate: xr.DataArray, value: object) -> int:
    """A bare number is in the axis's unit, or failing that, in the one that the config used."""
    values, name = coordinate.values, str(coordinate.name)
    unit = coordinate.attrs.get("units", "1")
    nearest = _nearest(values, amounts.number(value, unit, name=name))
    if declared := coordinate.attrs.get("declared_units"):
        as_declared = _nearest(values, amounts.number(value, unit, declared, name))
        if as_declared.is_match and not nearest.is_match:
            return as_declared.position
        if as_declared.is_match and as_declared.position != nearest.position:
            warn([f"{name} = {value} was taken in {unit}. For {declared}, give that unit."])
    if not nearest.is_match:
        raise _not_on_axis(coordinate, value, f" The nearest is {values[nearest.position]:.12g}.")
    return nearest.position


def _position_as_shown(coordinate: xr.DataArray, value: object, display: Display) -> int:
    """A bare number is in the unit shown, or failing that, in the one that the study shows."""
    failures = []
    for each in filter(None, (display, display.of_study)):
        scale, unit = each.unit(coordinate.name, coordinate.attrs.get("units", "1"))
        shown = xr.DataArray(coordinate.values * scale, name=coordinate.name, attrs={"units": unit})
        try:
            return _position_of_number(shown, value)
        except InputError as error:
            failures.append(error)
    raise failures[0]


def position(coordinate: xr.DataArray, value: object, display: Display | None = None) -> int:
    """Return the index of a value on an axis, or raise `InputError` with the choices."""
    if isinstance(value, np.generic):
        value = value.item()
    if is_categorical(coordinate):
        return _position_of_category(coordinate, value)
    if display and display.is_version_2:
        return _position_as_shown(coordinate, value, display)
    return _position_of_number(coordinate, value)


def by_dimension(
    dataset: xr.Dataset, selection: Mapping[str, Any], display: Display
) -> dict[str, Any]:
    """Turn a selection by a column of rows, such as the storey, into one of the rows."""
    found: dict[str, Any] = {}
    kept: dict[str, np.ndarray] = {}
    for name, value in selection.items():
        if name in dataset.dims or name not in dataset.coords or dataset[name].ndim != 1:
            found[name] = value
            continue
        column, dim = dataset[name], str(dataset[name].dims[0])
        distinct = xr.DataArray(np.unique(column), name=name, attrs=column.attrs)
        with concerning(f"select.{name}"):
            wanted = value if isinstance(value, list | tuple) else [value]
            places = [position(distinct, each, display) for each in wanted]
        kept[dim] = kept.get(dim, True) & np.isin(column, distinct.values[places])
    for dim, is_kept in kept.items():
        if dim in found or not is_kept.any():
            raise InputError(f"select: no single {dim} has all the values that you selected.")
        rows = dataset[dim].values[is_kept].tolist()
        found[dim] = rows if len(rows) > 1 else rows[0]
    return found


def select(
    dataset: xr.Dataset, selection: Mapping[str, Any], display: Display | None = None
) -> xr.Dataset:
    """A single value drops its dimension, and a list keeps it."""
    display = display or Display.of(dataset)
    positions: dict[str, int | list[int]] = {}
    for name, value in by_dimension(dataset, selection, display).items():
        if name not in dataset.dims:
            raise unknown("dimension to select", name, dataset.dims)
        with concerning(f"select.{name}"):
            if isinstance(value, list | tuple | np.ndarray):
                found = [position(dataset[name], wanted, display) for wanted in value]
                positions[name] = list(dict.fromkeys(found))
                if not found:
                    raise InputError("the list is empty.")
            else:
                positions[name] = position(dataset[name], value, display)
    return dataset.isel(positions)


def only_along(dataset: xr.Dataset, kept: list[str], roles: str) -> xr.Dataset:
    """Drop the other dimensions, each of which must be down to one value."""
    others = [str(dim) for dim in dataset.dims if dim not in kept]
    if free := [dim for dim in others if dataset.sizes[dim] > 1]:
        lines = [f"  {dim}: {choices_to_select(dataset, dim)}" for dim in free]
        raise InputError(
            "\n".join(
                [
                    "these axes still have several values. Select one value of each with select "
                    f"(-s NAME=VALUE), or use it as {roles}:",
                    *lines,
                ]
            )
        )
    return dataset.isel(dict.fromkeys(others, 0))
