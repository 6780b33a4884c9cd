"""Evaluates a model on each row of a table, and checks or sizes the members that the rows load."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kernels.declaration import Model
from sweep.api.evaluated_table import (
    EvaluatedTable,
    distinct_keys,
    in_system,
    result_columns,
    users_columns,
)
from sweep.api.sized_table import NONE_SUFFICES, SizedTable
from sweep.common.text import remark
from sweep.errors import InputError, concerning, listed, warn
from sweep.exports.csv_files import Values
from sweep.models import cautions
from sweep.models.annexes import with_own_annex
from sweep.models.requirements import Requirements, names_in, read_requirements
from sweep.tables import row_notes
from sweep.tables.binding import account, names_to_find
from sweep.tables.checking import Check
from sweep.tables.earlier_results import notes_on_namesakes, set_aside
from sweep.tables.forces import HEADER_NAMES, merged_storeys, with_forces
from sweep.tables.governing import governing_cases
from sweep.tables.groups import Groups, label_of
from sweep.tables.joining import NO_FORCES, Joined, with_sections
from sweep.tables.matching import find_column
from sweep.tables.reading.frames import index_levels, is_frame
from sweep.tables.reading.layout import Options, read_table
from sweep.tables.reading.sheets import TableSource
from sweep.tables.rows import Schedule, given_inputs, void_rows
from sweep.tables.sizes import Bounds, Choices, read_sizes
from sweep.tables.sizing import sized
from sweep.tables.terms import named_column
from sweep.tables.verdicts import headline_of


@dataclass(frozen=True)
class Members:
    """How the rows make up members, and how those are sized."""

    by: Sequence[str] = ()
    sections: str | None = None
    forces: str | None = None
    choose: str | None = None
    solve: str | None = None


def _place(file: TableSource) -> str:
    return str(file) if isinstance(file, str | os.PathLike) else ""


def _read(
    model: Model, file: TableSource, names: list[str], options: Options, members: Members
) -> Joined:
    if members.by and not model.check:
        raise InputError(
            f"--by: {model.name} checks no load, so no case can govern. Leave out --by, or choose "
            "a model that checks a load."
        )
    with concerning(_place(file)):
        of_forces = replace(options, may_sum_up=not (members.by or members.forces))
        table = read_table(file, [*names, *(HEADER_NAMES if members.forces else ())], of_forces)
        if members.forces:
            table = with_forces(table, members.forces, [model])
        by = list(dict.fromkeys(named_column(table, name) for name in members.by))
        if members.forces:
            table.notes += merged_storeys(table, by)
        keys = {str(column): table.cells(column) for column in by}
        groups = Groups.of(keys, table.numbers) if by else None
    if not members.sections:
        return Joined(table, groups)
    with concerning(members.sections):
        sections = read_table(members.sections, names, replace(options, sheet=None))
        return with_sections(table, by, groups, sections, members.sections, model)


def _checked_at_its_size(
    joined: Joined,
    model: Model,
    settings: Mapping[str, Any],
    ignore: Sequence[str],
    requirements: Requirements,
    sizes: Choices | Bounds | None,
) -> tuple[Check, SizedTable | None]:
    """Return the check of all rows, in which any size that was found is one more column."""
    table = joined.table
    in_columns = [name for name in model.inputs if find_column(table.columns, name, False)]
    annex = with_own_annex([model], settings, kept=[*in_columns, *(sizes.names if sizes else ())])
    table.notes += annex.notes
    if annex.notes:
        settings = {name: str(value) for name, value in annex.inputs.items()}
    if not sizes:
        return Check.of(table, model, settings, ignore, requirements), None
    groups = joined.groups or Groups([()] * len(table), np.arange(len(table)))
    found = sized(
        sizes,
        lambda size: Check.of(table, model, {**settings, **size}, ignore, requirements),
        groups,
    )
    sizing = SizedTable.of(table, found, groups)
    check = Check.of(sizing.table, model, {**settings, **sizing.headers}, ignore, requirements)
    for name in sizes.names:
        check.bound.inputs[name] = replace(check.bound.inputs[name], origin=sizes.words)
    return check, sizing


def _notes(check: Check, schedule: Schedule) -> list[str]:
    bound = check.bound
    return [
        *check.table.notes,
        *bound.notes,
        *row_notes.notes_on_idle_inputs(bound, names_in(check.requirements)),
        *row_notes.notes_on_units(bound, schedule),
        *row_notes.notes_on_members(bound, schedule),
    ]


def evaluate_table(
    model: Model,
    file: TableSource,
    settings: Mapping[str, Any],
    options: Options,
    ignore: Sequence[str],
    system: str = "SI",
    require: Sequence[str] | None = None,
    members: Members = Members(),
    renames_earlier: bool = False,
) -> EvaluatedTable:
    """Return the table with its results. The verdict and what fed each input are printed."""
    requirements = read_requirements(require)
    names = names_to_find([model], settings, *names_in(requirements))
    sizes = read_sizes(members.choose, members.solve, model, replace(options, sheet=None))
    if twice := [name for name in settings if sizes and name in sizes.names]:
        raise InputError(f"{listed(twice)} cannot be both given and sized. Remove the given value.")
    joined = _read(model, file, names, options, members)
    table, groups = joined.table, joined.groups
    if renames_earlier:
        set_aside(table, model, is_our_frame="about" in getattr(file, "attrs", ()))
    with concerning(_place(file)):
        check, sizing = _checked_at_its_size(joined, model, settings, ignore, requirements, sizes)
        model, read_as = check.bound.model, [*account(check.fed), *joined.account]
        try:
            schedule = check.evaluated()
        except InputError:
            remark(*read_as)
            raise
        void_rows(schedule, joined.reasons(schedule.faults))
        notes = _notes(check, schedule)
    failures = row_notes.notes_on_failed_rows(table, schedule, joined.unmatched)
    is_unreadable = np.zeros(len(table), bool)
    is_unreadable[[*schedule.faults, *joined.unmatched]] = True

    answers, rows = check.answers(schedule), None
    beside_verdict: dict[str, Values] = {}
    if groups and answers:
        rows, schedule, answers = governing_cases(check, schedule, answers, groups)
        is_unreadable = np.bincount(groups.of_row, is_unreadable) > 0
        without_forces = np.array([joined.unmatched.get(row) == NO_FORCES for row in rows.tolist()])
        beside_verdict["cases"] = np.where(without_forces, 0, groups.counts).tolist()

    def name_of(i: int) -> str:
        if groups:
            return label_of(groups.keys[i])
        if is_frame(file):
            levels = index_levels(file, [table.numbers[i]]).values()
            return f"index {' '.join(str(level[0]) for level in levels)}"
        return f"row {table.numbers[i]}"

    headline = ""
    if answers:
        if defaults := cautions.defaults_taken(model, given_inputs(check.bound), system):
            read_as.append(f"defaults: {'; '.join(defaults)}")
        headline = headline_of(model, schedule, answers, "members" if groups else "rows", name_of)
        remark(headline)
    if sizing and answers:
        beside_verdict["sizing"] = outcomes = sizing.outcomes(answers, is_unreadable)
        if short := [name_of(i) for i, words in enumerate(outcomes) if words == NONE_SUFFICES]:
            notes.append(
                f"No size suffices for {listed(short, 6)}. The results are shown for the last "
                "size that was offered."
            )
    remark(*read_as)

    columns = users_columns(table, check.bound, rows)
    if members.forces:
        columns = [in_system(column, model, system) for column in columns]
    if sizing:
        columns += sizing.columns(model, system, [column.header for column in columns])
    taken = [column.header for column in columns]
    columns += result_columns(
        model, schedule, answers, check.requirements, system, taken, beside_verdict
    )
    notes += notes_on_namesakes(taken, [column.header for column in columns[len(taken) :]], model)
    warn([*notes, *failures])
    return EvaluatedTable(
        header=[column.header for column in columns],
        keys=distinct_keys(columns),
        columns=[column.values for column in columns],
        about=f"{headline} {model.name}: {model.source}".strip(),
        account=read_as,
        notes=notes,
        is_accepted=bool(answers and answers.accepted.all()),
        row_numbers=np.asarray(table.numbers)[slice(None) if rows is None else rows],
        first_result=len(table.columns),
    )
