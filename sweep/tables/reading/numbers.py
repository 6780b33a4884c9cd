"""Numbers as people write them. Where 1,234 could be either of two numbers, neither is taken."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
import orjson

from sweep.errors import InputError
from sweep.tables.reading.cells import Cell
from sweep.units import named_values

_LONGEST_NUMBER = 80  # characters, with its unit
_NUMBER_AND_UNIT = re.compile(
    r"'?"  # Excel's mark for text
    r"(?P<digits>[-+]?(?:"
    r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?"  # 1 234,5 or 1'234.5
    r"|\d[\d.,]*|[.,]\d+"  # 1,234.5 or .5
    r"))(?P<exponent>[eE][-+]?\d+)?\s*(?P<unit>\D.*)?"
)
_GROUPING_SPACE = re.compile(r"[ '’]")
# For each decimal mark: the mark that then groups the digits, and the form of such a number.
_DECIMAL_FORMS = (
    (".", ",", re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?")),
    (",", ".", re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?")),
)
_TO_ASCII = str.maketrans("\xa0\u202f\u2009−–０１２３４５６７８９．，＋－", "   --0123456789.,+-")
_FOOTNOTE = re.compile(
    r"(?<=\S)\s*(?:[*†‡§#]+\)?|[ᵃᵇᶜᵈᵉ]|\([a-z1-9]\)|\[\d+\])$"  # 30*, 30 (a) or 30 [2]
    r"|(?<=\d)(?:[a-d]\)?|(?<!\b10)[¹²³⁴]\)?)$"  # 30a or 30², but not 10²
)
_ONLY_PLAIN_NUMBERS = re.compile(r"[-+\d.eE\n]*", re.ASCII)
# A point that cannot be grouping digits, as in 1.25, 0.125 and 1250.125.
_SURELY_DECIMAL = re.compile(r"\.(?!\d{3}(?!\d))|(?<![\d.])0?\.|\d{4}\.")


class Reading(NamedTuple):
    number: float
    unit: str  # empty for a bare number


def without_footnote(cell: Cell) -> Cell:
    if isinstance(cell, str) and len(cell) < _LONGEST_NUMBER:
        return _FOOTNOTE.sub("", cell)
    return cell


def _read_as_json(lines: str) -> np.ndarray | None:
    """Return the number on each line, if JSON allows them all. orjson is faster than `float`."""
    if "-" in lines and "-0\n" in lines + "\n":  # as an integer, it would lose its sign
        return None
    try:
        return np.array(orjson.loads("[" + lines.replace("\n", ",") + "]"), float)
    except orjson.JSONDecodeError:  # also for a number that is too large to be finite
        return None


class Cells(tuple[Cell, ...]):
    """The cells of one column."""

    def followed_by(self, lines: str) -> "Cells":
        """Return these cells of text, and then one for each line."""
        text = f"{self.text}\n{lines}"
        cells = Cells(text.split("\n"))
        cells.text = text
        return cells

    def at(self, rows: np.ndarray) -> "Cells":
        """Return the cells of these rows, which may repeat. What was read is not read again."""
        if len(rows) < len(self):
            return Cells(map(self.__getitem__, rows.tolist()))
        taken = Cells(np.array(self, object)[rows].tolist())
        if self.plain is not None:
            taken.plain = self.plain[rows]
        return taken

    @cached_property
    def distinct(self) -> tuple[list[int], np.ndarray]:
        """The first row of each distinct cell, and which of those each row has."""
        # True equals 1.0, so cells that are not all text are told apart by their types too.
        keys = self if self.text else zip(map(type, self), self, strict=True)
        first_rows: dict[object, int] = {}
        first = np.fromiter(map(first_rows.setdefault, keys, count()), np.int64, len(self))
        in_order = list(first_rows.values())
        places = np.empty(len(self), np.int64)
        places[in_order] = np.arange(len(in_order))
        return in_order, places[first]

    @property
    def each_once(self) -> list[Cell]:
        return [self[row] for row in self.distinct[0]]

    @cached_property
    def text(self) -> str:
        """The cells as lines, or nothing unless every cell is text."""
        try:
            return "\n".join(self)  # type: ignore[arg-type]
        except TypeError:
            return ""

    @cached_property
    def plain(self) -> np.ndarray | None:
        """The values, read at once, if every cell is a finite number as Python writes it."""
        if self.text:
            if not _ONLY_PLAIN_NUMBERS.fullmatch(self.text):
                return None
            if (quickly := _read_as_json(self.text)) is not None and len(quickly) == len(self):
                return quickly
        elif set(map(type, self)) != {float}:
            return None
        try:
            values = np.fromiter(map(float, self), float, len(self))
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None


def _parts(text: str) -> re.Match[str] | None:
    if len(text) >= _LONGEST_NUMBER:
        return None
    return _NUMBER_AND_UNIT.fullmatch(_FOOTNOTE.sub("", text).translate(_TO_ASCII))


def _by_decimal_mark(digits: str) -> dict[str, str]:
    """Return the digits as Python writes them, under each decimal mark that fits."""
    digits = _GROUPING_SPACE.sub("", digits)
    return {
        mark: digits.replace(grouping, "").replace(mark, ".")
        for mark, grouping, form in _DECIMAL_FORMS
        if form.fullmatch(digits)
    }


def _marks_that_fit(text: str) -> list[str]:
    """Return the decimal marks under which the text is a number with no unit."""
    parts = _parts(text)
    return list(_by_decimal_mark(parts["digits"])) if parts and not parts["unit"] else []


def is_number(cell: Cell) -> bool:
    """Return whether the cell is a number with no unit, in any notation."""
    return bool(_marks_that_fit(cell)) if isinstance(cell, str) else isinstance(cell, float)


def _certain_marks(cells: Cells) -> set[str]:
    """Return each decimal mark that is the only one to fit some cell."""
    if cells.plain is not None:
        return {"."} if "." in cells.text and _SURELY_DECIMAL.search(cells.text) else set()
    certain: set[str] = set()
    for cell in set(cells):
        if isinstance(cell, str) and ("." in cell or "," in cell or not cell.isascii()):
            marks = _marks_that_fit(cell)
            if len(marks) == 1:
                certain.update(marks)
    return certain


@dataclass(frozen=True)
class Notation:
    marks: frozenset[str]  # the decimal marks that the table may be using
    strict: bool = False  # whether the user named the mark, so that no other is read

    @classmethod
    def of(cls, columns: Iterable[Cells], separator: str, decimal: str | None) -> "Notation":
        if decimal is not None:
            if decimal not in (".", ","):
                raise InputError("the decimal mark must be '.' or ','.")
            return cls(frozenset(decimal), strict=True)
        certain = frozenset(mark for cells in columns for mark in _certain_marks(cells))
        if not certain and separator == ";":  # which is usual where the comma is decimal
            return cls(frozenset(".,"))
        return cls(certain)

    @property
    def reads_plainly(self) -> bool:
        return self.marks <= {"."}

    def read(self, cell: Cell) -> Reading | None:
        """Return the cell's number and any unit after it, or None if it holds no number."""
        if not isinstance(cell, str):
            return Reading(cell, "") if isinstance(cell, float) and math.isfinite(cell) else None
        parts = _parts(cell)
        if (not parts or parts["unit"]) and (named := named_values.known(cell)):
            return Reading(named.value, named.unit)
        if not parts:
            return None
        by_mark = _by_decimal_mark(parts["digits"])
        if not by_mark or (self.strict and self.marks.isdisjoint(by_mark)):
            return None
        number = float(self._chosen(by_mark, cell) + (parts["exponent"] or ""))
        return Reading(number, parts["unit"] or "") if math.isfinite(number) else None

    def number_or(self, cell: Cell, otherwise: float) -> float:
        reading = self.read(cell)
        return reading.number if reading else otherwise

    def _chosen(self, by_mark: dict[str, str], cell: str) -> str:
        """Return the digits under the table's decimal mark, and refuse a cell that is in doubt."""
        candidates = set(by_mark.values())
        if len(candidates) == 1:
            return candidates.pop()
        marks = self.marks or frozenset(".," if "," in cell else ".")
        if len(marks) > 1:
            small, large = sorted(map(float, by_mark.values()), key=abs)
            raise InputError(
                f"{cell!r} may be {small:g} or {large:g}. Say which mark is the decimal one, with "
                "--decimal ',' or --decimal '.'."
            )
        (mark,) = marks
        return by_mark[mark]


# For a look at cells before the table's own notation is known. It refuses none.
WITH_POINT = Notation(frozenset("."))
