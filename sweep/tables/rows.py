"""Runs a model on the rows of a table, and gives the reason for each status."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kernels.declaration import Limit, Model
from sweep.engine.on_arrays import evaluate_points
from sweep.engine.recipe import ABSENT
from sweep.errors import InputError, MissingInput, listed
from sweep.models.conditions import value_of
from sweep.models.requirements import Requirements
from sweep.models.unit_slips import faults_at_points, reason_with
from sweep.results import flags, status
from sweep.tables.binding import Bound
from sweep.tables.reading.faults import Fault
from sweep.tables.reading.table import DataTable, Series, renumbered


@dataclass(frozen=True)
class Schedule:
    """A model's results for each row of a table."""

    outputs: dict[str, np.ndarray]  # with `status` and its flags
    reasons: list[str]
    faults: dict[int, Fault]  # of the rows whose reason lies in a cell

    def at(self, rows: np.ndarray) -> "Schedule":
        outputs = {name: values[rows] for name, values in self.outputs.items()}
        reasons = [self.reasons[row] for row in rows.tolist()]
        return Schedule(outputs, reasons, renumbered(self.faults, rows))


def given_inputs(bound: Bound) -> dict[str, np.ndarray]:
    """Return the values of each input, with NaN where it is left out."""
    given = {}
    for name, series in bound.inputs.items():
        is_absent = series.values == ABSENT
        given[name] = (
            np.where(is_absent, np.nan, series.values) if is_absent.any() else series.values
        )
    return given


def _add_unit_slips(schedule: Schedule, model: Model, values: Mapping[str, np.ndarray]) -> None:
    """Add to the reason of each flagged row the inputs that look to be in a wrong unit."""
    flagged = np.flatnonzero(schedule.outputs["status"])
    at_flagged = {name: column[flagged] for name, column in values.items()}
    slips = faults_at_points(model, at_flagged, len(flagged))
    for row, slips_in_row in zip(flagged.tolist(), slips, strict=True):
        if slips_in_row:
            schedule.reasons[row] = reason_with(slips_in_row, schedule.reasons[row])


def _doubt(schedule: Schedule, row: int, reason: str) -> None:
    """Put a row outside the model's range, unless it is flagged already."""
    if schedule.outputs["status"][row] == status.OK:
        schedule.outputs["status"][row] = status.OUTSIDE_RANGE
        schedule.reasons[row] = reason


def _doubt_parts_of_other_shapes(schedule: Schedule, bound: Bound) -> None:
    """Flag a row that gives a part which its own shape lacks, such as a wall for a circle."""
    model, given = bound.model, given_inputs(bound)
    for name, series in bound.inputs.items():
        declared = model.inputs[name]
        if getattr(declared, "strict", False) and series.columns:
            is_idle = (value_of(model, str(declared.used_if), given) == 0) & (given[name] > 0)
            for row in np.flatnonzero(is_idle).tolist():
                _doubt(schedule, row, f"{name} has no effect on this shape")


def void_rows(schedule: Schedule, reasons: Mapping[int, object]) -> None:
    """Take away the results of these rows."""
    for row, reason in reasons.items():
        schedule.reasons[row] = str(reason)
    rows = list(reasons)
    for array in schedule.outputs.values():
        array[rows] = flags.UNKNOWN if array.dtype == np.uint8 else np.nan
    schedule.outputs["status"][rows] = status.INVALID_INPUT


def evaluate_rows(
    table: DataTable,
    bound: Bound,
    own: Mapping[str, Series] | None = None,
    requirements: Requirements | None = None,
    unchecked: tuple[Limit, ...] = (),
    threads: int = 1,
) -> Schedule:
    """Run the model on every row. `own` holds the names that only the requirements use."""
    fed = {**bound.inputs, **(own or {})}
    values = {name: series.values for name, series in fed.items()}
    faults: dict[int, Fault] = {}
    for series in reversed(fed.values()):  # so that a row keeps the fault of its first input
        faults |= series.faults
    try:
        block = evaluate_points(
            bound.model,
            values,
            explain=True,
            may_be_absent=tuple(bound.inputs),
            requirements=requirements,
            unchecked=unchecked,
            threads=threads,
        )
    except MissingInput as error:
        headers = listed((column for column in table.columns if column.header), 40)
        raise InputError(
            f"{error}\nThe columns are {headers}. Give an input its column with NAME=COLUMN, or "
            "its value with NAME=VALUE. To leave a column unread, give --ignore COLUMN."
        ) from None
    schedule = Schedule(block.values, block.reason_of_each_point(), faults)
    _add_unit_slips(schedule, bound.model, values)
    _doubt_parts_of_other_shapes(schedule, bound)
    for row, reason in bound.doubts.items():
        _doubt(schedule, row, reason)
    void_rows(schedule, faults)
    return schedule
