"""`run`: computes a study into a folder, and leaves its charts, exports and report beside it."""

import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from sweep.charts.config_tables import command_of
from sweep.charts.overlay import beside
from sweep.charts.view import loaded, view_of
from sweep.config.loading import ConfigSource, path_of
from sweep.config.schema import Chart, Export, one_or_many
from sweep.errors import InputError, concerning, warn
from sweep.execution.into_store import Request, execute, requested
from sweep.execution.lazy_dataset import lazy_dataset
from sweep.reports import run_files
from sweep.store.files import Files, Location
from sweep.study.definition import Study


def _exports(tables: Any, lazy: Callable[[], xr.Dataset]) -> list[Export]:
    forms: list[Export] = []
    for number, table in enumerate(one_or_many(tables), 1):
        from sweep.exports import results

        with concerning(f"export {number}"):
            form = Export.read(table)
            if not re.fullmatch(r"\w[\w .+-]{0,150}\.(csv|xlsx|nc)", form.file):
                raise InputError("file: give a plain name that ends in .csv, .xlsx or .nc.")
            if form.file.casefold() in (it.file.casefold() for it in forms):
                raise InputError(f"file: another export is also called {form.file}.")
            results.selected(lazy(), form)
            forms.append(form)
    return forms


def _check_regions(study: Study, spec: Chart, lazy: xr.Dataset) -> None:
    """Only its values tell whether an output with no flags has few enough for a map."""
    from sweep.api.chart_data import shown
    from sweep.charts.fields import region_names

    view = view_of(lazy, spec)
    if "flag_meanings" not in view.data[view.z].attrs:
        region_names(loaded(view_of(shown(study, spec), spec))[view.z])


def _export(folder: Files, dataset: xr.Dataset, form: Export) -> None:
    """By way of a local file, since the folder may be a bucket."""
    from sweep.exports import results

    with tempfile.TemporaryDirectory() as scratch:
        results.write(dataset, form, draft := Path(scratch, form.file))
        folder.write(form.file, draft.read_bytes())


def prepare(
    config: ConfigSource,
    out: Location | None = None,
    overwrite: bool = False,
    storage_options: Mapping[str, Any] | None = None,
    require: Sequence[str] = (),
) -> Request:
    request = requested(config, out, overwrite, storage_options, require)
    recorded, lazy = request.plan.study.config, partial(lazy_dataset, request.plan)
    folder = (path_of(config) or Path("study")).parent
    study, every = request.plan.study, one_or_many(recorded.get("chart", []))
    tables = [
        it for it in every if command_of(it, recorded, [*study.sizes, *study.dtypes]) == "run"
    ]
    if len(tables) < len(every):
        warn(["Some charts are left to `sweep reliability` or `sweep sensitivity`."])
    with concerning(path_of(config)):
        charts = run_files.planned([beside(it, folder) for it in tables], lazy)
        for number, it in enumerate(charts, 1):
            if it.spec.kind == "regime":
                with concerning(f"chart {number}"):
                    _check_regions(study, it.spec, lazy())
        exports = _exports(recorded.get("export", []), lazy)

    def publish(dataset: xr.Dataset) -> None:
        for form in exports:
            _export(request.folder, dataset, form)
        run_files.write(request.folder, dataset, charts, recorded)

    files = [*(it.file for it in exports), *run_files.file_names(charts)]
    return replace(request, files=files, publish=publish)


def run(
    config: ConfigSource,
    out: Location | None = None,
    *,
    scheduler: Any = None,
    workers: int | None = None,
    overwrite: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Compute a study into `out`/results.zarr, draw its charts, and return the results.

    Running it again resumes. `scheduler` is "threads", "processes", an address or a
    `distributed.Client`; the default is the active Client, or else threads.
    """
    return execute(prepare(config, out, overwrite, storage_options), scheduler, workers).dataset
