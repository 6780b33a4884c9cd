"""The one namespace of a table's mappings, its test and its condition.

A name is the input of that name, however it is given, and otherwise a column. Each is worked out
when it is first needed, so the order of the mappings never matters.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from kernels.declaration import Input
from sweep import units
from sweep.common.text import with_its_unit
from sweep.errors import InputError, concerning
from sweep.expressions.parsing import parse
from sweep.expressions.signed_extremes import notes_on_extremes
from sweep.expressions.tree import Call, Text, Tree, names, rewritten
from sweep.tables.matching import Match, find_column
from sweep.tables.reading.headers import TableColumn, key
from sweep.tables.reading.table import DataTable, Series
from sweep.tables.terms import (
    column_term,
    evaluated,
    for_each_row,
    named_column,
    note_if_unconverted,
    notes_on_bare_summands,
    text_term,
    unknown_column,
)
from sweep.units import amounts, named_values
from sweep.units.in_headers import split_bracket

_IN_BACKTICKS = re.compile(r"`([^`]*)`")
_QUOTED_OR_BRACKETED = re.compile(r"""`[^`]*`|\[[^\]]*\]|"[^"]*"|'[^']*'""")
_IDENTIFIER = re.compile(r"[^\W\d]\w*")
_SIGN_OF_EXPRESSION = re.compile(r"[-+*/(`]")
# 500, "60 ksi" or "2 %", but not 2*b. "1,5" counts too, to be refused for its comma.
_CONSTANT = re.compile(rf"\s*{units.NUMBER}(,\d.*|\s*[^\W\d].*|\s*[%°]|\s*)")


def mentions(mapping: str) -> list[str]:
    """Return whatever in a mapping may be a column's name."""
    without_unit, _ = split_bracket(mapping)
    words = _IDENTIFIER.findall(_QUOTED_OR_BRACKETED.sub("", mapping))
    return [mapping, without_unit, *_IN_BACKTICKS.findall(mapping), *words]


def with_stand_ins(text: str) -> tuple[str, dict[str, str]]:
    """Put an identifier for each name in backticks. Return the text, and what each stands for."""
    quoted = {f"quoted_{i}_": name for i, name in enumerate(_IN_BACKTICKS.findall(text))}
    for stand_in, name in quoted.items():
        text = text.replace(f"`{name}`", f" {stand_in} ")
    return text, quoted


def _with_stated_unit(column: TableColumn, stated: str) -> TableColumn:
    if column.unit and units.is_unit(column.unit) and units.factor(stated, column.unit) != 1:
        raise InputError(f"column {column} is in {column.unit}, not {stated}.")
    return replace(column, unit=stated)


def _converted_result(series: Series, expression: str, stated: str, to: str) -> Series:
    """Convert the result of an expression from the unit that its mapping states."""
    scale = units.factor(stated, to)
    origin = f"{series.origin}; the result in {stated}"
    if scale != 1:
        origin += f" × {scale:.6g}"
        for column in series.columns:
            if not column.unit or column.header in expression:  # it was read as written
                continue
            if units.factor(column.unit, units.project_unit(column.unit)) != 1:
                raise InputError(
                    f"{column} is converted before the expression, so drop [{stated}]."
                )
    return replace(series, values=series.values * scale, origin=origin, notes=[], units=[stated])


