"""A folder, local or behind an fsspec URL, in which every write is all or nothing."""

import contextlib
import functools
import os
import posixpath
import re
import urllib.parse
import uuid
import zipfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import fsspec
from fsspec.implementations.local import LocalFileSystem

from sweep.common.saving import flush_folder, patiently
from sweep.errors import InputError

Location = str | os.PathLike[str]
Content = bytes | memoryview
Version = str | bytes  # of a remote file: its ETag on S3, and elsewhere its content
DRAFT = ".part"
DRAFT_ENDING = r"\.[0-9a-f]{12}\.part"  # what `Files.write` adds to a key until it is whole
Method = TypeVar("Method", bound=Callable[..., Any])


def failing_as_os_error(method: Method) -> Method:
    """Turn the errors of botocore and aiohttp, which have their own types, into `OSError`."""

    @functools.wraps(method)
    def call(files: "Files", *arguments: Any, **named: Any) -> Any:
        try:
            return method(files, *arguments, **named)
        except OSError:
            raise
        except Exception as error:
            if files.is_local:
                raise
            raise ConnectionError(f"cannot reach {files}: {error}") from error

    return cast(Method, call)


def _absolute_url(location: Location) -> str:
    """Return a URL, or a plain path, that also holds for a worker in another folder."""
    url = os.fspath(location)
    if url.startswith("file://"):
        url = urllib.parse.unquote(url.replace("file://localhost/", "file:///"))
        url = re.sub(r"^file:///(?=[A-Za-z]:)", "", url)  # a drive of Windows
    if "://" not in url or url.startswith(("file://", "local://")):
        url = Path(re.sub("^(file|local)://", "", url)).expanduser().absolute().as_posix()
    if url.startswith("zip://") and "::" not in url:
        archive, ending, inside = url.removeprefix("zip://").partition(".zip")
        url = f"zip://{inside.strip('/')}::{os.path.abspath(archive + ending)}"
    return url


