"""Text on its way in from a file, and values on their way out to a reader."""

import codecs
import re
import sys
import unicodedata
from collections.abc import Collection
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from sweep.common import size_caps
from sweep.common.encodings import decode_by_guess
from sweep.errors import InputError

if TYPE_CHECKING:
    import numpy as np

_CONTROL_CHARACTER = r"[\x00-\x08\x0b-\x1f\x7f-\x9f]"  # but for a tab and a newline

_PART = 2**20  # bytes


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file.")
        size_caps.enforce(path.stat().st_size, limit, "bytes in the file")
        with path.open("rb") as file:
            # In parts, since one read would set aside all the memory that it may need.
            parts = iter(partial(file.read, _PART), b"")
            content = b"".join(islice(parts, limit // _PART + 1))
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}.") from None
    size_caps.enforce(len(content), limit, "bytes in the file")
    return content


def decode(content: bytes, encoding: str | None = None, expected: Collection[str] = ()) -> str:
    """Return the text, with Unix line ends. `expected` words help to guess its encoding."""
    if encoding:
        try:
            text: str | None = content.decode(encoding)
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}. Try gbk, cp1251 or cp932.") from None
        except UnicodeError as error:
            raise InputError(f"the file is not in {encoding}: {error}.") from None
    else:
        text = decode_by_guess(content, expected)
    if text is not None:
        if "\r" in text:
            text = re.sub(r"\r(?:\r*\n)?", "\n", text)
        text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if text is None or "\0" in text:
        raise InputError("this is not a text file, or it is damaged. Save it again as UTF-8.")
    return text


def spelled(choice: object) -> str:
    """Return a choice as TOML and the command line write it."""
    if isinstance(choice, float) and choice.is_integer():
        choice = int(choice)
    return str(choice).strip().lower()


def written(choice: object) -> str:
    """Return a choice as its declaration writes it."""
    return choice if isinstance(choice, str) else spelled(choice)


def with_its_unit(value: float, unit: str) -> str:
    return f"{value:g}" + ("" if unit == "1" else f" {unit}")


def amount(value: object, unit: str = "1", digits: int = 6) -> str:
    """Return a value with its unit, rounded to that many significant digits."""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, float | int):
        return str(value)
    text = f"{float(f'{value:.{digits}g}'):.15g}"
    return text + {"1": "", "degree": "°"}.get(unit, f" {unit}")


def axis_in_words(values: "np.ndarray", unit: str) -> str:
    """List the values of a short axis, or give the ends of a long one."""
    if len(values) <= 10:
        return ", ".join([*map(amount, values[:-1].tolist()), amount(values[-1:].item(), unit)])
    first, last = values[[0, -1]].tolist()
    return f"{amount(first)} to {amount(last, unit)}, {len(values):,} values"


def harmless(text: object) -> str:
    """Blank out control characters, so that text from a file cannot steer the terminal."""
    return re.sub(_CONTROL_CHARACTER, " ", str(text))


def remark(*lines: object) -> None:
    """Print the lines to standard error."""
    if lines:
        print(*map(harmless, lines), sep="\n", file=sys.stderr, flush=True)


_IN_ASCII = {
    "−": "-",
    "√": "sqrt",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "→": "->",
    "′": "'",
    "∫": "int",
    "·": "*",
    "×": "x",
    "…": "...",
    "“": '"',
    "”": '"',
    "━": "-",
    "∞": "inf",
    "–": "-",
}


def _in_ascii(character: str) -> str:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if greek:
        case, name = greek.groups()
        name = name.replace("LAMDA", "LAMBDA")
        return name.lower() if case == "SMALL" else name.title()
    plain = unicodedata.normalize("NFKD", character).replace("−", "-").encode("ascii", "ignore")
    return _IN_ASCII.get(character) or plain.decode() or "?"


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return _in_ascii(error.object[error.start]), error.start + 1


# An error handler for a console that lacks a character: ρ becomes rho.
SPELLING_OUT = "sweep.spelling_out"
codecs.register_error(SPELLING_OUT, _spelled_out)


def condition_in_words(condition: str) -> str:
    """Return a model's condition, such as `not given(D) and shape == 'T'`, for a message."""
    words = re.sub(r"not given\((\w+)\)", r"\1 is not given", condition)
    words = re.sub(r"given\((\w+)\)", r"\1 is given", words)
    return words.replace(" == ", " is ").replace(" != ", " is not ")
