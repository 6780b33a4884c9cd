"""Evaluates a model on each row of a table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from kernels.declaration import Model
from sweep import units
from sweep.common.saving import draft_of
from sweep.common.text import remark
from sweep.errors import InputError, concerning, listed, warn
from sweep.exports.writing import (
    check_sheet_size,
    open_csv,
    rows_of,
    save_table,
    with_unit,
    write_columns,
)
from sweep.models import cautions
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
from sweep.models.unit_slips import (
    bare_load_notes,
    edition_notes,
    small_load_notes,
)
from sweep.results import flags, status, verdict
from sweep.tables.binding import READ_AS, Binder, Bound, account, names_to_find
from sweep.tables.reading.layout import Options, read_table
from sweep.tables.reading.table import Series, Table
from sweep.tables.rows import Schedule, evaluate_rows, given_inputs
from sweep.tables.verdicts import answers_for, headline_of, in_words

MOST_NOTES = 50


def _idle_notes(bound: Bound, required: Collection[str]) -> list[str]:
    """A table holds columns that a model needs only at times. A value that is typed is meant."""
    idle = cautions.idle_inputs(bound.model, given_inputs(bound))
    strict = [name for name in idle if getattr(bound.model.inputs[name], "strict", False)]
    typed = [name for name in idle if not bound.inputs[name].columns and name not in required]
    notes = cautions.idle_notes(bound.model, dict.fromkeys([*strict, *typed]))
    others = [name for name in idle if name not in typed and name not in required]
    return [*notes, f"{listed(others)}: read, but of no effect on these rows."] if others else notes


@dataclass(frozen=True)
class Filled:
    """The user's columns, then ours."""

    header: list[str]
    keys: list[str]  # what JSON has in place of the header
    columns: list[Any]
    about: str
    account: list[str]
    notes: list[str]
    is_accepted: bool  # by `--check`

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.keys, row, strict=True)) for row in rows_of(self.columns)]

    def write_csv(self, file: IO[str]) -> None:
        write_columns(file, self.header, self.columns)

    def save(self, path: Path) -> None:
        count = len(self.columns[0])
        with draft_of(path) as draft:
            if path.suffix.lower() == ".xlsx":
                check_sheet_size(count + 1, len(self.header))
                about = [self.about, *self.account, *self.notes]
                save_table(draft, self.header, rows_of(self.columns), about)
            else:
                recorded = [" | ".join([*self.account, *self.notes]), *[""] * (count - 1)]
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


def _read_for(
    requirements: Requirements, binder: Binder, model: Model
) -> tuple[dict[str, Series], Requirements]:
    """The user's own names and columns in the requirements, and those with their units."""
    own, known = {}, measures_of(model)
    for name in names_in(requirements):
        if name not in (*model.inputs, *model.outputs):
            with concerning("require"):
                own[name] = series = binder.namespace.named(name)
            stated = {units.project_unit(unit) for unit in series.units if units.is_unit(unit)}
            is_plain = len(stated) == 1 and len(series.columns) <= 1
            known[name] = own_measure(name, stated.pop() if is_plain else "1", series.values)
    return own, with_units(requirements, known)


def _notes_on_members(bound: Bound, schedule: Schedule) -> list[str]:
    sound = schedule.outputs["status"] <= status.OUTSIDE_RANGE
    given = {name: values[sound] for name, values in given_inputs(bound).items()}
    if not sound.any():
        return []
    return [
        *cautions.member_warnings(bound.model, given),
        *cautions.capped_notes(bound.model, given),
    ]


def _notes_on_units(bound: Bound, schedule: Schedule) -> list[str]:
    model = bound.model
    stated = {name: series.units or [""] for name, series in bound.inputs.items()}
    notes = edition_notes(model, bound.inputs, stated.values()) + bare_load_notes(model, stated)
    return notes + (small_load_notes(schedule.outputs[model.check.output]) if model.check else [])


def _result_columns(
    model: Model, schedule: Schedule, requirements: Requirements, system: str
) -> dict[str, tuple[str, Any]]:
    """By key, each with its header."""
    found: dict[str, tuple[str, Any]] = {}
    for name, output in model.outputs.items():
        scale, unit = units.displayed(output.unit, system)
        found[name] = with_unit(name, unit), schedule.outputs[name] * scale
    found["status"] = "status", in_words(schedule.outputs["status"], status.MEANINGS)
    found["reason"] = "reason", schedule.reasons
    for name, label in flag_labels(model, requirements).items():
        found[name] = name, in_words(schedule.outputs[name], flags.words(label))
    return found


def evaluate_table(
    model: Model,
    file: str,
    settings: Mapping[str, Any],
    options: Options,
    ignore: Sequence[str],
    system: str = "SI",
    require: Sequence[str] | None = None,
) -> Filled:
    requirements = read_requirements(require)
    names = names_to_find([model], settings, *names_in(requirements))
    with concerning(file):
        table = read_table(file, names, options)
        binder = Binder(table, [model], settings, ignore)
        model = binder.models[0]
        own, requirements = _read_for(requirements, binder, model)
        bound = binder.bind(model, [column for series in own.values() for column in series.columns])
        lines = account(bound.inputs | own)
        try:
            schedule = evaluate_rows(table, bound, own, requirements)
        except InputError:
            remark(*lines)
            raise
        notes = _idle_notes(bound, names_in(requirements))
    headline = ""
    if answers := answers_for(bound, schedule, requirements, table.skipped):
        defaults = cautions.defaults_taken(model, given_inputs(bound), system)
        lines += [f"defaults: {'; '.join(defaults)}"] if defaults else []
        remark(headline := headline_of(table, model, schedule, answers))
    remark(*lines)
    notes += _notes_on_units(bound, schedule)
    notes = [*table.notes, *bound.notes, *notes, *_notes_on_members(bound, schedule)]
    warn([*notes, *_notes_on_rows(table, schedule)])
    used = {column.position for series in bound.inputs.values() for column in series.columns}
    columns: list[Any] = [
        table.plain(column) if column.position in used else table.cells(column)
        for column in table.columns
    ]
    theirs = [column.header for column in table.columns]
    ours = _result_columns(model, schedule, requirements, system)
    taken = {*theirs, *ours}
    if answers:
        first = {verdict.VERDICT: answers.verdicts.tolist(), verdict.GOVERNS: answers.governing}
        first = {free_name(name, taken): cells for name, cells in first.items()}
        ours = {name: (name, cells) for name, cells in first.items()} | ours
    header = [
        *theirs,
        *(f"{model.name} {words}" if words in theirs else words for words, _ in ours.values()),
    ]
    flag_names = flag_labels(model, requirements)
    keys = [*theirs, *(free_name(key, theirs) if key in flag_names else key for key in ours)]
    keys = [
        f"{key} (column {i + 1})" if key in keys[i + 1 :] else key for i, key in enumerate(keys)
    ]
    about = f"{headline} {model.name}: {model.source}".strip()
    columns += [cells for _, cells in ours.values()]
    return Filled(
        header, keys, columns, about, lines, notes, bool(answers and answers.accepted.all())
    )
