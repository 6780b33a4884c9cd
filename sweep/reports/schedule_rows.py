"""What a report shows of a schedule. It stands apart from the workings, which need the engine."""

from typing import NamedTuple

SHEETS = "sheets.html"
MOST_LISTED, MOST_POINTS = 5_000, 1_000_000


class Member(NamedTuple):
    cells: list[str]
    is_alarming: bool
    has_sheet: bool


class Schedule(NamedTuple):
    header: list[str]
    members: list[Member]
    unlisted: int
    lacks_sheets: bool
    sheets: str  # the page
