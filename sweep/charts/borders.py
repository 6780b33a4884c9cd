"""Finds where each curve crosses a code's limit, between two of its computed points."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from sweep.charts.contents import has_result, is_reliability
from sweep.charts.marks import BORDER, HIDDEN
from sweep.charts.view import View
from sweep.results import flags
from sweep.results.selection import is_categorical

MOST_BORDERS = 300
MOST_STEPS_PROBED, PROBES = 40, 128  # on one curve
Variables = dict[str, xr.Variable]


def _crossings(data: xr.Dataset, limit: str, axis: str) -> dict[int, xr.DataArray]:
    """Return the permitted points that are next to a forbidden one, by the step to it."""
    sound = has_result(data)
    permitted, broken = (
        sound & (data[limit] == flags.PERMITTED),
        sound & flags.is_broken(data[limit]),
    )
    return {step: permitted & broken.shift({axis: -step}, fill_value=False) for step in (1, -1)}


def _places_where(mask: xr.DataArray) -> list[dict[str, int]]:
    dims = list(map(str, mask.dims))
    return [dict(zip(dims, place, strict=True)) for place in np.argwhere(mask.values).tolist()]


def _blank(data: xr.Dataset, names: Sequence[str]) -> Variables:
    status = data["status"]
    return {name: xr.Variable(status.dims, np.full(status.shape, np.nan)) for name in names}


def _solved_borders(view: View, data: xr.Dataset, limit: str) -> Variables:
    """Return x, y and the limit at the border after each point, or nothing unless all are found."""
    axis, pairs = view.along[0], []
    for step, mask in _crossings(data, limit, axis).items():
        for permitted in _places_where(mask):
            pairs.append((permitted, permitted | {axis: permitted[axis] + step}))
    borders = _blank(data, BORDER)
    if not pairs or len(pairs) > MOST_BORDERS:
        return {} if pairs else borders
    from sweep.charts.computed_points import borders_between  # loads the engine

    found = borders_between(view, data, pairs, limit)
    for pair, values in zip(pairs, found, strict=False):
        earlier = min(pair, key=lambda place: place[axis])
        for name, value in zip(BORDER, values, strict=True):
            borders[name][earlier] = value
    return borders if found else {}


def _hidden_stretches(view: View, data: xr.Dataset, limit: str) -> Variables:
    """Probe between permitted points that lie far apart. A line would pass all between them."""
    axis = view.along[0]
    steps = data.sizes[axis] - 1
    if not (0 < steps <= MOST_STEPS_PROBED and view.traits.ends_with_axis):
        return {}
    permitted = has_result(data) & (data[limit] == flags.PERMITTED)
    is_joined = permitted & permitted.shift({axis: -1}, fill_value=False)
    curves = _places_where(is_joined.any(axis))
    if not 0 < len(curves) <= MOST_BORDERS:
        return {}
    from sweep.charts.computed_points import limits_between_points  # loads the engine

    shares, hidden = np.linspace(0, 1, PROBES // steps + 2), _blank(data, HIDDEN)
    found = limits_between_points(data, curves, axis, shares[1:-1], limit)
    for curve, limits in zip(curves, found, strict=False):
        is_hidden = flags.is_broken(limits) & is_joined.isel(curve).values[:-1, None]
        for step in np.flatnonzero(is_hidden.any(axis=1)):
            first, last = np.flatnonzero(is_hidden[step])[[0, -1]]
            stretch = (shares[first], shares[last + 2], limits[step, first])  # to permitted probes
            for name, value in zip(HIDDEN, stretch, strict=True):
                hidden[name][curve | {axis: step}] = value
    return hidden


def borders_of(view: View, data: xr.Dataset) -> Variables:
    """Return what lies between each point and the next, as far as the study is at hand."""
    limit = flags.find(data, flags.CODE_LIMIT)
    is_own_result = not (view.ratio_to or is_reliability(data))
    if not (limit and is_own_result) or view.traits.is_field or is_categorical(data[view.along[0]]):
        return {}
    return _solved_borders(view, data, limit) | _hidden_stretches(view, data, limit)
