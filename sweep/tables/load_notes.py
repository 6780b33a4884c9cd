"""What a user is told of a table's loads: those that went unread, and a doubtful sign."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from kernels.declaration import Model
from sweep.engine.recipe import ABSENT
from sweep.errors import listed
from sweep.models.scopes import is_loaded
from sweep.tables import loads
from sweep.tables.forces.extremes import holds_extremes
from sweep.tables.matching import ignoring
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.table import DataTable, Series


class UnreadLoads(NamedTuple):
    notes: list[str]
    unchecked: list[str]  # the columns of loads that the model has no use for
    axial: list[str]  # the columns of axial forces that were not read


def notes_on_sign(
    model: Model, inputs: Mapping[str, Series], settings: Mapping[str, Any]
) -> list[str]:
    """Return a note if the axial forces seem to count tension as positive."""
    series = inputs.get(loads.AXIAL_FORCE)
    declared = model.inputs.get(loads.AXIAL_FORCE)
    if not (series and series.columns and declared and "compression" in declared.description):
        return []
    values = series.values[series.values != ABSENT]
    if not loads.is_mostly_tension(values):
        return []
    mapping = str(settings.get("N", "N")).strip()
    if not mapping.removeprefix("-").isidentifier():
        cure = "N with the other sign"
    elif mapping.startswith("-"):
        cure = f"N={mapping[1:]}"
    else:
        cure = f"N=-{mapping}"
    which = "Most N are below 0, so those" if (values > 0).any() else "No N is above 0, so these"
    return [f"{which} members are in tension. If not, give {cure}."]


def account_for_unread(
    model: Model, inputs: Mapping[str, Series], unread: list[loads.LoadColumn]
) -> UnreadLoads:
    """Sort the loads that fed nothing. One that the model would take as 0 is refused."""
    missed = loads.missed_actions(model, inputs, unread)
    loads.refuse_zero_in_place_of(model, missed, mappable=True)
    notes, unchecked, axial = [], [], []
    for load in unread:
        action = None
        if load.is_named:
            action = next((miss.action for miss in missed if miss.load is load), None)
        if action:
            notes.append(
                f"Column {load.column} was not used, but looks like {action}, which "
                f"{model.name} was not given. If it is, add {loads.mapping_for(action, load)}."
            )
        if load.is_axial and loads.may_govern(load, inputs).any():
            axial.append(load.column.name)
            cure = ignoring(load.column)
            if loads.AXIAL_FORCE in inputs:
                notes.append(
                    f"Column {load.column} was not used, and may be worse than the N that was. If "
                    f"it is an axial force, give it rows of its own; if not, give {cure}."
                )
            elif not action and is_loaded(model, inputs):
                notes.append(
                    f"Column {load.column} is an axial force, which {model.name} does not take. "
                    f"If it is negligible, give {cure}."
                )
        elif not action and is_loaded(model, inputs):
            unchecked.append(load.column)
    if unchecked:
        notes.append(f"{model.name} does not check the loads in {listed(unchecked)}.")
    return UnreadLoads(notes, [column.name for column in unchecked], axial)


def on_extremes(table: DataTable, unused: Sequence[TableColumn], loads_read: int) -> list[str]:
    """Return why rows of Max and Min cannot pass: their loads were taken as if they met."""
    marked = [column for column in unused if loads_read > 1 and holds_extremes(table.cells(column))]
    return [
        f"the Max and Min rows of {column.name} were not combined, and a mix of them may be worse"
        for column in marked[:1]
    ]
