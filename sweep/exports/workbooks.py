"""Writes XLSX in which text stays text: a spreadsheet never takes it for a formula."""

import contextlib
import functools
import math
import operator
import re
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from sweep.errors import InputError
from sweep.exports.csv_files import Rows
from sweep.results import verdict

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384
ALARM_COLOUR = "B00020"
_LONGEST_TEXT = 32_767  # that a cell holds
_ILLEGAL_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def check_sheet_size(rows: int, columns: int) -> None:
    if rows > SHEET_ROWS or columns > SHEET_COLUMNS:
        raise InputError(
            f"{rows:,} rows of {columns:,} columns do not fit a sheet, which holds {SHEET_ROWS:,} "
            f"rows of {SHEET_COLUMNS:,}. Select less, or export to CSV or NetCDF."
        )


@functools.cache
def _styles() -> dict[str, tuple[object, object]]:
    """Return the alignment and the border of each style of cell."""
    from openpyxl.styles import Alignment, Border, Side

    line = Side("thin", color="BBBBBB")
    box = Border(left=line, right=line, top=line, bottom=line)
    return {
        "boxed": (Alignment(), box),
        "wrapped": (Alignment(wrap_text=True), box),
        "heading": (Alignment(horizontal="center", wrap_text=True), box),
        "paragraph": (Alignment(vertical="top", wrap_text=True), Border()),
    }


class WorkbookWriter:
    """Writes row by row, in bounded memory, and saves at the end of a `with` block."""

    def __init__(self, path: Path) -> None:
        import openpyxl

        self.path = path
        self.book = openpyxl.Workbook(write_only=True)
        self.sheet: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        if error is not None:
            self._abandon(error)
            return
        try:
            self._save()
        except Exception as failure:
            self._abandon(failure)
            raise

    def _save(self) -> None:
        from openpyxl.writer.excel import ExcelWriter

        with zipfile.ZipFile(self.path, "w", zipfile.ZIP_DEFLATED) as archive:
            ExcelWriter(self.book, archive).write_data()

    def _abandon(self, error: BaseException) -> None:
        """Close the sheets' streams, and raise a failure of lxml to write as an OSError."""
        # Streams left open would each print a traceback when they are collected.
        for sheet in self.book.worksheets:
            for stream in ("_rows", "_writer.xf"):
                with contextlib.suppress(Exception):  # without them, there is only that noise
                    operator.attrgetter(stream)(sheet).close()
        if type(error).__module__.startswith("lxml"):
            raise OSError(f"{error}. The disk may be full") from None

    def start_sheet(self, name: str, widths: Sequence[float], frozen: str | None = None) -> None:
        """Begin a sheet. `frozen` is the first cell that scrolls, such as "A2"."""
        from openpyxl.utils import get_column_letter

        self.sheet = self.book.create_sheet(name)
        self.sheet.freeze_panes = frozen
        for number, width in enumerate(widths, 1):
            self.sheet.column_dimensions[get_column_letter(number)].width = width

    def cell(
        self, value: object, number_format: str | None = None, style: str = "", **font: object
    ) -> object:
        """Return what to append to a row for this value. A plain number needs no cell object."""
        if isinstance(value, float) and not math.isfinite(value):
            value = None if math.isnan(value) else str(value)
        if not (isinstance(value, str) or number_format or style or font):
            return value
        from openpyxl.cell import WriteOnlyCell
        from openpyxl.styles import Font

        if isinstance(value, str):
            cell = WriteOnlyCell(self.sheet, _ILLEGAL_IN_XML.sub(" ", value)[:_LONGEST_TEXT])
            cell.data_type = "s"
        else:
            cell = WriteOnlyCell(self.sheet, value)
        if number_format:
            cell.number_format = number_format
        if style:
            cell.alignment, cell.border = _styles()[style]
        if font:
            cell.font = Font(name="Calibri", size=11, **font)
        return cell

    def add_row(self, values: Iterable[object], **font: Any) -> None:
        self.sheet.append([self.cell(value, **font) for value in values])

    def add_table(self, name: str, header: Sequence[str], rows: Rows) -> None:
        """Add a sheet of rows, in which those with an alarming verdict stand out."""
        widths = [min(max(len(words) + 3, 13), 40) for words in header]
        self.start_sheet(name, widths, frozen="A2")
        self.add_row(header, bold=True)
        verdict_at = header.index(verdict.VERDICT) if verdict.VERDICT in header else None
        for row in rows:
            if verdict_at is not None and row[verdict_at] in verdict.ALARMING:
                self.add_row(row, color=ALARM_COLOUR, bold=True)
            else:
                self.add_row(row)
