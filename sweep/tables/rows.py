"""Runs a model on the rows of a table, and gives the reason for each status."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kernels.declaration import Limit
from sweep.engine.on_arrays import evaluate_points
from sweep.engine.recipe import ABSENT
from sweep.errors import InputError, MissingInput, listed
from sweep.models.conditions import value_of
from sweep.models.requirements import (
    Requirements,
)
from sweep.models.unit_slips import faults_at_points, reason_with
from sweep.results import flags, status
from sweep.tables.binding import Bound
from sweep.tables.reading.faults import Fault
from sweep.tables.reading.table import Series, Table


@dataclass(frozen=True)
class Schedule:
    outputs: dict[str, np.ndarray]  # with `status` and its flags
    reasons: list[str]
    faults: dict[int, Fault]  # of the rows whose reason lies in a cell


def given_inputs(bound: Bound) -> dict[str, np.ndarray]:
    """With NaN where an input is left out."""
    return {
        name: np.where(series.values == ABSENT, np.nan, series.values)
        for name, series in bound.inputs.items()
    }


def _flag_parts_of_other_shapes(
    bound: Bound, outputs: dict[str, np.ndarray], reasons: list[str]
) -> None:
    """A wall's thickness in the row of a circle is that row's own, whatever other rows are."""
    model, given = bound.model, given_inputs(bound)
    for name, series in bound.inputs.items():
        declared = model.inputs[name]
        if getattr(declared, "strict", False) and series.columns:
            is_idle = (value_of(model, str(declared.used_if), given) == 0) & (given[name] > 0)
            for row in np.flatnonzero(is_idle & (outputs["status"] == status.OK)).tolist():
                outputs["status"][row] = status.OUTSIDE_RANGE
                reasons[row] = f"{name} has no effect on this shape"


def evaluate_rows(
    table: Table,
    bound: Bound,
    own: Mapping[str, Series] | None = None,
    requirements: Requirements | None = None,
    unchecked: tuple[Limit, ...] = (),
) -> Schedule:
    """`own` holds the names that only the requirements use."""
    fed = {**bound.inputs, **(own or {})}
    values = {name: series.values for name, series in fed.items()}
    faults = {
        row: fault for series in reversed(fed.values()) for row, fault in series.faults.items()
    }
    try:
        block = evaluate_points(
            bound.model, values, None, True, tuple(bound.inputs), requirements, unchecked
        )
    except MissingInput as error:
        headers = listed((it for it in table.columns if it.header), 40)
        raise InputError(
            f"{error}\nThe columns are {headers}. Map one with NAME=COLUMN, or switch one off "
            "with --ignore COLUMN."
        ) from None
    reasons = block.reason_of_each_point()
    flagged = np.flatnonzero(block.values["status"])
    at_flagged = {name: it[flagged] for name, it in values.items()}
    slips = faults_at_points(bound.model, at_flagged, len(flagged))
    for i, found in zip(flagged.tolist(), slips, strict=True):
        reasons[i] = reason_with(found, reasons[i]) if found else reasons[i]
    _flag_parts_of_other_shapes(bound, block.values, reasons)
    for row, doubt in bound.doubts.items():
        if block.values["status"][row] == status.OK:
            block.values["status"][row], reasons[row] = status.OUTSIDE_RANGE, doubt
    for i, fault in faults.items():
        reasons[i] = str(fault)
    for name, array in block.values.items():
        unknown = flags.UNKNOWN if array.dtype == np.uint8 else np.nan
        array[list(faults)] = status.INVALID_INPUT if name == "status" else unknown
    return Schedule(block.values, reasons, faults)
