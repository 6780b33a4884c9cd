"""What a worker does: compute a chunk, write it, and return only its counts."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from sweep.results.status import Tally
from sweep.store.permit import Permit
from sweep.store.records import Chunks
from sweep.study.plan import unpacked
from sweep.study.searching import Leg

_thread = threading.local()


def reused(name: str, size: int, dtype: str) -> np.ndarray:
    """Return this thread's buffer for a variable: fresh pages cost more than a cheap kernel."""
    buffers = vars(_thread).setdefault("buffers", {})
    if len(buffers) > 256:
        buffers.clear()
    if (name, dtype) not in buffers or buffers[name, dtype].size < size:
        buffers[name, dtype] = np.empty(size, dtype)
    return buffers[name, dtype][:size]


@dataclass(frozen=True)
class Job:
    """What every task of a run shares."""

    plan: bytes  # packed
    chunks: Chunks
    permit: Permit
    legs: Mapping[int, Sequence[Leg]] = field(default_factory=dict)  # of searches, by chunk


def compute_and_write(job: Job, number: int) -> Tally:
    plan = unpacked(job.plan)
    block = plan.compute(number, reused, job.legs.get(number, ()))
    tally = plan.tally(number, block)
    job.chunks.write(job.permit, number, block.values, tally)
    return tally
