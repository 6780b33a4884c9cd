"""The units in which results are shown: the project's, or US customary ones."""

import re

from sweep.errors import InputError
from sweep.units.conversion import US_CUSTOMARY, converts, factor, is_unit, project_unit
from sweep.units.parsing import with_ascii_signs

# These are masses, or weights named by them. Pounds are right for either.
_MASSES_IN_US = {"kg/m": "lb/ft", "kg/m2": "lb/ft²", "kg": "lb"}
# Where a user has chosen one of these, the other system has a better unit than its usual one.
_PAIRS = {
    "m": "ft",
    "m²": "ft²",
    "m³": "ft³",
    "kN/m²": "psf",
    "mm²/m": "in²/ft",
    "kN·m/m": "kip·ft/ft",
}
_PAIRS |= {"kPa": "psf", "cm²/m": "in²/ft", "t/m²": "psf", "kg/m³": "lb/ft³", "kN/m³": "pcf"}
_IN_SI = {customary: metric for metric, customary in reversed(_PAIRS.items())}
_IN_SI |= {"ksf": "kN/m²", "lb/ft²": "kN/m²", "lb/ft": "kN/m", "pcf": "kN/m³"}
_SPELT = {"deg": "degree", "°": "degree", "kNm": "kN·m", "kips": "kip"}
_CUSTOMARY_SYMBOL = re.compile(
    r"\b(in|inch(es)?|ft|feet|foot|[pk]s[if]|[pk][lc]f|yd|cy|kips?|lb[fs]?)(\b|\d|²)"
)


def displayed(unit: str, system: str) -> tuple[float, str]:
    """Return the factor and the unit with which to show a stored value, in "SI" or "US" units."""
    if system.upper() not in ("SI", "US"):
        raise InputError(f"unknown system of units {system!r}. Choices: SI, US.")
    if system.upper() == "SI":
        return 1.0, unit
    customary = _MASSES_IN_US.get(with_ascii_signs(unit).replace("^", ""))
    if not customary and is_unit(unit):
        customary = US_CUSTOMARY.get(project_unit(unit))
    return (factor(unit, customary), customary) if customary else (1.0, unit)


def factor_to_show(held: str, shown: str) -> float:
    """A weight that is held as a force may be shown as its mass, which `factor` only reads."""
    return factor(held, shown) if converts(held, shown) else 1 / factor(shown, held)


def is_customary(unit: str) -> bool:
    return bool(unit and _CUSTOMARY_SYMBOL.search(unit))


def typeset(unit: str) -> str:
    """Write kN*m as kN·m, and kN/m2 as kN/m²."""
    raised = re.sub(
        r"(?<=[^\W\dO])(?:\*\*|\^)?([234])\b", lambda power: "²³⁴"[int(power[1]) - 2], unit.strip()
    )
    return _SPELT.get(raised, re.sub(r"(?<!\*) ?\*(?!\*) ?", "·", raised))


def counterpart(declared: str, system: str) -> str:
    """Return the unit of that system which best stands for one that a user declared."""
    if is_customary(declared) == (system == "US") or not is_unit(declared):
        return (
            _MASSES_IN_US.get(with_ascii_signs(declared), declared) if system == "US" else declared
        )
    if system == "US":
        return _PAIRS.get(declared) or displayed(declared, "US")[1]
    return _IN_SI.get(declared) or project_unit(declared)
