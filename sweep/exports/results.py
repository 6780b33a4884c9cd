"""Writes a selection of results as a table or as NetCDF, in bounded memory."""

import itertools
import math
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweep.config.schema import Export
from sweep.errors import InputError, listed, unknown, warn
from sweep.exports import two_way, two_way_text, two_way_workbook
from sweep.exports.csv_files import Rows
from sweep.exports.netcdf import write_netcdf
from sweep.exports.notes import about
from sweep.exports.permitted import only_permitted
from sweep.exports.workbooks import check_sheet_size
from sweep.exports.writing import heading, save_table
from sweep.grid.chunks import Chunking
from sweep.results import edited, flags, provenance, selection, status, summaries, verdict
from sweep.results.display import Display, without_float_noise
from sweep.results.label_stamps import reduced_along

KINDS = (".csv", ".xlsx", ".nc", ".md", ".tex")
_TWO_WAY_WRITERS = {
    ".xlsx": two_way_workbook.write_workbook,
    ".csv": two_way_text.write_csv,
    ".md": two_way_text.write_markdown,
    ".tex": two_way_text.write_latex,
}
BLOCK = 2**18  # the points that are computed or read at once
BATCH = 2**13  # the points that are held as Python objects at once


class Selected(NamedTuple):
    data: xr.Dataset
    names: list[Hashable]  # of a table's columns, in order
    display: Display


def _dimensions_in_order(data: xr.Dataset) -> list[Hashable]:
    return list(dict.fromkeys(dim for variable in data.values() for dim in variable.dims))


def _cells(variable: xr.DataArray, values: np.ndarray) -> list[Any]:
    """Return some values of a variable as a table holds them: a flag's as words."""
    if variable.name == "status" or "role" in variable.attrs:
        words = status.MEANINGS if variable.name == "status" else flags.words(variable.attrs)
        return [words.get(code, "") for code in values.tolist()]
    if values.dtype == np.float32:  # 0.9, not 0.8999999761581421
        values = values.astype(str).astype(float)
    return values.tolist()


def long_rows(data: xr.Dataset, names: Sequence[Hashable]) -> Iterator[tuple[Any, ...]]:
    """Yield a row for each point, in C order. Two names that the data lack are the verdict's."""
    dims = _dimensions_in_order(data)
    chunking = Chunking.of_at_most(tuple(data.sizes[dim] for dim in dims), BLOCK)
    for number in range(len(chunking)):
        block = data.isel(dict(zip(dims, chunking.slices(number), strict=True))).compute()
        sizes = {dim: block.sizes[dim] for dim in dims}
        if added := [name for name in names if name not in block.variables]:
            block = block.assign(dict(zip(added, summaries.at_each_point(block), strict=True)))
        arrays = [
            block[name].variable.set_dims(sizes).transpose(*dims).values.ravel() for name in names
        ]
        for start in range(0, len(arrays[0]), BATCH):
            columns = [
                _cells(block[name], array[start : start + BATCH])
                for name, array in zip(names, arrays, strict=True)
            ]
            yield from zip(*columns, strict=True)


def _is_idle_utilisation(variable: xr.DataArray) -> bool:
    is_in_memory = isinstance(variable.data, np.ndarray)
    return variable.name == "utilisation" and is_in_memory and bool(variable.isnull().all())


def _wanted_variables(results: xr.Dataset, outputs: Sequence[str] | None) -> list[Hashable]:
    """Return the outputs to write, and then the flags that must stay beside them."""
    wanted: list[Hashable] = list(outputs or results.data_vars)
    if not outputs and not any(scope.checked for scope in summaries.scopes(results).values()):
        wanted = [name for name in wanted if not _is_idle_utilisation(results[name])]
    for name in wanted:
        if name not in results.data_vars:
            raise unknown("output", name, results.data_vars)
    return list(dict.fromkeys([*wanted, *flags.names_in(results)]))


def _free_name(name: str, data: xr.Dataset) -> str:
    while name in data.variables:
        name = f"model_{name}"
    return name


def _verdict_columns(data: xr.Dataset) -> list[str]:
    scopes = summaries.scopes(data).values()
    if "status" not in data or not any(scope.is_worth_a_column for scope in scopes):
        return []
    return [_free_name(verdict.VERDICT, data), _free_name(verdict.GOVERNS, data)]


