"""Judges a table's designs as they are printed, since a rounded size is another member."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
import xarray as xr

from sweep.errors import listed, warn
from sweep.results import flags, status, summaries, verdict
from sweep.results.display import Display
from sweep.results.label_stamps import joined_along, reduced_along
from sweep.results.provenance import solved_inputs
from sweep.results.records import recorded

UNROUNDED = "Marks, and any other outputs, are those of the unrounded values."


class Judged(NamedTuple):
    data: xr.Dataset  # with the flags of the printed values
    note: str = UNROUNDED
    caution: str = ""  # for the head of a table that could not be judged again


def _sizes_among(data: xr.Dataset, names: Collection[str]) -> list[str]:
    """Return those that are inputs of a member which a solve or a search has found."""
    searched = recorded(data, "search", {}).get("over", ())
    if not (searched or solved_inputs(data)):
        return []
    inputs = {*searched, *solved_inputs(data), *recorded(data, "inputs", {})}
    return [name for name in names if name in inputs]


def _unjudged(data: xr.Dataset, names: list[str]) -> Judged:
    caution = (
        f"The rounded values of {listed(names)} are NOT CHECKED, and may break a limit or miss "
        "a target."
    )
    warn([f"{caution} Run the study with those values as inputs."])
    gaps = ["only the unrounded values were checked"]
    scopes = {label: scope.with_gaps(gaps) for label, scope in summaries.scopes(data).items()}
    return Judged(data.assign_attrs(verdict.as_attribute(scopes)), caution=caution)


def _with_target_as_limit(data: xr.Dataset, name: str) -> tuple[xr.Dataset, int]:
    """Return the data with one more limit, which is the target of `name`, and its number."""
    limit, limits = flags.find(data, flags.CODE_LIMIT), []
    if limit:
        descriptions = flags.descriptions(data[limit].attrs)
        limits = [words for number, words in descriptions.items() if flags.is_broken(number)]
    else:
        limit = flags.CODE_LIMIT
        while limit in data.variables:
            limit += "_"
        scope = verdict.Scope(gaps=(verdict.NO_LOAD,), limits="the target")
        codes = xr.where(data["status"] > status.OUTSIDE_RANGE, flags.UNKNOWN, flags.PERMITTED)
        data = data.assign({limit: codes.astype("uint8")})
        data = data.assign_attrs(verdict.as_attribute({"": scope}))
    limits.append(f"the target, which the rounded {name} misses")
    label = flags.label(flags.CODE_LIMIT, limits)
    return data.assign({limit: data[limit].assign_attrs(label)}), len(limits)


def _with_values(data: xr.Dataset, name: str, values: np.ndarray, where: np.ndarray) -> xr.Dataset:
    changed = np.where(where, values, data[name].values.ravel()).astype(data[name].dtype)
    return data.assign({name: data[name].copy(data=changed.reshape(data[name].shape))})


def judged(data: xr.Dataset, rounded: Mapping[str, np.ndarray], display: Display) -> Judged:
    """Compute the study again at the rounded values of a solved input, or say that it was not."""
    if not (sizes := _sizes_among(data, rounded)):
        return Judged(data)
    is_altered = joined_along(data) or reduced_along(data) or data["status"].dtype.kind == "f"
    if is_altered or sizes != list(solved_inputs(data)):
        return _unjudged(data, sizes)
    from sweep.execution.chosen_values import standing_at  # loads the engine

    name = sizes[0]
    held = recorded(data, "inputs", {}).get(name, {}).get("units", "1")
    scale, shown = display.unit(name, held)
    chosen = data[name].copy(data=rounded[name])
    is_as_recorded = shown == chosen.attrs.get("units", "1")
    if not (is_as_recorded and (standing := standing_at(data, chosen, scale))):
        return _unjudged(data, sizes)

    statuses, limits, meets_target = standing
    is_printed = np.isfinite(chosen.values).ravel()
    has_result = statuses <= status.OUTSIDE_RANGE
    misses = is_printed & has_result & ~meets_target & ~flags.is_broken(limits)
    if misses.any():
        data, number = _with_target_as_limit(data, name)
        limits = np.where(misses, number, limits)
    note = f"Each point was computed again at the rounded {name}, and the marks are of that value."
    has_others = len(data.data_vars) > len(flags.names_in(data)) + 1
    if has_others:
        note += " Other outputs are those of the unrounded value, whose marks are kept too."
        statuses = np.maximum(statuses, data["status"].values.ravel())
    if limit := flags.find(data, flags.CODE_LIMIT):
        limits = np.where(has_result, limits, flags.UNKNOWN)
        if has_others:
            limits = np.where(limits == flags.PERMITTED, data[limit].values.ravel(), limits)
        failed_before = flags.is_broken(data[limit].values.ravel())
        if count := np.count_nonzero(is_printed & flags.is_broken(limits) & ~failed_before):
            warn([f"Once {name} is rounded, {count} more of the table's points FAIL."])
        data = _with_values(data, limit, limits, is_printed)
    data = _with_values(data, "status", statuses, is_printed)
    return Judged(_with_values(data, name, np.array(np.nan), is_printed & ~has_result), note)
