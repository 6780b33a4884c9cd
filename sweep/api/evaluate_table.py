"""Evaluates a model on each row of a table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from kernels.declaration import Model
from sweep import units
from sweep.common.saving import draft_of
from sweep.common.text import remark
from sweep.errors import InputError, concerning, listed, warn
from sweep.exports.csv_files import Values, open_csv, rows_of, write_columns
from sweep.exports.workbooks import check_sheet_size
from sweep.exports.writing import save_table, with_unit
from sweep.expressions.measures import Measurer
from sweep.models import cautions
from sweep.models.annexes import with_own_annex
from sweep.models.given import own_measure
from sweep.models.labels import flag_labels
from sweep.models.later_names import free_name
from sweep.models.requirements import (
    Requirements,
    measures_of,
    names_in,
    read_requirements,
    with_units,
)
from sweep.models.unit_slips import bare_load_notes, edition_notes, small_load_notes
from sweep.results import flags, status, verdict
from sweep.tables.binding import READ_AS, Binder, Bound, account, names_to_find
from sweep.tables.matching import find_column
from sweep.tables.reading.layout import Options, read_table
from sweep.tables.reading.table import DataTable, Series
from sweep.tables.rows import Schedule, evaluate_rows, given_inputs
from sweep.tables.verdicts import Answers, answers_for, headline_of, in_words

MOST_NOTES = 50


class _OutputColumn(NamedTuple):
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


def _read_for_requirements(
    requirements: Requirements, binder: Binder, model: Model
) -> tuple[dict[str, Series], Requirements]:
    """Return the user's own names and columns that the requirements use, and those with units."""
    own = {}
    measures = measures_of(model)
    for name in names_in(requirements):
        if name in model.inputs or name in model.outputs:
            continue
        with concerning("require"):
            series = binder.namespace.named(name)
        stated = {units.project_unit(unit) for unit in series.units if units.is_unit(unit)}
        has_one_unit = len(stated) == 1 and len(series.columns) <= 1
        own[name] = series
        measures[name] = own_measure(name, stated.pop() if has_one_unit else "1", series.values)
    measurer = Measurer(measures, every_unit=True)
    return own, with_units(requirements, lambda tree: measurer(tree).tree)


def _notes_on_idle_inputs(bound: Bound, required: Collection[str]) -> list[str]:
    """Name the inputs of no effect. A typed value is meant to act, while a column need not."""
    idle = cautions.idle_inputs(bound.model, given_inputs(bound))
    strict = [name for name in idle if getattr(bound.model.inputs[name], "strict", False)]
    typed = [name for name in idle if name not in required and not bound.inputs[name].columns]
    in_columns = [name for name in idle if name not in required and bound.inputs[name].columns]
    notes = cautions.idle_notes(bound.model, dict.fromkeys([*strict, *typed]))
    if in_columns:
        return [*notes, f"{listed(in_columns)}: read, but of no effect on these rows."]
    return notes


def _notes_on_units(bound: Bound, schedule: Schedule) -> list[str]:
    model = bound.model
    stated = {name: series.units or [""] for name, series in bound.inputs.items()}
    notes = edition_notes(model, bound.inputs, stated.values()) + bare_load_notes(model, stated)
    if model.check:
        notes += small_load_notes(schedule.outputs[model.check.output])
    return notes


def _notes_on_members(bound: Bound, schedule: Schedule) -> list[str]:
    has_result = schedule.outputs["status"] <= status.OUTSIDE_RANGE
    if not has_result.any():
        return []
    given = {name: values[has_result] for name, values in given_inputs(bound).items()}
    return [
        *cautions.member_warnings(bound.model, given),
        *cautions.capped_notes(bound.model, given),
    ]


