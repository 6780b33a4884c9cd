"""Units, and values in the forms that users give them: with a unit, or by name."""

from sweep.units.conversion import (
    PROJECT_UNITS,
    converts,
    factor,
    held_unit,
    is_unit,
    product_factor,
    project_unit,
)
from sweep.units.display import counterpart, displayed, factor_to_show, is_customary, typeset
from sweep.units.kinds import Kind, kind_and_size, named, project_size
from sweep.units.quantities import NUMBER, carried_by, is_bare, number, split, stated_in

__all__ = [
    "NUMBER",
    "PROJECT_UNITS",
    "Kind",
    "carried_by",
    "converts",
    "counterpart",
    "displayed",
    "factor",
    "factor_to_show",
    "held_unit",
    "is_bare",
    "is_customary",
    "is_unit",
    "kind_and_size",
    "named",
    "number",
    "product_factor",
    "project_size",
    "project_unit",
    "split",
    "stated_in",
    "typeset",
]
