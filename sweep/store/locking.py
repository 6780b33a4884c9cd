"""One run at a time in a folder. A lock never outlives the run that holds it."""

import contextlib
import json
import os
import socket
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from typing import NamedTuple

import filelock
import psutil

from sweep.errors import RunError, StoreError
from sweep.store.files import Files

LOCK = ".sweep.lock"
RENEW_SECONDS = 10
EXPIRY_SECONDS = 60


def _in_use(folder: Files) -> StoreError:
    return StoreError(f"{folder} is in use by another run. Wait for it, or choose another folder.")


@contextlib.contextmanager
def _system_lock(folder: Files) -> Iterator[Callable[[], None]]:
    """The operating system releases this when the process dies."""
    lock = filelock.FileLock(f"{folder}/{LOCK}", timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise _in_use(folder) from None
    try:
        yield lambda: None
    finally:
        lock.release()


class _Holder(NamedTuple):
    token: str | None
    is_alive: bool


def _holder(content: bytes | None) -> _Holder:
    """Return who holds the lease that has this content."""
    try:
        lease = json.loads(content or b"")
        is_alive = time.time() - lease["renewed"] <= EXPIRY_SECONDS
        if is_alive and lease["host"] == socket.gethostname():
            is_alive = psutil.Process(lease["pid"]).status() != psutil.STATUS_ZOMBIE
        return _Holder(lease["token"], is_alive)
    except (ValueError, KeyError, TypeError, psutil.NoSuchProcess):
        return _Holder(None, is_alive=False)


class _Lease:
    """Object stores have no locks. Each write of this file depends on the version just read."""

    def __init__(self, folder: Files) -> None:
        self.folder = folder
        self.token = uuid.uuid4().hex
        self.turn = threading.Lock()

    def hold(self, taking: bool = False) -> bool:
        """Renew the lease, or if `taking`, take a free one. Return whether it is now ours."""
        with self.turn:
            content, version = self.folder.read_version(LOCK)
            holder = _holder(content)
            if holder.token != self.token and (holder.is_alive or not taking):
                return False
            mine = {"token": self.token, "host": socket.gethostname(), "pid": os.getpid()}
            lease = json.dumps(mine | {"renewed": time.time()}).encode()
            # A write that was sent twice fails the second time, though it is ours.
            written = self.folder.write_if(LOCK, lease, version)
            return written or _holder(self.folder.read(LOCK)).token == self.token

    def confirm(self) -> None:
        if not self.hold():
            raise RunError(
                f"another run took over {self.folder} while this one was cut off. Let that run "
                "finish, or choose another folder."
            )

    def keep(self, ended: threading.Event) -> None:
        while not ended.wait(RENEW_SECONDS):
            with contextlib.suppress(OSError):
                if not self.hold():
                    return


@contextlib.contextmanager
def _lease(folder: Files) -> Iterator[Callable[[], None]]:
    lease, ended = _Lease(folder), threading.Event()
    if not lease.hold(taking=True):
        raise _in_use(folder)
    if not folder.is_s3:
        time.sleep(0.25)  # with no conditional write, the later of two that start together wins
        if not lease.hold():
            raise _in_use(folder)
    keeper = threading.Thread(target=lease.keep, args=(ended,), daemon=True)
    keeper.start()
    try:
        yield lease.confirm
    finally:
        ended.set()
        keeper.join()
        with contextlib.suppress(OSError):  # it lapses by itself
            if lease.hold():  # just renewed, so no successor's can be removed
                folder.remove([LOCK])


def locked(folder: Files) -> contextlib.AbstractContextManager[Callable[[], None]]:
    """Hold the folder. The block is given a function that raises if the lock has been lost."""
    return _system_lock(folder) if folder.is_local else _lease(folder)