def _notes_on_failed_rows(table: DataTable, schedule: Schedule) -> list[str]:
    failed = np.flatnonzero(schedule.outputs["status"] > status.OUTSIDE_RANGE).tolist()
    notes = []
    for row in failed[:MOST_NOTES]:
        place = "" if row in schedule.faults else f"row {table.numbers[row]}: "  # a fault has it
        notes.append(place + schedule.reasons[row])
    if len(failed) > MOST_NOTES:
        notes.append(f"{len(failed) - MOST_NOTES:,} more rows have no result; see their `reason`.")
    return notes


def _users_columns(table: DataTable, bound: Bound) -> list[_OutputColumn]:
    """Return the table's own columns: as numbers where they fed an input, and else as they were."""
    used = {column.position for series in bound.inputs.values() for column in series.columns}
    columns = []
    for column in table.columns:
        values = table.plain(column) if column.position in used else table.cells(column)
        columns.append(_OutputColumn(column.header, column.header, values))
    return columns


def _result_columns(
    model: Model,
    schedule: Schedule,
    answers: Answers | None,
    requirements: Requirements,
    system: str,
    taken: Collection[str],
) -> list[_OutputColumn]:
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
            free_name(verdict.GOVERNS, in_use): answers.governing,
            **results,
        }
    columns = []
    for name, values in results.items():
        header = name if name in worded else headers.get(name, name)
        if header in taken:
            header = f"{model.name} {header}"
        key = free_name(name, taken) if name in labels else name
        columns.append(_OutputColumn(key, header, values))
    return columns


def _distinct_keys(columns: list[_OutputColumn]) -> list[str]:
    """Return the columns' keys. Of equal ones, all but the last gain their column's number."""
    keys = [column.key for column in columns]
    return [
        f"{key} (column {number})" if key in keys[number:] else key
        for number, key in enumerate(keys, 1)
    ]


def evaluate_table(
    model: Model,
    file: str,
    settings: Mapping[str, Any],
    options: Options,
    ignore: Sequence[str],
    system: str = "SI",
    require: Sequence[str] | None = None,
) -> EvaluatedTable:
    """Return the table with its results. The verdict and what fed each input are printed."""
    requirements = read_requirements(require)
    names = names_to_find([model], settings, *names_in(requirements))
    with concerning(file):
        table = read_table(file, names, options)
        in_columns = [name for name in model.inputs if find_column(table.columns, name, False)]
        annex = with_own_annex([model], settings, kept=in_columns)
        table.notes += annex.notes
        settings = (
            {name: str(value) for name, value in annex.inputs.items()} if annex.notes else settings
        )
        binder = Binder(table, [model], settings, ignore)
        (model,) = binder.models
        own, requirements = _read_for_requirements(requirements, binder, model)
        bound = binder.bind(model, [column for series in own.values() for column in series.columns])
        read_as = account(bound.inputs | own)
        try:
            schedule = evaluate_rows(table, bound, own, requirements)
        except InputError:
            remark(*read_as)
            raise
        idle_notes = _notes_on_idle_inputs(bound, names_in(requirements))

    answers = answers_for(bound, schedule, requirements, table.skipped)
    headline = ""
    if answers:
        if defaults := cautions.defaults_taken(model, given_inputs(bound), system):
            read_as.append(f"defaults: {'; '.join(defaults)}")
        headline = headline_of(table, model, schedule, answers)
        remark(headline)
    remark(*read_as)
    notes = [
        *table.notes,
        *bound.notes,
        *idle_notes,
        *_notes_on_units(bound, schedule),
        *_notes_on_members(bound, schedule),
    ]
    warn([*notes, *_notes_on_failed_rows(table, schedule)])

    columns = _users_columns(table, bound)
    taken = [column.header for column in columns]
    columns += _result_columns(model, schedule, answers, requirements, system, taken)
    return EvaluatedTable(
        header=[column.header for column in columns],
        keys=_distinct_keys(columns),
        columns=[column.values for column in columns],
        about=f"{headline} {model.name}: {model.source}".strip(),
        account=read_as,
        notes=notes,
        is_accepted=bool(answers and answers.accepted.all()),
    )
