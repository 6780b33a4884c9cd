"""Converts users' units to the project's, and the project's to US customary ones."""

import math
import re
import threading
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any

from sweep.errors import InputError
from sweep.units import named_values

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
# These are masses, or weights named by them. Pounds are right for either.
_MASSES_IN_US = {"kg/m": "lb/ft", "kg/m²": "lb/ft²", "kg": "lb"}

Kind = tuple[float, ...]  # the powers of force, length, mass and angle
# Written out, so that a study in the project's units does not wait for pint to load.
_KINDS_AND_SIZES: dict[str, tuple[Kind, float]] = {
    "1": ((0, 0, 0, 0), 1.0),
    "degree": ((0, 0, 0, 1), 1.0),
    "mm": ((0, 1, 0, 0), 1.0),
    "mm²": ((0, 2, 0, 0), 1.0),
    "mm³": ((0, 3, 0, 0), 1.0),
    "mm⁴": ((0, 4, 0, 0), 1.0),
    "MPa": ((1, -2, 0, 0), 1.0),
    "kN": ((1, 0, 0, 0), 1e3),
    "kN·m": ((1, 1, 0, 0), 1e6),
    "kN/m": ((1, -1, 0, 0), 1.0),
    "1/mm": ((0, -1, 0, 0), 1.0),
    "kg/m³": ((0, -3, 1, 0), 1e-9),
    "kN/m³": ((1, -3, 0, 0), 1e-6),
}

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({NUMBER})\s*(.*)", re.DOTALL)
_FACTOR = re.compile(r"([^\W\d_]+(?:_[a-z]+)*|[%‰°]|1)(?:\^?(-?[1-4]))?")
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
    **dict.fromkeys(("tf", "tonf", "tonnef", "тс"), "force_metric_ton"),
    **dict.fromkeys(("t", "tonne", "tonnes", "т"), "metric_ton"),
    **dict.fromkeys(("kgf", "kp", "кгс"), "force_kilogram"),
    **dict.fromkeys(("pcs", "pc", "no", "nos", "nr", "ea", "шт"), "(1)"),
    **{"dan": "daN", "ksf": "(kip/ft**2)", "ksc": "(force_kilogram/cm**2)", "klf": "(kip/ft)"},
    **{"мм": "mm", "см": "cm", "м": "m", "н": "N", "кн": "kN", "мн": "MN", "кг": "kg"},
    **{"мпа": "MPa", "гпа": "GPa", "кпа": "kPa", "па": "Pa", "град": "degree"},
}
# A force and a length written as one word, as in kNcm, tm and ftkips.
_FORCE, _LENGTH = "mn|kn|dan|kgf?|tonf|tf?|kips?|k|lb[fs]?|кн|кгс?|тс?", "mm|cm|m|in|ft|мм|см|м"
_MOMENT = re.compile(rf"\b(?:(?!km\b)({_FORCE})({_LENGTH})|(in|ft)(kips?|k|lb[fs]?))\b", re.I)
# Engineers name a force by its mass.
_WEIGHTS = {"lb": "lbf", "kg": "force_kilogram", "metric_ton": "force_metric_ton"}
# pint knows hundreds more, and would take "pc" for a parsec and "a" for a year.
_EVERYDAY = {
    *("meter", "inch", "foot", "yard", "micron", "gram", "pound", "metric_ton", "newton", "kip"),
    *("force_pound", "force_kilogram", "force_metric_ton", "pascal", "bar", "degree", "radian"),
    *("pound_force_per_square_inch", "kip_per_square_inch", "percent", "permille", "ppm"),
    *("square_inch", "square_foot", "cubic_inch", "cubic_foot", "dimensionless", "joule"),
}
_PREFIXES = ("", "micro", "milli", "centi", "deci", "deca", "kilo", "mega", "giga")


_in_pint = threading.RLock()  # its registry fills its tables as it is used


@cache
def _only_registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _registry() -> Any:
    with _in_pint:
        return _only_registry()


def _is_everyday(name: str) -> bool:
    if name in ("1", "dimensionless") or name.startswith("("):
        return True
    prefix, unit, _ = _registry().parse_unit_name(name)[0]
    return prefix in _PREFIXES and unit in _EVERYDAY


