"""Compiles a loop into the cache in another process, while slower means do the work.

A thread would hold Python's lock, and end with a short command. This process outlives one, at a low
priority, so that the next command finds its loop. SWEEP_BACKGROUND=0 forbids it.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

LONGEST_SECONDS = 120  # after so long, a claim is that of a process that died
_PROGRAM = "from sweep.engine.background import serve; serve()"
_one_at_a_time = threading.Lock()


def is_allowed() -> bool:
    return os.environ.get("SWEEP_BACKGROUND") != "0" and not getattr(sys, "frozen", False)


def is_compiling() -> bool:
    """For this process."""
    return _one_at_a_time.locked()


def _claim(claim: Path) -> None:
    """Raises where another process is compiling."""
    claim.parent.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(OSError):
        if time.time() - claim.stat().st_mtime > LONGEST_SECONDS:
            claim.unlink()
    claim.touch(exist_ok=False)


def _start(request: bytes, folder: Path) -> subprocess.Popen[bytes]:
    windows = ("CREATE_NO_WINDOW", "CREATE_NEW_PROCESS_GROUP", "IDLE_PRIORITY_CLASS")
    paths = [str(Path(__file__).parents[2]), *(os.path.abspath(path) for path in sys.path if path)]
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=Path(sys.executable).parent,  # it must not hold a folder of the user's
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths), "SWEEP_CACHE_DIR": str(folder)},
        start_new_session=True,
        creationflags=sum(getattr(subprocess, flag, 0) for flag in windows),
    )
    assert process.stdin
    with process.stdin:
        process.stdin.write(request)
    return process


def compile_elsewhere(file: Path, arguments: tuple[Any, ...]) -> None:
    """`arguments` are those of `loop_for`. Whatever goes wrong, the work only stays slower."""
    if not is_allowed() or not _one_at_a_time.acquire(blocking=False):
        return
    claim = file.absolute().with_name("compiling.claim")
    try:
        _claim(claim)
        process = _start(pickle.dumps((claim, arguments)), claim.parent)
    except OSError:
        _one_at_a_time.release()
        return

    def await_its_end() -> None:
        process.wait()
        _one_at_a_time.release()

    threading.Thread(target=await_its_end, daemon=True).start()


def serve() -> None:
    request = sys.stdin.buffer.read()  # before the slow imports, so that the caller can go on
    if hasattr(os, "nice"):
        os.nice(19)
    from sweep.engine.loops import loop_for

    claim, arguments = pickle.loads(request)
    try:
        loop_for(*arguments).compiled  # noqa: B018
    finally:
        claim.unlink(missing_ok=True)
