"""Evaluates a model on each row of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from kernels.declaration import Model
from sweep import flags, status, units
from sweep.engine.on_arrays import evaluate_points
from sweep.errors import InputError, MissingInput, concerning, listed, warn
from sweep.models.labels import flag_labels
from sweep.models.unit_slips import edition_notes, faults_at_points, reason_with
from sweep.models.yielding import free_name
from sweep.saving import draft_of
from sweep.table_files.faults import Fault
from sweep.table_files.reading import Options, read_table
from sweep.table_files.table import Table
from sweep.tables.binding import READ_AS, Binder, Bound, account, names_to_find
from sweep.tables.writing import (
    check_sheet_size,
    open_csv,
    rows_of,
    save_table,
    with_unit,
    write_columns,
)
from sweep.text import remark

MOST_NOTES = 50


@dataclass(frozen=True)
class Schedule:
    outputs: dict[str, np.ndarray]  # with `status` and its flags
    reasons: list[str]
    faults: dict[int, Fault]  # of the rows whose reason lies in a cell


def evaluate_rows(table: Table, bound: Bound) -> Schedule:
    values = {name: it.values for name, it in bound.inputs.items()}
    faults = {i: it for part in reversed(bound.inputs.values()) for i, it in part.faults.items()}
    try:
        block = evaluate_points(bound.model, values, explain=True, may_be_absent=tuple(values))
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
    for i, fault in faults.items():
        reasons[i] = str(fault)
    for name, array in block.values.items():
        unknown = flags.UNKNOWN if array.dtype == np.uint8 else np.nan
        array[list(faults)] = status.INVALID_INPUT if name == "status" else unknown
    return Schedule(block.values, reasons, faults)


@dataclass(frozen=True)
class Filled:
    """The user's columns, then ours."""

    header: list[str]
    keys: list[str]  # what JSON has in place of the header
    columns: list[Any]
    source: str
    account: list[str]

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.keys, row, strict=True)) for row in rows_of(self.columns)]

    def write_csv(self, file: IO[str]) -> None:
        write_columns(file, self.header, self.columns)

    def save(self, path: Path) -> None:
        count = len(self.columns[0])
        with draft_of(path) as draft:
            if path.suffix.lower() == ".xlsx":
                check_sheet_size(count + 1, len(self.header))
                save_table(draft, self.header, rows_of(self.columns), [self.source, *self.account])
            else:
                recorded = [" | ".join(self.account), *[""] * (count - 1)]
                with open_csv(draft) as file:
                    write_columns(file, [*self.header, READ_AS], [*self.columns, recorded])


def _notes_on_rows(table: Table, schedule: Schedule) -> list[str]:
    failed = np.flatnonzero(schedule.outputs["status"] > status.OUTSIDE_RANGE).tolist()
    notes = [
        f"row {table.numbers[i]}: " * (i not in schedule.faults) + schedule.reasons[i]
        for i in failed[:MOST_NOTES]
    ]
    more = len(failed) - MOST_NOTES
    return [*notes, *[f"{more:,} more rows have no result; see their `reason`."] * (more > 0)]


def _in_words(codes: np.ndarray, words: Mapping[int, str]) -> list[str]:
    return np.array([words.get(code, "") for code in range(256)], object)[codes].tolist()


def evaluate_table(
    model: Model,
    file: str,
    settings: Mapping[str, Any],
    options: Options,
    ignore: Sequence[str],
    system: str = "SI",
) -> Filled:
    names = names_to_find([model], settings)
    with concerning(file):
        table = read_table(file, names, options)
        binder = Binder(table, [model], settings, ignore)
        bound = binder.bind(model := binder.models[0])
        remark(*(lines := account(bound.inputs)))
        schedule = evaluate_rows(table, bound)
    edition = edition_notes(model, bound.inputs, (it.units for it in bound.inputs.values()))
    warn([*table.notes, *bound.notes, *edition, *_notes_on_rows(table, schedule)])

    used = {column.position for it in bound.inputs.values() for column in it.columns}
    columns: list[Any] = [
        table.plain(it) if it.position in used else table.cells(it) for it in table.columns
    ]
    limits, outputs = flag_labels(model), schedule.outputs
    shown = {name: units.displayed(it.unit, system) for name, it in model.outputs.items()}
    columns += [outputs[name] * scale for name, (scale, _) in shown.items()]
    columns += [_in_words(outputs["status"], status.MEANINGS), schedule.reasons]
    columns += [_in_words(outputs[name], flags.words(it)) for name, it in limits.items()]
    theirs = [column.header for column in table.columns]
    ours = [*(with_unit(name, unit) for name, (_, unit) in shown.items()), "status", "reason"]
    header = [*theirs, *(f"{model.name} {it}" if it in theirs else it for it in (*ours, *limits))]
    keys = [*theirs, *model.outputs, "status", "reason", *(free_name(it, theirs) for it in limits)]
    keys = [f"{it} (column {i + 1})" if it in keys[i + 1 :] else it for i, it in enumerate(keys)]
    return Filled(header, keys, columns, f"{model.name}: {model.source}", lines)
