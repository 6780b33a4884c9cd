"""Computes what results do not hold: a section, a mechanism, load cases, tips and borders.

This alone among the charts loads the engine.
"""

import json
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import xarray as xr

from kernels.plasticity.drawing import DRAWN, has_mechanism
from kernels.plasticity.drawing import Mechanism as Mechanism
from kernels.sections.core.drawing import Drawing
from sweep.charts.contents import has_result
from sweep.charts.view import View
from sweep.engine.blocks import Block
from sweep.errors import InputError, listed
from sweep.execution.curve_ends import End, ends_between, limits_along
from sweep.execution.failures import Failure, failure_at
from sweep.execution.load_cases import LoadCases as LoadCases
from sweep.execution.load_cases import load_cases_at
from sweep.execution.one_point import OnePoint
from sweep.execution.recorded_points import Point, plan_of_every_design, point_of, study_of
from sweep.results import flags
from sweep.results.provenance import recorded
from sweep.results.selection import is_categorical
from sweep.study.plan import Plan

ALONG = "position on the curve"
Place = dict[str, int]


@lru_cache(maxsize=1)  # every panel and chart of a report asks for the same one
def _plan_from(config_as_json: str) -> Plan | None:
    study = study_of(json.loads(config_as_json))
    return plan_of_every_design(study) if study else None


def _plan_behind(data: xr.Dataset) -> Plan | None:
    return _plan_from(data.attrs["config"]) if recorded(data, "config", {}) else None


def _plan_of_curves(data: xr.Dataset) -> Plan | None:
    """A winning design or a governing case may change between two points, so those have none."""
    return None if data.attrs.keys() & {"search", "envelope"} else _plan_behind(data)


def load_cases_of(member: xr.Dataset) -> LoadCases:
    if not (plan := _plan_behind(member)):
        raise InputError("load cases are drawn from the results of a study with built-in models.")
    return load_cases_at(point_of(plan, member))


def section_at(one_point: xr.Dataset) -> tuple[Drawing, Block]:
    """Return the geometry at the point, and every output of the model there."""
    plan = _plan_behind(one_point)
    if not plan:
        raise InputError("a section is drawn from the results of a study with built-in models.")
    try:
        return point_of(plan, one_point).section()
    except ValueError as error:
        raise InputError(f"{str(error).rstrip('.')}. Select another point.") from None


def points_with_mechanisms(places: Sequence[xr.Dataset]) -> list[Point]:
    """Find each point in the study, and refuse one whose model has no mechanism."""
    plan = None if "search" in places[0].attrs else _plan_behind(places[0])
    if not plan:
        raise InputError(
            "a mechanism is drawn from a config, `sweep.dataset` or a run, with built-in models "
            "and no search. For one point, `sweep.explain` draws it too."
        )
    points = [point_of(plan, place) for place in places]
    for point in points:
        recipe = point.variant.recipe
        alone = [part.recipe for part in recipe.parts] or [recipe]
        if not any(has_mechanism(each.model.declared) for each in alone):
            raise InputError(
                f"{recipe.model.declared.name} has no mechanism to draw. "
                f"Use or select one of {listed(DRAWN)}."
            )
    return points


def failures_at(places: Sequence[xr.Dataset]) -> list[tuple[Failure, Block]]:
    """Return the first mechanism at each point, and every output of the study there."""
    found = []
    for point in points_with_mechanisms(places):
        numbers, block = point.everything()
        failures = (failure_at(OnePoint.of(given)) for given, _ in point.models(numbers))
        found.append((next(filter(None, failures)), block))
    return found


def _tip(plan: Plan, view: View, data: xr.Dataset, last: xr.Dataset, end: End) -> dict[str, float]:
    """Return the values where a curve ends, as the chart shows them.

    There are none unless the study still gives the curve's last point as the Dataset holds it.
    """
    labels, names = plan.study.labels, (view.x, view.y, *flags.names_in(data))

    def as_shown(results: dict[str, float]) -> dict[str, float]:
        shown = {}
        for name, value in results.items():
            if name in names:
                scale, _ = view.display.unit(name, labels[name].get("units", "1"))
                shown[name] = value * scale
        return shown

    again = as_shown(end.start)
    for name in (view.x, view.y):
        noise = 1e-6 * float(abs(data[name]).max())
        if not np.isclose(again.get(name, np.nan), last[name].item(), rtol=1e-4, atol=noise):
            return {}
    return as_shown(end.tip)


