"""`run`: computes a study into a folder, and leaves its charts, exports and report beside it."""

import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray as xr

from sweep.api.chart_data import points_shown
from sweep.charts.config_tables import command_of, with_tests_in, with_units_stated
from sweep.config.loading import ConfigSource, path_of
from sweep.config.schema import Export, one_or_many
from sweep.errors import InputError, concerning, warn
from sweep.execution.into_store import Request, execute, requested
from sweep.execution.lazy_dataset import lazy_dataset
from sweep.reports import run_files
from sweep.reports.chart_files import PlannedChart, is_taken, plan_charts
from sweep.reports.schedule import schedule_of
from sweep.store.files import Files, Location
from sweep.study.definition import Study

if TYPE_CHECKING:
    from distributed import Client


def _checked_exports(study: Study, lazy_results: Callable[[], xr.Dataset]) -> list[Export]:
    forms: list[Export] = []
    for number, table in enumerate(one_or_many(study.config.get("export", [])), 1):
        from sweep.api.export import check

        with concerning(f"export {number}"):
            form = Export.read(table)
            if not re.fullmatch(r"\w[\w .+-]{0,150}\.(csv|xlsx|nc|md|tex|html)", form.file):
                raise InputError(
                    "file: give a plain name that ends in .csv, .xlsx, .nc, .md, .tex or .html."
                )
            if is_taken(form.file, (earlier.file for earlier in forms)):
                raise InputError(
                    f"file: another export is also called {form.file}. Give each export its own "
                    "file name."
                )
            if is_taken(form.file, run_files.file_names([], has_members=True)):
                raise InputError(
                    f"file: a run keeps the name {form.file} for a page of its own. Choose "
                    "another name."
                )
            check(lazy_results(), form)
            forms.append(form)
    return forms


def _checked_charts(
    study: Study, lazy_results: Callable[[], xr.Dataset], config_folder: Path
) -> list[PlannedChart]:
    every_table = one_or_many(study.config.get("chart", []))
    stored = [*study.sizes, *study.dtypes]
    tables = [
        with_tests_in(config_folder, with_units_stated(table, study.config))
        for table in every_table
        if command_of(table, study.config, stored) == "run"
    ]
    if len(tables) < len(every_table):
        warn(
            [
                "Some charts were not drawn, since they need `sweep reliability` or `sweep "
                "sensitivity`."
            ]
        )
    charts = plan_charts(tables, lazy_results)
    for number, planned in enumerate(charts, 1):
        with concerning(f"chart {number}"):
            planned.chart.check_values(partial(points_shown, study, planned.chart))
    return charts


def _export(folder: Files, dataset: xr.Dataset, form: Export) -> None:
    """Write an export by way of a local file, since the folder may be a bucket."""
    from sweep.api.export import write

    with tempfile.TemporaryDirectory() as scratch, concerning(form.file):
        write(dataset, form, draft := Path(scratch, form.file))
        folder.write(form.file, draft.read_bytes())


def prepare(
    config: ConfigSource,
    out: Location | None = None,
    overwrite: bool = False,
    storage_options: Mapping[str, Any] | None = None,
    require: Sequence[str] = (),
) -> Request:
    """Check a study with its charts and exports, and return what `execute` needs to run it."""
    request = requested(config, out, overwrite, storage_options, require)
    study, path = request.plan.study, path_of(config)
    lazy_results = partial(lazy_dataset, request.plan)
    with concerning(path):
        charts = _checked_charts(study, lazy_results, path.parent if path else Path())
        exports = _checked_exports(study, lazy_results)

    def publish(dataset: xr.Dataset) -> None:
        # An aid's size is known only once it is packed, and its refusal must cost no other file.
        aids = [form for form in exports if form.file.endswith(".html")]
        for form in exports:
            if form not in aids:
                _export(request.folder, dataset, form)
        schedule = schedule_of(dataset, study)
        run_files.write(request.folder, dataset, charts, study.config, schedule, files)
        for form in aids:
            _export(request.folder, dataset, form)

    files = [
        *(form.file for form in exports),
        *run_files.file_names(charts, "envelope" in study.attributes),
    ]
    return replace(request, files=files, publish=publish)


def run(
    config: ConfigSource,
    out: Location | None = None,
    *,
    scheduler: "str | Client | None" = None,
    workers: int | None = None,
    overwrite: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Compute a study, and write its results, charts, exports and report to a folder.

    If a run is interrupted, make the same call again to resume it.

    Parameters
    ----------
    config : str, path or dict
        The path of the study's TOML file, or a dict with the same keys.
    out : str or path, optional
        The results folder, or its URL. The default is `results/NAME`, where NAME is the config's
        file name without its ending, or `study` for a dict.
    scheduler : str or distributed.Client, optional
        Where the work runs: "threads", "processes", or the address or `Client` of a dask scheduler.
        The default is the active `Client` if there is one, and otherwise threads.
    workers : int, optional
        The number of threads or processes. The default is one for each core.
    overwrite : bool, default False
        If true, the results that the folder already holds are replaced.
    storage_options : dict, optional
        The settings that fsspec needs to reach a URL, such as the endpoint and the keys of an S3
        bucket.

    Returns
    -------
    xarray.Dataset
        The results, which are read from the folder only as you use them. Each variable states its
        unit in the attribute `units`.

    Raises
    ------
    InputError
        If the config, or one of its charts or exports, is faulty. This is checked before the study
        is computed.
    StoreError
        If the folder holds another study, or another run is writing to it.
    RunError
        If the work could not be finished. The finished chunks are kept.

    Examples
    --------
    >>> import sweep
    >>> inputs = {"b": 300, "d": 500, "As": [1000, 1500], "fc": 30, "fy": 420}
    >>> beams = sweep.run({"model": "aci318_flexure", "inputs": inputs}, "results/beams")
    >>> [round(moment, 1) for moment in beams["phi_M"].values.tolist()]
    [178.6, 260.2]
    """
    return execute(prepare(config, out, overwrite, storage_options), scheduler, workers).dataset
