"""Joins a plan to a store: checks the folder, takes it, and fills it."""

import errno
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from sweep.config.loading import ConfigSource, path_of
from sweep.config.resolving import read_study
from sweep.errors import InputError, RunError, concerning
from sweep.execution.cluster import Cluster
from sweep.execution.filling import Filled, Progress, blueprint_of, fill
from sweep.execution.schedulers import LocalPool, SchedulerChoice, scheduled
from sweep.execution.worker_checks import check_workers
from sweep.store import folder as folders
from sweep.store.files import Files, Location
from sweep.store.layout import STORE
from sweep.store.locking import LOCK, locked
from sweep.store.permit import revoke_all
from sweep.store.reading import as_dataset
from sweep.study.plan import Plan


@dataclass(frozen=True)
class Request:
    """A run that has passed every check that needs no work."""

    plan: Plan
    folder: Files
    overwrite: bool
    files: Sequence[str] = ()  # those that `publish` writes beside the store
    publish: Callable[[xr.Dataset], None] = lambda dataset: None


@dataclass(frozen=True)
class Outcome:
    dataset: xr.Dataset
    filled: Filled
    seconds: float


def requested(
    config: ConfigSource,
    out: Location | None,
    overwrite: bool,
    storage_options: Mapping[str, Any] | None,
    require: Sequence[str] = (),
) -> Request:
    """Read the config, choose the folder, and check that the results will fit it."""
    study, path = read_study(config, require), path_of(config)
    with concerning(path):
        plan = Plan.of(study)
    folder = Files.at(out or Path("results", path.stem if path else "study"), storage_options)
    if folder.url.endswith(f"/{STORE}"):
        folder = Files(folder.url.removesuffix(f"/{STORE}"), folder.options)
    folders.check_space(folder, blueprint_of(plan))
    return Request(plan, folder, overwrite)


def _calls_own_model(plan: Plan) -> bool:
    return any(model.own for variant in plan.study.variants for model in variant.recipe.called)


def _execute(
    request: Request, scheduler: SchedulerChoice, workers: int | None, progress: Progress
) -> Outcome:
    plan, folder, store = request.plan, request.folder, request.folder / STORE
    blueprint = blueprint_of(plan)
    with scheduled(scheduler, workers) as chosen:
        in_processes = isinstance(chosen, LocalPool) and chosen.processes
        if in_processes and folder.url.startswith("memory://"):
            raise InputError(f"other processes cannot see {folder}. Use threads, or a real folder.")
        if not folder.exists(LOCK):  # refuse a stranger's folder without adding to it
            folders.must_replace(folder, blueprint, request.files, request.overwrite)
        if isinstance(chosen, LocalPool) or _calls_own_model(plan):
            plan.compile()  # a model that does not compile must not cost the old results
        with locked(folder) as confirm_lock:
            replacing = folders.must_replace(folder, blueprint, request.files, request.overwrite)
            folders.check_names(folder, blueprint)
            if isinstance(chosen, Cluster):
                check_workers(chosen.client, folder)
            started = time.perf_counter()
            confirm_lock()
            revoke_all(store)
            folders.replace_our_files(folder, request.files)
            if replacing:
                folders.remove_study(store)
            filled = fill(store, plan, chosen, progress)
            seconds = time.perf_counter() - started
            dataset = as_dataset(store, filled.root)
            confirm_lock()
            request.publish(dataset)
    return Outcome(dataset, filled, seconds)


def execute(
    request: Request,
    scheduler: SchedulerChoice = None,
    workers: int | None = None,
    progress: Progress = lambda done: None,
) -> Outcome:
    """Fill the store under the folder's lock, and then publish the files beside it."""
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
