"""Units, and values in the forms that users give them: with a unit, or by name."""

from sweep.units.conversion import (
    NUMBER,
    Kind,
    carried_by,
    converts,
    displayed,
    factor,
    is_customary,
    is_unit,
    kind_and_size,
    named,
    number,
    product_factor,
    project_size,
    project_unit,
    split,
    stated_in,
)

__all__ = [
    "NUMBER",
    "Kind",
    "carried_by",
    "converts",
    "displayed",
    "factor",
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
