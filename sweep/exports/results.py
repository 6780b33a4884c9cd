"""Writes a selection of results as CSV, XLSX or NetCDF, in bounded memory."""

import contextlib
import itertools
import math
import os
import shutil
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dask
import numpy as np
import xarray as xr

from sweep.config.schema import Export
from sweep.errors import InputError, listed, unknown
from sweep.exports.two_way import narrowed, write_two_way
from sweep.exports.writing import Workbook, check_sheet_size, heading, save_table
from sweep.grid.chunks import Chunking
from sweep.results import flags, provenance, selection, status, summaries, verdict

BLOCK, BATCH = 2**18, 2**13
KINDS = (".csv", ".xlsx", ".nc")


def _about(data: xr.Dataset, system: str) -> list[str]:
    lines = [
        data.attrs.get("title", ""),
        *summaries.basis(data),
        *provenance.fixed_inputs(data, system),
        *provenance.sources(data),
        *provenance.notes(data),
    ]
    for name, variable in data.items():
        if "flag_meanings" in variable.attrs and name not in flags.names_in(data):
            pairs = zip(
                variable.attrs["flag_values"], variable.attrs["flag_meanings"].split(), strict=True
            )
            lines.append(f"{name}: {'; '.join(f'{value:g} = {words}' for value, words in pairs)}")
    return [line for line in lines if line]


def long_rows(data: xr.Dataset, names: list[Any]) -> Iterator[tuple[Any, ...]]:
    """A row for each point, in C order. Two names that the data lack are the verdict's columns."""
    dims = list(dict.fromkeys(dim for variable in data.values() for dim in variable.dims))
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
                _cells(block[name], it[start : start + BATCH])
                for name, it in zip(names, arrays, strict=True)
            ]
            yield from zip(*columns, strict=True)


def _cells(variable: xr.DataArray, values: np.ndarray) -> list[Any]:
    if variable.name == "status" or "role" in variable.attrs:
        words = status.MEANINGS if variable.name == "status" else flags.words(variable.attrs)
        return [words.get(code, "") for code in values.tolist()]
    if values.dtype == np.float32:  # 0.9, not 0.8999999761581421
        values = values.astype(str).astype(float)
    return values.tolist()


@contextlib.contextmanager
def _in_ascii(path: Path) -> Iterator[Path]:
    """On Windows or in the C locale, the NetCDF library cannot open a path that is not ASCII."""
    if str(path).isascii():
        yield path
        return
    homes = (tempfile.gettempdir(), os.environ.get("PUBLIC", ""), path.anchor)
    home = next((it for it in homes if it and it.isascii()), None)
    with tempfile.TemporaryDirectory(dir=home) as folder:
        yield Path(folder, "draft.nc")
        shutil.move(Path(folder, "draft.nc"), path)


_in_hdf5 = threading.Lock()  # the library takes one thread at a time


def _netcdf(path: Path, data: xr.Dataset) -> None:
    internal = (
        "creator",
        "format_version",
        "fingerprint",
        "variables",
        "coordinate_checksums",
        "counts",
        "flag_counts",
    )
    data = data.copy()
    data.attrs = {
        key: int(it) if isinstance(it, bool) else it
        for key, it in data.attrs.items()
        if key not in internal
    }
    for name in flags.names_in(data):
        values = data[name].attrs.get("flag_values", list(status.MEANINGS))
        data[name].attrs["flag_values"] = np.array(values, np.uint8)
    try:
        with _in_hdf5, dask.config.set(scheduler="synchronous"), _in_ascii(path) as plain_path:
            data.to_netcdf(plain_path, engine="netcdf4")
    except RuntimeError as error:  # all that the library says of a full disk is "HDF error"
        raise OSError(f"{error}. The disk may be full") from None


def _only_permitted(data: xr.Dataset) -> xr.Dataset:
    """Flags stay, so that a blank has its reason."""
    limit = flags.find(data, flags.CODE_LIMIT)
    if limit is None:
        raise InputError("permitted: these results hold no check of code limits.")
    allowed = data[limit] == flags.PERMITTED
    numbers = {name: it for name, it in data.items() if name not in flags.names_in(data)}
    blanks = {name: "" if it.dtype.kind == "U" else np.nan for name, it in numbers.items()}
    return data.assign(
        {k: it.where(allowed, blanks[k]).assign_attrs(it.attrs) for k, it in numbers.items()}
    )


