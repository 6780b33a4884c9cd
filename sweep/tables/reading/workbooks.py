"""The rows of an XLSX file, each read only when it is asked for."""

import io
import posixpath
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from sweep.common import size_caps
from sweep.errors import InputError
from sweep.tables.reading.cells import UNCALCULATED, Cell, tidy
from sweep.tables.reading.headers import is_usual_unit

WIDEST_MERGE = 256  # a title may be merged across a whole sheet


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """Programs that write formulas but cannot work them out save 0 for each, and set this."""
    books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
    return any(re.search(rb'fullCalcOnLoad=["\'](1|true)', archive.read(name)) for name in books)


@lru_cache(maxsize=256)
def _unit_in_format(number_format: str) -> str:
    """As in `0.0" kip-ft"`. After a comma, the number that is shown is scaled by a thousand."""
    match = re.fullmatch(r'(?:General|[#0,.]*[#0])\\? ?"([^"]*)"', number_format.split(";")[0])
    unit = match[1].strip() if match else ""
    return unit if is_usual_unit(unit) and unit not in "%‰" else ""


def _cell_value(cell: Any, formula: Any, is_stale: bool) -> Cell:
    if is_stale and formula.data_type == "f" and cell.value is not None:
        return UNCALCULATED
    if cell.value is None and formula.data_type == "f" and cell.data_type not in ("s", "str"):
        return "a formula with no saved value"
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        # A sign that is quoted, escaped or only a spacer does not scale the number.
        if "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", cell.number_format or ""):
            return f"{cell.value * 100:.15g} %"  # so that a header's % is not applied again
        if unit := _unit_in_format(cell.number_format or ""):
            return f"{cell.value:.15g} {unit}"
    return tidy(cell.value)


@contextmanager
def _reading() -> Iterator[None]:
    # Of styles and extensions that we do not read.
    warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many unrelated types
        raise InputError(f"this is not a readable XLSX workbook ({error}).") from None


class Workbook:
    def __init__(self, content: bytes) -> None:
        import openpyxl

        with _reading():
            self.archive = zipfile.ZipFile(io.BytesIO(content))
            unpacked = sum(member.file_size for member in self.archive.infolist())
            size_caps.enforce(unpacked, 4 * size_caps.TABLE_BYTES, "bytes in the unpacked workbook")
            self.values, self.formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            self.is_stale = _awaits_calculation(self.archive)

    def names(self, hidden_too: bool) -> list[str]:
        sheets = self.values.worksheets
        return [sheet.title for sheet in sheets if hidden_too or sheet.sheet_state == "visible"]

    def _markup(self, name: str) -> bytes:
        from openpyxl.xml.functions import fromstring

        book = next(path for path in self.archive.namelist() if path.endswith("workbook.xml"))
        folder, file = posixpath.split(book)
        sheets = fromstring(self.archive.read(book)).iterfind(".//{*}sheet")
        sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = fromstring(self.archive.read(posixpath.join(folder, "_rels", f"{file}.rels")))
        target = next(each.get("Target") for each in links if each.get("Id") == link)
        return self.archive.read(posixpath.normpath(posixpath.join(folder, target)).lstrip("/"))

    def _merged(self, name: str) -> dict[int, list[tuple[int, int, int]]]:
        """By top row: first column, last column and last row. A streamed sheet lacks them."""
        from openpyxl.utils import range_boundaries

        found = defaultdict(list)
        pattern = rb'<(?:\w+:)?mergeCell [^>]*?ref=["\']([A-Z]+\d+:[A-Z]+\d+)'
        for reference in re.findall(pattern, self._markup(name)):
            left, top, right, bottom = range_boundaries(reference.decode())
            found[top].append((left, min(right, left + WIDEST_MERGE), bottom))
        return found

    def rows(self, name: str) -> Iterator[list[Cell]]:
        """Every cell of a merged range holds its value."""
        with _reading():
            sheets, merged = (self.values[name], self.formulas[name]), self._merged(name)
            for sheet in sheets:
                sheet.reset_dimensions()  # some writers record them wrongly
            spreading: list[tuple[int, int, int, Cell]] = []
            pairs = zip(*(sheet.iter_rows() for sheet in sheets), strict=True)
            for number, (values, formulas) in enumerate(pairs, 1):
                row = [
                    _cell_value(cell, formula, self.is_stale)
                    for cell, formula in zip(values, formulas, strict=True)
                ]
                spreading = [area for area in spreading if area[2] >= number]
                for left, right, bottom in merged.get(number, ()):
                    if left <= len(row):
                        spreading.append((left, right, bottom, row[left - 1]))
                for left, right, _, value in spreading:
                    row += [""] * (right - len(row))
                    row[left - 1 : right] = [value] * (right - left + 1)
                yield row
