"""Feeds a model's inputs from a table, and accounts for every column."""

import shlex
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

import numpy as np

from kernels.catalogue import builtin_models
from kernels.declaration import Input, Model, Option, SectionInput
from sweep.common.text import written
from sweep.engine.recipe import ABSENT
from sweep.errors import InputError, concerning, listed, unknown
from sweep.models.input_values import UNCOUNTED, as_numbers, bars_in, contradiction, described_bars
from sweep.models.later_names import later_names, yielding_to
from sweep.models.scopes import is_loaded
from sweep.tables import loads
from sweep.tables.mapping import Namespace, mentions
from sweep.tables.matching import column_for, find_column, resembles
from sweep.tables.reading.faults import Fault, Kind, kind_of
from sweep.tables.reading.headers import Column, key
from sweep.tables.reading.numbers import is_number
from sweep.tables.reading.table import Series, Table
from sweep.units import named_values
from sweep.units.bar_numbers import with_series_settled

READ_AS = "inputs read as"  # the column of a saved CSV file whose first cell holds the account


def _loads(model: Model) -> tuple[str, ...]:
    return model.check.actions if model.check else ()


def names_to_find(models: list[Model], settings: Mapping[str, Any], *mappings: str) -> list[str]:
    """A setting that is no input is the user's own name, if something uses it."""
    inputs = list(dict.fromkeys(name for model in models for name in model.inputs))
    texts = [*mappings, *(it for it in settings.values() if isinstance(it, str))]
    mentioned = [name for text in texts for name in mentions(text)]
    for name in settings:
        used = [it for key, it in settings.items() if key != name and isinstance(it, str)]
        if name not in inputs and not any(name in mentions(it) for it in (*mappings, *used)):
            raise unknown("input", name, inputs)
    later = {name for model in models for name in later_names(model) if name not in _loads(model)}
    options = {k for model in models for k, it in model.inputs.items() if isinstance(it, Option)}
    return [*(it for it in inputs if it not in later or it in options), *mentioned]


def _choices(table: Table, column: Column, option: Input | Option) -> Series:
    """Of an option, or of a section in JSON."""
    positions, details = {}, {}
    default = option.default_position if isinstance(option, Option) else ABSENT
    for cell in set(table.cells(column)):
        try:
            none = (Kind.DASH, Kind.BLANK) if option.optional else (Kind.DASH,)
            dash = kind_of(cell) in none and cell not in getattr(option, "choices", ())
            positions[cell] = default if dash else float(as_numbers(column.name, option, cell))
        except InputError as error:
            positions[cell], details[cell] = default, str(error)
    cells = table.cells(column)
    faults = {
        i: Fault(Kind.NOT_A_CHOICE, table.numbers[i], column, cell, details[cell])
        for i, cell in enumerate(cells if details else ())
        if cell in details
    }
    values = np.array([positions[cell] for cell in cells], float)
    return Series(values, faults, [column], f"column {column}")


def _for_the_loop(name: str, declared: Input, series: Series) -> Series:
    """A blank, a dash or a zero leaves out an input that may be left out."""
    values, faults, notes = series.values.copy(), {}, list(series.notes)
    may_be_absent = declared.optional or (declared.default is None and not declared.required)
    alone = len(series.columns) == 1
    none_is_zero = declared.default == 0 or (declared.at_least == 0 and not alone)
    defaulted = False
    for i, fault in series.faults.items():
        if fault.kind == Kind.DASH and none_is_zero:
            values[i] = np.nan_to_num(values[i])
        elif fault.kind in (Kind.BLANK, Kind.DASH) and may_be_absent:
            values[i] = ABSENT
        elif fault.kind == Kind.DASH and alone and not declared.required:
            values[i], defaulted = ABSENT, True
        else:
            faults[i] = fault
    # No material or factor is zero, so a zero there says that the table has no value.
    if declared.above == 0 and series.columns and not declared.required:
        if may_be_absent or isinstance(declared.default, str):
            defaulted |= declared.default is not None and bool((values == 0).any())
            values[values == 0] = ABSENT
    if defaulted:
        notes.append(f"Where {name} is a dash or 0, its default was taken: {declared.default}.")
    return Series(values, faults, series.columns, series.origin, notes, series.units)


