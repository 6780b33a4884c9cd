"""Two-way design tables: a sheet for each output, with every doubtful cell marked."""

import math

import numpy as np
import xarray as xr

from sweep.common import size_caps
from sweep.errors import InputError, unknown
from sweep.exports.workbooks import ALARM_COLOUR, WorkbookWriter, check_sheet_size
from sweep.exports.writing import heading
from sweep.results import flags, selection, status, summaries, verdict

_DOUBT_COLOUR = "777777"
_TEXT_FORMAT = "@"


def narrowed(data: xr.Dataset, rows: str, columns: str) -> xr.Dataset:
    """Return the data with only these two dimensions. Each other must be down to one value."""
    for name in (rows, columns):
        if name not in data.dims:
            raise unknown("dimension for the table", name, data.dims)
    if rows == columns:
        raise InputError("rows and columns must differ.")
    return selection.only_along(data, [rows, columns], "rows or columns")


def _number_format(values: np.ndarray) -> str:
    """Return the format that shows a typical value to four digits."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    decimals = min(3 - math.floor(math.log10(np.median(sizes))), 12) if sizes.size else 0
    return "0." + "0" * decimals if decimals > 0 else "0"


def _marked_cell(
    workbook: WorkbookWriter, value: float | str, number_format: str, code: int, limit: int
) -> object:
    """Return a cell with the marks of its point. A number has them in its format, to stay one."""
    is_outside = code == status.OUTSIDE_RANGE
    is_broken = flags.is_broken(limit)
    marks = "*" if is_outside else ""
    if is_broken:
        marks += f" †{limit}"
    if isinstance(value, str):
        return workbook.cell(value + marks if value else "", strike=is_broken)
    if number_format.startswith("0.") and value > 1:  # a utilisation that fails must not read as 1
        number_format = "0." + "0" * verdict.decimals_of_ratio(value, len(number_format) - 2)
    if not marks:
        return workbook.cell(value, f"{number_format}_*")  # with a space as wide as the mark
    colour = ALARM_COLOUR if is_broken else _DOUBT_COLOUR
    return workbook.cell(
        value, f'{number_format}"{marks}"', italic=is_outside, strike=is_broken, color=colour
    )


def _footnotes(data: xr.Dataset, about: list[str], permitted: bool) -> list[str]:
    lines = [*about, "* outside the model's range. Blank: the point has no result."]
    if permitted:
        return [
            *lines,
            "Only what the code permits is given. The last sheet says why a cell is blank.",
        ]
    name = flags.find(data, flags.CODE_LIMIT)
    if not name:
        return lines
    broken = filter(flags.is_broken, np.unique(data[name].values).tolist())
    return [*(f"†{limit} {flags.verdict(data[name].attrs, limit)}" for limit in broken), *lines]


def _add_sheet(
    workbook: WorkbookWriter, data: xr.Dataset, name: str, rows: str, columns: str, headline: str
) -> None:
    """Add the table of one variable. A flag's cells say in words what its numbers mean."""
    variable, codes = data[name], data["status"].values
    limit_name = flags.find(data, flags.CODE_LIMIT)
    limits = data[limit_name].values if limit_name else np.zeros_like(codes)
    is_flag = name != "status" and name in flags.names_in(data)
    words = flags.descriptions(variable.attrs) if is_flag else None
    is_text = variable.dtype.kind == "U"
    values = variable.values if is_text else variable.values.astype(float)
    number_format = _TEXT_FORMAT if is_text else _number_format(values)

    width = 45 if words else 11
    workbook.start_sheet(name[:28], [26, *[width] * data.sizes[columns]], frozen="B3")
    meaning = variable.attrs.get("long_name", name)
    title = heading(data, name) if meaning == name else f"{heading(data, name)}: {meaning}"
    workbook.add_row([f"{title}. {headline}" if headline else title], bold=True)
    corner = f"{heading(data, rows)} \\ {heading(data, columns)}"
    workbook.add_row([corner, *data[columns].values.tolist()], bold=True)
    for row, label in enumerate(data[rows].values.tolist()):
        if words:
            cells = [workbook.cell(words.get(value)) for value in values[row].tolist()]
        else:
            points = zip(
                values[row].tolist(), codes[row].tolist(), limits[row].tolist(), strict=True
            )
            cells = [
                _marked_cell(workbook, value, number_format, code, limit)
                for value, code, limit in points
            ]
        workbook.sheet.append([workbook.cell(label, bold=True), *cells])


def write_two_way(
    workbook: WorkbookWriter,
    data: xr.Dataset,
    rows: str,
    columns: str,
    about: list[str],
    permitted: bool,
) -> None:
    """Add a sheet for each output and then for each flag, with the same notes under each."""
    size_caps.enforce(data["status"].size, size_caps.TABLE_CELLS, "cells in the table")
    data = data.transpose(rows, columns).compute()
    headline = next(iter(summaries.headlines_of_points(data)), "")
    footnotes = _footnotes(data, about, permitted)
    check_sheet_size(data.sizes[rows] + len(footnotes) + 3, data.sizes[columns] + 1)
    status_name, *flag_names = flags.names_in(data)
    outputs = [str(name) for name in data.data_vars if name not in (status_name, *flag_names)]
    for name in [*(outputs or [status_name]), *flag_names]:
        _add_sheet(workbook, data, name, rows, columns, headline)
        for line in [None, *footnotes]:
            workbook.add_row([line])
