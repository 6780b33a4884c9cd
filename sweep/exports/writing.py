"""Saves a header and its rows as CSV or XLSX."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sweep.exports.csv_files import Rows, open_csv, write_rows
from sweep.exports.workbooks import WorkbookWriter

if TYPE_CHECKING:
    import xarray as xr


def with_unit(name: object, unit: str) -> str:
    return str(name) if unit == "1" else f"{name} [{unit}]"


def heading(dataset: "xr.Dataset", name: object) -> str:
    """Return the header of a variable's column, such as "M [kN·m]"."""
    return with_unit(name, dataset[name].attrs.get("units", "1"))


def save_table(path: Path, header: Sequence[str], rows: Rows, about: Sequence[str] = ()) -> None:
    """Write the format that the path ends in. Only XLSX keeps `about`, in a sheet of that name."""
    if path.suffix.lower() == ".csv":
        with open_csv(path) as file:
            write_rows(file, [header])
            write_rows(file, rows)
        return
    with WorkbookWriter(path) as workbook:
        workbook.add_table("results", header, rows)
        if about:
            workbook.start_sheet("about", [120])
            for line in about:
                workbook.add_row([line])
