"""A table with its results, as it is printed and saved."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from kernels.declaration import Model
from sweep import units
from sweep.common.saving import draft_of
from sweep.exports.csv_files import Values, open_csv, rows_of, write_columns
from sweep.exports.workbooks import check_sheet_size
from sweep.exports.writing import save_table, with_unit
from sweep.models.labels import flag_labels
from sweep.models.later_names import free_name
from sweep.models.requirements import (
    Requirements,
)
from sweep.results import flags, status, verdict
from sweep.tables.binding import READ_AS, Bound
from sweep.tables.loads import FORCE, MOMENT
from sweep.tables.reading.table import DataTable
from sweep.tables.rows import Schedule
from sweep.tables.verdicts import Answers, in_words


class OutputColumn(NamedTuple):
    key: str  # what JSON has in place of the header
    header: str
    values: Values


@dataclass(frozen=True)
class EvaluatedTable:
    """The user's columns, then the results."""

    header: list[str]
    keys: list[str]  # what JSON has in place of the header
    columns: list[Values]
    about: str
    account: list[str]  # what fed each input
    notes: list[str]
    is_accepted: bool  # whether every row satisfies `--check`
    row_numbers: np.ndarray  # in the table that was read
    first_result: int  # the position of the first column that is not the user's

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.keys, row, strict=True)) for row in rows_of(self.columns)]

    def write_csv(self, file: IO[str]) -> None:
        write_columns(file, self.header, self.columns)

    def save(self, path: Path) -> None:
        """Write XLSX or CSV, with the account and the notes in a sheet or a column of their own."""
        count = len(self.columns[0])
        recorded = [*self.account, *self.notes]
        with draft_of(path) as draft:
            if path.suffix.lower() == ".xlsx":
                check_sheet_size(count + 1, len(self.header))
                save_table(draft, self.header, rows_of(self.columns), [self.about, *recorded])
            else:
                read_as = [""] * count
                read_as[0] = " | ".join(recorded)
                with open_csv(draft) as file:
                    write_columns(file, [*self.header, READ_AS], [*self.columns, read_as])


def users_columns(table: DataTable, bound: Bound, rows: np.ndarray | None) -> list[OutputColumn]:
    """Return the table's own columns: as numbers where they fed an input, and else as they were."""
    if rows is not None:
        table = replace(table, by_column=[cells.at(rows) for cells in table.by_column])
    used = {column.position for series in bound.inputs.values() for column in series.columns}
    columns = []
    for column in table.columns:
        values = table.plain(column) if column.position in used else table.cells(column)
        columns.append(OutputColumn(column.header, column.header, values))
    return columns


def in_system(column: OutputColumn, model: Model, system: str) -> OutputColumn:
    """Show an action that was converted from an export in the units of the results."""
    for name, declared in model.inputs.items():
        held = getattr(declared, "unit", "")
        if held in (FORCE, MOMENT) and column.header == with_unit(name, held):
            scale, unit = units.displayed(held, system)
            values = column.values
            if isinstance(values, np.ndarray):
                values = values * scale
            else:
                values = [cell * scale if isinstance(cell, float) else cell for cell in values]
            return OutputColumn(with_unit(name, unit), with_unit(name, unit), values)
    return column


def result_columns(
    model: Model,
    schedule: Schedule,
    answers: Answers | None,
    requirements: Requirements,
    system: str,
    taken: Collection[str],
    beside_verdict: Mapping[str, Values],
) -> list[OutputColumn]:
    """Return the verdict, the outputs and the flags, named apart from the headers in `taken`."""
    headers: dict[str, str] = {}
    results: dict[str, Values] = {}
    for name, output in model.outputs.items():
        scale, unit = units.displayed(output.unit, system)
        headers[name] = with_unit(name, unit)
        results[name] = schedule.outputs[name] * scale
    worded: dict[str, Values] = {
        "status": in_words(schedule.outputs["status"], status.MEANINGS),
        "reason": schedule.reasons,
    }
    labels = flag_labels(model, requirements)
    for name, label in labels.items():
        worded[name] = in_words(schedule.outputs[name], flags.words(label))
    results |= worded
    if answers:
        in_use = {*taken, *results}
        results = {
            free_name(verdict.VERDICT, in_use): answers.verdicts.tolist(),
            free_name(verdict.GOVERNS, in_use): answers.governing(np.arange(len(schedule.reasons))),
            **{free_name(name, in_use): values for name, values in beside_verdict.items()},
            **results,
        }
    columns = []
    for name, values in results.items():
        header = name if name in worded else headers.get(name, name)
        if header in taken:
            header = f"{model.name} {header}"
        key = free_name(name, taken) if name in labels else name
        columns.append(OutputColumn(key, header, values))
    return columns


def distinct_keys(columns: list[OutputColumn]) -> list[str]:
    """Return the columns' keys. Of equal ones, all but the last gain their column's number."""
    keys = [column.key for column in columns]
    return [
        f"{key} (column {number})" if key in keys[number:] else key
        for number, key in enumerate(keys, 1)
    ]
