"""Numbers as people write them. Where 1,234 could be either of two numbers, neither is taken."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sweep.errors import InputError
from sweep.tables.reading.cells import Cell
from sweep.units import named_values

_DIGITS = re.compile(
    r"'?([-+]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+))([eE][-+]?\d+)?\s*(\D.*)?"
)
_PLAIN = str.maketrans("\xa0\u202f\u2009−–", "   --")
_PLAIN |= {0xFEE0 + ord(it): ord(it) for it in "0123456789.,+-"}  # their full-width forms
_FOOTNOTE = re.compile(
    r"(?<=\S)\s*(?:[*†‡§#]+\)?|[ᵃᵇᶜᵈᵉ]|\([a-z1-9]\)|\[\d+\])$|(?<=\d)(?:[a-d]\)?|(?<!\b10)[¹²³⁴]\)?)$"
)
_ONLY_PLAIN = re.compile(r"[-+\d.eE\n]*", re.ASCII)
_SURELY_DECIMAL = re.compile(r"\.(?!\d{3}(?!\d))|(?<![\d.])0?\.|\d{4}\.")


def without_footnote(cell: Cell) -> Cell:
    return _FOOTNOTE.sub("", cell) if isinstance(cell, str) and len(cell) < 80 else cell


class Cells(tuple[Cell, ...]):
    """Those of one column."""

    @cached_property
    def text(self) -> str:
        """Empty unless every cell is text."""
        try:
            return "\n".join(self)  # type: ignore[arg-type]
        except TypeError:
            return ""

    @cached_property
    def plain(self) -> np.ndarray | None:
        """The quick way, for a column of nothing but numbers as Python writes them."""
        if not (_ONLY_PLAIN.fullmatch(self.text) if self.text else {*map(type, self)} == {float}):
            return None
        try:
            found = np.fromiter(map(float, self), float, len(self))
        except ValueError:
            return None
        return found if np.isfinite(found).all() else None


def _parts(cell: str) -> re.Match[str] | None:
    return (
        _DIGITS.fullmatch(str(without_footnote(cell)).translate(_PLAIN)) if len(cell) < 80 else None
    )


def _readings(digits: str) -> dict[str, str]:
    """The plain number, under each decimal mark that fits."""
    digits, found = re.sub(r"[ '’]", "", digits), {}
    for mark, group in (".,", ",."):
        whole = rf"\d*|[1-9]\d{{0,2}}(\{group}\d{{3}})+"
        if re.fullmatch(rf"[-+]?({whole})(\{mark}\d*)?", digits):
            found[mark] = digits.replace(group, "").replace(mark, ".")
    return found


def is_number(cell: Cell) -> bool:
    match = _parts(cell) if isinstance(cell, str) else None
    return isinstance(cell, float) or bool(match and not match[3] and _readings(match[1]))


@dataclass(frozen=True)
class Notation:
    marks: frozenset[str]  # the decimal marks that the table may be using
    strict: bool = False

    @classmethod
    def of(cls, columns: Iterable[Cells], separator: str, decimal: str | None) -> "Notation":
        if decimal is not None:
            if decimal not in (".", ","):
                raise InputError("the decimal mark is . or ,")
            return cls(frozenset(decimal), True)
        certain: set[str] = set()
        for cells in columns:
            if cells.plain is not None:
                certain |= (
                    {"."} if "." in cells.text and _SURELY_DECIMAL.search(cells.text) else set()
                )
                continue
            for cell in (it for it in set(cells) if isinstance(it, str)):
                match = _parts(cell) if "." in cell or "," in cell or not cell.isascii() else None
                if match and not match[3] and len(found := _readings(match[1])) == 1:
                    certain |= set(found)
        return cls(frozenset(certain or (".," if separator == ";" else "")))

    @property
    def reads_plainly(self) -> bool:
        return self.marks <= {"."}

    def read(self, cell: Cell) -> tuple[float, str] | None:
        """The number and any unit after it; None if it is not a number."""
        if not isinstance(cell, str):
            return (cell, "") if isinstance(cell, float) and math.isfinite(cell) else None
        match = _parts(cell)
        if (not match or match[3]) and (named := named_values.known(cell)):
            return named.value, named.unit
        found = _readings(match[1]) if match else {}
        if not match or not found or (self.strict and not self.marks & found.keys()):
            return None
        if len(set(found.values())) > 1:
            marks = self.marks or (".," if "," in cell else ".")
            if len(marks) > 1:
                small, large = sorted(map(float, found.values()), key=abs)
                raise InputError(
                    f"{cell!r} may be {small:g} or {large:g}. Say which mark is the decimal one, "
                    "with --decimal , or --decimal ."
                )
            found = {mark: found[mark] for mark in marks}
        number = float(next(iter(found.values())) + (match[2] or ""))
        return (number, match[3] or "") if math.isfinite(number) else None