def _free(name: str, data: xr.Dataset) -> str:
    return _free(f"model_{name}", data) if name in data.variables else name


def _is_idle_utilisation(variable: xr.DataArray) -> bool:
    is_loaded = isinstance(variable.data, np.ndarray)
    return variable.name == "utilisation" and is_loaded and bool(variable.isnull().all())


def _verdict_columns(data: xr.Dataset) -> list[str]:
    if not any(scope.is_worth_a_column for scope in summaries.scopes(data).values()):
        return []
    return [_free(verdict.VERDICT, data), _free(verdict.GOVERNS, data)]


def _with_notes(rows: Iterator[tuple[Any, ...]], notes: list[str]) -> Iterator[tuple[Any, ...]]:
    """A CSV file has no other place for them than a cell of its first row."""
    cells = itertools.chain([" | ".join(notes)], itertools.repeat(""))
    return ((*row, cell) for row, cell in zip(rows, cells, strict=False))


def selected(results: xr.Dataset, form: Export) -> tuple[xr.Dataset, list[Any]]:
    """Lazily, with the names of its columns. Whatever can be refused is refused here."""
    kind, rows, columns = Path(form.file).suffix.lower(), form.rows, form.columns
    if (rows or columns) and not (rows and columns and kind == ".xlsx"):
        raise InputError("a two-way table needs both rows and columns, and an .xlsx file.")
    wanted = list(form.outputs or results.data_vars)
    if not (form.outputs or any(scope.checked for scope in summaries.scopes(results).values())):
        wanted = [name for name in wanted if not _is_idle_utilisation(results[name])]
    if missing := [name for name in wanted if name not in results.data_vars]:
        raise unknown("output", missing[0], results.data_vars)
    wanted = list(dict.fromkeys([*wanted, *flags.names_in(results)]))
    data = selection.in_system(selection.select(results[wanted], form.select), form.units)
    data = _only_permitted(data) if form.permitted else data
    order = list(dict.fromkeys(dim for variable in results.values() for dim in variable.dims))
    names = [name for name in dict.fromkeys([*order, *data.coords]) if name in data.coords]
    names += [*_verdict_columns(data), *wanted]
    if kind == ".xlsx" and not rows:
        try:
            check_sheet_size(math.prod(data.sizes.values()) + 1, len(names))
        except InputError as error:
            sizes = listed(f"{dim} ({size:,})" for dim, size in data.sizes.items())
            raise InputError(f"{error} The dimensions are {sizes}.") from None
    return narrowed(data, rows, columns) if rows and columns else data, names


def _rows_to_keep(data: xr.Dataset, names: list[Any], permitted: bool) -> Iterator[tuple[Any, ...]]:
    """Nor is the padding of a front a row."""
    rows = long_rows(data, names)
    if permitted:
        limit = names.index(flags.find(data, flags.CODE_LIMIT))
        return (row for row in rows if row[limit] == "permitted")
    if "search" in data.attrs and {"front", "status"} <= {*names}:
        place, state = names.index("front"), names.index("status")
        return (row for row in rows if not (row[place] and row[state] == "no_solution"))
    return rows


def write(results: xr.Dataset, form: Export, path: Path) -> None:
    data, names = selected(results, form)
    about = _about(data, form.units)
    if path.suffix.lower() == ".nc":
        _netcdf(path, data)
    elif form.rows and form.columns:
        with Workbook(path) as workbook:
            write_two_way(workbook, data, form.rows, form.columns, about, form.permitted)
    else:
        header = [heading(data, name) if name in data.variables else name for name in names]
        rows, notes = _rows_to_keep(data, names, form.permitted), provenance.warnings(data)
        if notes and path.suffix.lower() == ".csv":
            header, rows = [*header, _free("notes", data)], _with_notes(rows, notes)
        save_table(path, header, rows, about)
