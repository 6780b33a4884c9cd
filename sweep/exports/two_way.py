"""What a two-way design table holds in every format: headings, marked cells and notes."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np
import xarray as xr

from sweep.common import size_caps
from sweep.common.text import amount
from sweep.config.schema import Export
from sweep.errors import InputError, concerning, unknown
from sweep.exports.notes import about
from sweep.exports.permitted import only_permitted
from sweep.exports.rounded_designs import judged
from sweep.exports.rounding import Rounding
from sweep.exports.writing import heading
from sweep.results import flags, selection, solved, status, summaries, verdict
from sweep.results.display import Display, without_float_noise

MOST_SHEETS = 200
Label = float | str  # a value of a dimension


class Cell(NamedTuple):
    value: float | str  # NaN or "" where there is no result
    decimals: int = 0
    marks: str = ""
    is_outside: bool = False
    is_broken: bool = False
    safe_side: int = 0  # 1 for a least value that was solved for, and -1 for a greatest

    @property
    def shown(self) -> str:
        """The value as it is printed, without its marks."""
        if isinstance(self.value, str):
            return self.value
        value = self.value
        if self.safe_side:
            value = float(solved.to_safe_side(value, 10.0**-self.decimals, self.safe_side))
        return "" if math.isnan(value) else f"{value:z.{self.decimals}f}"


class Block(NamedTuple):
    """The table of one variable, at one value of `sheets`."""

    name: str
    part: str  # such as "fc = 30 MPa", or empty without `sheets`
    title: str
    side: list[str]  # the headings above the rows' labels
    across: list[Label]
    rows: list[tuple[tuple[Label, ...], list[Cell]]]
    is_rounded: bool


@dataclass(frozen=True)
class Layout:
    rows: list[str]
    columns: str
    sheets: str | None
    roundings: dict[str, Rounding]
    permitted: bool

    @property
    def dimensions(self) -> list[str]:
        return [*([self.sheets] if self.sheets else []), *self.rows, self.columns]


def is_asked_for(form: Export) -> bool:
    return bool(form.rows or form.columns or form.sheets or form.round)


def _outputs(data: xr.Dataset) -> list[str]:
    return [str(name) for name in data.data_vars if name not in flags.names_in(data)]


def _roundings(data: xr.Dataset, form: Export) -> dict[str, Rounding]:
    numbers = [
        name
        for name in _outputs(data)
        if data[name].dtype.kind == "f" and "flag_values" not in data[name].attrs
    ]
    roundings = {}
    for name, rule in form.round.items():
        if name not in numbers:
            raise unknown("output of the table to round", name, numbers)
        with concerning(f"round.{name}"):
            roundings[name] = Rounding.read(rule, data[name].attrs.get("units", "1"))
    return roundings


def layout_of(data: xr.Dataset, form: Export) -> Layout:
    """Return the layout that `form` asks of the data, which may be lazy, or refuse it."""
    if not (form.rows and form.columns):
        raise InputError(
            "a two-way table needs both rows and columns. The options sheets and round, and the "
            "formats .md and .tex, are only for two-way tables."
        )
    layout = Layout(form.rows, form.columns, form.sheets, _roundings(data, form), form.permitted)
    for name in layout.dimensions:
        if not isinstance(name, str) or name not in data.dims:
            raise unknown("dimension for the table", str(name), data.dims)
        if layout.dimensions.count(name) > 1:
            raise InputError(f"rows, columns and sheets must differ, but {name} is given twice.")
    if form.sheets and data.sizes[form.sheets] > MOST_SHEETS:
        raise InputError(
            f"sheets: {form.sheets} has {data.sizes[form.sheets]:,} values, and a table takes "
            f"{MOST_SHEETS}. Select fewer."
        )
    cells = _narrowed(data, layout)["status"].size
    size_caps.enforce(cells, size_caps.TABLE_CELLS, "cells in the table")
    return layout


def _narrowed(data: xr.Dataset, layout: Layout) -> xr.Dataset:
    return selection.only_along(data, layout.dimensions, "rows, columns or sheets")


def _shortened(values: list[float]) -> list[float]:
    """Return the fewest digits, from four, that keep the values apart. A whole part stays whole."""
    if all(value == float(f"{value:.6g}") for value in values):  # given in the unit shown
        return values
    for digits in range(4, 13):
        short = [float(f"{value:.{max(digits, len(f'{abs(value):.0f}'))}g}") for value in values]
        if len(set(short)) == len(set(values)):
            return short
    return values


def _labels(axis: xr.DataArray) -> list[Label]:
    if axis.dtype.kind != "f":
        return list(axis.values.tolist())
    values = [without_float_noise(value) for value in axis.values.tolist()]
    unit = f"[{axis.attrs.get('units', '1')}]"
    is_converted = not axis.attrs.get("label_of", unit).endswith(unit)
    return [*(_shortened(values) if is_converted else values)]


def _numbers(variable: xr.DataArray) -> np.ndarray:
    if variable.dtype == np.float32:  # 0.9, not 0.8999999761581421
        return variable.values.astype(str).astype(float)
    return variable.values.astype(float)


def _typical_decimals(values: np.ndarray) -> int:
    """Return the number that shows a typical value to four digits."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return min(max(3 - math.floor(math.log10(np.median(sizes))), 0), 12) if sizes.size else 0