def _check_fits_a_sheet(data: xr.Dataset, columns: int) -> None:
    try:
        check_sheet_size(math.prod(data.sizes.values()) + 1, columns)
    except InputError as error:
        sizes = listed(f"{dim} ({size:,})" for dim, size in data.sizes.items())
        raise InputError(f"{error} The dimensions are {sizes}.") from None


def selected(results: xr.Dataset, form: Export) -> Selected:
    """Return what is to be written, still lazy. Whatever can be refused is refused here."""
    kind = Path(form.file).suffix.lower()
    is_two_way = two_way.is_asked_for(form) or kind in (".md", ".tex")
    if is_two_way and kind not in _TWO_WAY_WRITERS:
        raise InputError(
            "a two-way table can only be written to a file that ends in one of "
            f"{listed(_TWO_WAY_WRITERS)}."
        )
    wanted = _wanted_variables(results, form.outputs)
    if form.permitted and reduced_along(results):
        raise InputError(
            "permitted: these results were reduced, as by max or mean, so a flag may belong to "
            "another point than the number beside it. Export the results as they were computed."
        )
    if kind != ".nc" or not any(
        variable.chunks for variable in results.values()
    ):  # NetCDF lists every meaning, whether it occurs or not
        results = edited.with_true_limits(results, wanted)
    if lost := edited.notes_on_lost_flags(results):
        warn(lost)
        notes = str(results.attrs.get("notes", "")).splitlines()
        results = results.assign_attrs(notes="\n".join([*notes, *lost]))
    display = Display.of(results, form.units, as_released=not form.rows)
    data = display.converted(selection.select(results[wanted], form.select, display))
    if form.permitted:
        data = only_permitted(data)
    in_order = dict.fromkeys([*_dimensions_in_order(results), *data.coords])
    coordinates = [name for name in in_order if name in data.coords]
    names = [*coordinates, *_verdict_columns(data), *wanted]
    if is_two_way:
        two_way.layout_of(data, form)
    elif kind == ".xlsx":
        _check_fits_a_sheet(data, len(names))
    return Selected(data, names, display)


def rows_to_keep(data: xr.Dataset, names: list[Hashable], permitted: bool) -> Rows:
    """Return the rows, without the padding of a front or, if asked, what the code forbids."""
    rows = long_rows(data, names)
    if permitted:
        limit_at = names.index(flags.find(data, flags.CODE_LIMIT))
        return (row for row in rows if row[limit_at] == "permitted")
    if "search" in data.attrs and "front" in names and "status" in names:
        front_at, status_at = names.index("front"), names.index("status")
        return (row for row in rows if not (row[front_at] and row[status_at] == "no_solution"))
    return rows


def header_of(data: xr.Dataset, names: list[Hashable]) -> list[str]:
    return [heading(data, name) if name in data.variables else str(name) for name in names]


def _without_noise_of_units(
    rows: Rows, names: list[Hashable], data: xr.Dataset, results: xr.Dataset
) -> Rows:
    """Tidy the last digits of converted outputs. Others stay exactly as they are stored."""
    converted = [
        index
        for index, name in enumerate(names)
        if name in data.data_vars and heading(data, name) != heading(results, name)
    ]

    def tidied(row: Sequence[Any]) -> list[Any]:
        cells = list(row)
        for index in converted:
            cells[index] = without_float_noise(cells[index])
        return cells

    return map(tidied, rows) if converted else rows


def _with_notes(rows: Rows, notes: list[str]) -> Rows:
    """Add a column whose first cell holds the notes, for which CSV has no other place."""
    cells = itertools.chain([" | ".join(notes)], itertools.repeat(""))
    return ((*row, cell) for row, cell in zip(rows, cells, strict=False))


def write(results: xr.Dataset, form: Export, path: Path) -> None:
    """Write the selection that `form` describes, in the format that the path ends in."""
    data, names, display = selected(results, form)
    kind = path.suffix.lower()
    if kind == ".nc":
        write_netcdf(path, data)
    elif two_way.is_asked_for(form):
        table = two_way.TwoWayTable(data, two_way.layout_of(data, form), display)
        _TWO_WAY_WRITERS[kind](path, table)
    else:
        header = header_of(data, names)
        rows = rows_to_keep(data, names, form.permitted)
        rows = _without_noise_of_units(rows, names, data, results)
        notes = provenance.warnings(data)
        if notes and kind == ".csv":
            header.append(_free_name("notes", data))
            rows = _with_notes(rows, notes)
        save_table(path, header, rows, about(data, display))
