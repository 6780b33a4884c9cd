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
from sweep.common.text import spelled, with_its_unit
from sweep.errors import InputError, concerning, unknown
from sweep.expressions.arrays import compute
from sweep.expressions.parsing import parse
from sweep.expressions.tree import Call, Text, Tree, names, rewritten
from sweep.tables.matching import find_column
from sweep.tables.reading.faults import Fault, Kind
from sweep.tables.reading.headers import Column, key, split_bracket
from sweep.tables.reading.table import Series, Table
from sweep.units import amounts, named_values

_QUOTED = re.compile(r"`([^`]*)`")


def mentions(mapping: str) -> list[str]:
    """Whatever in a mapping may be a column's name."""
    rest = re.sub(r"""`[^`]*`|\[[^\]]*\]|"[^"]*"|'[^']*'""", "", mapping)
    words = re.findall(r"[^\W\d]\w*", rest)
    return [mapping, split_bracket(mapping)[0], *_QUOTED.findall(mapping), *words]


def _unique(*lists: list[Any]) -> list[Any]:
    return list(dict.fromkeys(item for it in lists for item in it))


class Namespace:
    def __init__(
        self,
        table: Table,
        inputs: Mapping[str, Input],
        settings: Mapping[str, Any],
        column_for: Callable[[str], tuple[Column | None, list[str]]],
    ) -> None:
        """`settings` may also hold the user's own names. `column_for` matches an input by name."""
        self.table, self.inputs, self.settings, self.column_for = (
            table,
            inputs,
            settings,
            column_for,
        )
        self._found: dict[str, Series | None] = {}
        self._working: list[str] = []

    def value(self, name: str) -> Series | None:
        """None for an input that nothing gives."""
        if name in self._working:
            circle = " → ".join([*self._working[self._working.index(name) :], name])
            raise InputError(f"circular mappings: {circle}. Put a column's name in backticks.")
        if name not in self._found:
            self._working.append(name)
            try:
                self._found[name] = self._worked_out(name)
            finally:
                self._working.pop()
        return self._found[name]

    def _worked_out(self, name: str) -> Series | None:
        declared = self.inputs.get(name)
        if name not in self.settings:
            column, notes = self.column_for(name) if declared else (None, [])
            if column is None or declared is None:
                return None
            series = self._column(column, declared)
            other_case = key(column.name) != key(name) != key(column.header)
            origin = series.origin + "; its case differs" * other_case
            return replace(series, origin=origin, notes=[*notes, *series.notes])
        value = self.settings[name]
        with concerning(name):
            if isinstance(value, str) and not self._is_constant(value):
                return self.mapped(value, declared)
            stated = [it for it in units.stated_in(value) if it]
            unit = declared.unit if declared else units.project_unit(next(iter(stated), "1"))
            numbers = amounts.in_unit(name, value, unit)
            if numbers.shape not in ((), (len(self.table),)):
                raise InputError(f"give one value, or one for each of the {len(self.table)} rows.")
        origin = "the values given" if numbers.shape else with_its_unit(float(numbers), unit)
        return Series(np.broadcast_to(numbers, len(self.table)).copy(), origin=origin, units=stated)

    def _is_constant(self, text: str) -> bool:
        match = re.fullmatch(rf"\s*{units.NUMBER}(,\d.*|\s*[^\W\d].*|\s*[%°]|\s*)", text)
        return (
            bool(match or named_values.is_named(text))
            and find_column(self.table.columns, text) is None
        )

    def _column(self, column: Column, declared: Input | None) -> Series:
        """In the input's unit. An area for each metre is multiplied by its length."""
        if declared is None:
            return self._term_of_column(column, column.name)
        if not (declared.per and column.unit and re.search("/", column.unit)) or not units.converts(
            column.unit, "mm"
        ):
            return self.table.read(column, declared.unit, "".join(self._working[-1:]))
        each, length = self.table.read(column, "mm"), self.value(declared.per)
        if length is None:
            raise InputError(f"column {column} is an area for each length, so give {declared.per}.")
        values = np.where(each.values == 0, 0.0, each.values * length.values)
        faults = {i: it for i, it in length.faults.items() if np.isnan(values[i])} | each.faults
        return replace(
            each, values=values, faults=faults, origin=f"{each.origin}, × {declared.per}"
        )

    def _term_of_column(self, column: Column, name: str) -> Series:
        """A name that spells its unit, as rho_pct does, is in that unit. Any other is converted."""
        stated = [column.unit] if column.unit else [*column.above, *column.in_title]
        if column.unit and key(name).casefold() != key(column.name).casefold():
            series = self.table.read(column, None)
            return replace(series, origin=f"{series.origin}, as written")
        if not column.unit and (len(column.above) > 1 or (column.in_title and not column.above)):
            raise InputError(
                f"column {column} states no unit, and the lines above it speak of "
                f"{', '.join(stated)}. Put its unit in its header."
            )
        with concerning(f"column {column}"):
            unit = units.project_unit(stated[0]) if stated else None
        return self.table.read(column, unit)

    def _named_column(self, name: str) -> Column:
        found = find_column(self.table.columns, name, any_case=len(name) > 1)
        if found is None:
            raise unknown("column", name, [it.header for it in self.table.columns if it.header])
        return found

    def _term(self, name: str, quoted: bool) -> Series:
        """In its own mapping, as in `d=d-50`, a name is the column."""
        column = find_column(self.table.columns, name, any_case=False)
        if not (column and (quoted or self._working[-1:] == [name])):
            if series := self.value(name):
                if column and series.columns and column not in series.columns:
                    doubt = f"{name} is the input here, and not column {column}, which is `{name}`."
                    return replace(series, origin="", notes=[doubt])
                return replace(
                    series,
                    origin="" if name in self.inputs else series.origin,
                    notes=series.notes * (name not in self.inputs),
                )
            if name in self.inputs and isinstance(
                default := self.inputs[name].default, int | float
            ):
                return Series(
                    np.full(len(self.table), float(default)), origin=f"{default:g}, by default"
                )
        column = column or self._named_column(name)
        if name in self.inputs and key(name) == key(column.name):
            return (
                self.table.read(column, self.inputs[name].unit)
                if column.above
                else self._term_of_column(column, name)
            )
        return self._term_of_column(column, name)

    def named(self, name: str) -> Series:
        """One of the user's own names, or else a column."""
        return self._term(name, quoted=False)

    def _equal_text(self, name: str, text: str) -> Series:
        column = self._named_column(name)
        cells, wanted = self.table.cells(column), spelled(text)
        series = Series(np.array([spelled(it) == wanted for it in cells], float), columns=[column])
        for i in (i for i, cell in enumerate(cells) if cell == ""):
            series.faults[i] = Fault(Kind.BLANK, self.table.numbers[i], column, "")
        if not series.values.any():
            series.notes.append(f"No cell of column {column} is {text!r}.")
        return series

    def expression(self, text: str) -> Series:
        quoted = {f"quoted_{i}_": name for i, name in enumerate(_QUOTED.findall(text))}
        parsed, terms = text, dict[str, Series]()
        for stand_in, name in quoted.items():
            parsed = parsed.replace(f"`{name}`", f" {stand_in} ")

        def without_text(part: Tree) -> Tree | None:
            if not (isinstance(part, Call) and part.operation in ("==", "!=")):
                return None
            name, value = sorted(part.arguments, key=lambda it: isinstance(it, Text))
            if not (isinstance(name, str) and isinstance(value, Text)):
                return None
            terms[label := f"test {len(terms)}"] = self._equal_text(
                quoted.get(name, name), value.value
            )
            return Call(part.operation, (label, 1.0))

        tree = rewritten(parse(parsed), without_text)
        for name in names(tree):
            if name not in terms:
                terms[name] = self._term(quoted.get(name, name), name in quoted)
        parts = terms.values()
        faults = {i: fault for it in parts for i, fault in it.faults.items()}
        faults |= {i: it for part in parts for i, it in part.faults.items() if it.kind != Kind.DASH}
        # A dash counts as 0. Whether that may stand is for the input to say.
        numbers = {name: it.values.copy() for name, it in terms.items()}
        for name, it in terms.items():
            numbers[name][[i for i, fault in it.faults.items() if fault.kind == Kind.DASH]] = 0
        origins = [f"{quoted.get(k, k)} is {it.origin}" for k, it in terms.items() if it.origin]
        return Series(
            np.broadcast_to(compute(tree, numbers), len(self.table)).copy(),
            faults,
            _unique(*(it.columns for it in parts)),
            "; ".join([text.strip(), *origins]),
            _unique(*(it.notes for it in parts), self._unconverted(text, terms, quoted)),
            _unique(*(it.units for it in parts)),
        )

    def _unconverted(
        self, text: str, terms: dict[str, Series], quoted: dict[str, str]
    ) -> list[str]:
        notes = []
        for stand_in, it in terms.items():
            name, column = quoted.get(stand_in, stand_in), next(iter(it.columns), None)
            if not column or not column.unit or name in (*self.inputs, *self.settings):
                continue
            if key(name).casefold() == key(column.name).casefold() or not units.is_unit(
                column.unit
            ):
                continue
            scale = units.factor(column.unit, units.project_unit(column.unit))
            if scale != 1 and not (scale == 0.01 and re.search(r"/ *100\b|\b0\.01\b", text)):
                example = next((x for x in it.values.tolist() if x > 0), 1.0)
                notes.append(
                    f"{name} is in {column.unit} in the expression, as its name says: {example:g} "
                    f"counts as {example:g}. Write {column.name} to have it as {example * scale:g}."
                )
        return notes

    def mapped(self, mapping: str, declared: Input | None) -> Series:
        """`mapping` is a column or an expression, and may end in the [unit] of its values."""
        columns = self.table.columns
        if column := find_column(
            columns, mapping, any_case=len(mapping) > 1 or mapping not in self.inputs
        ):
            return self._column(column, declared)
        text, stated = split_bracket(mapping) if mapping.rstrip().endswith("]") else (mapping, None)
        if stated and (column := find_column(columns, text)):
            if (
                column.unit
                and units.is_unit(column.unit)
                and units.factor(stated, column.unit) != 1
            ):
                raise InputError(f"column {column} is in {column.unit}, not {stated}.")
            return self._column(replace(column, unit=stated), declared)
        if not re.search(r"[-+*/(`]", text) and text not in (*self.inputs, *self.settings):
            raise unknown("column", text, [it.header for it in columns if it.header])
        series = self.expression(text)
        if not stated:
            return series
        scale = units.factor(stated, declared.unit if declared else units.project_unit(stated))
        for it in series.columns:
            if it.unit and it.header not in text and scale != 1:
                if units.factor(it.unit, units.project_unit(it.unit)) != 1:
                    raise InputError(
                        f"{it} is converted before the expression, so drop [{stated}]."
                    )
        origin = f"{series.origin}; the result in {stated}" + f" × {scale:.6g}" * (scale != 1)
        return replace(
            series, values=series.values * scale, origin=origin, notes=[], units=[stated]
        )
