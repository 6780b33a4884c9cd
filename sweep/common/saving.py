"""Writes a file whole or not at all, and never over a user's own unless asked."""

import contextlib
import os
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

from sweep.errors import InputError, RunError, listed

ON_WINDOWS = os.name == "nt"
_RETRY_SECONDS = (0.01, 0.05, 0.1, 0.3, 0.6, 1, 2)
_Result = TypeVar("_Result")


def patiently(action: Callable[..., _Result], *arguments: object) -> _Result:
    """Call `action`. On Windows, try again while a virus scanner or a reader holds the file."""
    pauses = _RETRY_SECONDS if ON_WINDOWS else ()
    for pause in pauses:
        try:
            return action(*arguments)
        except PermissionError:
            time.sleep(pause)
    return action(*arguments)


def flush_folder(folder: str) -> None:
    """Make a new name in the folder survive a power cut, where the system can."""
    with contextlib.suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def check_target(path: Path, suffixes: tuple[str, ...], overwrite: bool) -> None:
    """Refuse a path that cannot or may not be written, before any work is done for it."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the file's name must end in one of {listed(suffixes)}.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose another name, or replace it with --overwrite.")
    existing = next(folder for folder in path.absolute().parents if folder.exists())
    if not existing.is_dir():
        raise InputError(f"cannot write {path}: {existing} is a file, and not a folder.")
    if not os.access(existing, os.W_OK):
        raise InputError(f"cannot write {path}: Permission denied.")


@contextlib.contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which replaces `path` if the block ends without an error."""
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        patiently(os.replace, draft, path)
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise InputError(f"cannot write {path}: {error.strerror}.") from None
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror or error}.") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
