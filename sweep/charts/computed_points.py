"""Finds a Dataset's points in the study that made it. This alone among charts loads the engine."""

import numpy as np
import xarray as xr

from sweep import units
from sweep.charts.view import View
from sweep.errors import InputError
from sweep.execution.recorded_points import Point, axis_of, plan_of
from sweep.results import flags, status
from sweep.results.provenance import recorded
from sweep.results.selection import is_categorical, position
from sweep.study.plan import Plan

ALONG = "position on the curve"


def plan_behind(data: xr.Dataset) -> Plan | None:
    return plan_of(recorded(data, "config", {}))


def point_of(plan: Plan, one: xr.Dataset) -> Point:
    """`one` has a single value of each of the study's axes."""
    positions = {}
    for dim in plan.study.sizes:
        if dim not in one.coords or one[dim].size != 1:
            raise InputError(f"the results no longer say at which {dim} they are.")
        axis, value, unit = axis_of(plan, dim), one[dim].item(), one[dim].attrs.get("units", "1")
        same = unit == axis.attrs.get("units", "1")
        positions[dim] = position(axis, value if same else f"{value!r} {unit}")
    return Point.of(plan, positions)


def _tip(
    plan: Plan, view: View, data: xr.Dataset, last: xr.Dataset, failed: xr.Dataset
) -> dict[str, float]:
    """Nothing, unless the study still gives the last point that the Dataset holds."""
    axis, drawn = view.along[0], (view.x, view.y)
    try:
        point, beyond = point_of(plan, last), point_of(plan, failed)
    except InputError:
        return {}
    if axis not in point.variant.axes:
        return {}

    def shown(results: dict[str, float]) -> dict[str, float]:
        labels = plan.study.labels
        return {
            name: it * units.displayed(labels[name].get("units", "1"), view.spec.units)[0]
            for name, it in results.items()
            if name in (*drawn, *flags.names_in(data))
        }

    again = shown(point.results(**{axis: point.values[axis].item()}))
    for name in drawn:
        noise = 1e-6 * float(abs(data[name]).max())
        if not np.isclose(again.get(name, np.nan), last[name].item(), rtol=1e-4, atol=noise):
            return {}
    return shown(point.last_with_result(axis, beyond))


def with_tips(view: View, data: xr.Dataset) -> xr.Dataset:
    """Where a curve ends between two points, its computed end takes the failed point's place.

    The curves then run along `ALONG`, as each has its own values of the axis.
    """
    axis, sound = view.along[0], data["status"] <= status.OUTSIDE_RANGE
    so_far = sound.cumsum(axis)
    beyond = {1: so_far == sound.sum(axis), -1: so_far == 0}  # a gap within a curve stays one
    ends = [~sound & it & sound.shift({axis: k}, fill_value=False) for k, it in beyond.items()]
    plan = plan_behind(data) if any(map(np.any, ends)) and not is_categorical(data[axis]) else None
    closed = data.assign_coords({ALONG: (axis, np.arange(float(data.sizes[axis])))})
    closed = closed.swap_dims({axis: ALONG}).reset_coords(axis)
    sizes = closed["status"].sizes
    for name in list(closed.data_vars):
        whole = closed[name].variable.set_dims(sizes).transpose(*sizes)
        closed[name] = whole.copy(data=np.array(whole.values))
    for step, end in zip((1, -1), ends, strict=True):
        for place in np.argwhere(end.values):
            failed = dict(zip(end.dims, place, strict=True))
            last = data.isel(failed | {axis: failed[axis] - step})
            tip = _tip(plan, view, data, last, data.isel(failed)) if plan else {}
            for name, value in tip.items():
                closed[name].values[tuple(place)] = value
    return closed
