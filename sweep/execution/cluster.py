"""Runs numbered tasks on a dask cluster, whose workers and scheduler may come and go."""

import contextlib
import itertools
import os
import platform
import queue
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, Any

import cloudpickle

from sweep.errors import InputError, RunError

if TYPE_CHECKING:
    from distributed import Client, Future

Task = Callable[[Any, int], Any]  # called with what all tasks share, and a number
Report = Callable[[int, Any], None]  # called with a task's number and its result
IN_FLIGHT = 2048  # the most tasks that the scheduler holds at once


def patience() -> float:
    """Return the seconds for which a cluster may be without a worker."""
    try:
        return float(os.environ.get("SWEEP_WORKER_WAIT", 60))
    except ValueError:
        raise InputError("SWEEP_WORKER_WAIT must be a number of seconds.") from None


@contextlib.contextmanager
def talking_to_scheduler() -> Iterator[None]:
    """Turn any failure of the cluster inside the block into a `RunError`."""
    try:
        yield
    except (InputError, RunError):
        raise
    except (Exception, CancelledError) as error:
        raise RunError(
            f"the cluster failed: {type(error).__name__}: {str(error)[:300]}. Finished chunks are "
            "kept, and the same command resumes."
        ) from error


class Cluster:
    def __init__(self, client: "Client") -> None:
        self.client = client
        self.workers_seen = time.monotonic()

    def _check_alive(self) -> None:
        if self.client.status != "running":
            raise ConnectionError("the scheduler is gone")
        if self.client.nthreads(callback_timeout=max(patience(), 10)):
            self.workers_seen = time.monotonic()
        elif time.monotonic() - self.workers_seen > patience():
            raise RunError(
                f"the cluster has had no worker for {patience():g} s. Start some, and give the "
                "same command again. SWEEP_WORKER_WAIT sets how many seconds to wait."
            )

    def _next_result(self, done: "queue.SimpleQueue[Future]") -> tuple["Future", Any]:
        while True:
            try:
                future = done.get(timeout=1)
                return future, future.result(timeout=5)
            except TimeoutError:  # its worker died before the result was fetched
                done.put(future)
            except queue.Empty:
                pass
            self._check_alive()

    def check_python(self) -> None:
        """Refuse workers with another Python, which code that travels by value would crash."""
        done: queue.SimpleQueue[Future] = queue.SimpleQueue()
        self.workers_seen = time.monotonic()
        with talking_to_scheduler():
            # A task, and not a wait: an adaptive cluster starts workers only when it has work.
            asked = self.client.submit(platform.python_version, pure=False)
            asked.add_done_callback(done.put)
            self._next_result(done)
            asked.release()
            versions = self.client.run(platform.python_version)
        ours = platform.python_version()
        for worker, version in versions.items():
            if version.split(".")[:2] != ours.split(".")[:2]:
                raise InputError(
                    f"the worker at {worker} has Python {version}, and this is {ours}. Give the "
                    "cluster the same Python."
                )

    def run(self, task: Task, shared: object, numbers: list[int], report: Report) -> None:
        """Each result is released once it is reported, so a lost worker loses nothing finished."""

        # Nested, so that it travels by value: the scheduler need not have this package.
        def chunk(number: int, packed: bytes) -> Any:
            import pickle

            function, argument = pickle.loads(packed)
            try:
                return function(argument, number)
            except OSError as error:  # of the store, and not to be taken for the network's
                return error

        waiting = iter(numbers)
        pending: dict[Future, int] = {}  # the number of each task that was sent
        done: queue.SimpleQueue[Future] = queue.SimpleQueue()
        self.workers_seen = time.monotonic()
        try:
            with talking_to_scheduler():
                packed = self.client.submit(bytes, cloudpickle.dumps((task, shared)), pure=False)
            for _ in numbers:
                with talking_to_scheduler():
                    has_room = len(pending) <= IN_FLIGHT // 2
                    if has_room and (batch := list(itertools.islice(waiting, IN_FLIGHT // 2))):
                        futures = self.client.map(chunk, batch, packed=packed, pure=False)
                        for number, future in zip(batch, futures, strict=True):
                            pending[future] = number
                            future.add_done_callback(done.put)
                    future, result = self._next_result(done)
                    self.workers_seen = time.monotonic()
                    future.release()
                if isinstance(result, OSError):
                    raise result
                report(pending.pop(future), result)
        finally:
            for future in pending:
                future.release()
