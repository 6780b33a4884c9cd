"""Before any work on a cluster: does each worker have this code, and see this folder?"""

import uuid
from typing import TYPE_CHECKING

from sweep.errors import InputError
from sweep.execution.cluster import Cluster, talking_to_scheduler
from sweep.models.digests import CODE_DIGEST
from sweep.store.files import Files
from sweep.version import __version__

if TYPE_CHECKING:
    from distributed import Client

PROBE = ".sweep-probe"


def check_workers(client: "Client", folder: Files | None = None) -> None:
    """Raise `InputError` if a worker has other code, or cannot read and write the folder."""
    token = uuid.uuid4().hex
    url, options = (folder.url, dict(folder.options)) if folder else (None, None)
    expected, digest, key = __version__, CODE_DIGEST, PROBE

    # Nested, so that it travels by value and runs where the package is old or absent.
    def fault_of_worker() -> str | None:
        try:
            from sweep.version import __version__ as version

            if version != expected:
                return f"has version {version} of concrete-sweep, not {expected}"
            from sweep.models.digests import CODE_DIGEST as found
            from sweep.store.files import Files as Folder
        except ImportError as error:
            return f"cannot import this version of concrete-sweep ({error})"
        if found != digest:
            return f"has other code under version {version} of concrete-sweep"
        if url is not None:
            try:
                there = Folder(url, options or {})
                if there.read(key) != token.encode():
                    return f"cannot see the store in {url}: use a shared disk, or a URL"
                reply = f"{key}-{uuid.uuid4().hex}"
                there.write(reply, b"")
                there.remove([reply])
            except Exception as error:
                return f"cannot write to the store in {url} ({error})"
        return None

    cluster = Cluster(client)
    cluster.check_python()
    if folder:
        folder.write(PROBE, token.encode())
    try:
        found: dict[str, str | None] = {}
        # First as a task, which waits for a worker. Its answer stands if that worker then leaves.
        cluster.run(
            lambda *_: fault_of_worker(), None, [0], lambda _, fault: found.update(first=fault)
        )
        with talking_to_scheduler():
            found = client.run(fault_of_worker) or found
        faults = {worker: fault for worker, fault in found.items() if fault}
    finally:
        if folder:
            folder.remove([PROBE])
    if faults:
        lines = [f"the worker at {worker} {fault}." for worker, fault in faults.items()]
        raise InputError("\n".join(lines[:5]))
