"""The one way from a value, in whatever form a user gives it, to numbers in the project's unit."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep import units
from sweep.common.text import with_its_unit
from sweep.errors import InputError, warn
from sweep.units import named_values


@dataclass(frozen=True)
class Labelled:
    """The contents of a quantity or a DataArray, in a form that a config can hold."""

    values: Any
    unit: str
    by_attribute: bool  # which arithmetic leaves as it was, so it may be stale


def is_lazy(value: Any) -> bool:
    return hasattr(value, "dask") and hasattr(value, "map_blocks") and not hasattr(value, "dims")


def _as_array(value: Any) -> Any:
    return value if is_lazy(value) else np.asarray(value)


def unwrapped(value: Any) -> Any:
    """Quantities and DataArrays become `Labelled`, or bare arrays if they state no unit."""
    if isinstance(value, Labelled):
        return value
    unit, inner = units.carried_by(value), value.data if hasattr(value, "dims") else value
    if hasattr(inner, "magnitude"):
        return Labelled(_as_array(inner.magnitude), str(unit), False)
    if unit is not None:
        return Labelled(_as_array(inner), unit, hasattr(value, "attrs"))
    return _as_array(inner) if hasattr(value, "attrs") else value


def _scale(name: str, it: Labelled, to: str) -> float:
    mend = f'If it is stale, give {name}.assign_attrs(units="{to}").'
    stale = "xarray keeps attributes through arithmetic."
    if it.by_attribute and not units.converts(it.unit, to):
        raise InputError(
            f"its attribute units = {it.unit!r} does not convert to {to}. {stale} {mend}"
        )
    scale = units.factor(it.unit, to)
    if it.by_attribute and scale != 1:
        scaled = f"{name} was multiplied by {scale:g}, as its attribute is units = {it.unit!r}."
        warn([f"{scaled} {stale} {mend}"])
    return scale


def _scaled(values: np.ndarray, scale: float) -> np.ndarray:
    """Few values are rounded as text is, so that 18 in is the 457.2 mm that a user selects."""
    if is_lazy(values):
        return values.astype(float) * scale
    if scale != 1 and values.size <= 10_000:
        rounded = [float(f"{it * scale:.15g}") for it in values.ravel().tolist()]
        return np.array(rounded).reshape(values.shape)
    return np.asarray(values, float) if scale == 1 else np.asarray(values, float) * scale


def in_unit(name: str, value: Any, to: str, bare_unit: str | None = None) -> np.ndarray:
    """Numbers that state no unit are in `bare_unit`, or else in `to`."""
    if not bare_unit and type(value) in (float, np.ndarray):
        if (plain := np.asarray(value)).dtype == float:
            return plain
    value = unwrapped(value)
    if isinstance(value, Labelled):
        if value.values.dtype.kind not in "iuf":
            return in_unit(name, value.values, to, value.unit)
        return _scaled(value.values, _scale(name, value, to))
    if np.ma.isMaskedArray(value):
        value = np.ma.filled(value.astype(float), np.nan)
    if isinstance(value, list | tuple) and not {*map(type, value)} <= {int, float}:
        parts = [in_unit(name, item, to, bare_unit) for item in value]
        if len({part.shape for part in parts}) > 1:
            raise InputError("the rows of the array differ in length.")
        return np.array(parts, float)
    if isinstance(value, str | int | float):
        return np.asarray(units.number(value, to, bare_unit, name))
    array = _as_array(value)
    if array.dtype.kind in "iuf":
        return _scaled(array, units.factor(bare_unit or to, to))
    if not array.shape:
        return np.asarray(units.number(array.item(), to, bare_unit, name))
    if array.dtype.kind == "U":
        texts, where = np.unique(array, return_inverse=True)
        found = np.array([units.number(it, to, bare_unit, name) for it in texts.tolist()])
        return found[where].reshape(array.shape)
    return np.array([in_unit(name, item, to, bare_unit) for item in array], float)


def names_of(value: Any, numbers: np.ndarray, unit: str) -> np.ndarray | None:
    """Where some values are classes, grades or bar sets: a label for every one of `numbers`."""
    if getattr(value, "dtype", np.dtype(object)).kind not in "UO" or isinstance(value, Labelled):
        return None
    items = np.asarray(value, object)
    if items.shape != numbers.shape or not any(map(named_values.is_named, items.flat)):
        return None
    labels = [
        it.strip() if named_values.is_named(it) else with_its_unit(number, unit)
        for it, number in zip(items.flat, numbers.flat, strict=True)
    ]
    return np.array(labels).reshape(numbers.shape)


def number(value: Any, to: str, bare_unit: str | None = None, name: str = "the value") -> float:
    if isinstance(value, list | dict) or (found := in_unit(name, value, to, bare_unit)).shape:
        raise InputError(f"{str(value)[:60]} is not a number.")
    return float(found)
