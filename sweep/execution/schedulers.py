"""Runs numbered tasks through dask, and reports each result as it arrives."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import uuid
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TYPE_CHECKING, Any, TypeAlias

import dask.multiprocessing
import dask.threaded
from dask.system import CPU_COUNT

from sweep.common.saving import ON_WINDOWS
from sweep.errors import InputError, RunError, unknown
from sweep.execution.cluster import Cluster, Report, Task

if TYPE_CHECKING:
    from distributed import Client

# "threads", "processes", a scheduler's address, a Client, or None for the active Client or threads.
SchedulerChoice: TypeAlias = "str | Client | None"
POOL_RESTARTS = 3
MOST_PROCESSES_ON_WINDOWS = 61


def _graph(task: Task, shared: object, numbers: list[int]) -> tuple[dict[Any, Any], list[Any]]:
    name = f"chunk-{uuid.uuid4().hex}"
    tasks = {(name, number): (task, f"shared-{name}", number) for number in numbers}
    return {f"shared-{name}": shared, **tasks}, list(tasks)


def _end_with_parent() -> None:
    """A worker must not outlive a killed run: it would write without the lock."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class LocalPool:
    """Threads or processes of this machine. A pool whose process dies is started again."""

    def __init__(self, workers: int, processes: bool) -> None:
        self.workers, self.processes = workers, processes

    def _pool(self) -> Executor:
        if not self.processes:
            return ThreadPoolExecutor(self.workers)
        workers = min(self.workers, MOST_PROCESSES_ON_WINDOWS) if ON_WINDOWS else self.workers
        spawn = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(workers, spawn, _end_with_parent)

    def run(self, task: Task, shared: object, numbers: list[int], report: Report) -> None:
        left = set(numbers)

        def finished(key: str | tuple[str, int], result: object, *_: object) -> None:
            if isinstance(key, tuple):  # a chunk, and not the shared node
                number = key[1]
                left.remove(number)
                report(number, result)

        start = start_state = pretask = finish = None
        options: dict[str, Any] = {"callbacks": [(start, start_state, pretask, finished, finish)]}
        get: Any = dask.threaded.get
        if self.processes:
            get, options = dask.multiprocessing.get, options | {"optimize_graph": False}
        for _ in range(POOL_RESTARTS + 1):
            pool, is_interrupted = self._pool(), False
            try:
                get(*_graph(task, shared, sorted(left)), pool=pool, chunksize=1, **options)
                return
            except BrokenProcessPool:
                continue
            except KeyboardInterrupt:
                is_interrupted = True  # a task that is under way ends by itself, and writes nothing
                raise
            finally:
                pool.shutdown(wait=not is_interrupted, cancel_futures=True)
        raise RunError(
            "worker processes keep dying. They may lack memory, so try fewer workers. In a "
            'script, call sweep.run under `if __name__ == "__main__":`.'
        )


def cores(workers: int | None) -> int:
    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise InputError(f"workers must be 1 or more, not {workers}.")
    return workers or CPU_COUNT


def _active_client() -> "Client | None":
    if "distributed" not in sys.modules:
        return None
    from distributed import default_client  # this waits for a thread that is still importing it

    try:
        return default_client()
    except ValueError:
        return None


@contextlib.contextmanager
def scheduled(scheduler: SchedulerChoice, workers: int | None) -> Iterator[LocalPool | Cluster]:
    """Give the block what runs its tasks. A connection that is opened here is also closed."""
    workers = cores(workers)
    scheduler = scheduler or _active_client() or "threads"
    if scheduler in ("threads", "processes"):
        yield LocalPool(workers, scheduler == "processes")
    elif not isinstance(scheduler, str):
        yield Cluster(scheduler)
    elif ":" not in scheduler:
        raise unknown("scheduler", scheduler, ["threads", "processes", "tcp://HOST:PORT"])
    else:
        from distributed import Client

        try:
            client = Client(scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a dask scheduler at {scheduler}: {error}") from None
        with client:
            yield Cluster(client)