class TableNamespace:
    def __init__(
        self,
        table: DataTable,
        inputs: Mapping[str, Input],
        settings: Mapping[str, Any],
        column_for: Callable[[str], Match | None],
    ) -> None:
        """`settings` may also hold the user's own names. `column_for` matches an input by name."""
        self.table = table
        self.inputs = inputs
        self.settings = settings
        self.column_for = column_for
        self._known: dict[str, Series | None] = {}
        self._pending: list[str] = []  # the names being worked out, each waiting for the next

    def value(self, name: str) -> Series | None:
        """Return the values of an input or a setting, or None if nothing gives them."""
        if name in self._pending:
            circle = " → ".join([*self._pending[self._pending.index(name) :], name])
            raise InputError(
                f"circular mappings: {circle}. Where you mean a column and not the input, put the "
                "column's name in backticks."
            )
        if name not in self._known:
            work_out = self._from_setting if name in self.settings else self._from_own_column
            self._pending.append(name)
            try:
                self._known[name] = work_out(name)
            finally:
                self._pending.pop()
        return self._known[name]

    def named(self, name: str) -> Series:
        """Return the values of one of the user's own names, or else of a column."""
        return self._term(name, quoted=False)

    def mapped(self, mapping: str, declared: Input | None) -> Series:
        """Return the values of a column or an expression, which may end in their [unit]."""
        columns = self.table.columns
        any_case = len(mapping) > 1 or mapping not in self.inputs
        if column := find_column(columns, mapping, any_case):
            return self._column_as_input(column, declared)
        text, stated = split_bracket(mapping) if mapping.rstrip().endswith("]") else (mapping, None)
        if stated and (column := find_column(columns, text)):
            return self._column_as_input(_with_stated_unit(column, stated), declared)
        if not _SIGN_OF_EXPRESSION.search(text) and not self._is_input_or_setting(text):
            raise unknown_column(self.table, text)
        series = self.expression(text)
        if not stated:
            return series
        to = declared.unit if declared else units.project_unit(stated)
        return _converted_result(series, text, stated, to)

    def expression(self, text: str) -> Series:
        """Return the values of an expression, which may compare a column with text."""
        parsable, quoted = with_stand_ins(text)
        terms: dict[str, Series] = {}

        def without_text(part: Tree) -> Tree | None:
            """Turn `mode == "shear"` into a test of a term that is 1 where that holds."""
            if not (isinstance(part, Call) and part.operation in ("==", "!=")):
                return None
            name, value = sorted(part.arguments, key=lambda side: isinstance(side, Text))
            if not (isinstance(name, str) and isinstance(value, Text)):
                return None
            label = f"test {len(terms)}"
            terms[label] = text_term(self.table, quoted.get(name, name), value.value)
            return Call(part.operation, (label, 1.0))

        tree = rewritten(parse(parsable), without_text)
        for label in names(tree):
            if label not in terms:
                terms[label] = self._term(quoted.get(label, label), label in quoted)
        series = evaluated(self.table, tree, terms)
        origins, notes = [text.strip()], series.notes
        for label, term in terms.items():
            name = quoted.get(label, label)
            if term.origin:
                origins.append(f"{name} is {term.origin}")
            if not self._is_input_or_setting(name):
                if note := note_if_unconverted(name, term, text):
                    notes.append(note)
        if declared := self.inputs.get(fed := self._current_name or ""):
            values = {label: term.values for label, term in terms.items()}
            notes += notes_on_extremes(fed, declared.unit, tree, values)
            notes += notes_on_bare_summands(fed, tree, terms, self._bare_constants(terms))
        return replace(series, origin="; ".join(origins), notes=list(dict.fromkeys(notes)))

    @property
    def _current_name(self) -> str | None:
        return self._pending[-1] if self._pending else None

    def _is_input_or_setting(self, name: str) -> bool:
        return name in self.inputs or name in self.settings

    def _bare_constants(self, terms: Mapping[str, Series]) -> list[str]:
        """Return the user's own names among the terms that are numbers with no unit."""
        own = [name for name in terms if name in self.settings and name not in self.inputs]
        return [name for name in own if not (terms[name].columns or any(terms[name].units))]

    def _is_constant(self, text: str) -> bool:
        # h1/2 has the form of bars at a spacing, but is an expression if h1 is a column.
        head, sign, _ = text.partition("/")
        if sign and head.strip().isidentifier():
            if head.strip() in self.settings or find_column(self.table.columns, head.strip()):
                return False
        looks_constant = _CONSTANT.fullmatch(text) or named_values.is_named(text)
        return bool(looks_constant) and find_column(self.table.columns, text) is None

    def _from_own_column(self, name: str) -> Series | None:
        match = self.column_for(name) if name in self.inputs else None
        if match is None:
            return None
        column = match.column
        series = self._column_as_input(column, self.inputs[name])
        origin = series.origin
        if key(name) not in (key(column.name), key(column.header)):
            origin += "; its case differs"
        return replace(series, origin=origin, notes=[*match.notes, *series.notes])

    def _from_setting(self, name: str) -> Series:
        value, declared = self.settings[name], self.inputs.get(name)
        with concerning(name):
            if isinstance(value, str) and not self._is_constant(value):
                return self.mapped(value, declared)
            stated = [unit for unit in units.stated_in(value) if unit]
            to = declared.unit if declared else units.project_unit(stated[0] if stated else "1")
            numbers = amounts.in_unit(name, value, to)
            values = for_each_row(self.table, numbers)
        origin = "the values given" if numbers.shape else with_its_unit(float(numbers), to)
        return Series(values, origin=origin, units=stated)

    def _column_as_input(self, column: TableColumn, declared: Input | None) -> Series:
        """Read a column in the unit of the input that it feeds, if it feeds one."""
        if declared is None:
            return column_term(self.table, column, column.name)
        unit = column.unit or ""
        if declared.per and "/" in unit and units.converts(unit, "mm"):
            return self._times_length(column, declared.per)
        series = self.table.read(column, declared.unit, self._current_name or "")
        if self._current_name == "fc" and named_values.is_cube_strength(column.name):
            doubt = (
                f"Column {column} is named as a cube strength, but fc is that of a cylinder, which "
                f"is about 0.8 times as much. If it is one, give 'fc=0.8*{column.name}'."
            )
            return replace(series, notes=[*series.notes, doubt])
        return series

    def _times_length(self, column: TableColumn, length_name: str) -> Series:
        """Return the area, from a column in a unit such as cm²/m and the input for its length."""
        per_mm = self.table.read(column, "mm")
        length = self.value(length_name)
        if length is None:
            raise InputError(
                f"column {column} is an area per unit length, so the input {length_name} is "
                f"needed too. Give {length_name}."
            )
        values = np.where(per_mm.values == 0, 0.0, per_mm.values * length.values)
        faults = {row: fault for row, fault in length.faults.items() if np.isnan(values[row])}
        origin = f"{per_mm.origin}, × {length_name}"
        return replace(per_mm, values=values, faults=faults | per_mm.faults, origin=origin)

    def _term(self, name: str, quoted: bool) -> Series:
        """Return the values for a name in an expression.

        In backticks, or in its own mapping as in `d=d-50`, a name is the column.
        """
        column = find_column(self.table.columns, name, any_case=False)
        means_column = column is not None and (quoted or name == self._current_name)
        if not means_column and (series := self._input_term(name, column)):
            return series
        column = column or named_column(self.table, name)
        if column.above and name in self.inputs and key(name) == key(column.name):
            return self.table.read(column, self.inputs[name].unit)
        return column_term(self.table, column, name)

    def _input_term(self, name: str, namesake: TableColumn | None) -> Series | None:
        """Return an input, a setting or a default as a term. `namesake` is a column called so."""
        declared = self.inputs.get(name)
        if series := self.value(name):
            if namesake and series.columns and namesake not in series.columns:
                doubt = (
                    f"In this expression, {name} is the input, and not column {namesake}. To use "
                    f"the column, write `{name}` in backticks."
                )
                return replace(series, origin="", notes=[doubt])
            if declared:  # it has a line of its own in the account
                return replace(series, origin="", notes=[])
            return replace(series, notes=list(series.notes))
        if declared and isinstance(declared.default, int | float):
            values = np.full(len(self.table), float(declared.default))
            return Series(values, origin=f"{declared.default:g}, by default")
        return None
