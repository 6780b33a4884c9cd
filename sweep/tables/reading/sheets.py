"""The raw cells of a CSV or XLSX file. Each reading of the file is one candidate `Sheet`."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from sweep.common import size_caps, text
from sweep.errors import InputError, unknown
from sweep.tables.reading.cells import INVISIBLE, Cell, tidy
from sweep.tables.reading.workbooks import Workbook

Row = tuple[int, list[Cell]]  # with its number, as a spreadsheet shows it
SEPARATORS = ",;\t|"
HEAD = 60  # the rows among which a header is looked for
LONGEST_GAP = 5_000  # of blank rows, after which no header is looked for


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
            if count > size_caps.TABLE_CELLS or len(kept) == most:
                break
            if most and number - (kept[-1][0] if kept else 0) > LONGEST_GAP:
                break
        size_caps.enforce(count, size_caps.TABLE_CELLS, "cells in the table")
        return kept

    @cached_property
    def head(self) -> list[Row]:
        return self.rows(HEAD)


def _split(content: str, separator: str) -> Iterable[list[Any]]:
    reader = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            yield list(map(str.strip, row))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}. Is a quote left open?") from None


def _text_sheets(content: str) -> list[Sheet]:
    content = INVISIBLE.sub("", content)
    spaced = re.search(r"\d +[-+.]?\d", content[:100_000])  # or there is only one column
    present = [it for it in SEPARATORS if it in content[:100_000]] or [" " if spaced else ","]
    if declared := re.match(r'"?sep=(.)"?\n', content, re.IGNORECASE):
        content, present = content[declared.end() - 1 :], [declared[1]]
    return [Sheet(partial(_split, content, it), separator=it) for it in present]


def _workbook_sheets(content: bytes, wanted: str | None) -> list[Sheet]:
    workbook = Workbook(content)
    names = workbook.names(hidden_too=bool(wanted))
    if wanted and wanted not in names:
        raise unknown("sheet", wanted, names)
    return [Sheet(partial(workbook.rows, name), name) for name in ([wanted] if wanted else names)]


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
    content = text.read_bytes(Path(table).expanduser(), size_caps.TABLE_BYTES)
    if content.startswith(b"PK\x03\x04"):
        return _workbook_sheets(content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted Excel file. Save it as XLSX or CSV.")
    return _text_sheets(text.decode(content, encoding, expected))
