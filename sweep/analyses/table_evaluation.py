"""Evaluates a model on each row of a table."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from kernels.declaration import Limit, Model
from sweep import flags, status, units, verdict
from sweep.engine.on_arrays import evaluate_points
from sweep.engine.recipe import ABSENT
from sweep.errors import InputError, MissingInput, concerning, listed, warn
from sweep.models import cautions
from sweep.models.conditions import value_of
from sweep.models.given import own_measure
from sweep.models.labels import flag_labels
from sweep.models.requirements import (
    Requirements,
    measures_of,
    names_in,
    read_requirements,
    with_units,
)
from sweep.models.scopes import nearest_limits, scope_of
from sweep.models.unit_slips import edition_notes, faults_at_points, reason_with
from sweep.models.yielding import free_name
from sweep.saving import draft_of
from sweep.table_files.faults import Fault
from sweep.table_files.reading import Options, read_table
from sweep.table_files.table import Series, Table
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
from sweep.verdict import Scope

MOST_NOTES = 50


@dataclass(frozen=True)
class Schedule:
    outputs: dict[str, np.ndarray]  # with `status` and its flags
    reasons: list[str]
    faults: dict[int, Fault]  # of the rows whose reason lies in a cell


def _given(bound: Bound) -> dict[str, np.ndarray]:
    """With NaN where an input is left out."""
    return {
        name: np.where(series.values == ABSENT, np.nan, series.values)
        for name, series in bound.inputs.items()
    }


def _idle_notes(bound: Bound, required: Collection[str]) -> list[str]:
    """A table holds columns that a model needs only at times. A value that is typed is meant."""
    idle = cautions.idle_inputs(bound.model, _given(bound))
    strict = [name for name in idle if getattr(bound.model.inputs[name], "strict", False)]
    typed = [name for name in idle if not bound.inputs[name].columns and name not in required]
    notes = cautions.idle_notes(bound.model, dict.fromkeys([*strict, *typed]))
    others = [name for name in idle if name not in typed and name not in required]
    return [*notes, f"{listed(others)}: read, but of no effect on these rows."] if others else notes


def _flag_parts_of_other_shapes(
    bound: Bound, outputs: dict[str, np.ndarray], reasons: list[str]
) -> None:
    """A wall's thickness in the row of a circle is that row's own, whatever other rows are."""
    model, given = bound.model, _given(bound)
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


def _in_words(codes: np.ndarray, words: Mapping[int, str]) -> list[str]:
    return np.array([words.get(code, "") for code in range(256)], object)[codes].tolist()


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


class Answers(NamedTuple):
    verdicts: np.ndarray
    governing: list[str]
    accepted: np.ndarray  # by `--check`


def _answers(bound: Bound, schedule: Schedule, requirements: Requirements) -> Answers | None:
    """Each row's scope is its own, since a blank cell leaves its load out."""
    model, outputs, given = bound.model, schedule.outputs, _given(bound)
    if not (labels := flag_labels(model, requirements)):
        return None
    ((name, label),) = labels.items()
    count, words = len(schedule.reasons), flags.descriptions(label)
    limits = nearest_limits(model, given | outputs, count)
    broken = flags.is_broken(outputs[name])
    limits[broken] = np.array(_in_words(outputs[name][broken], words), object)
    loads = [action for action in (model.check.actions if model.check else ()) if action in given]
    loaded = np.isfinite([given[action] for action in loads]).any(axis=0) & np.ones(count, bool)
    answers = Answers(np.empty(count, object), [], np.zeros(count, bool))
    scopes = {}
    for is_loaded in (False, True):
        names = [name for name in given if is_loaded or name not in loads]
        scope = scope_of({model.name: (model, names)}, bool(requirements) and not loads) or Scope()
        unread = [f"{', '.join(bound.unchecked)} not checked"] if bound.unchecked else []
        scope = replace(scope, gaps=(*scope.gaps, *bound.gaps), assumed=(*scope.assumed, *unread))
        rows, scopes[is_loaded] = loaded == is_loaded, scope
        answers.verdicts[rows] = scope.verdicts(outputs["status"][rows], outputs[name][rows])
        answers.accepted[rows] = scope.is_complete & (answers.verdicts[rows] == scope.at_best)

    @cache
    def governs(is_loaded: bool, word: str, limit: str, reason: str) -> str:
        return scopes[is_loaded].governs(word, limit, reason)

    each_row = (loaded.tolist(), answers.verdicts.tolist(), limits.tolist(), schedule.reasons)
    return answers._replace(governing=list(map(governs, *each_row)))


def _headline(table: Table, model: Model, schedule: Schedule, answers: Answers) -> str:
    sentence = verdict.in_a_sentence(Counter(answers.verdicts.tolist()), "rows")
    usage = schedule.outputs[model.check.output] if model.check else np.array([np.nan])
    if np.isnan(usage).all():
        return sentence
    worst = int(np.nanargmax(usage))
    among = " of those with a result" if verdict.NO_RESULT in answers.verdicts else ""
    return (
        f"{sentence} The greatest utilisation{among} is {verdict.shown_ratio(usage[worst])}, "
        f"in row {table.numbers[worst]}."
    )


def _notes_on_members(bound: Bound, schedule: Schedule) -> list[str]:
    sound = schedule.outputs["status"] <= status.OUTSIDE_RANGE
    given = {name: values[sound] for name, values in _given(bound).items()}
    if not sound.any():
        return []
    return [
        *cautions.member_warnings(bound.model, given),
        *cautions.capped_notes(bound.model, given),
    ]


def _result_columns(
    model: Model, schedule: Schedule, requirements: Requirements, system: str
) -> dict[str, tuple[str, Any]]:
    """By key, each with its header."""
    found: dict[str, tuple[str, Any]] = {}
    for name, output in model.outputs.items():
        scale, unit = units.displayed(output.unit, system)
        found[name] = with_unit(name, unit), schedule.outputs[name] * scale
    found["status"] = "status", _in_words(schedule.outputs["status"], status.MEANINGS)
    found["reason"] = "reason", schedule.reasons
    for name, label in flag_labels(model, requirements).items():
        found[name] = name, _in_words(schedule.outputs[name], flags.words(label))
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
    if answers := _answers(bound, schedule, requirements):
        defaults = cautions.defaults_taken(model, _given(bound), system)
        lines += [f"defaults: {'; '.join(defaults)}"] if defaults else []
        remark(headline := _headline(table, model, schedule, answers))
    remark(*lines)
    notes += edition_notes(model, bound.inputs, (series.units for series in bound.inputs.values()))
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
