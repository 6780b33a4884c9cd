"""A unit as a kind and a size, with which expressions can do arithmetic."""

import math

from sweep.units.conversion import factor, is_unit, project_unit
from sweep.units.dimensions import PROJECT, Unit

_BASE_UNITS = ("N", "mm", "kg", "degree")
Kind = tuple[float, ...]  # the power of each base unit


def kind_of(unit: Unit) -> Kind:
    return tuple(dict(unit.powers).get(base, 0) for base in _BASE_UNITS)


_KINDS_AND_SIZES = {words: (kind_of(unit), unit.size) for words, unit in PROJECT.items()}
_UNIT_OF_KIND = {kind: unit for unit, (kind, _) in _KINDS_AND_SIZES.items()}
_SIZE_OF_KIND = dict(_KINDS_AND_SIZES.values())


def kind_and_size(unit: str) -> tuple[Kind, float] | None:
    """Return a unit's kind and its size in the base units, or None for a label such as a price."""
    if not is_unit(unit):
        return None
    ours = project_unit(unit)
    kind, size = _KINDS_AND_SIZES[ours]
    return kind, size * factor(unit, ours)


def project_size(kind: Kind) -> float | None:
    """Return the size of the project's unit of this kind, if it has one."""
    return _SIZE_OF_KIND.get(kind)


def _product_of_base_units(kind: Kind) -> str:
    return "·".join(
        unit if power == 1 else f"{unit}^{power:g}"
        for unit, power in zip(_BASE_UNITS, kind, strict=True)
        if power
    )


def named(kind: Kind, size: float) -> str:
    """Return a unit in words, such as "kN" or "units of 1000 MPa"."""
    unit = _UNIT_OF_KIND.get(kind) or _product_of_base_units(kind)
    if unit == "1":
        unit = "plain numbers"
    multiple = size / (project_size(kind) or 1)
    return unit if math.isclose(multiple, 1) else f"units of {multiple:g} {unit}"
