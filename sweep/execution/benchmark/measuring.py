"""Times chunks of a study again and again, once they are compiled and warm."""

import math
import os
import platform
import statistics
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from sweep.execution.schedulers import cores
from sweep.execution.task import reused
from sweep.execution.timing import spread_chunks
from sweep.results import status
from sweep.study.definition import Study
from sweep.study.plan import Plan
from sweep.version import __version__

CHUNKS, LARGEST_CHUNK, CHUNK_IN_PYTHON = 8, 2**19, 2**12
LEAST_SECONDS = 0.05  # of one timing, so that the clock and the scheduler do not show in it
SLOW_CHUNK_SECONDS = 0.1


class Spread(NamedTuple):
    """Nanoseconds a point, over the timings."""

    median_ns: float
    least_ns: float
    greatest_ns: float


def seconds_for(work: Callable[[], object], times: int = 1) -> float:
    started = time.perf_counter()
    for _ in range(times):
        work()
    return time.perf_counter() - started


def timed(work: Callable[[], object], points: int, repeats: int) -> Spread:
    """The first call warms the work up, and is not counted."""
    times = math.ceil(LEAST_SECONDS / max(seconds_for(work), 1e-6))
    found = [seconds_for(work, times) / times / points * 1e9 for _ in range(repeats)]
    return Spread(statistics.median(found), min(found), max(found))


@dataclass(frozen=True)
class Batch:
    """Some chunks of a study, spread over its grid, whose loops are compiled."""

    plan: Plan
    numbers: list[int]
    prepare: float  # seconds to compile or load

    @classmethod
    def of(cls, study: Study, chunk: int, chunks: int) -> "Batch":
        plan, started = Plan(study, study.chunking(max(chunk, 1))), time.perf_counter()
        for calculator in plan.calculators:
            calculator.function  # noqa: B018 (plain Python must not stand in for the loop)
        return cls(plan, spread_chunks(plan, chunks), time.perf_counter() - started)

    @classmethod
    def within_patience(cls, study: Study, chunks: int) -> "Batch":
        """Return chunks as large as a run's, unless the model is too slow to time those often."""
        is_compiled = all(one.model.compiled for each in study.variants for one in each.alone)
        chunk = LARGEST_CHUNK // study.cases_per_point if is_compiled else CHUNK_IN_PYTHON
        chunk = min(chunk, study.points // chunks)
        batch = cls.of(study, chunk, chunks)
        seconds = seconds_for(partial(batch.compute, batch.numbers[0]))
        if seconds <= 2 * SLOW_CHUNK_SECONDS:
            return batch
        smaller = cls.of(study, int(batch.chunk * SLOW_CHUNK_SECONDS / seconds), chunks)
        return cls(smaller.plan, smaller.numbers, batch.prepare)

    @property
    def chunk(self) -> int:
        return math.prod(self.plan.chunking.chunk)

    @property
    def points(self) -> int:
        return sum(math.prod(self.plan.chunking.shape_of(number)) for number in self.numbers)

    def compute(self, number: int) -> None:
        self.plan.compute(number, reused)

    def share_with_result(self) -> float:
        codes = (self.plan.compute(number, reused).values["status"] for number in self.numbers)
        return sum(int((code <= status.OUTSIDE_RANGE).sum()) for code in codes) / self.points

    def timed(self, threads: int, repeats: int) -> Spread:
        if threads == 1:
            return timed(lambda: [*map(self.compute, self.numbers)], self.points, repeats)
        numbers = self.numbers * threads  # so that each thread has as much to do
        with ThreadPoolExecutor(threads) as pool:
            return timed(lambda: [*pool.map(self.compute, numbers)], self.points * threads, repeats)


def overhead_ns(study: Study, batch: Batch) -> float:
    """Return the part of a point's time that goes on starting its chunk, from a chunk of one."""
    smallest = Batch.of(study, 1, 1)
    return smallest.timed(1, 3).least_ns * len(batch.numbers) / batch.points


def by_size(study: Study, largest: int, repeats: int) -> dict[int, Spread]:
    """Return the time a point on one thread, by the number of points computed at once."""
    found = {}
    for size in [*(10**power for power in range(1, len(str(largest)))), largest]:
        batch = Batch.of(study, size, CHUNKS)
        if batch.chunk not in found:
            found[batch.chunk] = batch.timed(1, repeats)
    return found


def thread_counts(most: int) -> Sequence[int]:
    return sorted({*(2**power for power in range(most.bit_length())), most})


def _processor() -> str:
    from llvmlite.binding import get_host_cpu_name

    info = Path("/proc/cpuinfo")
    lines = info.read_text("utf-8", "replace").splitlines() if os.access(info, os.R_OK) else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    name = names[0] if names else platform.processor() or platform.machine()
    return f"{name} ({get_host_cpu_name()})"


class Machine(NamedTuple):
    processor: str
    cores: int
    system: str
    versions: dict[str, str]

    @classmethod
    def here(cls) -> "Machine":
        versions = {"concrete-sweep": __version__, "python": platform.python_version()}
        versions |= {name: version(name) for name in ("numba", "llvmlite", "numpy", "scipy")}
        return cls(_processor(), cores(None), f"{platform.system()} {platform.machine()}", versions)
