"""Writes a user's file whole or not at all, and never over another unless asked."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path

from sweep.errors import InputError, listed


def check_target(path: Path, suffixes: tuple[str, ...], overwrite: bool) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the file's name must end in one of {listed(suffixes)}.")
    if path.is_dir():
        raise InputError(f"{path} is a folder.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose another name, or replace it with --overwrite.")


@contextlib.contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        os.replace(draft, path)
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise InputError(f"cannot write {path}: {error.strerror}.") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
