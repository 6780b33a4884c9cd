"""Writes CSV in which text stays text: a spreadsheet never takes it for a formula."""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
import orjson

Rows = Iterable[Sequence[Any]]
Values = np.ndarray | Sequence[Any]  # a column: an array of floats, or any cells

BATCH = 2**12
_NEEDS_CARE = re.compile(r'[",\r\n]|^[\s=+\-@]')  # quotes, or a guard against being a formula
_CARRIAGE_RETURN = re.compile(r"\r\n?")
_START_OF_FORMULA = re.compile(r"\s*[=+\-@]|[\t\n]")
_SIGNED_NUMBER = re.compile(r"[-+]?[\d.,]*(e[-+]?\d+)?", re.IGNORECASE)


def _csv_cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    if not isinstance(value, str):
        return value
    text = _CARRIAGE_RETURN.sub("\n", value)  # csv leaves it unquoted, where it starts a row
    if _START_OF_FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        return f"'{text}"
    return text


def open_csv(path: Path) -> IO[str]:
    """Open a file to write, with the byte-order mark without which Excel garbles kN·m."""
    return path.open("w", encoding="utf-8-sig", newline="")


def write_rows(file: IO[str], rows: Rows) -> None:
    csv.writer(file, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)


def rows_of(columns: Sequence[Values]) -> Rows:
    cells = (column.tolist() if isinstance(column, np.ndarray) else column for column in columns)
    return zip(*cells, strict=True)


def _number_fields(columns: list[Values]) -> list[str]:
    """Return each row's numbers as CSV. orjson writes the shortest digits ten times as fast."""
    huge = np.finfo(float).max  # stands for infinity, which JSON lacks
    block = np.column_stack(columns)
    text = orjson.dumps(block.clip(-huge, huge), option=orjson.OPT_SERIALIZE_NUMPY)
    if np.isinf(block).any():
        text = text.replace(orjson.dumps(float(huge)), b"inf")
    text = text.replace(b"null", b"").replace(b".0,", b",")
    rows = text[2:-2].decode().split("],[")  # from [[1,2],[3,4]]
    return [row.removesuffix(".0") for row in rows]


def _field(cell: object) -> str:
    if isinstance(cell, str) and not _NEEDS_CARE.search(cell):
        return cell
    buffer = io.StringIO()
    write_rows(buffer, [[cell, ""]])  # alone in its row, an empty cell would be quoted
    return buffer.getvalue().removesuffix(",\n")


def _text_fields(cells: Values) -> list[str]:
    if set(map(type, cells)) != {str}:
        return list(map(_field, cells))
    changed = {text: _field(text) for text in filter(_NEEDS_CARE.search, set(cells))}
    return list(map(changed.get, cells, cells)) if changed else list(cells)


def write_columns(file: IO[str], header: Sequence[str], columns: Sequence[Values]) -> None:
    """Write what `write_rows` would of their rows, but much faster."""
    write_rows(file, [header])
    for start in range(0, len(columns[0]), BATCH):
        batch = [column[start : start + BATCH] for column in columns]
        fields: list[list[str]] = []
        runs = itertools.groupby(batch, lambda column: isinstance(column, np.ndarray))
        for are_numbers, neighbours in runs:
            if are_numbers:
                fields.append(_number_fields(list(neighbours)))
            else:
                fields.extend(map(_text_fields, neighbours))
        file.write("\n".join(map(",".join, zip(*fields, strict=True))) + "\n")
