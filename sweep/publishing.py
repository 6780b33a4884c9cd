"""`run`: computes a study into a folder, and leaves its charts and its report beside the store."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import xarray as xr

from sweep.charts import planning
from sweep.config.loading import ConfigSource, path_of
from sweep.errors import concerning
from sweep.running.dataset import lazy_dataset
from sweep.running.into_store import Request, execute, requested
from sweep.store.files import Location


def prepare(
    config: ConfigSource,
    out: Location | None = None,
    overwrite: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> Request:
    request = requested(config, out, overwrite, storage_options)
    recorded = request.plan.study.config
    with concerning(path_of(config)):
        charts = planning.planned(recorded.get("chart", []), lambda: lazy_dataset(request.plan))
    publish = partial(planning.write, request.folder, charts=charts, config=recorded)
    return replace(request, files=planning.file_names(charts), publish=publish)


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