@dataclass(frozen=True)
class Files:
    """A folder. A key is the path of a file inside it, with forward slashes."""

    url: str
    options: Mapping[str, Any]

    @classmethod
    def at(cls, location: Location, options: Mapping[str, Any] | None = None) -> "Files":
        if not isinstance(location, str | os.PathLike):
            raise InputError(
                "results are an xarray Dataset, or the path or URL of a results folder, "
                f"and not a {type(location).__name__}."
            )
        url = _absolute_url(location)
        files = cls(url.rstrip("/") or "/", dict(options or {}))
        try:
            files.system  # noqa: B018
        except (ImportError, ValueError, FileNotFoundError, zipfile.BadZipFile) as error:
            hint = ' Install the extra: pip install ".[s3]".' if url.startswith("s3") else ""
            raise InputError(f"{url}: {error}.{hint}") from None
        return files

    def __reduce__(self) -> tuple[type["Files"], tuple[str, Mapping[str, Any]]]:
        """Leave out the cached file system, which each process makes for itself."""
        return Files, (self.url, self.options)

    def __str__(self) -> str:
        return self.url

    def __truediv__(self, name: str) -> "Files":
        if self.is_local:
            return Files(posixpath.join(self.url, name), self.options)
        inner, separator, outer = self.url.partition("::")  # as in zip://inside::archive.zip
        return Files(posixpath.join(inner, name) + separator + outer, self.options)

    @property
    def is_local(self) -> bool:
        return "://" not in self.url

    @cached_property
    def _system_and_path(self) -> tuple[fsspec.AbstractFileSystem, str]:
        if self.is_local:
            return LocalFileSystem(), self.url
        defaults = {} if "::" in self.url else {"use_listings_cache": False}
        return fsspec.core.url_to_fs(self.url, **{**defaults, **self.options})

    @property
    def system(self) -> fsspec.AbstractFileSystem:
        return self._system_and_path[0]

    @property
    def is_s3(self) -> bool:
        return hasattr(self.system, "call_s3")

    def _path(self, key: str) -> str:
        folder = self._system_and_path[1]
        return posixpath.join(folder, key) if key else folder

    @failing_as_os_error
    def exists(self, key: str = "") -> bool:
        return self.system.exists(self._path(key))

    @failing_as_os_error
    def read(self, key: str) -> bytes | None:
        """Return the content of a file, or None if there is no such file."""
        try:
            return patiently(self.system.cat_file, self._path(key))
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError, KeyError):
            return None  # a zip raises KeyError

    @failing_as_os_error
    def write(self, key: str, *parts: Content, durable: bool = False, drafts: str = "") -> None:
        """Write the parts as one file. A `durable` one is flushed to the disk.

        A local file starts as a draft, in the existing folder `drafts` if that is given.
        """
        if not self.is_local:
            self.system.pipe_file(self._path(key), b"".join(parts))
            return
        path = f"{self.url}/{key}"
        stem = f"{drafts}/draft" if drafts else key
        draft = f"{self.url}/{stem}.{uuid.uuid4().hex[:12]}{DRAFT}"
        if not drafts:
            os.makedirs(os.path.dirname(path), exist_ok=True)
        try:
            with open(draft, "wb") as file:
                file.writelines(parts)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            os.makedirs(os.path.dirname(path), exist_ok=True)
            patiently(os.replace, draft, path)
        except BaseException:
            with contextlib.suppress(OSError):
                os.unlink(draft)
            raise
        if durable:
            flush_folder(os.path.dirname(path))

    @failing_as_os_error
    def read_version(self, key: str) -> tuple[bytes, Version] | tuple[None, None]:
        """Return the content of a remote file, and what `write_if` knows that version by."""
        if not self.is_s3:
            content = self.read(key)
            return (None, None) if content is None else (content, content)
        try:
            # The tag first: if the file then changes, a write on that tag fails, as it must.
            tag = self.system.call_s3("head_object", **self._s3_address(key))["ETag"]
            return self.system.cat_file(self._path(key)), tag
        except FileNotFoundError:
            return None, None

    def _s3_address(self, key: str) -> dict[str, str]:
        bucket, path, *_ = self.system.split_path(self._path(key))
        return {"Bucket": bucket, "Key": path}

    @failing_as_os_error
    def write_if(self, key: str, content: bytes, version: Version | None) -> bool:
        """Write a remote file if it is still that version, or for None, if there is none.

        S3 decides this itself. Elsewhere a moment lies between the look and the write.
        """
        if not self.is_s3:
            unchanged = not self.exists(key) if version is None else self.read(key) == version
            if unchanged:
                self.write(key, content)
            return unchanged
        condition = {"IfNoneMatch": "*"} if version is None else {"IfMatch": version}
        try:
            self.system.call_s3("put_object", Body=content, **self._s3_address(key), **condition)
        except OSError as error:
            answer = getattr(error.__cause__, "response", {}).get("ResponseMetadata", {})
            lost_the_race = (409, 412) if version is None else (404, 409, 412)
            if answer.get("HTTPStatusCode") not in lost_the_race:
                raise
            return False
        return True

    @failing_as_os_error
    def sizes(self) -> dict[str, int]:
        """Return the size in bytes of every file below this folder, by its key."""
        root = self._path("").rstrip("/")
        found = self.system.find(root, detail=True)
        return {path[len(root) :].lstrip("/"): facts["size"] for path, facts in found.items()}

    @failing_as_os_error
    def remove(self, keys: Iterable[str]) -> None:
        """Remove the files, and the folders that this leaves empty."""
        for key in keys:
            with contextlib.suppress(FileNotFoundError):
                patiently(self.system.rm_file, self._path(key))
            if self.is_local:
                with contextlib.suppress(OSError):
                    for parent in Path(key).parents[:-1]:
                        os.rmdir(f"{self.url}/{parent}")
