"""Times a study on this machine: for `--dry-run` and `sweep bench`."""

import math
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from kernels.declaration import Input, Model
from sweep.config.resolving import read_study
from sweep.errors import InputError
from sweep.execution.task import reused
from sweep.models.registry import find_model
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
    count = min(chunks * len(study.variants), len(plan.chunking))
    numbers = ((np.arange(count) + 0.5) * len(plan.chunking) / count).astype(int).tolist()
    plan.compute(numbers[0], reused)
    points, compute, write = 0, 0.0, 0.0
    with tempfile.TemporaryDirectory() as scratch, permitted(Files.at(scratch)) as permit:
        target = Chunks(permit.store, plan.chunking, study.dtypes, "")
        for number in numbers:
            started = time.perf_counter()
            block = plan.compute(number, reused)
            computed = time.perf_counter()
            target.write(permit, number, block.values, block.tally)
            write += time.perf_counter() - computed
            compute += computed - started
            points += block.values["status"].size
    return Timing(prepare, compute / points, write / points)


def typical_study(model: Model, points: int = 2**22) -> dict[str, Any]:
    """Return a config for the model's main output, on a grid within 20% of its `typical` point."""
    point = dict(model.typical)
    for name, declared in model.inputs.items():
        if isinstance(declared, Input) and declared.required and name not in point:
            low, high = declared.valid
            if low is None or high is None:
                raise InputError(
                    f"{model.name} declares no `typical` {name}. Time a config instead."
                )
            point[name] = 0.5 * (low + high)
    varied = [
        name
        for name, value in point.items()
        if value and not getattr(model.inputs[name], "whole", False)
    ][:4]
    num = math.ceil(points ** (1 / max(len(varied), 1)))
    axes = {
        name: {"start": 0.8 * point[name], "stop": 1.2 * point[name], "num": num} for name in varied
    }
    constants = {name: value for name, value in point.items() if name not in axes}
    return {"model": model, "outputs": [next(iter(model.outputs))], "inputs": constants | axes}


def time_target(target: str) -> Timing:
    """Time a config, given by its path, or a model at its typical point."""
    is_config = Path(target).is_file() and not target.endswith(".py")
    study = read_study(target if is_config else typical_study(find_model(target)))
    return time_plan(Plan.of(study), chunks=8, largest=2**19)
