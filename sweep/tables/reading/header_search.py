"""Finds the sheet that holds the table, and the row of it that names the columns."""

from typing import NamedTuple

from sweep.errors import InputError, listed
from sweep.tables.reading.cells import Cell
from sweep.tables.reading.headers import keys_of, read_headers
from sweep.tables.reading.numbers import is_number
from sweep.tables.reading.sheets import Sheet


class Score(NamedTuple):
    """How much a row looks like the header. The first field counts first."""

    wanted_names: int
    distinct_words: int


class HeaderPlace(NamedTuple):
    sheet: Sheet
    position: int  # among the rows that are not blank
    score: Score


def _score(cells: list[Cell], wanted: set[str]) -> Score:
    words = [cell for cell in cells if cell != "" and not is_number(cell)]
    return Score(len(keys_of(*read_headers(words)) & wanted), len(set(words)))


def _likeliest_header(sheet: Sheet, wanted: set[str]) -> HeaderPlace:
    scores = [_score(cells, wanted) for _, cells in sheet.head]
    best = max(scores)
    if best.wanted_names > 1:
        # Of a header that is repeated with more columns, the first is the header.
        position = [score.wanted_names for score in scores].index(best.wanted_names)
    else:
        position = scores.index(best)
    return HeaderPlace(sheet, position, best)


def find_header(sheets: list[Sheet], wanted: set[str], notes: list[str]) -> HeaderPlace:
    """Return the row that names most of what is wanted, and note any sheet that comes close."""
    places = [_likeliest_header(sheet, wanted) for sheet in sheets if sheet.head]
    if not places:
        raise InputError("the table is empty.")
    if not sheets[0].name:  # they are one text, split at different separators
        return max(places, key=lambda place: place.score)
    best = max(places, key=lambda place: place.score.wanted_names)
    close = max(best.score.wanted_names - 1, 1)
    rivals = [
        place.sheet.name
        for place in places
        if place is not best and place.score.wanted_names >= close
    ]
    if rivals:
        notes.append(
            f"Only the sheet {best.sheet.name!r} was read, not {listed(rivals)}. Choose another "
            "with --sheet."
        )
    return best


def refuse_data_as_header(cells: list[Cell], score: Score) -> None:
    is_mostly_numbers = 2 * sum(map(is_number, cells)) > len(cells)
    if is_mostly_numbers and not score.wanted_names:
        raise InputError(
            f"it has no header: its first row is {listed(cells, 8)}. Add a row that names the "
            "columns."
        )
