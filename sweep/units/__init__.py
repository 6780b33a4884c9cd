"""Units, and values in the forms that users give them: with a unit, or by name."""

from sweep.units.conversion import converts, factor, is_unit, product_factor, project_unit
from sweep.units.display import displayed, is_customary
from sweep.units.kinds import Kind, kind_and_size, named, project_size
from sweep.units.quantities import NUMBER, carried_by, is_bare, number, split, stated_in

__all__ = [
    "NUMBER",
    "Kind",
    "carried_by",
    "converts",
    "displayed",
    "factor",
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
]
