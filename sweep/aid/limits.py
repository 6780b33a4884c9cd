"""What an aid cannot hold, and how to cut it down."""

import math

import xarray as xr

from sweep.errors import InputError, listed
from sweep.results import flags

MOST_POINTS = 1_000_000
MOST_BYTES = 15_000_000
MOST_VALUES = 30_000_000  # the reader's browser holds four bytes for each
MOST_ON_AN_AXIS = 10_000  # each is an entry in a list, and a row of the table


def outputs_of(data: xr.Dataset) -> list[str]:
    return [str(name) for name in data.data_vars if name not in flags.names_in(data)]


def too_large(data: xr.Dataset, problem: str) -> InputError:
    sizes = listed(f"{dim} ({size:,})" for dim, size in data.sizes.items())
    return InputError(
        f"{problem} Keep one value of a dimension, or a list of values, with select "
        f"(-s NAME=VALUE), or keep fewer outputs (--output NAME). The dimensions are {sizes}. "
        f"The outputs are {listed(outputs_of(data))}."
    )


def check_kind(results: xr.Dataset) -> None:
    if analysis := results.attrs.get("analysis"):
        raise InputError(
            f"a design aid holds the results of a run, and these are of an analysis ({analysis}). "
            "Hand over its report, or export it as .csv or .xlsx."
        )
    if "status" not in results.data_vars:
        raise InputError(
            "a design aid shows the status of each number, and these results have no `status`. "
            "Give the whole Dataset."
        )


def check_selection(data: xr.Dataset) -> None:
    """Refuse what can be refused before any value is read."""
    if "sample" in data.coords and data["sample"].dtype.kind == "i":
        raise InputError(
            "a design aid cannot be made from random samples. Export them as .csv or .nc, or run "
            "`sweep reliability`."
        )
    points, outputs = math.prod(data.sizes.values()), len(outputs_of(data))
    if not points or not outputs:
        raise InputError(
            "a design aid needs at least one point, and at least one output besides the flags."
        )
    if points > MOST_POINTS:
        raise too_large(data, f"a design aid holds {MOST_POINTS:,} points, not {points:,}.")
    if points * outputs > MOST_VALUES:
        problem = f"a design aid holds {MOST_VALUES:,} numbers, not {points * outputs:,}."
        raise too_large(data, problem)
    for dim, size in data.sizes.items():
        if size > MOST_ON_AN_AXIS:
            problem = f"a design aid lists {MOST_ON_AN_AXIS:,} values of {dim}, not {size:,}."
            raise too_large(data, problem)


def check_bytes(data: xr.Dataset, size: int) -> None:
    if size > MOST_BYTES:
        problem = f"a design aid may take {MOST_BYTES / 1e6:g} MB, not {size / 1e6:.2f} MB."
        raise too_large(data, problem)
