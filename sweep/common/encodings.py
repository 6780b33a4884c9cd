"""Works out the encoding of a file whose author did not state it."""

import codecs
import locale
import re
from collections.abc import Collection

from sweep.errors import warn

# The marks of UTF-32 come first, since one of them starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949")
_STRAY_BYTE = r"[\udc80-\udcff]"  # as the error handler "surrogateescape" keeps it
_SOUND_NON_ASCII = r"[^\x00-\x7f\udc80-\udcff]"
# Symbols of units are much the same in all code pages, and so tell nothing.
_TELLING_LETTER = r"[^\x00-\x7f\xa0²³·°µ±‰–]"
_UNIT_WORDS = r"\b(?:[мс]м|кН|МПа|кгс|тс)(?![а-я])|[mc]m²|[㎜㎝㎟㎠]"


def _unicode_encoding(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    even_zeros = content[0:400:2].count(0)
    odd_zeros = content[1:400:2].count(0)
    if even_zeros + odd_zeros > min(len(content), 400) / 4:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def _try_decoding(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None


def _first_line_with(pattern: str, text: str) -> int | None:
    """Return the number of the first line that matches, counted from 1."""
    match = re.search(pattern, text)
    return len(text[: match.start() + 1].splitlines()) if match else None


def _excerpt(text: str, line: int) -> str:
    return text.splitlines()[line - 1][:60]


def _as_cp1252(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) & 255]).decode("cp1252", "replace")


def _as_mostly_utf8(content: bytes) -> str | None:
    """Mend the few stray bytes that pasted text leaves in UTF-8. Return None if there are many."""
    text = content.decode("utf-8", "surrogateescape")
    strays = len(re.findall(_STRAY_BYTE, text))
    sound = len(re.findall(_SOUND_NON_ASCII, text))
    if sound < 2 * strays - 1:
        return None
    mended = re.sub(_STRAY_BYTE, _as_cp1252, text)
    line = _first_line_with(_STRAY_BYTE, text) or 1
    shown = _excerpt(mended, line)
    warn([f"{strays} byte(s) of this UTF-8 file are not UTF-8. Line {line} was read as {shown!r}."])
    return mended


def _evidence(text: str, expected: Collection[str]) -> int:
    """Count the expected words and the units that only the right encoding would give."""
    words = sum(word in text for word in expected if not word.isascii())
    return words + len(set(re.findall(_UNIT_WORDS, text)))


def _detected_page(content: bytes, likely: list[str]) -> str:
    import chardet

    guess = chardet.detect(content, include_encodings=likely, no_match_encoding=likely[0])
    return codecs.lookup(guess["encoding"] or likely[0]).name


def _in_code_page(content: bytes, expected: Collection[str]) -> str:
    """Decode a file that is not UTF-8, and warn of the guess.

    A code page leaves no mark in a file, and a table has few words to tell it by. So the words
    that the user expects in it count first, then the detector's guess.
    """
    system_page = locale.getencoding()  # what Notepad and Excel call ANSI
    pages = (system_page, *_CODE_PAGES) if system_page.startswith("cp") else _CODE_PAGES
    texts = {page: text for page in pages if (text := _try_decoding(content, page)) is not None}
    evidence = {page: _evidence(text, expected) for page, text in texts.items()}
    most = max(evidence.values(), default=0)
    if most <= _evidence(content.decode("utf-8", "replace"), expected):
        if mended := _as_mostly_utf8(content):
            return mended

    likely = [page for page in texts if evidence[page] == most] or ["latin-1"]
    page = likely[0]
    if len(likely) > 1 and page != system_page and re.search(_TELLING_LETTER, texts[page]):
        page = _detected_page(content, likely)
    text = _try_decoding(content, page)
    if not text:
        page = "latin-1"
        text = content.decode(page)
    if line := _first_line_with(_TELLING_LETTER, text):
        note = (
            f"The file is not UTF-8, and was read as {page}. If line {line} is not "
            f"{_excerpt(text, line)!r}, save the file as UTF-8, or for a table give --encoding."
        )
        warn([note])
    return text


def decode_by_guess(content: bytes, expected: Collection[str]) -> str | None:
    """Return the text in its likeliest encoding, or None if it is damaged UTF-16 or UTF-32."""
    encoding = _unicode_encoding(content)
    if encoding and encoding != "utf-8-sig":
        return _try_decoding(content, encoding)
    text = _try_decoding(content, "utf-8")
    return _in_code_page(content, expected) if text is None else text
