"""`export`: a selection of results as a file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from sweep.common.saving import check_target, draft_of
from sweep.config.schema import Export
from sweep.exports.results import KINDS, write
from sweep.store.files import Location
from sweep.store.reading import open_results


def export(
    results: xr.Dataset | Location,
    file: Location,
    *,
    select: Mapping[str, Any] | None = None,
    outputs: Sequence[str] | str | None = None,
    rows: str | None = None,
    columns: str | None = None,
    units: str = "SI",
    permitted: bool = False,
    overwrite: bool = False,
    partial: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> Path:
    """Write a .csv, .xlsx or .nc file. `rows` and `columns` make an XLSX a two-way design table.

    With `permitted`, only what the code permits is written.
    """
    path = Path(file).expanduser()
    check_target(path, KINDS, overwrite)
    if not isinstance(results, xr.Dataset):
        results = open_results(results, partial=partial, storage_options=storage_options)
    form = Export.model_construct(
        file=path.name,
        select=dict(select or {}),
        outputs=[outputs] if isinstance(outputs, str) else list(outputs or ()),
        rows=rows,
        columns=columns,
        units=units,
        permitted=permitted,
    )
    with draft_of(path) as draft:
        write(results, form, draft)
    return path
