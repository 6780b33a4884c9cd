"""A run's permit to write chunks. A task that outlives its run finds it gone, and writes nothing.

On a disk the permit is the folder in which drafts start, so its removal stops even a write that is
under way. On an object store it is a file, and no write replaces a chunk without looking for it.
"""

import contextlib
import glob
import shutil
import uuid
from collections.abc import Iterator
from dataclasses import dataclass

from sweep.errors import RunError
from sweep.store.files import Content, Files

PREFIX = ".run-"


@dataclass(frozen=True)
class Permit:
    store: Files
    name: str

    def _check(self) -> None:
        if not self.store.exists(f"{self.name}/permit"):
            raise RunError(f"this run no longer holds {self.store}, or a worker cannot see it.")

    def write(self, key: str, *parts: Content, durable: bool = False) -> None:
        if self.store.is_local:
            try:
                self.store.write(key, *parts, durable=durable, drafts=self.name)
            except FileNotFoundError:
                self._check()
                raise
            return
        self._check()
        content = b"".join(parts)
        is_new = self.store.write_if(key, content, version=None)
        if not is_new:
            self._check()
            self.store.write(key, content)


def revoke_all(store: Files) -> None:
    """Remove the permits of earlier runs."""
    if not store.is_local:
        store.remove(key for key in store.sizes() if key.startswith(PREFIX))
        return
    pattern = f"{glob.escape(store.url)}/{PREFIX}{'[0-9a-f]' * 32}"
    for _ in range(100):  # a task may add a draft while its folder is being emptied
        if not (folders := glob.glob(pattern)):
            return
        for folder in folders:
            shutil.rmtree(folder, ignore_errors=True)
    raise RunError(f"cannot remove {folders[0]}. A task of an earlier run may still be writing.")


@contextlib.contextmanager
def permitted(store: Files) -> Iterator[Permit]:
    permit = Permit(store, f"{PREFIX}{uuid.uuid4().hex}")
    store.write(f"{permit.name}/permit", b"")
    try:
        yield permit
    finally:  # what cannot be removed now, the next run removes before it writes
        if store.is_local:
            shutil.rmtree(f"{store.url}/{permit.name}", ignore_errors=True)
        else:
            with contextlib.suppress(OSError):
                store.remove([f"{permit.name}/permit"])