@cache
def _in_root_units(unit: str, weights: bool = False) -> tuple[float, Any, bool]:
    """Its size, its kind, and whether engineers use it.

    Only products of plain factors reach pint, whose parser would evaluate any arithmetic.
    """
    plain = unicodedata.normalize("NFKC", unit.translate(_PLAIN)).replace("**", "^").strip()
    plain = "1" if plain in ("", "-", "–", "—") else plain
    plain = re.sub(r"^/", "1/", re.sub(r"\bsq\.? ?([a-z]+)", r"\g<1>2", plain))
    plain = _MOMENT.sub(lambda it: " ".join(filter(None, it.groups())), plain)
    groups, names = [], []
    for group in re.split(r"/| per ", plain):
        factors = []
        for word in filter(None, re.split(r"[\s*.()⋅∙•]+|-(?=\D)", group)):
            match = _FACTOR.fullmatch(word)
            if not match or len(unit) > 40:
                raise InputError(f"unknown unit {unit[:40]!r}.")
            names.append(name := _SPELLINGS.get(match[1].lower(), match[1]))
            as_force = weights and plain.lower() not in ("kg", "кг")  # alone, that is a mass
            factors.append(f"{_WEIGHTS.get(name, name) if as_force else name}**{match[2] or 1}")
        groups.append(f"({'*'.join(factors)})")
    if {"ton", "tons"} & {name.lower() for name in names}:
        raise InputError(f"{unit!r} may be a metric or a US ton. Write tf for one, or use kips.")
    try:
        with _in_pint:
            quantity = (1.0 * _registry().Quantity("/".join(groups))).to_root_units()
            return float(quantity.magnitude), quantity.units, all(map(_is_everyday, names))
    except Exception:  # pint raises many unrelated types
        raise InputError(f"unknown unit {unit!r}.") from None


def _ratio(unit: str, to: str) -> float | None:
    for ours, theirs in ((False, False), (True, False), (False, True)):
        (size, kind, everyday), wanted = _in_root_units(unit, ours), _in_root_units(to, theirs)
        if kind == wanted[1]:
            if not everyday:
                raise InputError(f"unknown unit {unit!r}.")
            return float(f"{size / wanted[0]:.15g}")
    return None


def converts(unit: str, to: str) -> bool:
    try:
        factor(unit, to)
    except InputError:
        return False
    return True


def product_factor(powers: Mapping[str, float], to: str) -> float | None:
    """From a product of units to `to`, or None if that is of another kind."""
    size, kind = 1.0, _registry().dimensionless
    for unit, power in powers.items():
        size *= _in_root_units(unit)[0] ** power
        kind *= _in_root_units(unit)[1] ** power
    for weights in (False, True):
        if _in_root_units(to, weights)[1] == kind:
            return float(f"{size / _in_root_units(to, weights)[0]:.15g}")
    return None


def factor(unit: str, to: str) -> float:
    """What to multiply by, to go from one unit to another of the same kind."""
    ratio = 1.0 if unit.translate(_PLAIN) == to.translate(_PLAIN) else _ratio(unit, to)
    if ratio is None:
        hint = " For a force, write kgf." * (unit.lower() == "kg")
        wanted = "a plain number" if to == "1" else to
        raise InputError(
            f"{unit!r} is the wrong kind of unit: it does not convert to {wanted}.{hint}"
        )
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
    # A unit weight must not become a density, though engineers name the one by the other.
    kind = _in_root_units(unit)[1]
    for candidate in sorted(PROJECT_UNITS, key=lambda ours: _in_root_units(ours)[1] != kind):
        if _ratio(unit, candidate) is not None:
            return candidate
    raise InputError(f"the unit {unit!r} converts to none of {', '.join(PROJECT_UNITS)}.")


def kind_and_size(unit: str) -> tuple[Kind, float] | None:
    """The size is in N, mm, kg and degrees. None for a label, such as a price."""
    if not is_unit(unit):
        return None
    kind, size = _KINDS_AND_SIZES[ours := project_unit(unit)]
    return kind, size * factor(unit, ours)


