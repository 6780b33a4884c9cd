"""What sampled studies share: their outputs, their tasks, and their account of failed samples."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
import xarray as xr

from sweep.errors import InputError, warn
from sweep.execution.cluster import Cluster
from sweep.execution.schedulers import scheduled
from sweep.execution.worker_checks import check_workers
from sweep.grid.sampling import SAMPLE
from sweep.results import provenance, status
from sweep.results.label_stamps import stamp
from sweep.study.definition import Study
from sweep.study.plan import Plan

if TYPE_CHECKING:
    from distributed import Client

Scheduler: TypeAlias = "str | Client | None"
Settings = TypeVar("Settings")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]  # the tasks done, and their number


class Placement(NamedTuple):
    """Where the tasks run, and who is told of their progress."""

    scheduler: Scheduler
    workers: int | None
    progress: Progress

    @classmethod
    def of(
        cls, scheduler: Scheduler, workers: int | None, progress: Progress | None
    ) -> "Placement":
        return cls(scheduler, workers, progress or (lambda done, total: None))


class ChunkResult(NamedTuple):
    arrays: dict[str, np.ndarray]
    counts: dict[str, int]  # of evaluations, by their status and its cause


def of_interest(study: Study) -> Study:
    """Return the study in float64, and without the random inputs among its outputs.

    Unless `outputs` says otherwise, only the main outputs are kept: an auxiliary one is often
    constant or NaN.
    """
    if study.search:
        raise InputError(
            "optimise: this analysis cannot search for a design. Remove the [optimise] table."
        )
    if study.variants[0].recipe.envelope:
        raise InputError(
            "this analysis cannot take load cases. Remove [envelope], and the key by from any rows."
        )
    declared = study.variants[0].recipe.model.declared.outputs
    outputs = [name for name in study.outputs if name not in study.random]
    if "outputs" not in study.config:
        minor = [name for name, output in declared.items() if output.auxiliary or output.flags]
        minor += [name for name in outputs if "flag_values" in study.labels[name]]
        outputs = [name for name in outputs if name not in minor] or outputs
    if not outputs:
        raise InputError("outputs: name at least one output of the model.")
    variants = [
        replace(variant, recipe=replace(variant.recipe, outputs=tuple(outputs)))
        for variant in study.variants
    ]
    return replace(study, variants=tuple(variants), dtype="float64", chunk_points=None)


def require_distributions(study: Study) -> None:
    if not study.random:
        raise InputError(
            'no input is a distribution. Give one, as in fc = { dist = "lognormal", mean = 38, '
            "cov = 0.15 }."
        )


def grid_dimensions(study: Study) -> list[str]:
    return [name for name in study.sizes if name != SAMPLE]


def grid_coordinates(study: Study) -> dict[str, Any]:
    return {dim: (dim, study.coordinate(dim), study.labels[dim]) for dim in grid_dimensions(study)}


def run_chunks(
    plan: Plan,
    task: Callable[[tuple[Any, Settings], int], Result],
    settings: Settings,
    take: Callable[[int, Result], None],
    placement: Placement,
) -> None:
    """Call `task((packed plan, settings), number)` for each chunk.

    `take` gets the results in the order of the chunks, so that sums repeat to the last bit.
    """
    early: dict[int, Result] = {}
    due = 0

    def report(number: int, result: Result) -> None:
        nonlocal due
        early[number] = result
        while due in early:
            take(due, early.pop(due))
            due += 1
        placement.progress(due + len(early), len(plan.chunking))

    placement.progress(0, len(plan.chunking))
    with scheduled(placement.scheduler, placement.workers) as chosen:
        if isinstance(chosen, Cluster):
            check_workers(chosen.client)
        chosen.run(task, (plan.packed(), settings), list(range(len(plan.chunking))), report)


def account(counts: Mapping[str, int], *meanings: str) -> str:
    """Say how many evaluations have these statuses, and why. It is empty if none has."""
    causes = [(cause, n) for cause, n in counts.items() if cause.partition(":")[0] in meanings]
    reasons = "; ".join(f"{n:,} {cause}" for cause, n in causes)
    total = sum(n for _, n in causes)
    return f"{total:,} of {sum(counts.values()):,} evaluations ({reasons})" if total else ""


def failure_account(counts: Mapping[str, int]) -> str:
    return account(
        counts, status.MEANINGS[status.INVALID_INPUT], status.MEANINGS[status.NO_SOLUTION]
    )


def range_notes(counts: Mapping[str, int]) -> list[str]:
    outside = account(counts, status.MEANINGS[status.OUTSIDE_RANGE])
    return [f"Kept, though outside the model's range: {outside}."] if outside else []


def with_notes(dataset: xr.Dataset, notes: list[str]) -> xr.Dataset:
    """Attach the notes to the result, and also raise them as warnings so that none is missed."""
    warn(notes)
    return dataset.assign_attrs(
        stamp(dataset.sizes, dataset.coords), notes="\n".join([*provenance.notes(dataset), *notes])
    )
