"""Keeps the source and the machine code of loops in the user's cache folder."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs

from sweep.common.saving import patiently


def cache_folder() -> Path:
    chosen = os.environ.get("SWEEP_CACHE_DIR")
    return Path(chosen) if chosen else platformdirs.user_cache_path("concrete-sweep")


def _write(file: Path, text: str) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=file.parent, delete=False) as draft:
        draft.write(text)
    os.utime(draft.name, (1e9, 1e9))  # Numba compares this time, whoever wrote the file
    patiently(os.replace, draft.name, file)


def saved(name: str, source: str) -> Path | None:
    """None where the cache cannot be written; the loop then lives in memory alone."""
    file = cache_folder() / f"{name}.py"
    try:
        if not file.exists():
            _write(file, source)
    except OSError:
        return None
    return file


def _machine_code(file: Path) -> list[Path]:
    chosen = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    folder, within = (Path(chosen), "*") if chosen else (file.parent, "__pycache__")
    return sorted(folder.glob(f"{within}/{file.stem}.*.nb[ic]"))


def _checksum(file: Path) -> str:
    return hashlib.sha256(b"".join(part.read_bytes() for part in _machine_code(file))).hexdigest()


def is_sound(file: Path) -> bool:
    """Damaged machine code would load without complaint, and then crash every call."""
    try:
        return file.with_suffix(".sum").read_bytes() == _checksum(file).encode()
    except OSError:
        return False


def _forget(file: Path) -> None:
    for stale in _machine_code(file):
        with contextlib.suppress(OSError):
            stale.unlink()


def loaded_or_compiled(file: Path, compile_loop: Callable[[bool], Any]) -> Any:
    """`compile_loop` is told whether to use Numba's cache."""
    was_sound = is_sound(file)
    if not was_sound:
        _forget(file)
    try:
        loop = compile_loop(True)
    except numba.NumbaError:
        raise
    except Exception:  # an unwritable cache must not stop the work
        _forget(file)
        return compile_loop(False)
    with contextlib.suppress(OSError):
        if not (was_sound and is_sound(file)):
            _write(file.with_suffix(".sum"), _checksum(file))
    return loop
