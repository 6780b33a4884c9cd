"""Checks a design chart's keys against the results, and narrows those to its view. It is lazy."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from sweep.charts.contents import is_reliability
from sweep.charts.ratios import as_ratio
from sweep.charts.shown_units import display_of
from sweep.charts.view import Traits, View
from sweep.common import size_caps
from sweep.config.schema import Chart
from sweep.errors import InputError, listed, unknown
from sweep.results import flags, provenance
from sweep.results.display import Display
from sweep.results.selection import choices_to_select, is_categorical, only_along, select

MOST_CURVES = 30
MOST_PANELS = 24
MOST_POINTS = 10_000_000


class Roles(NamedTuple):
    """The names that the keys give, or that the kind takes by default."""

    x: str
    y: str
    z: str | None
    hue: str | None
    facets: list[str]

    @property
    def placed(self) -> list[str]:
        """The names that tell where a point is drawn."""
        return [name for name in (self.x, self.y, *self.facets, self.hue) if name]


def _with_names_as_positions(results: xr.Dataset) -> xr.Dataset:
    """Return the results with each variable of names as the positions of those names."""
    numbered = {}
    for name, variable in results.items():
        if variable.dtype.kind in "UO" and (words := flags.names_of(variable.attrs)):
            positions = {word: position for position, word in enumerate(words)}
            look_up = np.vectorize(positions.get, otypes=[float])
            numbers = xr.apply_ufunc(
                look_up, variable, np.nan, dask="parallelized", output_dtypes=[float]
            )
            numbered[name] = numbers.assign_attrs(variable.attrs | flags.naming(words))
    return results.assign(numbered)


def _known_name(results: xr.Dataset, key: str, name: str | None) -> str:
    known = [*map(str, results.dims), *map(str, results.data_vars)]
    if name is None:
        raise InputError(
            f"the key {key} is missing. Name what to plot as {key}. Choices: {listed(known)}."
        )
    if name in results.variables:
        return name
    if name in provenance.recorded(results, "inputs", {}):
        raise InputError(f"{key}: {name} is not stored. Make it an axis, or list it in `outputs`.")
    raise unknown(f"name for {key}", name, known)


def _roles(results: xr.Dataset, spec: Chart, traits: Traits) -> Roles:
    x = _known_name(results, "x", spec.x or traits.default_x)
    y = _known_name(results, "y", spec.y or traits.default_y)
    facets = [dim for dim in (spec.row, spec.col) if dim]
    if not traits.is_field:
        if spec.z or spec.levels:
            raise InputError(
                'z and levels belong to kind = "contour" or "regime". Set one of those kinds, or '
                "remove these keys."
            )
        return Roles(x, y, z=None, hue=spec.hue, facets=facets)
    if spec.z and spec.hue:
        raise InputError(f"a {spec.kind} chart has no hue. Use col or row.")
    z = _known_name(results, "z", spec.z or spec.hue or traits.default_z(results))
    return Roles(x, y, z=z, hue=None, facets=facets)


def _check_roles(results: xr.Dataset, spec: Chart, roles: Roles) -> None:
    for output in spec.isolines:
        if _known_name(results, "isolines", output) not in results.data_vars or not roles.hue:
            raise InputError(
                "isolines run across a family of curves, so the chart needs a hue. Each name in "
                "isolines must be an output, as in { eps_s = [0.005] }."
            )
    dimensions = {"hue": roles.hue, "col": spec.col, "row": spec.row, "along": spec.along}
    for key, name in dimensions.items():
        if name is not None and name not in results.dims:
            raise unknown(f"dimension for {key}", name, results.dims)
    for name in roles.placed:
        if roles.placed.count(name) > 1:
            raise InputError(
                f"{name} has two roles in the chart. Name it in only one of x, y, hue, col, row "
                "and along."
            )


def compared_dimension(results: xr.Dataset, hue: str | None) -> str:
    """Return the dimension across which a comparison or a ratio is made."""
    if "model" in results.dims:
        return "model"
    if hue is None:
        raise InputError("there is nothing to compare. Give the study a list of models, or a hue.")
    return hue


def _selected(results: xr.Dataset, spec: Chart, roles: Roles, display: Display) -> xr.Dataset:
    data = select(results, spec.select, display)
    for name in (*roles.placed, spec.along):
        if name in results.dims and name not in data.dims:
            raise InputError(
                f"{name} is drawn, so it needs more than a single value. Select a list of its "
                "values, or leave it out of select."
            )
    return data


def _series(data: xr.Dataset, roles: Roles, compared: str | None) -> list[str]:
    series = [roles.hue] if roles.hue else []
    if compared and compared in data.dims and compared not in roles.placed:
        return [compared, *series]
    return series


def _variables_needed(
    data: xr.Dataset, spec: Chart, roles: Roles, extra_variables: Sequence[str]
) -> list[str]:
    names = [roles.x, roles.y, roles.z, *spec.isolines, *extra_variables]
    if is_reliability(data):
        names += [f"{roles.y}_low", f"{roles.y}_high", "reason"]
    names += flags.names_in(data)
    return [name for name in dict.fromkeys(names) if name and name in data.data_vars]


def _running_dimensions(
    data: xr.Dataset, spec: Chart, roles: Roles, taken: list[str], needed: int
) -> list[str]:
    """Return the dimension that the curves follow, or the two that a field spans."""
    along = [name for name in (roles.x, roles.y) if name in data.dims]
    if len(along) > needed:
        raise InputError(
            "x and y are both axes of the study. One must be an output. For a map over two axes, "
            'use kind = "contour" and name the output as z.'
        )
    if spec.along and spec.along not in along:
        along.append(spec.along)
    free = [
        str(dim) for dim, size in data.sizes.items() if size > 1 and dim not in (*along, *taken)
    ]
    if len(along) + len(free) == needed:
        along += free
    if len(along) != needed:
        lines = [f"  {dim}: {choices_to_select(data, dim)}" for dim in free]
        problem = f"this chart runs along {needed} dimension(s). Name one in `along`, and select"
        raise InputError("\n".join([f"{problem} a value of any other:", *lines]))
    return along


def check_count(data: xr.Dataset, dims: list[str], most: int, what: str) -> None:
    count = math.prod(data.sizes[dim] for dim in dims)
    if count > most:
        raise InputError(
            f"{count} {what} are too many to read, and the limit is {most}. Select a list of "
            f"values of {dims[-1]}, from: {choices_to_select(data, dims[-1])}."
        )


def _check_size(view: View) -> None:
    data = view.data
    check_count(data, view.series, MOST_CURVES, "curves")
    check_count(data, view.facets, MOST_PANELS, "panels")
    if view.traits.is_field:
        if any(data.sizes[dim] < 2 or is_categorical(data[dim]) for dim in view.along):
            kind = view.spec.kind
            raise InputError(f"a {kind} chart needs two numeric axes of two or more values.")
    size_caps.enforce(data["status"].size, MOST_POINTS, "points in the chart")


def view_of(
    results: xr.Dataset, spec: Chart, traits: Traits, extra_variables: Sequence[str] = ()
) -> View:
    """Return what the chart shows of the results, in the units that it shows."""
    results = _with_names_as_positions(results)
    roles, display = _roles(results, spec, traits), display_of(results, spec)
    _check_roles(results, spec, roles)
    compared = compared_dimension(results, roles.hue) if traits.compares else None
    if is_reliability(results) and not traits.is_field and roles.x in results.dims:
        compared = compared or "model"

    data, ratio_to = results, None
    if traits.is_ratio or spec.reference is not None:
        output = roles.z or (roles.y if roles.y in results.data_vars else roles.x)
        data, ratio_to = as_ratio(results, output, compared_dimension(results, roles.hue), spec)
    data = _selected(data, spec, roles, display)
    series = _series(data, roles, compared)

    variables = _variables_needed(data, spec, roles, extra_variables)
    if is_reliability(data):  # not every variable has every dimension
        data = data[variables]
    taken = [*series, *roles.facets]
    along = _running_dimensions(data, spec, roles, taken, needed=2 if traits.is_field else 1)
    limit_flag = flags.find(data, flags.CODE_LIMIT)
    if not spec.code_limits and limit_flag not in (roles.x, roles.y, roles.z):
        variables = [name for name in variables if name != limit_flag]
    data = only_along(data[variables], [*along, *taken], "hue, col or row")

    behind = results if ratio_to else data  # a ratio also rests on its reference
    view = View(
        spec=spec,
        traits=traits,
        display=display,
        data=data,
        x=roles.x,
        y=roles.y,
        z=roles.z,
        along=along,
        series=series,
        facets=roles.facets,
        ratio_to=ratio_to,
        sources=provenance.sources(behind),
        models=provenance.models_shown(behind),
    )
    _check_size(view)
    return replace(view, data=display.converted(data))