def _unrounded_cell(value: float, decimals: int, unity: float) -> Cell:
    if decimals and value > unity:  # a utilisation that fails must not read as 1
        shift = round(math.log10(unity))
        decimals = verdict.decimals_of_ratio(value / unity, decimals + shift) - shift
    elif 1e-4 < abs(value) * 10**decimals < 10:  # nor a small value as 0
        decimals = 1 - math.floor(math.log10(abs(value)))
    return Cell(without_float_noise(value), decimals)


def _unity(variable: xr.DataArray) -> float:
    """Return how a ratio of 1 is shown."""
    return 100.0 if variable.attrs.get("units") == "%" else 1.0


def _rounded(variable: xr.DataArray, rounding: Rounding) -> tuple[np.ndarray, bool]:
    """Return the values, and whether any had to go up so as not to look like a pass."""
    values, unity = _numbers(variable), _unity(variable)
    rounded = rounding.applied(values)
    if not str(variable.name).endswith("utilisation"):
        return rounded, False
    upwards = replace(rounding, direction="up").applied(values)
    would_pass = (values > unity) & (rounded <= unity) & (upwards > unity)
    return np.where(would_pass, upwards, rounded), bool(would_pass.any())


def _letter_mark(index: int) -> str:
    """Return (a) to (z), then (aa). In print, a second kind of dagger would look like a failure."""
    rounds, letter = divmod(index, len(ascii_lowercase))
    return f"({ascii_lowercase[letter] * (rounds + 1)})"


