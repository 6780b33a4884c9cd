"""Reads text however an editor, a spreadsheet or a user wrote it."""

import codecs
import locale
import re
import sys
import unicodedata
from collections.abc import Collection
from pathlib import Path
from typing import Any

from sweep.common import size_caps
from sweep.errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949")
_STRAY, _LETTER = r"[\udc80-\udcff]", r"[^\x00-\x7f\xa0²³·°µ±‰–]"
_UNIT_WORDS = r"\b(?:[мс]м|кН|МПа|кгс|тс)(?![а-я])|[mc]m²|[㎜㎝㎟㎠]"


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file.")
        size_caps.enforce(path.stat().st_size, limit, "bytes in the file")
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}.") from None
    size_caps.enforce(len(content), limit, "bytes in the file")
    return content


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if even + odd > min(len(content), 400) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _attempt(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None


def _line_of(text: str, pattern: str) -> tuple[int, str] | None:
    found = re.search(pattern, text)
    line = len(text[: found.start() + 1].splitlines()) if found else 0
    return (line, text.splitlines()[line - 1][:60]) if line else None


def _mostly_utf8(content: bytes) -> str | None:
    """Text pasted from another program leaves a few stray bytes in a UTF-8 file."""
    text = content.decode("utf-8", "surrogateescape")
    strays, letters = (len(re.findall(it, text)) for it in (_STRAY, r"[^\x00-\x7f\udc80-\udcff]"))
    if letters < 2 * strays - 1:
        return None
    mended = re.sub(_STRAY, lambda it: bytes([ord(it[0]) & 255]).decode("cp1252", "replace"), text)
    line = (_line_of(text, _STRAY) or (1,))[0]
    shown = mended.splitlines()[line - 1][:60]
    warn([f"{strays} byte(s) of this UTF-8 file are not UTF-8. Line {line} was read as {shown!r}."])
    return mended


def _in_code_page(content: bytes, expected: Collection[str]) -> str:
    """A code page leaves no mark in a file, and a table has few words to tell it by. So the
    words that the user expects in it count first, then the detector's guess."""
    own = locale.getencoding()  # what Notepad and Excel call ANSI
    pages = [*([own] if own.startswith("cp") else []), *_CODE_PAGES]
    texts = {page: text for page in pages if (text := _attempt(content, page)) is not None}
    words = [word for word in expected if not word.isascii()]
    as_utf8 = content.decode("utf-8", "replace")

    def evidence(text: str) -> int:
        return sum(word in text for word in words) + len({*re.findall(_UNIT_WORDS, text)})

    most = max(map(evidence, texts.values()), default=0)
    if most <= evidence(as_utf8) and (text := _mostly_utf8(content)):
        return text
    likely = [page for page in texts if evidence(texts[page]) == most] or ["latin-1"]
    best = likely[0]
    # Symbols of units are much the same in all of them.
    if len(likely) > 1 and best != own and re.search(_LETTER, texts[best]):
        import chardet

        guess = chardet.detect(content, include_encodings=likely, no_match_encoding=best)
        best = codecs.lookup(guess["encoding"] or best).name
    text = _attempt(content, best) or content.decode(best := "latin-1")
    if found := _line_of(text, _LETTER):
        warn(
            [
                f"The file is not UTF-8, and was read as {best}. If line {found[0]} is not "
                f"{found[1]!r}, save the file as UTF-8, or for a table give --encoding."
            ]
        )
    return text


def decode(content: bytes, encoding: str | None = None, expected: Collection[str] = ()) -> str:
    """`expected` are words that the text is likely to hold."""
    if encoding:
        try:
            text: str | None = content.decode(encoding)
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}. Try gbk, cp1251 or cp932.") from None
        except UnicodeError as error:
            raise InputError(f"the file is not in {encoding}: {error}.") from None
    elif (marked := _marked_encoding(content)) in (None, "utf-8-sig"):
        text = _attempt(content, "utf-8")
        text = _in_code_page(content, expected) if text is None else text
    else:
        text = _attempt(content, str(marked))
    if text is not None:
        text = re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a\0")
    if text is None or "\0" in text:
        raise InputError("this is not a text file, or it is damaged. Save it again as UTF-8.")
    return text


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


def amount(value: Any, unit: str = "1", digits: int = 6) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, float | int):
        return str(value)
    text = f"{float(f'{value:.{digits}g}'):.15g}"
    return text + {"1": "", "degree": "°"}.get(unit, f" {unit}")


def axis_in_words(values: Any, unit: str) -> str:
    if len(values) <= 10:
        return ", ".join([*map(amount, values[:-1].tolist()), amount(values[-1:].item(), unit)])
    first, last = values[[0, -1]].tolist()
    return f"{amount(first)} to {amount(last, unit)}, {len(values):,} values"


def harmless(text: object) -> str:
    """Text from a file must not steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", " ", str(text))


def remark(*lines: object) -> None:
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
}
_IN_ASCII |= {"·": "*", "×": "x", "…": "...", "“": '"', "”": '"', "━": "-", "∞": "inf", "–": "-"}


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if greek:
        name = greek[2].replace("LAMDA", "LAMBDA")
        return name.lower() if greek[1] == "SMALL" else name.title(), error.start + 1
    plain = unicodedata.normalize("NFKD", character).replace("−", "-").encode("ascii", "ignore")
    return _IN_ASCII.get(character) or plain.decode() or "?", error.start + 1


# For a console that lacks a character: ρ becomes rho.
SPELLING_OUT = "sweep.spelling_out"
codecs.register_error(SPELLING_OUT, _spelled_out)