def _points_on_curves(data: xr.Dataset, places: Sequence[Place], axis: str) -> list[Point]:
    """Return the study's point at each place, or none unless all can be moved along the axis."""
    plan = _plan_of_curves(data)
    if not plan:
        return []
    try:
        points = [point_of(plan, data.isel(place)) for place in places]
    except InputError:
        return []
    return points if all(axis in point.variant.axes for point in points) else []


def limits_between_points(
    data: xr.Dataset, curves: Sequence[Place], axis: str, shares: np.ndarray, limit: str
) -> list[np.ndarray]:
    """Return for each curve the flag of limits over (step of the axis, share of that step)."""
    firsts = _points_on_curves(data, [curve | {axis: 0} for curve in curves], axis)
    if not firsts:
        return []
    (last,) = _points_on_curves(data, [curves[0] | {axis: -1}], axis)
    shown = data[axis].values.astype(float)  # the study may hold them in another unit
    ends = np.interp(shown, shown[[0, -1]], [end.values[axis].item() for end in (firsts[0], last)])
    probes = ends[:-1, None] + np.diff(ends)[:, None] * shares
    return [
        limits_along(point, axis, probes.ravel(), limit).reshape(probes.shape) for point in firsts
    ]


def borders_between(
    view: View, data: xr.Dataset, pairs: Sequence[tuple[Place, Place]], limit: str
) -> list[tuple[float, float, float]]:
    """Return x, y and the limit between each permitted point and the forbidden one paired with it.

    There are none unless the study is at hand, and each border is found.
    """
    axis = view.along[0]
    found = _points_on_curves(data, [place for pair in pairs for place in pair], axis)
    if not found:
        return []
    plan, points = found[0].plan, list(zip(found[::2], found[1::2], strict=True))
    borders = []
    for (permitted, _), end in zip(pairs, ends_between(points, axis, limit), strict=True):
        tip = _tip(plan, view, data, data.isel(permitted), end)
        if not (tip and end.start[limit] == flags.PERMITTED and flags.is_broken(end.beyond[limit])):
            return []
        borders.append((tip[view.x], tip[view.y], end.beyond[limit]))
    return borders


def _just_beyond_ends(data: xr.Dataset, axis: str) -> dict[int, xr.DataArray]:
    """Return the failed points next to each curve's ends, by the step from the end to them."""
    sound = has_result(data)
    so_far = sound.cumsum(axis)
    beyond = {1: so_far == sound.sum(axis), -1: so_far == 0}  # a gap within a curve stays one
    return {
        step: ~sound & is_beyond & sound.shift({axis: step}, fill_value=False)
        for step, is_beyond in beyond.items()
    }


def _with_own_axis_values(data: xr.Dataset, axis: str) -> xr.Dataset:
    """Return a copy along `ALONG`, in which each curve may have its own values of the axis."""
    copy = data.assign_coords({ALONG: (axis, np.arange(float(data.sizes[axis])))})
    copy = copy.swap_dims({axis: ALONG}).reset_coords(axis)
    sizes = copy["status"].sizes
    for name in list(copy.data_vars):
        whole = copy[name].variable.set_dims(sizes).transpose(*sizes)
        copy[name] = whole.copy(data=np.array(whole.values))
    return copy


def with_tips(view: View, data: xr.Dataset) -> xr.Dataset:
    """Return the curves along `ALONG`, with each computed end in place of the point beyond it."""
    axis = view.along[0]
    beyond_ends = _just_beyond_ends(data, axis)
    closed = _with_own_axis_values(data, axis)
    if is_categorical(data[axis]) or not any(mask.any() for mask in beyond_ends.values()):
        return closed
    plan = _plan_of_curves(data)
    if not plan:
        return closed
    places, pairs = [], []
    for step, mask in beyond_ends.items():
        for place in np.argwhere(mask.values):
            failed = dict(zip(mask.dims, place, strict=True))
            last = data.isel(failed | {axis: failed[axis] - step})
            try:
                point, beyond = point_of(plan, last), point_of(plan, data.isel(failed))
            except InputError:
                continue
            if axis in point.variant.axes:
                places.append((tuple(place), last))
                pairs.append((point, beyond))
    for (index, last), end in zip(places, ends_between(pairs, axis), strict=True):
        for name, value in _tip(plan, view, data, last, end).items():
            closed[name].values[index] = value
    return closed
