"""Brings a store to completion, computing only the chunks that are missing or damaged."""

import json
from collections.abc import Callable
from dataclasses import dataclass

from sweep.errors import warn
from sweep.execution.cluster import Cluster
from sweep.execution.long_search import run_legs
from sweep.execution.schedulers import LocalPool
from sweep.execution.task import Job, compute_and_write
from sweep.results import status
from sweep.store import folder as folders
from sweep.store.blueprint import Blueprint
from sweep.store.creation import lay_out
from sweep.store.files import Files
from sweep.store.layout import Root
from sweep.store.permit import permitted
from sweep.store.reading import inspect
from sweep.store.records import Chunks
from sweep.study.plan import Plan

# Called with how much of the study's `work` is done.
Progress = Callable[[int], None]


@dataclass(frozen=True)
class Filled:
    """A finished store, and the work that it took."""

    root: Root
    tally: status.Tally
    computed: int  # the chunks that this run computed
    mended: int  # how many of those were damaged


def blueprint_of(plan: Plan) -> Blueprint:
    study = plan.study
    return Blueprint(
        dimensions=list(study.sizes),
        coordinates=study.coordinates,
        coordinate=study.coordinate,
        chunking=plan.chunking,
        dtypes=study.dtypes,
        labels=study.labels,
        attributes=study.attributes,
        fingerprint=plan.fingerprint,
    )


def _warn_of_plain_python(plan: Plan) -> None:
    called = [model.declared for variant in plan.study.variants for model in variant.recipe.called]
    if plain := [model.name for model in called if not model.compiled]:
        note = (
            f"Results of {plain[0]} were kept from before. That model is plain Python, so a "
            "change to a file that it reads or imports as it runs is not detected. After such a "
            "change, give --overwrite."
        )
        warn([note])


def _completed(root: Root, tally: status.Tally) -> Root:
    """Return the root of the finished store, and issue the warnings that its chunks raised."""
    root = root.with_attributes(
        complete=1,
        counts=json.dumps(tally["status"], ensure_ascii=False),
        flag_counts=json.dumps(status.without_status(tally)),
    )
    if warnings := sorted(tally.get(status.WARNINGS, ())):
        warn(warnings)
        notes = [*root.attributes.get("notes", "").splitlines(), *warnings]
        root = root.with_attributes(notes="\n".join(notes))
    return root


def fill(store: Files, plan: Plan, scheduler: LocalPool | Cluster, progress: Progress) -> Filled:
    root = lay_out(store, blueprint_of(plan))
    found = inspect(store, root)
    tallies = [found.tally]
    done = sum(found.tally["status"].values())
    if done:
        _warn_of_plain_python(plan)
    study, has_legs = plan.study, len(plan.legs) > 1
    work_done = done * study.work // study.points
    progress(work_done)

    def advance(work: int) -> None:
        nonlocal work_done
        progress(work_done := work_done + work)

    def report(number: int, tally: status.Tally) -> None:
        nonlocal done
        tallies.append(tally)
        done += (points := sum(tally["status"].values()))
        advance(0 if has_legs else points * study.work // study.points)

    with permitted(store) as permit:
        if found.missing:
            legs = run_legs(plan, found.missing, scheduler, permit, advance) if has_legs else {}
            job = Job(plan.packed(), Chunks.of(store, root), permit, legs)
            scheduler.run(compute_and_write, job, found.missing, report)
        folders.remove_drafts(store, root)
        tally = status.merged_tallies(tallies)
        assert done == plan.study.points
        root = _completed(root, tally)
        root.write(permit)
    return Filled(root, tally, computed=len(found.missing), mended=len(found.faults))
