"""Splits the rest of a long CSV file straight into columns, where its rows hold no surprise."""

import csv
from itertools import repeat
from typing import NamedTuple

from sweep.tables.reading.body import MOST_EMPTY_COLUMNS
from sweep.tables.reading.sheets import HEAD, SEPARATORS, Sheet

_ASCII_SPACES = [character for character in map(chr, range(128)) if character.isspace()]


class Rest(NamedTuple):
    numbers: range  # of the rows, as a spreadsheet shows them
    columns: list[list[str]]


def _may_need_stripping(text: str) -> bool:
    return not text.isascii() or any(space in text for space in _ASCII_SPACES)


def below_head(sheet: Sheet, header_position: int) -> Rest | None:
    """Return the rows below the sheet's head, if each is a line just as wide as the header.

    A quote, a blank row or a row of another width gives None: the file is then read row by row.
    """
    text, separator, head = sheet.text, sheet.separator, sheet.head
    if not text or separator not in SEPARATORS or len(head) < HEAD or '"' in text:
        return None
    width = len(head[header_position][1])
    if width > MOST_EMPTY_COLUMNS or any(len(cells) > width for _, cells in head):
        return None
    line_count = text.count("\n") + 1
    if max(width * line_count, text.count(separator) + line_count) > sheet.most_cells:
        return None
    last_of_head, _ = head[-1]
    lines = text.rstrip("\n").split("\n")[last_of_head:]
    if set(map(str.count, lines, repeat(separator))) != {width - 1}:
        return None
    if max(map(len, lines)) >= csv.field_size_limit():
        return None
    joined = separator.join(lines)
    cells = joined.split(separator)
    if _may_need_stripping(joined):
        cells = list(map(str.strip, cells))
    columns = [cells[position::width] for position in range(width)]
    if not all(columns[0]) and not all(map(any, zip(*columns, strict=True))):
        return None
    return Rest(range(last_of_head + 1, last_of_head + 1 + len(lines)), columns)
