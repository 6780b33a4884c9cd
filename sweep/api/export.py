"""`export`: a selection of results as a file."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from sweep.aid import page as aid
from sweep.common.saving import check_target, draft_of
from sweep.config.schema import Export, one_or_many
from sweep.errors import InputError
from sweep.exports import results as tables
from sweep.store.files import Location
from sweep.store.reading import open_results


def is_aid(form: Export) -> bool:
    return Path(form.file).suffix.lower() == aid.ENDING


def check(results: xr.Dataset, form: Export) -> None:
    """Refuse what can be refused without computing the results."""
    (aid if is_aid(form) else tables).selected(results, form)


def write(results: xr.Dataset, form: Export, path: Path) -> None:
    (aid if is_aid(form) else tables).write(results, form, path)


def export(
    results: xr.Dataset | Location,
    file: Location,
    *,
    select: Mapping[str, Any] | None = None,
    outputs: Sequence[str] | str | None = None,
    rows: Sequence[str] | str | None = None,
    columns: str | None = None,
    sheets: str | None = None,
    round: Mapping[str, str] | None = None,
    units: str | Mapping[str, str] | None = None,
    permitted: bool = False,
    overwrite: bool = False,
    partial: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> Path:
    """Write results, or a selection of them, as CSV, XLSX, NetCDF, Markdown, LaTeX or HTML.

    By default, a table has a row for each point, with the status and the code limit beside the
    outputs. With `rows` and `columns`, it is a two-way design table instead, in any format except
    NetCDF and HTML. An HTML file is a design aid: a chart, its table and a look-up of up to a
    million points. It opens in a browser, and needs no network, server or Python.

    Parameters
    ----------
    results : xarray.Dataset, str or os.PathLike
        The results, or the path or URL of a results folder.
    file : str or os.PathLike
        The file to write. Its ending, .csv, .xlsx, .nc, .md, .tex or .html, sets the format.
        Markdown and LaTeX hold only two-way tables.
    select : mapping, optional
        The value or values to keep of each dimension, as in `{"d": 500, "fc": [30, 40]}`. Text may
        give a unit, as in `"20 in"`. A number with no unit is in the unit shown, or in mm, MPa, kN
        or kN·m if the config lacks `version = 2`.
    outputs : str or sequence of str, optional
        The outputs to write. By default, all are written.
    rows : str or sequence of str, optional
        The dimensions down the side of a two-way table, the outermost first.
    columns : str, optional
        The dimension across a two-way table, which has a sheet or a block for each output.
    sheets : str, optional
        A dimension that gives a two-way table a sheet or a block for each of its values. Use
        `select` to hold every other dimension at one value.
    round : mapping, optional
        How to round the outputs of a two-way table, as in `{"L": "down 0.05 m"}`. The directions
        are "down", "up", "nearest", "towards zero" and "away from zero".
    units : {"SI", "US"} or mapping, optional
        A system of units, or the units of single variables, as in `{"rho": "%"}`. The default is
        the study's own units.
    permitted : bool, default False
        If true, only the points that the code permits are written. Other points have no row in a
        long table, and are blank in a two-way table and in NetCDF.
    overwrite : bool, default False
        If true, a file that already exists is replaced.
    partial : bool, default False
        If true, the folder of an unfinished run is accepted.
    storage_options : mapping, optional
        The settings that fsspec needs to reach a URL, such as the endpoint and the keys of an S3
        bucket.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Raises
    ------
    InputError
        If the file exists or may not be written, a name or a value is not in the results, or the
        selection does not fit a sheet or a design aid.
    StoreError
        If the folder holds no results, or they are unfinished or damaged.
    RunError
        If writing fails, as on a full disk. No part of the file is left.

    Examples
    --------
    >>> import sweep
    >>> inputs = dict(b=300, d=[400, 500], As=[1000, 1500], fc=30, fy=500)
    >>> results = sweep.dataset({"model": "aci318_flexure", "inputs": inputs})
    >>> path = sweep.export(results, "beams.csv", select={"d": 500}, outputs="M")
    >>> print(path.read_text("utf-8-sig"), end="")
    d [mm],As [mm²],M [kN·m],status,code_limit
    500,1000,233.66...,ok,permitted
    500,1500,338.23...,ok,permitted
    >>> sweep.export(results, "design_table.xlsx", rows="As", columns="d").name
    'design_table.xlsx'
    """
    if not isinstance(file, str | os.PathLike):
        raise InputError("give the results first, and then the path of the file to write.")
    path = Path(file).expanduser()
    check_target(path, (*tables.KINDS, aid.ENDING), overwrite)
    if not isinstance(round or {}, Mapping):
        raise InputError('round: give a rule for each output, as in {"L": "down 0.05 m"}.')
    if not isinstance(results, xr.Dataset):
        results = open_results(results, partial=partial, storage_options=storage_options)
    form = Export.model_construct(
        file=path.name,
        select=dict(select or {}),
        outputs=[outputs] if isinstance(outputs, str) else list(outputs or ()),
        rows=one_or_many(rows) if rows else None,
        columns=columns,
        sheets=sheets,
        round=dict(round or {}),
        units=units,
        permitted=permitted,
    )
    with draft_of(path) as draft:
        write(results, form, draft)
    return path
