"""The rows of an XLSX file, each read only when it is asked for."""

import io
import posixpath
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any, NamedTuple

from sweep.common import size_caps
from sweep.errors import InputError
from sweep.tables.reading.cells import UNCALCULATED, Cell, tidy
from sweep.units.in_headers import is_usual_unit

WIDEST_MERGE = 256  # a title may be merged across a whole sheet
_FULL_CALCULATION = re.compile(rb'fullCalcOnLoad=["\'](1|true)')
_MERGED_RANGE = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref=["\']([A-Z]+\d+:[A-Z]+\d+)')
# As in `0.0" kip-ft"`. Not after a comma, which scales the number that is shown by a thousand.
_NUMBER_THEN_TEXT = re.compile(r'(?:General|[#0,.]*[#0])\\? ?"(?P<text>[^"]*)"')
# What is quoted, escaped, only a spacer, or in square brackets.
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


class _MergedRange(NamedTuple):
    """Columns and rows count from 1."""

    left: int
    right: int
    bottom: int


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """Detect a program that writes formulas but cannot work them out, and saves 0 for each."""
    books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
    return any(_FULL_CALCULATION.search(archive.read(name)) for name in books)


@lru_cache(maxsize=256)
def _unit_in_format(number_format: str) -> str:
    match = _NUMBER_THEN_TEXT.fullmatch(number_format.split(";")[0])
    unit = match["text"].strip() if match else ""
    return unit if is_usual_unit(unit) and unit not in "%‰" else ""


def _cell_value(cell: Any, formula: Any, is_stale: bool) -> Cell:
    if is_stale and formula.data_type == "f" and cell.value is not None:
        return UNCALCULATED
    if cell.value is None and formula.data_type == "f" and cell.data_type not in ("s", "str"):
        return "a formula with no saved value"
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        number_format = cell.number_format or ""
        if "%" in _LITERAL_IN_FORMAT.sub("", number_format):  # a literal sign scales nothing
            return f"{cell.value * 100:.15g} %"  # so that a header's % is not applied again
        if unit := _unit_in_format(number_format):
            return f"{cell.value:.15g} {unit}"
    return tidy(cell.value)


@contextmanager
def _reading() -> Iterator[None]:
    # openpyxl warns of styles and extensions that we do not read.
    warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many unrelated types
        raise InputError(f"this is not a readable XLSX workbook ({error}).") from None


class WorkbookReader:
    def __init__(self, content: bytes) -> None:
        import openpyxl

        with _reading():
            self.archive = zipfile.ZipFile(io.BytesIO(content))
            unpacked = sum(member.file_size for member in self.archive.infolist())
            size_caps.enforce(unpacked, 4 * size_caps.TABLE_BYTES, "bytes in the unpacked workbook")
            load = partial(openpyxl.load_workbook, read_only=True)
            self.values = load(io.BytesIO(content), data_only=True)
            self.formulas = load(io.BytesIO(content), data_only=False)
            self.is_stale = _awaits_calculation(self.archive)

    def names(self, hidden_too: bool) -> list[str]:
        sheets = self.values.worksheets
        return [sheet.title for sheet in sheets if hidden_too or sheet.sheet_state == "visible"]

    def _markup(self, name: str) -> bytes:
        """Return the XML of a sheet."""
        from openpyxl.xml.functions import fromstring

        book = next(path for path in self.archive.namelist() if path.endswith("workbook.xml"))
        folder, file = posixpath.split(book)
        sheets = fromstring(self.archive.read(book)).iterfind(".//{*}sheet")
        sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
        link_id = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = fromstring(self.archive.read(posixpath.join(folder, "_rels", f"{file}.rels")))
        target = next(link.get("Target") for link in links if link.get("Id") == link_id)
        return self.archive.read(posixpath.normpath(posixpath.join(folder, target)).lstrip("/"))

    def _merged_ranges(self, name: str) -> dict[int, list[_MergedRange]]:
        """Return the merged ranges by their top row. openpyxl gives none for a streamed sheet."""
        from openpyxl.utils import range_boundaries

        by_top = defaultdict(list)
        for reference in _MERGED_RANGE.findall(self._markup(name)):
            left, top, right, bottom = range_boundaries(reference.decode())
            by_top[top].append(_MergedRange(left, min(right, left + WIDEST_MERGE), bottom))
        return by_top

    def rows(self, name: str) -> Iterator[list[Cell]]:
        """Yield a sheet's rows, in which every cell of a merged range holds its value."""
        with _reading():
            sheets = (self.values[name], self.formulas[name])
            merged = self._merged_ranges(name)
            for sheet in sheets:
                sheet.reset_dimensions()  # some writers record them wrongly
            spreading: list[tuple[_MergedRange, Cell]] = []
            pairs = zip(*(sheet.iter_rows() for sheet in sheets), strict=True)
            for number, (values, formulas) in enumerate(pairs, 1):
                row = [
                    _cell_value(cell, formula, self.is_stale)
                    for cell, formula in zip(values, formulas, strict=True)
                ]
                spreading = [(area, value) for area, value in spreading if area.bottom >= number]
                for area in merged.get(number, ()):
                    if area.left <= len(row):
                        spreading.append((area, row[area.left - 1]))
                for area, value in spreading:
                    row += [""] * (area.right - len(row))
                    row[area.left - 1 : area.right] = [value] * (area.right - area.left + 1)
                yield row