@dataclass(frozen=True)
class Bound:
    model: Model  # without the later names that the table has for something else
    inputs: dict[str, Series]
    notes: list[str]
    unchecked: list[str]  # the columns of loads that the model has no use for
    axial: list[str]  # the columns of axial forces that were not read
    doubts: dict[int, str] = field(default_factory=dict)  # why a row cannot be verified


def _notes_on_sign(
    model: Model, inputs: dict[str, Series], settings: Mapping[str, Any]
) -> list[str]:
    series, declared = inputs.get(loads.AXIAL_FORCE), model.inputs.get(loads.AXIAL_FORCE)
    if not (series and series.columns and declared and "compression" in declared.description):
        return []
    values = series.values[series.values != ABSENT]
    if not loads.is_mostly_tension(values):
        return []
    mapping = str(settings.get("N", "N")).strip()
    is_one_name = mapping.removeprefix("-").isidentifier()
    turned = mapping[1:] if mapping.startswith("-") else f"-{mapping}"
    cure = f"N={turned}" if is_one_name else "N with the other sign"
    most = "Most N are below 0, so those" if (values > 0).any() else "No N is above 0, so these"
    return [f"{most} members are in tension. If not, give {cure}."]


def _with_unread_loads(bound: Bound, unread: list[loads.Load]) -> Bound:
    model = bound.model
    missed = loads.missed_actions(model, bound.inputs, unread)
    loads.refuse_zero_in_place_of(model, missed, mappable=True)
    notes, axial, unchecked = list(bound.notes), [], []
    for load in unread:
        actions = [action for action, other in missed if other is load and load.is_named]
        if actions:
            notes.append(
                f"Column {load.column} was not used, but looks like {actions[0]}, which "
                f"{model.name} was not given. If it is, add {loads.mapping_for(actions[0], load)}."
            )
        if load.is_axial and loads.AXIAL_FORCE not in bound.inputs:
            axial.append(load.column.name)
        elif not actions and is_loaded(model, bound.inputs):
            unchecked.append(load.column)
    if unchecked:
        notes.append(f"{model.name} does not check the loads in {listed(unchecked)}.")
    return Bound(model, bound.inputs, notes, [column.name for column in unchecked], axial)


