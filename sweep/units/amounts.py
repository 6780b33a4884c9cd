"""The one way from a value, in whatever form a user gives it, to numbers in the project's unit."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep import units
from sweep.common.text import with_its_unit
from sweep.errors import InputError, warn
from sweep.units import named_values
from sweep.units.conversion import without_noise
from sweep.units.in_headers import unit_in_name

_MOST_ROUNDED = 10_000  # rounding goes through text, which is too slow for more values


@dataclass(frozen=True)
class ValuesWithUnit:
    """The contents of a quantity or a DataArray, in a form that a config can hold."""

    values: Any
    unit: str
    by_attribute: bool  # arithmetic leaves an attribute as it was, so the unit may be stale
    in_name: str = ""  # the name of the Series that states the unit, which may be stale too


def is_lazy(value: object) -> bool:
    """Return whether the value is a bare dask array."""
    return hasattr(value, "dask") and hasattr(value, "map_blocks") and not hasattr(value, "dims")


def _as_array(value: Any) -> Any:
    return value if is_lazy(value) else np.asarray(value)


def unwrapped(value: Any) -> Any:
    """Turn a quantity or DataArray into `ValuesWithUnit`, or a bare array if it has no unit."""
    if isinstance(value, ValuesWithUnit):
        return value
    unit = units.carried_by(value)
    inner = value.data if hasattr(value, "dims") else value
    if hasattr(inner, "magnitude"):
        return ValuesWithUnit(_as_array(inner.magnitude), str(unit), by_attribute=False)
    if unit is not None and unit == unit_in_name(value):
        return ValuesWithUnit(_as_array(inner), unit, by_attribute=False, in_name=str(value.name))
    if unit is not None:
        return ValuesWithUnit(_as_array(inner), unit, by_attribute=hasattr(value, "attrs"))
    return _as_array(inner) if hasattr(value, "attrs") else value


def _factor_of_attribute(name: str, unit: str, to: str) -> float:
    """Return the factor for a unit that may be stale, and warn if it changes the values."""
    advice = (
        "xarray keeps attributes through arithmetic. "
        f'If it is stale, give {name}.assign_attrs(units="{to}").'
    )
    if not units.converts(unit, to):
        raise InputError(f"its attribute units = {unit!r} does not convert to {to}. {advice}")
    scale = units.factor(unit, to)
    if scale != 1:
        scaled = f"{name} was multiplied by {scale:g}, as its attribute is units = {unit!r}."
        warn([f"{scaled} {advice}"])
    return scale


def _check_unit_in_name(name: str, series: ValuesWithUnit, to: str) -> None:
    """Refuse a unit of another kind, and warn of one that changes the values."""
    advice = f"pandas keeps a name through arithmetic. If it is stale, give {name}.to_numpy()."
    if not units.converts(series.unit, to):
        raise InputError(
            f"it is named {series.in_name!r}, and {series.unit} does not convert to {to}. {advice}"
        )
    if (scale := units.factor(series.unit, to)) != 1:
        warn([f"{name} was multiplied by {scale:g}, as it is named {series.in_name!r}. {advice}"])


def _scaled(values: np.ndarray, scale: float) -> np.ndarray:
    """Scale the values. A few are rounded, so that 18 in is the 457.2 mm that a user selects."""
    if is_lazy(values):
        return values.astype(float) * scale
    if scale == 1:
        return np.asarray(values, float)
    if values.size > _MOST_ROUNDED:
        return np.asarray(values, float) * scale
    rounded = [without_noise(value * scale) for value in values.ravel().tolist()]
    return np.array(rounded).reshape(values.shape)


def _labelled_in_unit(name: str, labelled: ValuesWithUnit, to: str) -> np.ndarray:
    if labelled.in_name:
        _check_unit_in_name(name, labelled, to)
    if labelled.values.dtype.kind not in "iuf":
        return in_unit(name, labelled.values, to, labelled.unit)
    if labelled.by_attribute:
        return _scaled(labelled.values, _factor_of_attribute(name, labelled.unit, to))
    return _scaled(labelled.values, units.factor(labelled.unit, to))


def _array_in_unit(name: str, array: np.ndarray, to: str, bare_unit: str | None) -> np.ndarray:
    if array.dtype.kind in "iuf":
        return _scaled(array, units.factor(bare_unit or to, to))
    if not array.shape:
        return np.asarray(units.number(array.item(), to, bare_unit, name))
    if array.dtype.kind == "U":
        texts, positions = np.unique(array, return_inverse=True)
        numbers = np.array([units.number(text, to, bare_unit, name) for text in texts.tolist()])
        return numbers[positions].reshape(array.shape)
    return np.array([in_unit(name, element, to, bare_unit) for element in array], float)


def in_unit(name: str, value: Any, to: str, bare_unit: str | None = None) -> np.ndarray:
    """Return the value as floats in `to`. Numbers that state no unit are in `bare_unit`, if any."""
    if not bare_unit and type(value) in (float, np.ndarray):
        if (plain := np.asarray(value)).dtype == float:
            return plain
    value = unwrapped(value)
    if isinstance(value, ValuesWithUnit):
        return _labelled_in_unit(name, value, to)
    if np.ma.isMaskedArray(value):
        value = np.ma.filled(value.astype(float), np.nan)
    if isinstance(value, list | tuple) and not {*map(type, value)} <= {int, float}:
        parts = [in_unit(name, element, to, bare_unit) for element in value]
        if len({part.shape for part in parts}) > 1:
            raise InputError("the rows of the array differ in length.")
        return np.array(parts, float)
    if isinstance(value, str | int | float):
        return np.asarray(units.number(value, to, bare_unit, name))
    return _array_in_unit(name, _as_array(value), to, bare_unit)


def names_of(value: Any, numbers: np.ndarray, unit: str) -> np.ndarray | None:
    """Return a label for each of `numbers`, if some were given as classes, grades or bar sets."""
    if getattr(value, "dtype", np.dtype(object)).kind not in "UO" or isinstance(
        value, ValuesWithUnit
    ):
        return None
    if isinstance(value, list) and {*map(type, value)} <= {int, float}:
        return None
    originals = np.asarray(value, object)
    if originals.shape != numbers.shape or not any(map(named_values.is_named, originals.flat)):
        return None
    labels = [
        original.strip() if named_values.is_named(original) else with_its_unit(number, unit)
        for original, number in zip(originals.flat, numbers.flat, strict=True)
    ]
    return np.array(labels).reshape(numbers.shape)


def number(value: Any, to: str, bare_unit: str | None = None, name: str = "the value") -> float:
    """Return one value as a float in `to`, and refuse several."""
    if not isinstance(value, list | dict):
        converted = in_unit(name, value, to, bare_unit)
        if not converted.shape:
            return float(converted)
    raise InputError(f"{str(value)[:60]} is not a number.")
