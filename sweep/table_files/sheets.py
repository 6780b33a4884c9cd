"""The raw cells of a CSV or XLSX file. Each reading of the file is one candidate `Sheet`."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any

from sweep import limits, text, units
from sweep.errors import InputError, unknown
from sweep.table_files.headers import is_usual_unit

Cell = str | float | bool  # blank is ""
Row = tuple[int, list[Cell]]  # with its number, as a spreadsheet shows it
SEPARATORS = ",;\t|"
HEAD = 60  # the rows among which a header is looked for
UNCALCULATED = "a formula that was never calculated"
_INVISIBLE = re.compile(r"[\u200b-\u200d\ufeff]")


@dataclass(frozen=True)
class Sheet:
    read: Callable[[], Iterable[list[Any]]]
    name: str = ""
    separator: str = ""

    def rows(self, most: int | None = None) -> list[Row]:
        """Without blank rows, or the blanks at the end of a row."""
        kept, count = [], 0
        for number, cells in enumerate(self.read(), 1):
            count += len(cells) or 1
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                kept.append((number, cells))
            if count > limits.TABLE_CELLS or len(kept) == most:
                break
        limits.enforce(count, limits.TABLE_CELLS, "cells in the table")
        return kept

    @cached_property
    def head(self) -> list[Row]:
        return self.rows(HEAD)


def tidy(value: Any) -> Cell:
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return float(value)
    if hasattr(value, "magnitude"):
        return f"{value.magnitude} {units.carried_by(value)}"
    return "" if value is None else _INVISIBLE.sub("", str(value)).strip()


def _split(content: str, separator: str) -> Iterable[list[Any]]:
    reader = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            yield list(map(str.strip, row))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}. Is a quote left open?") from None


def _text_sheets(content: str) -> list[Sheet]:
    content = _INVISIBLE.sub("", content)
    spaced = re.search(r"\d +[-+.]?\d", content[:100_000])  # or there is only one column
    present = [it for it in SEPARATORS if it in content[:100_000]] or [" " if spaced else ","]
    if declared := re.match(r'"?sep=(.)"?\n', content, re.IGNORECASE):
        content, present = content[declared.end() - 1 :], [declared[1]]
    return [Sheet(partial(_split, content, it), separator=it) for it in present]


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


def _fill_merged(rows: list[list[Cell]], markup: bytes) -> None:
    """openpyxl's streaming reader leaves the merged ranges out, so they come from the XML."""
    from openpyxl.utils import range_boundaries

    width, filled = max(map(len, rows), default=0), 0
    for found in re.finditer(rb'<(?:\w+:)?mergeCell [^>]*?ref=["\']([A-Z]+\d+:[A-Z]+\d+)', markup):
        left, top, right, bottom = range_boundaries(found[1].decode())
        if top <= len(rows) and left <= len(rows[top - 1]):
            right, value = min(right, width), rows[top - 1][left - 1]
            for row in rows[top - 1 : bottom]:
                row += [""] * (right - len(row))
                row[left - 1 : right] = [value] * (right - left + 1)
                limits.enforce(filled := filled + right - left + 1, limits.TABLE_CELLS, "cells")


def _workbook_sheets(content: bytes, wanted: str | None) -> list[Sheet]:
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        unpacked = sum(it.file_size for it in archive.infolist())
        limits.enforce(unpacked, 4 * limits.TABLE_BYTES, "bytes in the unpacked workbook")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that we do not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            names = [it.title for it in values.worksheets if it.sheet_state == "visible" or wanted]
            if wanted and wanted not in names:
                raise unknown("sheet", wanted, names)
            sheets, value_of = [], partial(_cell_value, is_stale=_awaits_calculation(archive))
            for name in [wanted] if wanted else names:
                for book in (values, formulas):
                    book[name].reset_dimensions()  # some writers record them wrongly
                rows, count = [], 0
                for pair in zip(values[name].iter_rows(), formulas[name].iter_rows(), strict=True):
                    rows.append(list(map(value_of, *pair)))
                    count += len(rows[-1]) or 1
                    limits.enforce(count, limits.TABLE_CELLS, "cells in the table")
                _fill_merged(rows, archive.read(values[name]._worksheet_path))
                sheets.append(Sheet(rows.copy, name))
            return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many unrelated types
        raise InputError(f"this is not a readable XLSX workbook ({error}).") from None


def _frame_sheet(frame: Any) -> Sheet:
    levels = [frame.columns.get_level_values(i) for i in range(frame.columns.nlevels)]
    headers = [[re.sub(r"^Unnamed: \d.*", "", str(it)) for it in level] for level in levels]
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    return Sheet([list(map(tidy, row)) for row in itertools.chain(headers, rows)].copy)


def read_sheets(
    table: Any, sheet: str | None, encoding: str | None, expected: Collection[str]
) -> list[Sheet]:
    """`table` is a path or a pandas DataFrame. `expected` are words that it is likely to hold."""
    if hasattr(table, "itertuples"):
        return [_frame_sheet(table)]
    content = text.read_bytes(Path(table).expanduser(), limits.TABLE_BYTES)
    if content.startswith(b"PK\x03\x04"):
        return _workbook_sheets(content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted Excel file. Save it as XLSX or CSV.")
    return _text_sheets(text.decode(content, encoding, expected))
