"""Feeds a model's inputs from a table, and accounts for every column."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from kernels.declaration import Input, Model, Option, SectionInput
from sweep.common.text import written
from sweep.engine.recipe import ABSENT
from sweep.errors import InputError, concerning, unknown
from sweep.models.input_values import UNCOUNTED, as_numbers, bars_in, contradiction, described_bars
from sweep.models.later_names import later_names, yielding_to
from sweep.tables import loads, namesakes
from sweep.tables.earlier_results import earlier_outputs
from sweep.tables.feeding import read_choices, with_gaps_left_out
from sweep.tables.load_notes import account_for_unread, notes_on_sign, on_extremes
from sweep.tables.mapping import TableNamespace, mentions
from sweep.tables.matching import Match, column_for, find_column, ignoring
from sweep.tables.other_materials import weaker_materials
from sweep.tables.reading.faults import Kind, kind_of
from sweep.tables.reading.headers import TableColumn, key
from sweep.tables.reading.numbers import is_number
from sweep.tables.reading.table import DataTable, Series
from sweep.tables.spaced_bars import with_spaced_bars
from sweep.tables.terms import for_each_row
from sweep.tables.unused_columns import notes_on_unused, unread_choices
from sweep.units import named_values
from sweep.units.bar_numbers import with_series_settled

READ_AS = "inputs read as"  # the column of a saved CSV file whose first cell holds the account


@dataclass(frozen=True)
class Bound:
    """A model, with the values that a table gives its inputs."""

    model: Model  # without the later names that the table has for something else
    inputs: dict[str, Series]
    notes: list[str]
    unchecked: list[str]  # the columns of loads that the model has no use for
    axial: list[str]  # the columns of axial forces that were not read
    has_axial: np.ndarray  # whether each row has such a force
    doubts: dict[int, str]  # why a row cannot be verified
    gaps: list[str]  # what keeps every row from a pass


def _mentioned_in(values: Iterable[object]) -> list[str]:
    return [name for value in values if isinstance(value, str) for name in mentions(value)]


def names_to_find(models: list[Model], settings: Mapping[str, Any], *mappings: str) -> list[str]:
    """Return the names that the table's header may hold.

    A setting that is no input is the user's own name, and is refused unless something uses it.
    """
    inputs = list(dict.fromkeys(name for model in models for name in model.inputs))
    for name in settings:
        others = [value for other, value in settings.items() if other != name]
        if name not in inputs and name not in _mentioned_in([*mappings, *others]):
            raise unknown("input", name, inputs)
    later = {
        name
        for model in models
        for name in later_names(model)
        if name not in loads.actions_of(model)
    }
    options = {
        name
        for model in models
        for name, declared in model.inputs.items()
        if isinstance(declared, Option)
    }
    sought = [name for name in inputs if name not in later or name in options]
    return [*sought, *_mentioned_in([*mappings, *settings.values()])]


def _ignored_columns(table: DataTable, name: str) -> list[TableColumn]:
    if exact := [column for column in table.columns if name in (column.header, column.name)]:
        return exact
    if column := find_column(table.columns, name):
        return [column]
    raise unknown("column to ignore", name, [column.header for column in table.columns])


def _free_columns(table: DataTable, ignore: Collection[str], test: str | None) -> list[TableColumn]:
    """Return the columns that may feed an input by their name."""
    spoken_for = [column for name in ignore for column in _ignored_columns(table, name)]
    if test and (tested := find_column(table.columns, test.rpartition("[")[0] or test)):
        spoken_for.append(tested)
    return [column for column in table.columns if column not in spoken_for]


class Binder:
    def __init__(
        self,
        table: DataTable,
        models: Sequence[Model],
        settings: Mapping[str, Any],
        ignore: Collection[str] = (),
        test: str | None = None,
    ) -> None:
        """With a `test`, the rows are specimens, and no load of theirs is checked."""
        table.given_beside = settings
        self.table = table
        self.checks_loads = test is None
        stated_units = [column.unit for column in table.columns]
        self.settings = with_series_settled(settings, {**settings, "units": stated_units})
        self.free = _free_columns(table, ignore, test)
        self.models = [yielding_to(self._names_of_the_table(model), model) for model in models]
        self.declared: dict[str, Input | Option] = {}
        for model in reversed(self.models):  # so that the first model's declaration holds
            self.declared |= model.inputs
        numeric_inputs = {
            name: declared for name, declared in self.declared.items() if type(declared) is Input
        }
        numeric_settings = {
            name: value
            for name, value in self.settings.items()
            if name in numeric_inputs or name not in self.declared
        }
        self.namespace = TableNamespace(table, numeric_inputs, numeric_settings, self._column_for)

    def bind(self, model: Model, also_used: Collection[TableColumn] = ()) -> Bound:
        """Feed one of `self.models`. `also_used` are columns that something else has read."""
        inputs = {}
        for name, declared in model.inputs.items():
            if series := self._series_for(name, declared):
                inputs[name] = series
        notes = [note for series in inputs.values() for note in series.notes]
        if not self.table.has_known_signs:
            notes += notes_on_sign(model, inputs, self.settings)

        used = {column.position for series in inputs.values() for column in series.columns}
        used |= {column.position for column in also_used}
        unused = [column for column in self.free if column.position not in used and column.name]
        of_earlier_check = earlier_outputs(self.table)
        unused = [column for column in unused if column not in of_earlier_check]
        unused_loads = loads.unread_loads(self.table, unused, model) if self.checks_loads else []
        # Even where no load is checked, an axial force changes the strength.
        axial = [load for load in unused_loads if load.is_axial and "N" in model.inputs]
        unread = account_for_unread(model, inputs, unused_loads if model.check else axial)
        notes += unread.notes
        if self.checks_loads:
            for column in loads.possible_loads(self.table, unused, model, inputs):
                notes.append(
                    f"Column {column} was not checked, and exceeds the load that was. If it is a "
                    f"load too, give it rows of its own; if not, give {ignoring(column)}."
                )
                unread.unchecked.append(column.name)
        doubtful = namesakes.doubtful_options(self.table, unused, model, inputs)
        doubtful |= namesakes.doubtful_numbers(self.table, unused, model, inputs)
        doubtful |= weaker_materials(self.table, unused, inputs) if self.checks_loads else {}
        notes += doubtful.values()
        untold = [column for column in unused if not any(str(column) in note for note in notes)]
        notes += notes_on_unused(self.table, untold, model, inputs)
        doubts = self._contradictions(model, inputs)
        gaps = loads.missed_companions(model, inputs, unused_loads)
        with_choices = unread_choices(self.table, untold, model, inputs)
        gaps += [f"column {column} was not read" for column in [*doubtful, *with_choices]]
        of_loads = [inputs[name].columns for name in loads.actions_of(model) if name in inputs]
        gaps += on_extremes(self.table, unused, sum(map(bool, of_loads)) * self.checks_loads)
        pushed = [
            loads.may_govern(load, inputs)
            for load in unused_loads
            if load.column.name in unread.axial
        ]
        has_axial = np.any([np.zeros(len(self.table), bool), *pushed], axis=0)
        return Bound(model, inputs, notes, unread.unchecked, unread.axial, has_axial, doubts, gaps)

    def _names_of_the_table(self, model: Model) -> list[str]:
        """Return the model's later names that the table has for something else."""
        own = []
        for name in later_names(model):
            declared = model.inputs.get(name)
            is_input = declared is not None
            columns = [
                column for column in self.free if find_column([column], name, any_case=is_input)
            ]
            if columns and name not in self.settings:
                if not self._feeds_later_name(columns[0], model, name):
                    own.append(name)
        return own

    def _feeds_later_name(self, column: TableColumn, model: Model, name: str) -> bool:
        declared = model.inputs.get(name)
        if isinstance(declared, Option):
            # A column `member` of beam and slab is the option, and one of marks is not.
            return not read_choices(self.table, column, declared).faults
        if declared is None or name not in loads.actions_of(model) or not self.checks_loads:
            return False
        # A column `mu` is more often a ratio, unless its unit is that of a moment.
        if stated := loads.unit_stated_for(self.table, column):
            return stated == declared.unit
        is_named_so = key(column.name) in (name, name.upper()) or bool(column.unit)
        return is_named_so and any(map(is_number, self.table.cells(column)))

    def _column_for(self, name: str) -> Match | None:
        # A column that a mapping names is not guessed to be another input as well.
        mapped = _mentioned_in(self.settings.values())
        outputs = [output for model in self.models for output in model.outputs]
        return column_for(self.free, name, self.declared, [*outputs, *mapped])

    def _series_for(self, name: str, declared: Input | Option) -> Series | None:
        if isinstance(declared, Option | SectionInput):
            if name in self.settings:
                return self._choices_as_set(name, declared)
            return self._choices_by_name(name, declared)
        if name in named_values.ACROSS_THE_WIDTH:
            series = with_spaced_bars(self.namespace, name)
        else:
            series = self.namespace.value(name)
        if series:
            return with_gaps_left_out(name, declared, series)
        return self._counted_bars(declared.counts) if declared.counts else None

    def _choices_as_set(self, name: str, declared: Input | Option) -> Series:
        value = self.settings[name]
        with concerning(name):
            if isinstance(value, str) and (column := find_column(self.table.columns, value)):
                return read_choices(self.table, column, declared)
            positions = as_numbers(name, declared, value)
            values = for_each_row(self.table, positions)
        if isinstance(declared, Option) and not positions.shape:
            return Series(values, origin=written(declared.choices[int(positions)]))
        return Series(values, origin="as given")

    def _choices_by_name(self, name: str, declared: Input | Option) -> Series | None:
        match = self._column_for(name)
        if not match or (isinstance(declared, SectionInput) and self._names_sections(match.column)):
            return None
        series = read_choices(self.table, match.column, declared)
        return replace(series, notes=[*match.notes, *series.notes])

    def _names_sections(self, column: TableColumn) -> bool:
        """Return whether a column `Section` holds names, such as C400x600, and no JSON."""
        cells = self.table.cells(column).each_once
        texts = [str(cell) for cell in cells if kind_of(cell) == Kind.NOT_A_NUMBER]
        if not texts or any(text.startswith(("{", "[")) for text in texts):
            return False
        if not any(self.namespace.value(size) for size in ("b", "D")):
            raise InputError(
                f"column {column} holds names, such as {texts[0][:40]!r}, and no size is read from "
                "a name. Give b and h, or D, as columns or values; or give each section as JSON."
            )
        return True

    def _counted_bars(self, source: str) -> Series | None:
        """Return the number of bars in the input `source`, where it is a set such as 2Ø10."""
        series = self.namespace.value(source)
        if not series:
            return None
        setting = self.settings.get(source)
        if named_values.is_named(setting):
            counts = np.full(len(self.table), bars_in(setting))
        elif len(series.columns) == 1 and self.table.cells(series.columns[0]).plain is None:
            cells = self.table.cells(series.columns[0])
            counts = np.array(list(map(bars_in, cells.each_once)))[cells.distinct[1]]
        else:
            return None
        is_counted = counts != UNCOUNTED
        if not is_counted.any():
            return None
        return Series(np.where(is_counted, counts, ABSENT), origin=f"counted from {source}")

    def _contradictions(self, model: Model, inputs: Mapping[str, Series]) -> dict[int, str]:
        """Return the problem of each row in which a number gainsays the bars that it describes."""
        problems = {}
        for name, source in described_bars(model).items():
            if name not in inputs or source not in inputs:
                continue
            columns = inputs[source].columns
            bar_sets: Sequence[object]
            if len(columns) == 1:
                bar_sets = self.table.cells(columns[0])
            else:
                bar_sets = [self.settings.get(source)] * len(self.table)
            check = cache(partial(contradiction, model, name))
            values = inputs[name].values.tolist()
            for row, (value, bars) in enumerate(zip(values, bar_sets, strict=True)):
                if isinstance(bars, str) and value > 0 and (problem := check(value, bars)):
                    problems[row] = problem
        return problems


def account(inputs: Mapping[str, Series]) -> list[str]:
    """Return a line for each input: which column fed it, in what unit and with what factor."""
    width = max(map(len, inputs), default=0)
    return [f"{name:{width}} = {series.origin}" for name, series in inputs.items()]
