"""Reads text however an editor, a spreadsheet or a user wrote it."""

import codecs
import locale
import re
import warnings
from pathlib import Path

from sweep import limits
from sweep.errors import InputError, SweepWarning

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file.")
        limits.enforce(path.stat().st_size, limit, "bytes in the file")
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}.") from None
    limits.enforce(len(content), limit, "bytes in the file")
    return content


def _encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if even + odd > min(len(content), 400) / 4:
        return ["utf-16-le" if odd > even else "utf-16-be"]
    own = locale.getencoding()  # what Notepad and Excel call ANSI
    return ["utf-8", *([own] if own.startswith("cp") else []), "cp1252", "latin-1"]


def _warn_of_guess(text: str, encoding: str) -> None:
    """A code page leaves no mark in a file. Symbols of units are much the same in all of them."""
    if letter := re.search(r"[^\x00-\x7f\xa0²³·°µ±‰–]", text):
        line = text.count("\n", 0, letter.start())
        shown = text.split("\n")[line][:60]
        warnings.warn(
            f"The file is not UTF-8, and was read as {encoding}. If line {line + 1} is not "
            f"{shown!r}, save the file as UTF-8.",
            SweepWarning,
            stacklevel=2,
        )


def decode(content: bytes) -> str:
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        text = re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a\0")
        if "\0" not in text:
            if not encoding.startswith("utf"):
                _warn_of_guess(text, encoding)
            return text
    raise InputError("this is not a text file, or it is damaged. Save it again as UTF-8.")


def spelled(choice: object) -> str:
    """A choice as TOML and the command line write it."""
    if isinstance(choice, float) and choice.is_integer():
        choice = int(choice)
    return str(choice).strip().lower()


def written(choice: object) -> str:
    """A choice as its declaration writes it."""
    return choice if isinstance(choice, str) else spelled(choice)


def with_its_unit(value: float, unit: str) -> str:
    return f"{value:g}" + ("" if unit == "1" else f" {unit}")
