"""Rows to CSV and XLSX. Text stays text: a spreadsheet never takes it for a formula."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any

from sweep.errors import InputError

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384
Rows = Iterable[Sequence[Any]]


def with_unit(name: object, unit: str) -> str:
    return str(name) if unit == "1" else f"{name} [{unit}]"


def heading(dataset: Any, name: object) -> str:
    return with_unit(name, dataset[name].attrs.get("units", "1"))


def csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(value).removesuffix(".0")
    if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value):
        return (
            value
            if re.fullmatch(r"[-+]?[\d.,]*(e[-+]?\d+)?", value, re.IGNORECASE)
            else f"'{value}"
        )
    return value


def write_csv(file: IO[str], rows: Rows) -> None:
    csv.writer(file, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)


def open_csv(path: Path) -> IO[str]:
    """With a byte-order mark, without which Excel garbles kN·m."""
    return path.open("w", encoding="utf-8-sig", newline="")


def check_sheet_size(rows: int, columns: int) -> None:
    if rows > SHEET_ROWS or columns > SHEET_COLUMNS:
        raise InputError(
            f"{rows:,} rows of {columns:,} columns do not fit a sheet, which holds {SHEET_ROWS:,} "
            f"rows of {SHEET_COLUMNS:,}. Select less, or export to CSV or NetCDF."
        )


class Workbook:
    """Written row by row, in bounded memory."""

    def __init__(self) -> None:
        import openpyxl

        self.book = openpyxl.Workbook(write_only=True)
        self.sheet: Any = None

    def start_sheet(self, name: str, widths: Sequence[float], frozen: str | None = None) -> None:
        from openpyxl.utils import get_column_letter

        self.sheet = self.book.create_sheet(name)
        self.sheet.freeze_panes = frozen
        for i, width in enumerate(widths, 1):
            self.sheet.column_dimensions[get_column_letter(i)].width = width

    def cell(self, value: Any, number_format: str | None = None, **font: Any) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            value = None if math.isnan(value) else str(value)
        if not (isinstance(value, str) or number_format or font):
            return value
        from openpyxl.cell import WriteOnlyCell
        from openpyxl.styles import Font

        if isinstance(value, str):
            value = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", value)[:32_767]
        cell = WriteOnlyCell(self.sheet, value)
        if isinstance(value, str):
            cell.data_type = "s"
        if number_format:
            cell.number_format = number_format
        if font:
            cell.font = Font(name="Calibri", size=11, **font)
        return cell

    def add_row(self, values: Iterable[Any], **font: Any) -> None:
        self.sheet.append([self.cell(value, **font) for value in values])

    def add_table(self, name: str, header: Sequence[str], rows: Rows) -> None:
        self.start_sheet(name, [min(max(len(it) + 3, 13), 40) for it in header], "A2")
        self.add_row(header, bold=True)
        for row in rows:
            self.add_row(row)


def save_table(path: Path, header: Sequence[str], rows: Rows, about: Sequence[str] = ()) -> None:
    if path.suffix.lower() == ".csv":
        with open_csv(path) as file:
            write_csv(file, [header])
            write_csv(file, rows)
        return
    workbook = Workbook()
    try:
        workbook.add_table("results", header, rows)
    except BaseException:
        workbook.sheet.close()
        raise
    if about:
        workbook.start_sheet("about", [120])
        for line in about:
            workbook.add_row([line])
    workbook.book.save(path)