class TwoWayTable:
    """Loaded results, laid out. A part is the data at one value of `sheets`."""

    def __init__(self, data: xr.Dataset, layout: Layout, display: Display) -> None:
        data = _narrowed(data, layout).transpose(*layout.dimensions).compute()
        rounded = {name: _rounded(data[name], rule)[0] for name, rule in layout.roundings.items()}
        data, self._basis_of_marks, self._caution = judged(data, rounded, display)
        self.data = only_permitted(data) if layout.permitted else data
        self.layout, self.display = layout, display
        self.outputs = _outputs(data) or ["status"]
        self.flags = flags.names_in(data)[1:]
        self._limit = flags.find(data, flags.CODE_LIMIT)
        self._governor = flags.find(data, flags.GOVERNED_BY)
        governing = self._codes(self.data, self._governor)
        others = sorted(set(governing) - {flags.TARGET, flags.UNKNOWN})
        self._governing_marks = {code: _letter_mark(index) for index, code in enumerate(others)}

    def parts(self) -> list[xr.Dataset]:
        if not (sheets := self.layout.sheets):
            return [self.data]
        return [self.data.isel({sheets: index}) for index in range(self.data.sizes[sheets])]

    @staticmethod
    def _codes(part: xr.Dataset, flag: str | None) -> list[int]:
        if not flag:
            return [0] * part["status"].size
        return summaries.as_codes(part[flag]).ravel().tolist()

    def _plain_cells(self, variable: xr.DataArray) -> list[Cell]:
        if variable.dtype.kind == "U":
            return [Cell(text) for text in variable.values.ravel().tolist()]
        if rounding := self.layout.roundings.get(str(variable.name)):
            rounded, _ = _rounded(variable, rounding)
            return [Cell(value, rounding.decimals) for value in rounded.ravel().tolist()]
        values, unity = _numbers(variable).ravel(), _unity(variable)
        decimals, side = _typical_decimals(values), solved.safe_side(self.data, str(variable.name))
        cells = (_unrounded_cell(value, decimals, unity) for value in values.tolist())
        return [cell._replace(safe_side=side) for cell in cells]

    def _cells(self, part: xr.Dataset, name: str) -> Iterator[Cell]:
        """Yield each cell with the marks of its point. A flag's cells are words instead."""
        if name in self.flags:
            words = flags.descriptions(part[name].attrs)
            yield from (Cell(words.get(code, "")) for code in self._codes(part, name))
            return
        codes = (self._codes(part, flag) for flag in ("status", self._limit, self._governor))
        for cell, code, limit, governing in zip(self._plain_cells(part[name]), *codes, strict=True):
            is_outside, is_broken = code == status.OUTSIDE_RANGE, flags.is_broken(limit)
            marks = "*" if is_outside else ""
            if is_broken:
                marks += f" †{limit}"
            if governing in self._governing_marks:
                marks += f" {self._governing_marks[governing]}"
            yield cell._replace(marks=marks, is_outside=is_outside, is_broken=is_broken)

    def block(self, part: xr.Dataset, name: str) -> Block:
        layout, where = self.layout, ""
        if layout.sheets:
            axis = self.data[layout.sheets]
            label = _labels(axis)[axis.values.tolist().index(part[layout.sheets].item())]
            where = f"{layout.sheets} = {amount(label, axis.attrs.get('units', '1'), 12)}"
        title = heading(part, name)
        if (meaning := part[name].attrs.get("long_name", name)) != name:
            title += f": {meaning}"
        if where:
            title += f", for {where}"
        headline = "".join(summaries.headlines_of_points(part)[:1])
        if self._caution:
            headline = self._caution + (f" Before rounding: {headline}" if headline else "")
        if headline:
            title += f". {headline}"
        side = [heading(part, dim) for dim in layout.rows]
        side[-1] += f" \\ {heading(part, layout.columns)}"
        across, cells = _labels(part[layout.columns]), self._cells(part, name)
        rows = [
            (labels, list(itertools.islice(cells, len(across))))
            for labels in itertools.product(*(_labels(part[dim]) for dim in layout.rows))
        ]
        return Block(name, where, title, side, across, rows, name in layout.roundings)

    def _mark_notes(self, part: xr.Dataset) -> Iterator[str]:
        for limit in filter(flags.is_broken, sorted(set(self._codes(part, self._limit)))):
            yield f"†{limit} {flags.verdict(part[self._limit].attrs, limit)}"
        for code in sorted(self._governing_marks.keys() & self._codes(part, self._governor)):
            governor = flags.descriptions(part[self._governor].attrs)[code]
            yield f"{self._governing_marks[code]} {flags.governed_by(governor)}"

    def _rounding_notes(self, part: xr.Dataset) -> Iterator[str]:
        for name, rounding in self.layout.roundings.items():
            words = rounding.in_words(name, bool((part[name] < 0).any()))
            if _rounded(part[name], rounding)[1]:
                words += " One that fails is rounded up where it would read as a pass."
            yield words
        if self.layout.roundings:
            yield self._basis_of_marks

    def notes(self, part: xr.Dataset) -> list[str]:
        """Return what stands under a part or the whole: its marks, rounding, inputs and source."""
        lines = [
            *self._mark_notes(part),
            *self._rounding_notes(part),
            *about(part, self.display),
            "* outside the model's range. Blank: the point has no result.",
        ]
        if not part.attrs.get("complete", True):
            lines.append("The run is unfinished.")
        if self.layout.permitted:
            when = " before rounding" if self._caution else ""
            lines.append(f"Only what the code permits{when} is given.")
        return lines
