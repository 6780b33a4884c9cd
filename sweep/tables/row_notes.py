"""The warnings on the rows of a table, once they have been evaluated."""

from collections.abc import Collection

import numpy as np

from sweep.errors import listed
from sweep.models import cautions
from sweep.models.unit_slips import bare_load_notes, edition_notes, small_load_notes
from sweep.results import status
from sweep.tables import left_out
from sweep.tables.binding import Bound
from sweep.tables.reading.table import DataTable
from sweep.tables.rows import Schedule, given_inputs

MOST_NOTES = 50


def notes_on_idle_inputs(bound: Bound, required: Collection[str]) -> list[str]:
    """Name the inputs of no effect. A typed value is meant to act, while a column need not."""
    idle = cautions.idle_inputs(bound.model, given_inputs(bound))
    strict = [name for name in idle if getattr(bound.model.inputs[name], "strict", False)]
    typed = [name for name in idle if name not in required and not bound.inputs[name].columns]
    in_columns = [name for name in idle if name not in required and bound.inputs[name].columns]
    notes = cautions.idle_notes(bound.model, dict.fromkeys([*strict, *typed]))
    if in_columns:
        return [
            *notes,
            f"{listed(in_columns)}: read from the table, but of no effect on these rows.",
        ]
    return notes


def notes_on_units(bound: Bound, schedule: Schedule) -> list[str]:
    model = bound.model
    stated = {name: series.units or [""] for name, series in bound.inputs.items()}
    notes = edition_notes(model, bound.inputs, stated.values()) + bare_load_notes(model, stated)
    if model.check:
        notes += small_load_notes(schedule.outputs[model.check.output])
    return notes


def notes_on_members(bound: Bound, schedule: Schedule) -> list[str]:
    has_result = schedule.outputs["status"] <= status.OUTSIDE_RANGE
    if not has_result.any():
        return []
    given = {name: values[has_result] for name, values in given_inputs(bound).items()}
    return [
        *cautions.member_warnings(bound.model, given),
        *cautions.capped_notes(bound.model, given),
        *(
            f"Where its cell gives no value, {left_out.in_words(bound.model, name)}."
            for name, rows in left_out.other_omissions(bound).items()
            if rows[has_result].any()
        ),
    ]


def notes_on_failed_rows(table: DataTable, schedule: Schedule, told: Collection[int]) -> list[str]:
    """`told` are the rows that another warning covers."""
    without_result = np.flatnonzero(schedule.outputs["status"] > status.OUTSIDE_RANGE)
    failed = [row for row in without_result.tolist() if row not in told]
    notes = []
    for row in failed[:MOST_NOTES]:
        place = "" if row in schedule.faults else f"row {table.numbers[row]}: "  # a fault has it
        notes.append(place + schedule.reasons[row])
    if len(failed) > MOST_NOTES:
        notes.append(f"{len(failed) - MOST_NOTES:,} more rows have no result; see their `reason`.")
    return notes
