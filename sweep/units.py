"""Converts users' units to the project's, and the project's to US customary ones."""

import re
from functools import cache
from typing import Any

from sweep.errors import InputError

US_CUSTOMARY = {
    "mm": "in",
    "mm²": "in²",
    "mm³": "in³",
    "mm⁴": "in⁴",
    "MPa": "ksi",
    "kN": "kip",
    "kN·m": "kip·ft",
    "kN/m": "kip/ft",
    "1/mm": "1/in",
    "kg/m³": "lb/ft³",
    "kN/m³": "lbf/ft³",
}
PROJECT_UNITS = ("1", "degree", *US_CUSTOMARY)

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({NUMBER})\s*(.*)", re.DOTALL)
_FACTOR = re.compile(r"([^\W\d_]+(?:_[a-z]+)?|[%‰°]|1)(?:\^?(-?[1-4]))?")
_PLAIN = str.maketrans("¹²³⁴⁻−×⋅·", "1234--***")
# Engineers' spellings, in any letter case. Several mean something else to pint.
_SPELLINGS = {
    **{unit.lower(): unit for unit in ("MPa", "GPa", "kPa", "Pa", "kN", "N", "MN")},
    **{unit: unit for unit in ("mm", "cm", "m", "in", "ft", "psi", "ksi", "kip", "kg", "lbf")},
    "kips": "kip",
    "k": "kip",
    "lbs": "lb",
    "knm": "(kN*m)",
    "mnm": "(MN*m)",
    "nm": "(N*m)",
    "nmm": "(N*mm)",
    "kipft": "(kip*ft)",
    "kft": "(kip*ft)",
    "pcf": "(lb/ft**3)",
    "psf": "(lbf/ft**2)",
    "%": "percent",
    "pct": "percent",
    "‰": "(1/1000)",
    "°": "degree",
    "deg": "degree",
}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def _in_root_units(unit: str, pounds: str = "lb") -> tuple[float, Any]:
    """Only products of plain factors reach pint, whose parser would evaluate any arithmetic."""
    plain = unit.translate(_PLAIN).replace("**", "^").strip()
    plain = "1" if plain in ("", "-", "–", "—") else plain
    plain = re.sub(r"^/", "1/", re.sub(r"\bsq\.? ?([a-z]+)", r"\g<1>2", plain))
    groups = []
    for group in plain.split("/"):
        factors = []
        for word in filter(None, re.split(r"[\s*.()]+|-(?=\D)", group)):
            match = _FACTOR.fullmatch(word)
            if not match or len(unit) > 40:
                raise InputError(f"unknown unit {unit[:40]!r}.")
            name = _SPELLINGS.get(match[1].lower(), match[1])
            factors.append(f"{pounds if name == 'lb' else name}**{match[2] or 1}")
        groups.append(f"({'*'.join(factors)})")
    try:
        quantity = (1.0 * _registry().Quantity("/".join(groups))).to_root_units()
    except Exception:  # pint raises many unrelated types
        raise InputError(f"unknown unit {unit!r}.") from None
    return float(quantity.magnitude), quantity.units


def _ratio(unit: str, to: str) -> float | None:
    size, kind = _in_root_units(to)
    for pounds in ("lb", "lbf"):
        found = _in_root_units(unit, pounds)
        if found[1] == kind:
            return float(f"{found[0] / size:.15g}")
    return None


def factor(unit: str, to: str) -> float:
    """What to multiply by, to go from one unit to another of the same kind."""
    ratio = 1.0 if unit == to else _ratio(unit, to)
    if ratio is None:
        wanted = "a plain number" if to == "1" else to
        raise InputError(f"{unit!r} is the wrong kind of unit: it does not convert to {wanted}.")
    return ratio


def is_unit(text: str) -> bool:
    try:
        project_unit(text)
    except InputError:
        return False
    return True


def project_unit(unit: str) -> str:
    """The project's unit of the same kind."""
    if unit in PROJECT_UNITS:
        return unit
    for candidate in PROJECT_UNITS:
        if _ratio(unit, candidate) is not None:
            return candidate
    raise InputError(f"the unit {unit!r} converts to none of {', '.join(PROJECT_UNITS)}.")


def split(text: str) -> tuple[float, str]:
    """The number and the unit of "60 ksi". The unit is empty for a bare number."""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if not match:
        raise InputError(f'{text[:60]!r} is not a number, nor one with a unit such as "60 ksi".')
    if re.match(r",\d", match[2]):
        raise InputError(f"{text[:60]!r} has a comma. Use a decimal point, and no grouping.")
    return float(match[1]), match[2]


def number(value: object, to: str, bare_unit: str | None = None) -> float:
    """A number or a string with a unit, in the unit `to`. Bare numbers are in `bare_unit`."""
    if isinstance(value, str):
        amount, unit = split(value)
    elif isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"{str(value)[:60]} is not a number.")
    elif isinstance(value, int) and abs(value) > 1e308:
        raise InputError("the number is too large.")
    else:
        amount, unit = float(value), ""
    scale = factor(unit or bare_unit or to, to)
    return amount if scale == 1 else float(f"{amount * scale:.15g}")


def displayed(unit: str, system: str) -> tuple[float, str]:
    """The factor and the unit with which to show a stored value, in "SI" or "US" units."""
    if system.upper() not in ("SI", "US"):
        raise InputError(f"unknown system of units {system!r}. Choices: SI, US.")
    if system.upper() == "SI" or not is_unit(unit):
        return 1.0, unit
    target = US_CUSTOMARY.get(project_unit(unit))
    return (factor(unit, target), target) if target else (1.0, unit)


def is_customary(unit: str) -> bool:
    return bool(re.search(r"\b(in|inch(es)?|ft|feet|foot|[pk]s[if]|kips?|lb[fs]?)(\b|\d|²)", unit))


def stated_in(value: Any) -> list[str]:
    """The units that a value names, in whatever form it is given."""
    if isinstance(value, str):
        return [match[2]] if (match := _QUANTITY.fullmatch(value.strip())) else []
    if isinstance(value, dict):
        return [str(value.get("unit", "")), *stated_in(list(value.values()))]
    if isinstance(value, list | tuple):
        return [unit for item in value[:24] for unit in stated_in(item)]
    return [str(getattr(value, "units", ""))]
