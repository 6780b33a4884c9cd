"""What a worker does: compute a chunk, write it, and return only its counts."""

import threading
from dataclasses import dataclass

import numpy as np

from sweep.results.status import Tally
from sweep.store.permit import Permit
from sweep.store.records import Chunks
from sweep.study.plan import unpacked

_thread = threading.local()


def reused(name: str, size: int, dtype: str) -> np.ndarray:
    """Each thread keeps its buffers: fresh pages cost more than a cheap kernel does."""
    buffers = vars(_thread).setdefault("buffers", {})
    if len(buffers) > 256:
        buffers.clear()
    if (name, dtype) not in buffers or buffers[name, dtype].size < size:
        buffers[name, dtype] = np.empty(size, dtype)
    return buffers[name, dtype][:size]


@dataclass(frozen=True)
class Job:
    plan: bytes
    chunks: Chunks
    permit: Permit


def compute_and_write(job: Job, number: int) -> Tally:
    plan = unpacked(job.plan)
    block = plan.compute(number, reused)
    tally = plan.tally(number, block)
    job.chunks.write(job.permit, number, block.values, tally)
    return tally
