"""One target's benchmark, as the record that is printed, drawn and given as JSON."""

from dataclasses import dataclass
from typing import Any

from sweep.common import size_caps
from sweep.errors import InputError, concerning, listed
from sweep.execution.benchmark import baseline, measuring
from sweep.execution.benchmark.measuring import CHUNKS, Batch, Machine, Spread
from sweep.execution.benchmark.workload import USUAL_POINTS, repeated
from sweep.execution.schedulers import cores
from sweep.execution.timing import spread_chunks, time_chunks
from sweep.models.registry import find_function
from sweep.study.definition import Study

Record = dict[str, Any]
FEW_POINTS = 2**18  # below this, a study takes the general loop, and a chunk's overhead shows


@dataclass(frozen=True)
class Settings:
    points: int | None = None
    threads: int = 1
    repeats: int = 5
    scaling: bool = False
    baseline: str | None = None
    tolerance: float = 1e-6

    def __post_init__(self) -> None:
        for name, most in (("points", size_caps.AXIS_LENGTH), ("threads", 1024), ("repeats", 1000)):
            if (value := getattr(self, name)) is not None and not 1 <= value <= most:
                raise InputError(f"--{name} is from 1 to {most:,}, and not {value:,}.")
        if not 0 <= self.tolerance < 1:
            raise InputError("--tolerance is a fraction from 0 to below 1, such as 1e-6.")


def _series(key: str, spreads: dict[int, Spread]) -> list[Record]:
    return [{key: value, **spread._asdict()} for value, spread in spreads.items()]


def _notes(study: Study, batch: Batch, settings: Settings) -> list[str]:
    notes = []
    if study.search:
        notes.append("A point here is one design, timed as if the search skipped none.")
    if study.cases_per_point > 1:
        notes.append(f"A point here is the worst of up to {study.cases_per_point:,} load cases.")
    if settings.points and batch.plan.study.work < FEW_POINTS:
        notes.append(
            "So few points take the general loop, which may be slower than a large study's."
        )
    if settings.threads > cores(None):
        notes.append(f"There are more threads than this machine's {cores(None)} cores.")
    if (share := batch.share_with_result()) < 0.9:
        notes.append(f"Only {share:.0%} of the points have a result. The others may cost less.")
    return notes


def benchmark(target: str, study: Study, settings: Settings) -> Record:
    with concerning(f"--baseline {settings.baseline}"):
        function = find_function(settings.baseline) if settings.baseline else None
        if function:
            baseline.arguments_of(function, study)
    grid = study.search.grid if study.search else study
    enlarged = repeated(grid, settings.points or -(-USUAL_POINTS // grid.cases_per_point))
    if settings.points:
        spread_over = min(CHUNKS, settings.points // FEW_POINTS)
        chunks = max(spread_over, -(-settings.points // measuring.LARGEST_CHUNK))
        each = -(-chunks // len(grid.variants))
        batch = Batch.of(enlarged, settings.points // chunks, each)
        # A chunk holds whole runs of the grid, so it may be smaller than was asked.
        each = max(1, round(settings.points / batch.chunk / len(grid.variants)))
        batch = Batch(batch.plan, spread_chunks(batch.plan, each), batch.prepare)
    else:
        batch = Batch.within_patience(enlarged, CHUNKS)
    notes, compared = _notes(study, batch, settings), None
    if function:
        with concerning(f"--baseline {settings.baseline}"):
            compared = baseline.compare(function, batch, settings.tolerance, settings.repeats)
    spread = batch.timed(settings.threads, settings.repeats)
    designs = grid.points / study.points
    record: Record = {
        "target": target,
        "compute_ns": spread.median_ns * designs,
        "write_ns": time_chunks(batch.plan, batch.numbers)[1] * 1e9,
        "prepare_s": batch.prepare,
        "points": batch.points,
        "study_points": grid.points,
        "outputs": list(grid.outputs),
        "threads": settings.threads,
        "repeats": settings.repeats,
        **spread._asdict(),
        **Machine.here()._asdict(),
        "notes": notes,
    }
    if settings.points:
        record["overhead_ns"] = measuring.overhead_ns(enlarged, batch)
    if compared:
        ours = spread if settings.threads == 1 else batch.timed(1, settings.repeats)
        facts = compared._asdict()
        record["baseline"] = {
            "function": settings.baseline,
            **facts.pop("spread")._asdict(),
            **facts,
        }
        record["baseline"]["ratio"] = compared.spread.median_ns / ours.median_ns
        if lacking := [name for name in grid.outputs if name not in compared.outputs]:
            notes.append(f"The baseline gives no {listed(lacking)}, which our time includes.")
    if settings.scaling:
        sizes = measuring.by_size(enlarged, batch.chunk, settings.repeats)
        counts = measuring.thread_counts(max(cores(None), settings.threads))
        record["by_size"] = _series("points", sizes)
        record["by_threads"] = _series(
            "threads", {threads: batch.timed(threads, settings.repeats) for threads in counts}
        )
    return record
