"""The factor from one unit to another, and the project's unit of each kind."""

from collections.abc import Mapping

from sweep.errors import InputError
from sweep.units.dimensions import factor_between, unit_named
from sweep.units.parsing import parse_unit, registry, unknown_unit, with_ascii_signs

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


def without_noise(number: float) -> float:
    """Round to 15 digits, so that 3 in is 76.2 mm and not 76.19999999999999."""
    return float(f"{number:.15g}")


def _ratio(unit: str, to: str) -> float | None:
    """Return the factor, or None between kinds. A mass on either side may stand for its weight."""
    for source_as_force, target_as_force in ((False, False), (True, False), (False, True)):
        source = parse_unit(unit, source_as_force)
        target = parse_unit(to, target_as_force)
        if source.root_units == target.root_units:
            if not source.is_everyday:
                raise unknown_unit(unit)
            return without_noise(source.size / target.size)
    return None


def factor(unit: str, to: str) -> float:
    """Return what to multiply by, to go from one unit to another of the same kind."""
    if with_ascii_signs(unit) == with_ascii_signs(to):
        return 1.0
    ratio = _ratio(unit, to) if is_unit(to) else factor_between(unit, to)
    if ratio is None:
        hint = " For a force, write kgf." if unit.lower() == "kg" else ""
        wanted = "a plain number" if to == "1" else to
        raise InputError(
            f"{unit!r} is the wrong kind of unit: it does not convert to {wanted}.{hint}"
        )
    return ratio


def converts(unit: str, to: str) -> bool:
    try:
        factor(unit, to)
    except InputError:
        return False
    return True


def product_factor(powers: Mapping[str, float], to: str) -> float | None:
    """Return the factor from a product of units to `to`, or None if that is of another kind."""
    size = 1.0
    root_units = registry().dimensionless
    for unit, power in powers.items():
        parsed = parse_unit(unit)
        size *= parsed.size**power
        root_units *= parsed.root_units**power
    for masses_as_forces in (False, True):
        target = parse_unit(to, masses_as_forces)
        if target.root_units == root_units:
            return without_noise(size / target.size)
    return None


def project_unit(unit: str) -> str:
    """Return the project's unit of the same kind."""
    if unit in PROJECT_UNITS:
        return unit
    # Its very kind goes first: a unit weight must not become a density, though they convert.
    root_units = parse_unit(unit).root_units
    candidates = sorted(PROJECT_UNITS, key=lambda ours: parse_unit(ours).root_units != root_units)
    for candidate in candidates:
        if _ratio(unit, candidate) is not None:
            return candidate
    raise InputError(f"the unit {unit!r} converts to none of {', '.join(PROJECT_UNITS)}.")


def is_unit(text: str) -> bool:
    """Return whether the text converts to one of the project's units."""
    try:
        project_unit(text)
    except InputError:
        return False
    return True


def held_unit(unit: str) -> str:
    """Return the project's unit of that kind. Money, carbon and the like stay as they are given."""
    if is_unit(unit):
        return project_unit(unit)
    return unit_named(unit).words
