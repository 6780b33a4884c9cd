"""Converts a stored expression to the unit that it states, where its own unit is known.

Only the stored value is converted: other expressions go on working in the project's units.
"""

from collections.abc import Mapping

from sweep import units
from sweep.config.input_forms import Entry, Expression
from sweep.config.model_list import Member
from sweep.expressions.dimensions import Powers, holds_a_factor, unit_of
from sweep.expressions.tree import names


def conversions(
    members: list[Member], entries: Mapping[str, Entry]
) -> tuple[dict[str, float], list[str]]:
    """The factor of each expression that needs one, and notes on those that may."""
    declared = {
        key: declaration
        for m in members
        for key, declaration in {**m.model.inputs, **m.model.outputs}.items()
    }
    known: dict[str, Powers | None] = {
        name: {}
        if getattr(declaration, "unit", "1") == "1"
        else {getattr(declaration, "unit", ""): 1}
        for name, declaration in declared.items()
    }
    waiting, scales, notes = {}, dict[str, float](), []
    for name, entry in entries.items():
        if name in declared:
            continue
        if isinstance(entry.value, Expression):
            waiting[name] = entry.value.tree
        else:  # a variable with no unit may be the user's own factor
            known[name] = None if entry.unit == "1" else {entry.unit: 1}
    while ready := [name for name in waiting if not waiting.keys() & {*names(waiting[name])}]:
        for name in ready:
            tree, unit = waiting.pop(name), entries[name].unit
            known[name] = found = unit_of(tree, known)
            if unit == "1" or not units.is_unit(unit):
                continue
            if found is not None and (scale := units.product_factor(found, unit)):
                scales |= {name: scale} if scale != 1 else {}
            elif found is not None or not (
                holds_a_factor(tree) or units.factor(unit, units.project_unit(unit)) == 1
            ):
                notes.append(
                    f"{name} is labelled {unit}, but is not converted, because the unit of its "
                    "expression is not known to be of that kind. Check that the expression gives "
                    f"{unit}."
                )
    return scales, notes
