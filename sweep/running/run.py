"""`run`: from a config to a folder with a store, charts and a report."""

import errno
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from sweep import flags
from sweep.charts import planning
from sweep.config.loading import ConfigSource, path_of
from sweep.config.plan import Plan
from sweep.config.resolving import read_study
from sweep.datasets.verdicts import bound_notes
from sweep.errors import InputError, RunError, concerning, warn
from sweep.running.dataset import lazy_dataset
from sweep.running.filling import Filled, Progress, fill
from sweep.running.preflight import check_workers
from sweep.running.schedulers import Cluster, scheduled
from sweep.store import folder as folders
from sweep.store.files import Files, Location
from sweep.store.layout import STORE
from sweep.store.locking import LOCK, locked
from sweep.store.reading import as_dataset


@dataclass(frozen=True)
class Request:
    """A run that has passed every check that needs no work."""

    plan: Plan
    folder: Files
    charts: list[planning.Planned]
    overwrite: bool

    @property
    def files(self) -> list[str]:
        return planning.file_names(self.charts)


@dataclass(frozen=True)
class Outcome:
    dataset: xr.Dataset
    filled: Filled
    seconds: float


def prepare(
    config: ConfigSource,
    out: Location | None = None,
    overwrite: bool = False,
    storage_options: Mapping[str, Any] | None = None,
) -> Request:
    study, path = read_study(config), path_of(config)
    with concerning(path):
        plan = Plan.of(study)
    folder = Files.at(out or Path("results", path.stem if path else "study"), storage_options)
    if folder.url.endswith(f"/{STORE}"):
        folder = Files(folder.url.removesuffix(f"/{STORE}"), folder.options)
    folders.check_space(folder, plan)
    with concerning(path):
        charts = planning.planned(study.config.get("chart", []), lambda: lazy_dataset(plan))
    return Request(plan, folder, charts, overwrite)


def _execute(request: Request, scheduler: Any, workers: int | None, progress: Progress) -> Outcome:
    plan, folder, store = request.plan, request.folder, request.folder / STORE
    with scheduled(scheduler, workers) as chosen:
        if not folder.exists(LOCK):  # refuse a stranger's folder without adding to it
            folders.previous_study(folder, plan, request.files, request.overwrite)
        if not isinstance(chosen, Cluster) or any(
            it.recipe.model.own for it in plan.study.variants
        ):
            plan.compile()  # a model that does not compile must not cost the old results
        with locked(folder):
            previous = folders.previous_study(folder, plan, request.files, request.overwrite)
            folders.check_letter_case(folder, plan)
            if isinstance(chosen, Cluster):
                check_workers(chosen.client, folder)
            started = time.perf_counter()
            folders.replace_our_files(folder, request.files)
            if previous:
                folders.remove_study(store, previous)
            filled = fill(store, plan, chosen, progress)
            seconds = time.perf_counter() - started
            dataset = as_dataset(store, filled.root)
            planning.write(folder, dataset, request.charts, plan.study.config)
    governing = filled.tally.get(plan.study.flags.get(flags.GOVERNED_BY, ""), {})
    warn(bound_notes(dataset, set(map(int, governing))))
    return Outcome(dataset, filled, seconds)


def execute(
    request: Request,
    scheduler: Any = None,
    workers: int | None = None,
    progress: Progress = lambda done: None,
) -> Outcome:
    try:
        return _execute(request, scheduler, workers, progress)
    except OSError as error:
        reason = error.strerror or str(error).partition("\n")[0]
        if error.errno in (errno.EACCES, errno.EROFS, errno.ENOTDIR, errno.EEXIST):
            raise InputError(f"cannot write to {request.folder}: {reason}.") from None
        full = "the disk is full. " if error.errno in (errno.ENOSPC, errno.EDQUOT) else ""
        raise RunError(
            f"cannot write to {request.folder}: {full}{reason}. Finished chunks are kept, and the "
            "same command resumes."
        ) from error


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
