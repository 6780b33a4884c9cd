"""Finds where each curve crosses a code's limit, between two of its computed points."""

import numpy as np
import xarray as xr

from sweep.charts.contents import has_result, is_reliability
from sweep.charts.marks import BORDER
from sweep.charts.view import View
from sweep.results import flags
from sweep.results.selection import is_categorical

MOST_BORDERS = 300


def _crossings(data: xr.Dataset, limit: str, axis: str) -> dict[int, xr.DataArray]:
    """Return the permitted points that are next to a forbidden one, by the step to it."""
    sound = has_result(data)
    permitted, broken = (
        sound & (data[limit] == flags.PERMITTED),
        sound & flags.is_broken(data[limit]),
    )
    return {step: permitted & broken.shift({axis: -step}, fill_value=False) for step in (1, -1)}


def borders_of(view: View, data: xr.Dataset) -> dict[str, xr.Variable]:
    """Return x, y and the limit at the border after each point, or nothing unless all are found."""
    limit, axis = flags.find(data, flags.CODE_LIMIT), view.along[0]
    is_own_result = not (view.ratio_to or is_reliability(data))
    if not (limit and is_own_result) or view.traits.is_field or is_categorical(data[axis]):
        return {}
    pairs = []
    for step, mask in _crossings(data, limit, axis).items():
        for place in np.argwhere(mask.values):
            permitted = dict(zip(map(str, mask.dims), place.tolist(), strict=True))
            pairs.append((permitted, permitted | {axis: permitted[axis] + step}))
    if not 0 < len(pairs) <= MOST_BORDERS:
        return {}
    from sweep.charts.computed_points import borders_between  # loads the engine

    found = borders_between(view, data, pairs, limit)
    if not found:
        return {}
    status = data["status"]
    borders = {name: xr.Variable(status.dims, np.full(status.shape, np.nan)) for name in BORDER}
    for pair, values in zip(pairs, found, strict=True):
        earlier = min(pair, key=lambda place: place[axis])
        for name, value in zip(BORDER, values, strict=True):
            borders[name][earlier] = value
    return borders
