"""Says in words how many points the code permits, and what governed a solved input."""

from collections.abc import Mapping

import xarray as xr

from sweep import flags, status
from sweep.datasets import provenance


def flag_counts(
    dataset: xr.Dataset, tally: Mapping[str, Mapping[str, int]]
) -> list[tuple[str, int]]:
    names = flags.names_in(dataset)[1:]
    return [row for it in names for row in flags.summary(dataset[it].attrs, tally.get(it, {}))]


def without_padding(tally: Mapping[str, Mapping[str, int]]) -> dict[str, dict[str, int]]:
    """The places beyond the end of a front are no points."""
    padding = tally["status"].get(str(status.PADDING), 0)
    spare = {str(status.PADDING): padding, str(flags.UNKNOWN): padding}
    return {
        name: {key: left for key, n in counts.items() if (left := n - spare.get(key, 0))}
        for name, counts in tally.items()
    }


def summary(dataset: xr.Dataset, tally: Mapping[str, Mapping[str, int]]) -> list[str]:
    tally = without_padding(tally)
    points, lines = sum(tally["status"].values()), status.summary(tally["status"])
    if search := provenance.recorded(dataset, "search", {}):
        lines.insert(0, f"Of {search['designs']:,} designs at each point: {search['words']}.")
    rows = [status.count_line(n, words, points) for words, n in flag_counts(dataset, tally)]
    return [*lines, "", *rows] if rows else lines


def bound_notes(dataset: xr.Dataset, governing: set[int]) -> list[str]:
    """A search that only ever returns the bound that it starts from has run the wrong way."""
    inputs = provenance.recorded(dataset, "config", {}).get("inputs", {})
    solved = [name for name, it in inputs.items() if isinstance(it, dict) and "solve" in it]
    ways = {flags.LOW_BOUND: ("low", "greatest"), flags.HIGH_BOUND: ("high", "least")}
    return [
        f"{name} sits on its {side} bound at every point that has a result, so the target sets "
        f'none of them. Move the bound, or ask for the other end with find = "{other}".'
        for name in solved
        for code, (side, other) in ways.items()
        if governing - {flags.UNKNOWN} == {code}
    ]
