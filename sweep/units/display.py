"""The units in which results are shown: the project's, or US customary ones."""

import re

from sweep.errors import InputError
from sweep.units.conversion import US_CUSTOMARY, factor, is_unit, project_unit
from sweep.units.parsing import with_ascii_signs

# These are masses, or weights named by them. Pounds are right for either.
_MASSES_IN_US = {"kg/m": "lb/ft", "kg/m2": "lb/ft²", "kg": "lb"}
_CUSTOMARY_SYMBOL = re.compile(r"\b(in|inch(es)?|ft|feet|foot|[pk]s[if]|kips?|lb[fs]?)(\b|\d|²)")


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


def is_customary(unit: str) -> bool:
    return bool(unit and _CUSTOMARY_SYMBOL.search(unit))
