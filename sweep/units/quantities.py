"""The number and the unit of one value: text such as "60 ksi", a name, or a library's quantity."""

import re
from typing import Any

import numpy as np

from sweep.errors import InputError
from sweep.units import named_values
from sweep.units.conversion import US_CUSTOMARY, converts, factor, without_noise
from sweep.units.in_headers import unit_in_name

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"(?P<number>{NUMBER})\s*(?P<unit>.*)", re.DOTALL)
# A library's symbols mean just what they say, though in an engineer's hand mPa is MPa.
_EXACT_SYMBOLS = {"mPa": "millipascal", "mN": "millinewton", "Mm": "megameter", "nm": "nanometer"}


def split(text: str) -> tuple[float, str]:
    """Return the number and the unit of "60 ksi". The unit is empty for a bare number."""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if not match:
        raise InputError(f'{text[:60]!r} is not a number, nor one with a unit such as "60 ksi".')
    if re.match(r",\d", match["unit"]):
        raise InputError(
            f"{text[:60]!r} has a comma. Use a decimal point, and no separator between thousands."
        )
    return float(match["number"]), match["unit"]


def number(value: object, to: str, bare_unit: str | None = None, name: str = "") -> float:
    """Convert a number, a name or text with a unit to `to`. A bare number is in `bare_unit`."""
    if named := named_values.read(value, name):
        if named.is_spaced and not converts(named.unit, to):
            raise InputError(
                f"{value} is bars at a spacing, which can only be given for As or As_prime, "
                "together with a width b."
            )
        if not converts(named.unit, to):
            wanted = "a plain number" if to == "1" else f"in {to}"
            raise InputError(f"{value} is {named.value:g} {named.unit}, and this must be {wanted}.")
        amount, unit = named.value, named.unit
    elif isinstance(value, str):
        amount, unit = split(value)
    elif isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"{str(value)[:60]} is not a number.")
    elif isinstance(value, int) and abs(value) > 1e308:
        raise InputError("the number is too large.")
    else:
        amount, unit = float(value), ""
    scale = factor(unit or bare_unit or to, to)
    return amount if scale == 1 else without_noise(amount * scale)


def _unit_of_library(symbols: str) -> str:
    unit = re.sub(r"[A-Za-z]+", lambda word: _EXACT_SYMBOLS.get(word[0], word[0]), symbols)
    return unit or "1"


def carried_by(value: Any) -> str | None:
    """Return the unit of a quantity of pint, astropy or unyt, or that of a DataArray or Series."""
    if hasattr(value, "by_attribute"):  # already unwrapped, as `amounts.ValuesWithUnit`
        return value.unit
    if hasattr(value, "attrs"):
        of_data = carried_by(value.data) if hasattr(value, "dims") else None
        return of_data or str(value.attrs.get("units") or "") or unit_in_name(value)
    if hasattr(value, "magnitude"):
        return _unit_of_library(f"{value.units:~C}")
    if not hasattr(value, "ndim"):
        return None
    unit = getattr(value, "units", getattr(value, "unit", None))
    return unit_in_name(value) if unit is None else _unit_of_library(str(unit))


def is_bare(value: Any) -> bool:
    """Return whether it is plainly numbers alone, which spares most calls all further questions."""
    return type(value) in (int, float) or (type(value) is np.ndarray and value.dtype.kind in "iuf")


def stated_in(value: Any) -> list[str]:
    """Return the units that a value names, in whatever form. A bare number gives an empty one."""
    if is_bare(value):
        return [""]
    if named := named_values.known(value):
        return [US_CUSTOMARY[named.unit] if named.customary else named.unit]
    if isinstance(value, str):
        match = _QUANTITY.fullmatch(value.strip())
        return [match["unit"]] if match else []
    if isinstance(value, dict):
        return [str(value.get("unit", "")), *stated_in(list(value.values()))]
    if isinstance(value, list | tuple):
        return [unit for element in value[:24] for unit in stated_in(element)]
    return [carried_by(value) or ""]
