"""Reads a table of tests: its columns and expressions, in the units that a chart shows."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from kernels.declaration import Input
from sweep.charts.contents import unit_of
from sweep.common.text import written
from sweep.config.schema import Tests
from sweep.errors import InputError
from sweep.expressions.carrying import Carrier
from sweep.expressions.dimensions import holds_a_factor
from sweep.expressions.parsing import parse
from sweep.expressions.tree import names
from sweep.results.selection import position
from sweep.tables.groups import as_words
from sweep.tables.mapping import TableNamespace, mentions, with_stand_ins
from sweep.tables.matching import find_column
from sweep.tables.reading.layout import Options, read_table
from sweep.tables.reading.table import Series
from sweep.tables.terms import column_term, evaluated, named_column, spells_its_unit
from sweep.units import factor, is_unit, project_unit
from sweep.units.dimensions import Unit, unit_named


def _held_in(unit: str) -> str:
    return project_unit(unit) if is_unit(unit) else unit


class TableOfTests:
    """`study_units` holds the unit of each name of the study, for a column that states none."""

    def __init__(self, form: Tests, texts: Iterable[str], study_units: Mapping[str, str]) -> None:
        wanted = [name for text in texts for name in mentions(text)]
        self.table = read_table(form.file, wanted, Options(form.sheet))
        self.study_units = study_units
        self.namespace = TableNamespace(self.table, {}, {}, lambda name: None)

    def has_column(self, name: str) -> bool:
        return find_column(self.table.columns, name, any_case=len(name) > 1) is not None

    def words(self, name: str) -> list[str]:
        return as_words(self.table.cells(named_column(self.table, name)))

    def positions(self, name: str, categories: xr.DataArray) -> np.ndarray:
        """Return where each cell of a column stands among the categories, or NaN."""
        cells = self.table.plain(named_column(self.table, name))
        words = [written(cell).strip() for cell in cells]
        found: dict[str, float] = {}
        for word in set(words):
            try:
                found[word] = position(categories, word)
            except InputError:
                found[word] = np.nan
        return np.array([found[word] for word in words], float)

    def numbers(self, text: str, shown: xr.DataArray) -> Series:
        """Return a column or an expression in the unit shown. Bare numbers are in the project's."""
        unit = unit_of(shown)
        held = _held_in(unit)
        if self.has_column(text) or text.isidentifier():
            column = named_column(self.table, text)
            series = self.table.read(column, held, str(shown.name))
            if not series.units and factor(held, unit) != 1:
                taken = "as a fraction" if held == "1" else f"in {held}"
                series.notes.append(f"Column {column} states no unit, and was taken {taken}.")
        elif text.rstrip().endswith("]"):
            series = self.namespace.mapped(text, Input(held, ""))
        else:
            series = self._with_units_carried(text, held)
        return replace(series, values=series.values * factor(held, unit))

    def _term(self, name: str) -> tuple[Series, Unit]:
        column = named_column(self.table, name)
        term = column_term(self.table, column, name)
        if spells_its_unit(name, column):
            return term, unit_named(str(column.unit))
        stated = term.units[0] if term.units else self.study_units.get(name, "1")
        return term, unit_named(_held_in(stated))

    def _with_units_carried(self, text: str, to: str) -> Series:
        parsable, quoted = with_stand_ins(text)
        tree = parse(parsable)
        terms = {label: self._term(quoted.get(label, label)) for label in names(tree)}
        carrier = Carrier({label: unit for label, (_, unit) in terms.items()})
        converted = carrier.in_unit(carrier(tree), unit_named(to))
        series = evaluated(self.table, converted, {label: it for label, (it, _) in terms.items()})
        if carrier.ratios and holds_a_factor(tree):
            series.notes.append(
                f"The units of {text} are converted for you. If a number in it converts them "
                "too, take that out."
            )
        return series
