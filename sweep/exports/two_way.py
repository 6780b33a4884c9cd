"""Two-way design tables: a sheet for each output, with every doubtful cell marked."""

import math
from typing import Any

import numpy as np
import xarray as xr

from sweep.common import size_caps
from sweep.errors import InputError, unknown
from sweep.exports.writing import Workbook, check_sheet_size, heading
from sweep.results import flags, selection, status, summaries, verdict


def narrowed(data: xr.Dataset, rows: str, columns: str) -> xr.Dataset:
    for name in (rows, columns):
        if name not in data.dims:
            raise unknown("dimension for the table", name, data.dims)
    if rows == columns:
        raise InputError("rows and columns must differ.")
    return selection.only_along(data, [rows, columns], "rows or columns")


def _digits(values: np.ndarray) -> str:
    typical = np.abs(values[np.isfinite(values) & (values != 0)])
    decimals = min(3 - math.floor(math.log10(np.median(typical))), 12) if typical.size else 0
    return "0." + "0" * decimals if decimals > 0 else "0"


def _marked(workbook: Workbook, value: float | str, digits: str, code: int, limit: int) -> Any:
    """The marks are in the cell's format, so that it stays a number."""
    outside, broken = code == status.OUTSIDE_RANGE, flags.is_broken(limit)
    if isinstance(value, str):
        return workbook.cell(value and value + "*" * outside + f" †{limit}" * broken, strike=broken)
    if digits.startswith("0.") and value > 1:  # a utilisation that fails must not read as 1
        digits = "0." + "0" * verdict.decimals_of_ratio(value, len(digits) - 2)
    if not (outside or broken):
        return workbook.cell(value, f"{digits}_*")
    marks = "*" * outside + f" †{limit}" * broken
    font = {"italic": outside, "strike": broken, "color": "B00020" if broken else "777777"}
    return workbook.cell(value, f'{digits}"{marks}"', **font)


def write_two_way(
    workbook: Workbook, data: xr.Dataset, rows: str, columns: str, about: list[str], permitted: bool
) -> None:
    size_caps.enforce(data["status"].size, size_caps.TABLE_CELLS, "cells in the table")
    data = data.transpose(rows, columns).compute()
    codes = data["status"].values
    about = [*about, "* outside the model's range. Blank: the point has no result."]
    about += [
        "Only what the code permits is given. The last sheet says why a cell is blank."
    ] * permitted
    broken, headlines = np.zeros_like(codes), summaries.headlines_of_points(data)[:1]
    if name := flags.find(data, flags.CODE_LIMIT):
        broken = data[name].values
        found = [it for it in np.unique(broken).tolist() if flags.is_broken(it) and not permitted]
        about = [*(f"†{it} {flags.verdict(data[name].attrs, it)}" for it in found), *about]
    check_sheet_size(data.sizes[rows] + len(about) + 3, data.sizes[columns] + 1)
    status_first = flags.names_in(data)
    outputs = [str(name) for name in data.data_vars if name not in status_first] or ["status"]
    for name in (*outputs, *status_first[1:]):
        is_text = data[name].dtype.kind == "U"
        values = data[name].values if is_text else data[name].values.astype(float)
        words = flags.descriptions(data[name].attrs) if name in status_first[1:] else None
        width, digits = 45 if words else 11, "@" if is_text else _digits(values)
        workbook.start_sheet(name[:28], [26, *[width] * data.sizes[columns]], "B3")
        title = f"{heading(data, name)}: {data[name].attrs.get('long_name', '')}"
        workbook.add_row([" ".join([f"{title}.", *headlines]) if headlines else title], bold=True)
        corner = f"{heading(data, rows)} \\ {heading(data, columns)}"
        workbook.add_row([corner, *data[columns].values.tolist()], bold=True)
        for i, label in enumerate(data[rows].values.tolist()):
            row = zip(values[i].tolist(), codes[i].tolist(), broken[i].tolist(), strict=True)
            cells = [
                workbook.cell(words.get(value)) if words else _marked(workbook, value, digits, *it)
                for value, *it in row
            ]
            workbook.sheet.append([workbook.cell(label, bold=True), *cells])
        for line in [None, *about]:
            workbook.add_row([line])