def project_size(kind: Kind) -> float | None:
    """That of the project's unit of this kind, if it has one."""
    return next((size for ours, size in _KINDS_AND_SIZES.values() if ours == kind), None)


def named(kind: Kind, size: float) -> str:
    """In words, as in "kN" or "1000 × MPa"."""
    ours = [unit for unit, (its_kind, _) in _KINDS_AND_SIZES.items() if its_kind == kind]
    powers = zip(("N", "mm", "kg", "degree"), kind, strict=True)
    product = "·".join(
        unit + (f"^{power:g}" if power != 1 else "") for unit, power in powers if power
    )
    unit, times = ours[0] if ours else product, size / (project_size(kind) or 1)
    unit = "plain numbers" if unit == "1" else unit
    return unit if math.isclose(times, 1) else f"units of {times:g} {unit}"


def split(text: str) -> tuple[float, str]:
    """The number and the unit of "60 ksi". The unit is empty for a bare number."""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if not match:
        raise InputError(f'{text[:60]!r} is not a number, nor one with a unit such as "60 ksi".')
    if re.match(r",\d", match[2]):
        raise InputError(f"{text[:60]!r} has a comma. Use a decimal point, and no grouping.")
    return float(match[1]), match[2]


def number(value: object, to: str, bare_unit: str | None = None, name: str = "") -> float:
    """A number, a named value or text with a unit, in `to`. Bare numbers are in `bare_unit`."""
    if named := named_values.read(value, name):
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
    return amount if scale == 1 else float(f"{amount * scale:.15g}")


def displayed(unit: str, system: str) -> tuple[float, str]:
    """The factor and the unit with which to show a stored value, in "SI" or "US" units."""
    if system.upper() not in ("SI", "US"):
        raise InputError(f"unknown system of units {system!r}. Choices: SI, US.")
    if system.upper() == "SI":
        return 1.0, unit
    for metric, customary in _MASSES_IN_US.items():
        if unit.translate(_PLAIN).replace("^", "") == metric.translate(_PLAIN):
            return factor(unit, customary), customary
    if not is_unit(unit):
        return 1.0, unit
    target = US_CUSTOMARY.get(project_unit(unit))
    return (factor(unit, target), target) if target else (1.0, unit)


def is_customary(unit: str) -> bool:
    return bool(
        unit and re.search(r"\b(in|inch(es)?|ft|feet|foot|[pk]s[if]|kips?|lb[fs]?)(\b|\d|²)", unit)
    )


def _to_the_letter(unit: str) -> str:
    """A library's symbols mean just what they say, though in an engineer's hand mPa is MPa."""
    exact = {"mPa": "millipascal", "mN": "millinewton", "Mm": "megameter", "nm": "nanometer"}
    return re.sub(r"[A-Za-z]+", lambda symbol: exact.get(symbol[0], symbol[0]), unit)


def carried_by(value: Any) -> str | None:
    """The unit of a quantity of pint, astropy or unyt; or of a DataArray, or in its attributes."""
    if hasattr(value, "by_attribute"):  # already unwrapped
        return value.unit
    if hasattr(value, "attrs"):
        inner = carried_by(value.data) if hasattr(value, "dims") else None
        return inner or str(value.attrs.get("units") or "") or None
    if hasattr(value, "magnitude"):
        return _to_the_letter(f"{value.units:~C}") or "1"
    unit = getattr(value, "units", getattr(value, "unit", None)) if hasattr(value, "ndim") else None
    return None if unit is None else _to_the_letter(str(unit)) or "1"


def stated_in(value: Any) -> list[str]:
    """The units that a value names, in whatever form it is given."""
    if type(value) in (int, float):
        return [""]
    if named := named_values.known(value):
        return [US_CUSTOMARY[named.unit] if named.customary else named.unit]
    if isinstance(value, str):
        return [match[2]] if (match := _QUANTITY.fullmatch(value.strip())) else []
    if isinstance(value, dict):
        return [str(value.get("unit", "")), *stated_in(list(value.values()))]
    if isinstance(value, list | tuple):
        return [unit for item in value[:24] for unit in stated_in(item)]
    return [carried_by(value) or ""]
