"""The status of a point. These values are part of the store's format."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

OK = 0
OUTSIDE_RANGE = 1
INVALID_INPUT = 2
NO_SOLUTION = 3
NOT_COMPUTED = 255
MEANINGS = {
    OK: "ok",
    OUTSIDE_RANGE: "outside_range",
    INVALID_INPUT: "invalid_input",
    NO_SOLUTION: "no_solution",
    NOT_COMPUTED: "not_computed",
}
ATTRIBUTES = {
    "long_name": "status of the point",
    "units": "1",
    "flag_values": list(MEANINGS),
    "flag_meanings": " ".join(MEANINGS.values()),
}


Tally = dict[str, dict[str, int]]  # counts of points, for `status` and for each flag
# More keys of a tally. No variable can have these names.
LEFT_OUT = "designs left out"
WARNINGS = "warnings on results"
VERDICTS = "verdicts on points"
IN_ALL = "in all"  # among the counts of designs left out


class Cause(NamedTuple):
    """Why a point has its status. `missing` names an input that should have been given."""

    status: int
    reason: str = ""
    missing: str = ""

    def __str__(self) -> str:
        return MEANINGS[self.status] + (f": {self.reason}" if self.reason else "")


PADDING = Cause(NO_SOLUTION, "beyond the end of the front")
NO_SUCH_CASE = Cause(NO_SOLUTION, "beyond the member's last case")
NO_POINT = (PADDING, NO_SUCH_CASE)


def totals(counts: Mapping[str, int]) -> dict[str, int]:
    """Add up counts by cause into counts by status."""
    found = dict.fromkeys(MEANINGS.values(), 0)
    for cause, count in counts.items():
        meaning = cause.partition(":")[0]
        found[meaning] = found.get(meaning, 0) + count
    return {meaning: count for meaning, count in found.items() if count}


def merged(parts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    """Add up the counts, and put the commonest first."""
    counts: dict[str, int] = {}
    for part in parts:
        for cause, count in part.items():
            counts[cause] = counts.get(cause, 0) + count
    commonest_first = sorted(counts, key=lambda cause: (-counts[cause], cause))
    return {cause: counts[cause] for cause in commonest_first}


def merged_tallies(parts: Iterable[Tally]) -> Tally:
    parts = list(parts)
    names = dict.fromkeys(["status", *(name for part in parts for name in part)])
    return {name: merged(part.get(name, {}) for part in parts) for name in names}


def without_status(tally: Tally) -> Tally:
    """Return the counts that a store keeps as `flag_counts`."""
    return {name: counts for name, counts in tally.items() if name != "status"}


def count_line(count: int, words: str, points: int) -> str:
    return f"{count:>15,}  {words} ({100 * count / points:.4g}%)"


def summary(counts: Mapping[str, int]) -> list[str]:
    """Return a line for each status, with its causes beneath."""
    lines, points = [], sum(counts.values())
    for meaning, total in totals(counts).items():
        lines.append(count_line(total, meaning, points))
        lines += [
            f"{'':17}{count:,}: {cause.partition(': ')[2]}"
            for cause, count in counts.items()
            if cause.startswith(f"{meaning}: ")
        ]
    return lines
