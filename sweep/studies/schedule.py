"""Evaluates a model on each row of a table."""

import re
import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from kernels.catalogue import builtin_models
from kernels.declaration import Input, Model, Option
from sweep import flags, status, units
from sweep.engine.points import as_numbers, evaluate_points
from sweep.engine.recipe import ABSENT
from sweep.errors import InputError, concerning, listed, unknown
from sweep.models.unit_slips import edition_notes, faults_at_points, reason_with
from sweep.models.yielding import later_names, yielding_to
from sweep.tables import mapping
from sweep.tables.headers import Column
from sweep.tables.mapping import Series
from sweep.tables.matching import column_for, find_column, resembles
from sweep.tables.numbers import is_number
from sweep.tables.table import Table


@dataclass(frozen=True)
class Schedule:
    model: Model  # without the later names that the table has for something else
    inputs: dict[str, Series]
    outputs: dict[str, np.ndarray]  # with `status`
    reasons: list[str]
    notes: list[str]
    design_notes: list[str]  # which matter to a design, and not to a comparison with tests


def names_to_find(models: list[Model], settings: Mapping[str, Any], *mappings: str) -> list[str]:
    inputs = list(dict.fromkeys(name for model in models for name in model.inputs))
    for name in settings:
        if name not in inputs:
            raise unknown("input", name, inputs)
    texts = [*mappings, *(it for it in settings.values() if isinstance(it, str))]
    return [*inputs, *(name for text in texts for name in mapping.mentions(text))]


def _is_constant(value: Any, table: Table) -> bool:
    if not isinstance(value, str):
        return True
    match = re.fullmatch(rf"\s*{units.NUMBER}(,\d.*|\s*[^\W\d].*|\s*[%°]|\s*)", value)
    return bool(match) and find_column(table.columns, value) is None


def _stated(table: Table, declared: Input | Option, value: Any, known: dict[str, Series]) -> Series:
    if isinstance(declared, Option):
        if isinstance(value, str) and (column := find_column(table.columns, value)):
            return mapping.choices_in(table, column, declared)
    elif not _is_constant(value, table):
        return mapping.mapped(table, value, declared.unit, known)
    numbers = as_numbers(declared, value)
    if numbers.shape not in ((), (len(table.rows),)):
        raise InputError(f"give one value, or one for each of the {len(table.rows)} rows.")
    return Series(np.broadcast_to(numbers, len(table.rows)).copy())


def _bind(
    table: Table, model: Model, settings: Mapping[str, Any], spoken_for: Collection[Column]
) -> dict[str, Series]:
    bound: dict[str, Series] = {}
    free = [it for it in table.columns if it not in spoken_for]
    for name, declared in model.inputs.items():
        if name not in settings and (column := column_for(free, name, model.inputs, model.outputs)):
            if isinstance(declared, Option):
                bound[name] = mapping.choices_in(table, column, declared)
            else:
                bound[name] = mapping.numbers_in(table, column, declared.unit)
    stated = {name: value for name, value in settings.items() if name in model.inputs}
    # Expressions last, so that they can use the other inputs.
    for name in sorted(stated, key=lambda it: bool(re.search(r"\w\W*[-+*/]", str(stated[it])))):
        with concerning(name):
            bound[name] = _stated(table, model.inputs[name], stated[name], bound)
    return bound


def _unused_notes(
    table: Table, model: Model, bound: dict[str, Series], spoken_for: Collection[Column]
) -> list[str]:
    used = {column.position for it in bound.values() for column in it.columns}
    used |= {column.position for column in spoken_for}
    elsewhere = {
        name: it for other in builtin_models().values() for name, it in other.inputs.items()
    }
    notes = []
    for column in table.columns:
        if column.position in used or not column.name:
            continue
        if column.name in elsewhere and column.name not in model.inputs:
            if elsewhere[column.name].default == 0:  # such as N: leaving it out means there is none
                notes.append(f"Column {column} was not used: {model.name} has no such input.")
            continue
        numeric = any(map(is_number, table.cells(column)))
        left = [
            name
            for name, it in model.inputs.items()
            if name not in bound
            and (numeric or isinstance(it, Option))
            and resembles(column, name, it)
        ]
        if left:
            mend = shlex.quote(f"{left[0]}={column.name}")
            notes.append(
                f"Column {column} was not used, but looks like {' or '.join(left[:3])}, which "
                f"{model.name} was not given. To use it, add {mend}."
            )
        elif same := [name for name in bound if name.casefold() == column.name.casefold()]:
            notes.append(f"Column {column} was not used: {same[0]} comes from elsewhere.")
    return notes


def _names_of_the_table(table: Table, model: Model, settings: Mapping[str, Any]) -> list[str]:
    """A column `member` of marks is the table's own, and one of beam and slab is the option."""
    own = []
    for name in later_names(model):
        column = find_column(table.columns, name) if name not in settings else None
        declared = model.inputs.get(name)
        if column and not (
            isinstance(declared, Option) and not mapping.choices_in(table, column, declared).faults
        ):
            own.append(name)
    return own


def evaluate_rows(
    table: Table, model: Model, settings: Mapping[str, Any], spoken_for: Collection[Column] = ()
) -> Schedule:
    """`settings` holds constants, and mappings from columns. `spoken_for` columns are no inputs."""
    model = yielding_to(_names_of_the_table(table, model, settings), model)
    bound = _bind(table, model, settings, spoken_for)
    values, faults = {}, dict[int, str]()
    for name, series in bound.items():
        values[name], declared = series.values.copy(), model.inputs[name]
        may_be_blank = (
            isinstance(declared, Input) and declared.default is None and not declared.required
        )
        for i, fault in series.faults.items():
            if may_be_blank and fault.endswith("is blank") and len(series.columns) == 1:
                values[name][i] = ABSENT
            else:
                faults.setdefault(i, fault)
    try:
        block = evaluate_points(model, values, explain=True, may_be_absent=tuple(values))
    except InputError as error:
        headers = listed((it for it in table.columns if it.header), 40)
        raise InputError(f"{error}\nThe columns are {headers}. Map one with NAME=COLUMN.") from None
    reasons = [cause.reason for cause in block.cause_of_each_point()]
    flagged = np.flatnonzero(block.values["status"])
    slips = faults_at_points(model, {k: it[flagged] for k, it in values.items()}, len(flagged))
    for i, found in zip(flagged.tolist(), slips, strict=True):
        reasons[i] = reason_with(found, reasons[i])
    for i, fault in faults.items():
        reasons[i] = fault
        for name, array in block.values.items():
            unknown_value = flags.UNKNOWN if array.dtype == np.uint8 else np.nan
            array[i] = status.INVALID_INPUT if name == "status" else unknown_value
    notes = [note for it in bound.values() for note in it.notes]
    notes += _unused_notes(table, model, bound, spoken_for)
    stated = [
        [*units.stated_in(settings.get(name)), *(column.unit or "" for column in it.columns)]
        for name, it in bound.items()
    ]
    return Schedule(model, bound, block.values, reasons, notes, edition_notes(model, bound, stated))
