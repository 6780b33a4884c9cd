"""A unit as a kind and a size, with which expressions can do arithmetic."""

import math

from sweep.units.conversion import factor, is_unit, project_unit

_BASE_UNITS = ("N", "mm", "kg", "degree")
Kind = tuple[float, ...]  # the power of each base unit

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
