"""Times a study on this machine: for `--dry-run` and `sweep bench`."""

import math
import tempfile
import time
from dataclasses import dataclass, replace

import numpy as np

from sweep.execution.task import reused
from sweep.store.files import Files
from sweep.store.permit import permitted
from sweep.store.records import Chunks
from sweep.study.plan import Plan


@dataclass(frozen=True)
class Timing:
    """Seconds. `compute` and `write` are for one point, on one core."""

    prepare: float
    compute: float
    write: float


def time_plan(plan: Plan, chunks: int, largest: int) -> Timing:
    """Time that many chunks of at most `largest` points, spread over the grid."""
    study = plan.study
    if study.search:  # as if no design could be skipped
        timing = time_plan(Plan.of(study.search.grid), chunks, largest)
        return replace(timing, compute=timing.compute * study.search.grid.points / study.points)
    size = min(math.prod(plan.chunking.chunk), largest)
    plan = replace(plan, chunking=study.chunking(size))
    started = time.perf_counter()
    plan.compile()
    prepare = time.perf_counter() - started
    return Timing(prepare, *time_chunks(plan, spread_chunks(plan, chunks)))


def spread_chunks(plan: Plan, chunks: int) -> list[int]:
    """Return the numbers of that many chunks for each model, spread evenly over the grid."""
    count = min(chunks * len(plan.study.variants), len(plan.chunking))
    return ((np.arange(count) + 0.5) * len(plan.chunking) / count).astype(int).tolist()


def time_chunks(plan: Plan, numbers: list[int]) -> tuple[float, float]:
    """Return the seconds that it takes to compute a point, and to write it."""
    plan.compute(numbers[0], reused)
    points, compute, write = 0, 0.0, 0.0
    with tempfile.TemporaryDirectory() as scratch, permitted(Files.at(scratch)) as permit:
        target = Chunks(permit.store, plan.chunking, plan.study.dtypes, "")
        for number in numbers:
            started = time.perf_counter()
            block = plan.compute(number, reused)
            computed = time.perf_counter()
            target.write(permit, number, block.values, block.tally)
            write += time.perf_counter() - computed
            compute += computed - started
            points += block.values["status"].size
    return compute / points, write / points
