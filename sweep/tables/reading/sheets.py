"""The raw cells of a CSV or XLSX file. Each reading of the file is one candidate `Sheet`."""

import csv
import io
import itertools
import os
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from sweep.common import size_caps, text
from sweep.errors import InputError, unknown
from sweep.tables.reading.cells import INVISIBLE, Cell, tidy
from sweep.tables.reading.frames import levels_as_columns
from sweep.tables.reading.workbooks import WorkbookReader

if TYPE_CHECKING:
    import pandas as pd

TableSource: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
# Its number as a spreadsheet shows it, and its cells. A named tuple would slow a long table.
Row = tuple[int, list[Cell]]
SEPARATORS = ",;\t|"
HEAD = 60  # the rows among which a header is looked for
LONGEST_GAP = 5_000  # of blank rows, after which no header is looked for
_SAMPLE = 100_000  # the characters in which a separator is looked for
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)  # Excel's first line, sep=;
_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    read: Callable[[], Iterable[list[Cell]]]
    name: str = ""
    separator: str = ""
    text: str = ""  # the whole of a CSV file

    @cached_property
    def cell_ends(self) -> int:
        """The number of separators and line ends in a CSV file."""
        return self.text.count(self.separator) + self.text.count("\n") if self.text else 0

    @property
    def most_cells(self) -> int:
        """A long CSV file may have more cells than other tables, if they are not mostly blank."""
        filled = len(self.text) - self.cell_ends
        return max(size_caps.TABLE_CELLS, min(filled, size_caps.CSV_CELLS))

    def rows(self, most: int | None = None) -> list[Row]:
        """Return the rows that are not blank, without the blanks at their ends."""
        kept = []
        cell_count = last_kept = 0
        most_cells = size_caps.TABLE_CELLS if most else self.most_cells
        for number, cells in enumerate(self.read(), 1):
            cell_count += len(cells) or 1
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                kept.append((number, cells))
                last_kept = number
            if cell_count > most_cells or len(kept) == most:
                break
            if most and number - last_kept > LONGEST_GAP:
                break
        size_caps.enforce(cell_count, most_cells, "cells in the table")
        return kept

    @cached_property
    def head(self) -> list[Row]:
        return self.rows(HEAD)


def _lines(content: str) -> Iterable[str]:
    """Take the text a part at a time, since often only its head is read."""
    start = 0
    while start < len(content):
        end = content.find("\n", start + _SAMPLE) + 1 or len(content)
        yield from io.StringIO(content[start:end])
        start = end


def _split(content: str, separator: str) -> Iterable[list[Cell]]:
    reader = csv.reader(_lines(content), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            yield list(map(str.strip, row))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}. Is a quote left open?") from None


def _likely_separators(sample: str) -> list[str]:
    if present := [separator for separator in SEPARATORS if separator in sample]:
        return present
    has_spaced_numbers = re.search(r"\d +[-+.]?\d", sample)  # or there is only one column
    return [" " if has_spaced_numbers else ","]


def _text_sheets(content: str) -> list[Sheet]:
    if not content.isascii():
        content = INVISIBLE.sub("", content)
    if declared := _DECLARED_SEPARATOR.match(content):
        content = content[declared.end() - 1 :]  # its newline stays, so rows keep their numbers
        separators = [declared[1]]
    else:
        separators = _likely_separators(content[:_SAMPLE])
    sheets = [
        Sheet(partial(_split, content, separator), separator=separator, text=content)
        for separator in separators
    ]
    if len(content) > size_caps.CSV_CELLS:  # one line of them would be split before any is counted
        for sheet in sheets:
            size_caps.enforce(sheet.cell_ends, size_caps.CSV_CELLS, "cells in the table")
    return sheets


def _workbook_sheets(content: bytes, wanted: str | None) -> list[Sheet]:
    workbook = WorkbookReader(content)
    names = workbook.names(hidden_too=bool(wanted))
    if wanted:
        if wanted not in names:
            raise unknown("sheet", wanted, names)
        names = [wanted]
    return [Sheet(partial(workbook.rows, name), name) for name in names]


def _frame_sheet(frame: "pd.DataFrame") -> Sheet:
    levels = map(frame.columns.get_level_values, range(frame.columns.nlevels))
    headers = [[re.sub(r"^Unnamed: \d.*", "", str(label)) for label in level] for level in levels]
    frame = frame.copy(deep=False)
    named = levels_as_columns(frame)
    frame.columns = range(frame.shape[1])
    for level in named:
        for number, header in enumerate(headers):
            header.append("" if number else str(frame.index.names[level]))
        frame[frame.shape[1]] = frame.index.get_level_values(level).to_numpy()
    body = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    rows = [list(map(tidy, row)) for row in itertools.chain(headers, body)]
    return Sheet(rows.copy)


def read_sheets(
    table: TableSource, sheet: str | None, encoding: str | None, expected: Collection[str]
) -> list[Sheet]:
    """Return a workbook's sheets, or a text split at each separator that it may be using.

    `expected` are words that the table is likely to hold.
    """
    if hasattr(table, "itertuples"):
        return [_frame_sheet(table)]
    if not isinstance(table, str | os.PathLike):
        raise InputError("a table is a DataFrame, or the path of a CSV or XLSX file.")
    content = text.read_bytes(Path(table).expanduser(), size_caps.CSV_BYTES)
    if content.startswith(_ZIP_SIGNATURE):
        size_caps.enforce(len(content), size_caps.TABLE_BYTES, "bytes in the workbook")
        return _workbook_sheets(content, sheet)
    if content.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError("this is an old or encrypted Excel file. Save it as XLSX or CSV.")
    return _text_sheets(text.decode(content, encoding, expected))
