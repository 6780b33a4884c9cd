"""Reads a unit as engineers write it, and asks pint for its size and kind."""

import re
import threading
import unicodedata
from functools import cache
from typing import Any, NamedTuple

from sweep.errors import InputError

_LONGEST_UNIT = 40
_ASCII_SIGNS = str.maketrans("¹²³⁴⁻−×⋅·", "1234--***")
_DIVISION = re.compile(r"/| per ")
_MULTIPLICATION = re.compile(r"[\s*.()⋅∙•]+|-(?=\D)")  # "kN m", "kN*m", "kN.m", "kip-ft"
# A symbol and its power, as in "mm", "mm2" and "m^-1".
_FACTOR = re.compile(r"(?P<symbol>[^\W\d_]+(?:_[a-z]+)*|[%‰°]|1)(?:\^?(?P<power>-?[1-4]))?")
_FORCE = "mn|kn|dan|kgf?|tonf|tf?|kips?|k|lb[fs]?|кн|кгс?|тс?"
_LENGTH = "mm|cm|m|in|ft|мм|см|м"
# A force and a length written as one word, as in kNcm, tm and ftkips.
_MOMENT = re.compile(rf"\b(?:(?!km\b)({_FORCE})({_LENGTH})|(in|ft)(kips?|k|lb[fs]?))\b", re.I)

# Engineers' spellings, in any letter case. Several mean something else to pint.
_SPELLINGS = {
    **{unit.lower(): unit for unit in ("MPa", "GPa", "kPa", "Pa", "kN", "N", "MN", "daN")},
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
    "klf": "(kip/ft)",
    "plf": "(lbf/ft)",
    "kcf": "(kip/ft**3)",
    "cy": "(yard**3)",
    "pcf": "(lb/ft**3)",
    "psf": "(lbf/ft**2)",
    "ksf": "(kip/ft**2)",
    "ksc": "(force_kilogram/cm**2)",
    "%": "percent",
    "pct": "percent",
    "‰": "(1/1000)",
    "°": "degree",
    "deg": "degree",
    **dict.fromkeys(("tf", "tonf", "tonnef", "тс"), "force_metric_ton"),
    **dict.fromkeys(("t", "tonne", "tonnes", "т"), "metric_ton"),
    **dict.fromkeys(("kgf", "kp", "кгс"), "force_kilogram"),
    **dict.fromkeys(("pcs", "pc", "no", "nos", "nr", "ea", "шт"), "(1)"),
    **{"мм": "mm", "см": "cm", "м": "m", "н": "N", "кн": "kN", "мн": "MN", "кг": "kg"},
    **{"мпа": "MPa", "гпа": "GPa", "кпа": "kPa", "па": "Pa", "град": "degree"},
}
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


class ParsedUnit(NamedTuple):
    size: float  # in `root_units`
    root_units: Any  # pint's, which are equal for units of one kind
    is_everyday: bool  # whether engineers use it


@cache
def _only_registry() -> Any:
    import pint

    return pint.UnitRegistry()


def registry() -> Any:
    """Return pint's registry, which loads on first use."""
    with _in_pint:
        return _only_registry()


def with_ascii_signs(unit: str) -> str:
    """Write kN·m as kN*m, and mm² as mm2."""
    return unit.translate(_ASCII_SIGNS)


def _normalised(unit: str) -> str:
    plain = unicodedata.normalize("NFKC", with_ascii_signs(unit)).replace("**", "^").strip()
    if plain in ("", "-", "–", "—"):
        return "1"
    plain = re.sub(r"\bsq\.? ?([a-z]+)", r"\g<1>2", plain)  # "sq in" is in2
    plain = re.sub(r"^/", "1/", plain)
    return _MOMENT.sub(lambda moment: " ".join(filter(None, moment.groups())), plain)


def _for_pint(unit: str, masses_as_forces: bool) -> tuple[str, list[str]]:
    """Return the unit as an expression for pint, and the names of its factors.

    Only products of plain factors pass, since pint's parser would evaluate any arithmetic.
    """
    plain = _normalised(unit)
    as_force = masses_as_forces and plain.lower() not in ("kg", "кг")  # alone, that is a mass
    products, names = [], []
    for product in _DIVISION.split(plain):
        factors = []
        for word in filter(None, _MULTIPLICATION.split(product)):
            match = _FACTOR.fullmatch(word)
            if not match or len(unit) > _LONGEST_UNIT:
                raise unknown_unit(unit[:_LONGEST_UNIT])
            name = _SPELLINGS.get(match["symbol"].lower(), match["symbol"])
            names.append(name)
            base = _WEIGHTS.get(name, name) if as_force else name
            factors.append(f"{base}**{match['power'] or 1}")
        products.append(f"({'*'.join(factors)})")
    return "/".join(products), names


def _is_everyday(name: str) -> bool:
    if name in ("1", "dimensionless") or name.startswith("("):
        return True
    prefix, unit, _ = registry().parse_unit_name(name)[0]
    return prefix in _PREFIXES and unit in _EVERYDAY


@cache
def parse_unit(unit: str, masses_as_forces: bool = False) -> ParsedUnit:
    """Return a unit's size and kind. With `masses_as_forces`, kg/cm2 is read as kgf/cm2."""
    expression, names = _for_pint(unit, masses_as_forces)
    if any(name.lower() in ("ton", "tons") for name in names):
        raise InputError(
            f"{unit!r} may be a metric or a US ton. Write tf for a metric tonne-force, or use kips."
        )
    try:
        with _in_pint:
            quantity = (1.0 * registry().Quantity(expression)).to_root_units()
            is_everyday = all(map(_is_everyday, names))
            return ParsedUnit(float(quantity.magnitude), quantity.units, is_everyday)
    except Exception:  # pint raises many unrelated types
        raise unknown_unit(unit) from None


def unknown_unit(unit: str) -> InputError:
    return InputError(f"unknown unit {unit!r}. Write a unit as in mm, mm2, in, MPa, ksi or kN*m.")