class Binder:
    def __init__(
        self,
        table: Table,
        models: Sequence[Model],
        settings: Mapping[str, Any],
        ignore: Collection[str] = (),
        test: str | None = None,
    ) -> None:
        """With a `test`, the rows are specimens, and no load of theirs is checked."""
        self.table, self.checks_loads = table, test is None
        table.given_beside = settings
        self.settings = settings = with_series_settled(
            settings, {**settings, "units": [column.unit for column in table.columns]}
        )
        self.spoken_for = [it for name in ignore for it in self._ignored(name)]
        if test and (column := find_column(table.columns, test.rpartition("[")[0] or test)):
            self.spoken_for.append(column)
        self.free = [it for it in table.columns if it not in self.spoken_for]
        self.models = [yielding_to(self._names_of_the_table(it), it) for it in models]
        self.declared = {k: it for m in reversed(self.models) for k, it in m.inputs.items()}
        numeric = {name: it for name, it in self.declared.items() if type(it) is Input}
        numbers = {k: it for k, it in settings.items() if k in numeric or k not in self.declared}
        self.namespace = Namespace(table, numeric, numbers, self._column_for)

    def _ignored(self, name: str) -> list[Column]:
        found = [it for it in self.table.columns if name in (it.header, it.name)]
        if not found and (column := find_column(self.table.columns, name)):
            found = [column]
        if not found:
            raise unknown("column to ignore", name, [it.header for it in self.table.columns])
        return found

    def _names_of_the_table(self, model: Model) -> list[str]:
        """A column `member` of marks is the table's own, and one of beam and slab is the option."""
        own = []
        for name in later_names(model):
            declared = model.inputs.get(name)
            found = [it for it in self.free if find_column([it], name, declared is not None)]
            if found and name not in self.settings:
                if name in _loads(model) and isinstance(declared, Input):
                    own += [] if self._holds_load(found[0], name, declared) else [name]
                elif (
                    not isinstance(declared, Option)
                    or _choices(self.table, found[0], declared).faults
                ):
                    own.append(name)
        return own

    def _holds_load(self, column: Column, name: str, declared: Input) -> bool:
        """A column `mu` is more often a ratio, unless its unit is that of a moment."""
        if not self.checks_loads:
            return False
        if stated := loads.unit_stated_for(self.table, column):
            return stated == declared.unit
        is_named_so = key(column.name) in (name, name.upper()) or bool(column.unit)
        return is_named_so and any(map(is_number, self.table.cells(column)))

    def _column_for(self, name: str) -> tuple[Column | None, list[str]]:
        """A column that a mapping names is not guessed to be another input as well."""
        named = {
            it for text in self.settings.values() if isinstance(text, str) for it in mentions(text)
        }
        outputs = [output for model in self.models for output in model.outputs]
        return column_for(self.free, name, self.declared, [*outputs, *named])

    def _names_sections(self, column: Column) -> bool:
        """A column `Section` of an analysis program holds names, such as C400x600."""
        cells = [
            str(cell) for cell in self.table.cells(column) if kind_of(cell) == Kind.NOT_A_NUMBER
        ]
        if not cells or any(cell.startswith(("{", "[")) for cell in cells):
            return False
        if not any(self.namespace.value(size) for size in ("b", "D")):
            raise InputError(
                f"column {column} holds names, such as {cells[0][:40]!r}, and no size is read from "
                "a name. Give b and h, or D, as columns or values; or give each section as JSON."
            )
        return True

    def _counted_bars(self, source: str) -> Series | None:
        """The legs that sets of bars give, such as 2Ø10."""
        series, written = self.namespace.value(source), self.settings.get(source)
        if series and named_values.is_named(written):
            counts = np.full(len(self.table), bars_in(written))
        elif (
            series
            and len(series.columns) == 1
            and self.table.cells(series.columns[0]).plain is None
        ):
            by_cell = {cell: bars_in(cell) for cell in set(self.table.cells(series.columns[0]))}
            counts = np.array([by_cell[cell] for cell in self.table.cells(series.columns[0])])
        else:
            return None
        origin = f"counted from {source}"
        known = counts != UNCOUNTED
        return Series(np.where(known, counts, ABSENT), origin=origin) if known.any() else None

    def _option(self, name: str, option: Input | Option) -> Series | None:
        value = self.settings.get(name)
        if name not in self.settings:
            column, notes = self._column_for(name)
            if column and isinstance(option, SectionInput) and self._names_sections(column):
                return None
            series = _choices(self.table, column, option) if column else None
            return series and Series(series.values, series.faults, [column], series.origin, notes)  # type: ignore[list-item]
        with concerning(name):
            if isinstance(value, str) and (column := find_column(self.table.columns, value)):
                return _choices(self.table, column, option)
            positions = as_numbers(name, option, value)
            if positions.shape not in ((), (len(self.table),)):
                raise InputError(f"give one value, or one for each of the {len(self.table)} rows.")
        origin = "as given"
        if isinstance(option, Option) and not positions.shape:
            origin = written(option.choices[int(positions)])
        return Series(np.broadcast_to(positions, len(self.table)).copy(), origin=origin)

    def bind(self, model: Model, also_used: Collection[Column] = ()) -> Bound:
        inputs = {}
        for name, declared in model.inputs.items():
            if isinstance(declared, Option | SectionInput):
                series = self._option(name, declared)
            elif series := self.namespace.value(name):
                series = _for_the_loop(name, declared, series)
            elif declared.counts:
                series = self._counted_bars(declared.counts)
            if series:
                inputs[name] = series
        notes = [note for series in inputs.values() for note in series.notes]
        notes += _notes_on_sign(model, inputs, self.settings)
        used = {column.position for series in inputs.values() for column in series.columns}
        used |= {column.position for column in also_used}
        unused = [column for column in self.free if column.position not in used and column.name]
        unread = loads.unread_loads(self.table, unused, model) if self.checks_loads else []
        bound = _with_unread_loads(
            Bound(model, inputs, notes, [], []), unread if model.check else []
        )
        told = [column for column in unused if any(str(column) in note for note in bound.notes)]
        others = self._unused_notes(model, inputs, [col for col in unused if col not in told])
        doubts = self._contradictions(model, inputs)
        return replace(bound, notes=[*bound.notes, *others], doubts=doubts)

    def _is_of_its_kind(self, column: Column, model: Model, name: str) -> bool:
        declared = model.inputs[model.renamed.get(name, name)]
        return loads.unit_stated_for(self.table, column) in (None, getattr(declared, "unit", None))

    def _contradictions(self, model: Model, inputs: Mapping[str, Series]) -> dict[int, str]:
        """The rows in which a number gainsays the set of bars that it describes."""
        found = {}
        for name, source in described_bars(model).items():
            if name not in inputs or source not in inputs:
                continue
            columns, values = inputs[source].columns, inputs[name].values.tolist()
            typed = [self.settings.get(source)] * len(self.table)
            sets = self.table.cells(columns[0]) if len(columns) == 1 else typed
            check = cache(partial(contradiction, model, name))
            for row, (value, bars) in enumerate(zip(values, sets, strict=True)):
                if isinstance(bars, str) and value > 0 and (problem := check(value, bars)):
                    found[row] = problem
        return found

    def _unused_notes(
        self, model: Model, bound: dict[str, Series], unused: list[Column]
    ) -> list[str]:
        others = {name: it for m in builtin_models().values() for name, it in m.inputs.items()}
        hidden, notes = {new: old for old, new in model.renamed.items()}, []
        for column in unused:
            if column.name in others and column.name not in (*model.inputs, *model.renamed):
                if others[column.name].default == 0:  # such as N: leaving it out says there is none
                    notes.append(f"Column {column} was not used: {model.name} has no such input.")
                continue
            numeric = any(map(is_number, self.table.cells(column)[:1000]))
            left = [
                hidden.get(name, name)
                for name, it in model.inputs.items()
                if name not in bound and numeric != isinstance(it, Option)
                if (
                    column.name == hidden.get(name) and numeric
                    if name in later_names(model) or name in hidden
                    else resembles(column, self.table.cells(column)[:1000], name, it)
                )
            ]
            if same := [name for name in bound if name.casefold() == column.name.casefold()]:
                left = [name for name in left if name.casefold() == column.name.casefold()]
            if left and not self._is_of_its_kind(column, model, left[0]):
                notes.append(f"Column {column} was not used: it is in another unit than {left[0]}.")
            elif left:
                mend = shlex.quote(f"{left[0]}={column.name}")
                notes.append(
                    f"Column {column} was not used, but looks like {listed(left[:3])}, which "
                    f"{model.name} was not given. If it is, add {mend}."
                )
            elif same:
                notes.append(f"Column {column} was not used: {same[0]} comes from elsewhere.")
        return notes


def account(inputs: Mapping[str, Series]) -> list[str]:
    """Which column fed which input, in what unit and with what factor."""
    width = max(map(len, inputs), default=0)
    return [f"{name:{width}} = {series.origin}" for name, series in inputs.items()]
