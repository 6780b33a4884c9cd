"""Rows to CSV and XLSX. Text stays text: a spreadsheet never takes it for a formula."""

import contextlib
import csv
import io
import itertools
import math
import operator
import re
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any, Self

import numpy as np
import orjson

from sweep.errors import InputError
from sweep.results import verdict

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384
BATCH = 2**12
_NEEDS_CARE = re.compile(r'[",\r\n]|^[\s=+\-@]')
Rows = Iterable[Sequence[Any]]


def with_unit(name: object, unit: str) -> str:
    return str(name) if unit == "1" else f"{name} [{unit}]"


def heading(dataset: Any, name: object) -> str:
    return with_unit(name, dataset[name].attrs.get("units", "1"))


def csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(value).removesuffix(".0")
    if isinstance(value, str):
        value = re.sub(r"\r\n?", "\n", value)  # csv leaves it unquoted, where it starts a row
    if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\n]", value):
        return (
            value
            if re.fullmatch(r"[-+]?[\d.,]*(e[-+]?\d+)?", value, re.IGNORECASE)
            else f"'{value}"
        )
    return value


def write_csv(file: IO[str], rows: Rows) -> None:
    csv.writer(file, lineterminator="\n").writerows(map(csv_cell, row) for row in rows)


def rows_of(columns: Sequence[Any]) -> Rows:
    return zip(*(it.tolist() if isinstance(it, np.ndarray) else it for it in columns), strict=True)


def _number_fields(columns: list[np.ndarray]) -> list[str]:
    """For each row, its numbers as CSV. orjson writes the shortest digits ten times as fast."""
    huge = np.finfo(float).max  # JSON has no infinity
    block = np.column_stack(columns)
    infinite = np.isinf(block).any()
    text = orjson.dumps(block.clip(-huge, huge), option=orjson.OPT_SERIALIZE_NUMPY)
    text = text.replace(orjson.dumps(float(huge)), b"inf") if infinite else text
    text = text.replace(b"null", b"").replace(b".0,", b",")
    return [row.removesuffix(".0") for row in text[2:-2].decode().split("],[")]


def _text_fields(cells: Sequence[Any]) -> list[str]:
    def field(cell: Any) -> str:
        if isinstance(cell, str) and not _NEEDS_CARE.search(cell):
            return cell
        write_csv(buffer := io.StringIO(), [[cell, ""]])
        return buffer.getvalue()[:-2]

    if {*map(type, cells)} != {str}:
        return list(map(field, cells))
    changed = {it: field(it) for it in filter(_NEEDS_CARE.search, set(cells))}
    return list(map(changed.get, cells, cells)) if changed else list(cells)


def write_columns(file: IO[str], header: Sequence[str], columns: Sequence[Any]) -> None:
    """As `write_csv` would write their rows. A column is an array of floats, or a list."""
    write_csv(file, [header])
    for start in range(0, len(columns[0]), BATCH):
        parts, fields = [it[start : start + BATCH] for it in columns], list[list[str]]()
        for numeric, run in itertools.groupby(parts, lambda it: isinstance(it, np.ndarray)):
            alike = list(run)
            fields += [_number_fields(alike)] if numeric else map(_text_fields, alike)
        file.write("\n".join(map(",".join, zip(*fields, strict=True))) + "\n")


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
    """Written row by row, in bounded memory, and saved at the end of a `with` block."""

    def __init__(self, path: Path) -> None:
        import openpyxl

        self.path, self.book = path, openpyxl.Workbook(write_only=True)
        self.sheet: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: BaseException | None, trace: Any) -> None:
        from openpyxl.writer.excel import ExcelWriter

        try:
            if error is None:
                with zipfile.ZipFile(self.path, "w", zipfile.ZIP_DEFLATED) as archive:
                    ExcelWriter(self.book, archive).write_data()
        except Exception as failure:
            error = failure
        # Streams left open would each print a traceback when they are collected.
        for sheet in self.book.worksheets if error else ():
            for stream in ("_rows", "_writer.xf"):
                with contextlib.suppress(Exception):  # without them, there is only that noise
                    operator.attrgetter(stream)(sheet).close()
        if error and type(error).__module__.startswith("lxml"):
            raise OSError(f"{error}. The disk may be full") from None
        if error and kind is None:
            raise error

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
            value = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", value)[
                :32_767
            ]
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
        place = list(header).index(verdict.VERDICT) if verdict.VERDICT in header else None
        for row in rows:
            is_alarming = place is not None and row[place] in verdict.ALARMING
            self.add_row(row, **({"color": "B00020", "bold": True} if is_alarming else {}))


def save_table(path: Path, header: Sequence[str], rows: Rows, about: Sequence[str] = ()) -> None:
    if path.suffix.lower() == ".csv":
        with open_csv(path) as file:
            write_csv(file, [header])
            write_csv(file, rows)
        return
    with Workbook(path) as workbook:
        workbook.add_table("results", header, rows)
        if about:
            workbook.start_sheet("about", [120])
            for line in about:
                workbook.add_row([line])
