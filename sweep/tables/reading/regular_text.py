"""Splits the rest of a long CSV file straight into columns, where its rows hold no surprise."""

import csv
from typing import NamedTuple

import numpy as np

from sweep.tables.reading.body import MOST_EMPTY_COLUMNS
from sweep.tables.reading.sheets import HEAD, SEPARATORS, Sheet

_ASCII_SPACES = {character for character in map(chr, range(128)) if character.isspace()} - {"\n"}


class Rest(NamedTuple):
    numbers: range  # of the rows, as a spreadsheet shows them
    columns: list[str]  # each with a cell on each line


def _stripped(column: str) -> str:
    if column.isascii() and not any(space in column for space in _ASCII_SPACES):
        return column
    return "\n".join(map(str.strip, column.split("\n")))


def _text_of_each_column(lines: str, separator: str, width: int) -> list[str] | None:
    """Sort the bytes by column, unless the lines differ in width.

    Cells that are made column by column lie together in memory, and are read much faster.
    """
    data = np.frombuffer(bytearray(lines + "\n", "utf-8", "surrogatepass"), np.uint8)
    ends = np.flatnonzero((data == ord(separator)) | (data == ord("\n")))
    ends_line = data[ends] == ord("\n")
    if len(ends) != width * np.count_nonzero(ends_line) or not ends_line[width - 1 :: width].all():
        return None
    lengths = np.diff(ends, prepend=-1)
    if lengths.max() >= csv.field_size_limit():
        return None
    data[ends] = ord("\n")
    column_of_byte = np.tile(np.arange(width, dtype=np.uint8), len(ends) // width).repeat(lengths)
    return [
        data[column_of_byte == position][:-1].tobytes().decode("utf-8", "surrogatepass")
        for position in range(width)
    ]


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
    if sheet.cell_ends >= sheet.most_cells:
        return None
    last_of_head, _ = head[-1]
    *_, rest = parts = text.rstrip("\n").split("\n", last_of_head)
    if len(parts) <= last_of_head or not (texts := _text_of_each_column(rest, separator, width)):
        return None
    texts = list(map(_stripped, texts))
    if "\n\n" in f"\n{texts[0]}\n":
        if not all(map(any, zip(*(text.split("\n") for text in texts), strict=True))):
            return None
    return Rest(range(last_of_head + 1, last_of_head + 2 + texts[0].count("\n")), texts)
