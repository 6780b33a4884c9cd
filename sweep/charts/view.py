"""Checks a chart's keys against a Dataset, and narrows the Dataset to what is drawn. Lazy."""

import math
import sys
from dataclasses import dataclass
from typing import Any

import dask.threaded
import numpy as np
import xarray as xr

from sweep.common import size_caps
from sweep.common.text import amount
from sweep.config.schema import Chart
from sweep.errors import InputError, concerning, listed, unknown
from sweep.results import flags, provenance, status
from sweep.results.selection import choices, in_system, is_categorical, only_along, position, select

FRONT = "front"
MOST_CURVES, MOST_PANELS, MOST_POINTS = 30, 24, 10_000_000
FIELDS = ("contour", "regime")
_DEFAULT_AXES = {"interaction": ("M", "N"), "moment_curvature": ("curvature", "M")}


def drawn_by_position(data: xr.Dataset, name: str) -> bool:
    """An axis of categories is drawn at 0, 1, 2 and so on, with their names as its ticks."""
    return name in data.dims and is_categorical(data[name]) and name != "sample"


@dataclass(frozen=True)
class View:
    spec: Chart
    data: xr.Dataset
    x: str
    y: str
    z: str | None
    along: list[str]  # the dimension of a curve, or the two of a field
    series: list[str]  # the dimensions that tell curves apart
    facets: list[str]
    ratio_to: str | None
    sources: list[str]
    models: list[dict[str, Any]]  # the records of those that the numbers rest on

    def panel_arrays(self, panel: xr.Dataset, *names: str) -> list[np.ndarray]:
        """Each over (*series, *along). Categories become their positions."""
        dims = [*self.series, *self.along]
        sizes = {dim: panel.sizes[dim] for dim in dims}
        arrays = []
        for name in names:
            variable = panel[name].variable
            if drawn_by_position(panel, name):
                variable = xr.Variable(name, np.arange(panel.sizes[name]))
            arrays.append(variable.set_dims(sizes).transpose(*dims).values.astype(float))
        return arrays


def _variable(dataset: xr.Dataset, key: str, name: str | None) -> str:
    known = [*map(str, dataset.dims), *map(str, dataset.data_vars)]
    if name is None:
        raise InputError(f"the key {key} is missing. Choices: {listed(known)}.")
    if name not in dataset.variables:
        if name in provenance.recorded(dataset, "inputs", {}):
            raise InputError(
                f"{key}: {name} is not stored. Make it an axis, or list it in `outputs`."
            )
        raise unknown(f"name for {key}", name, known)
    return name


def _regime_variable(dataset: xr.Dataset) -> str | None:
    own = provenance.recorded(dataset, "config", {}).get("derived", {})
    flagged = [str(name) for name, it in dataset.items() if "flag_meanings" in it.attrs]
    flagged.sort(key=lambda name: name not in own)
    return next((name for name in flagged if name not in flags.names_in(dataset)), None)


def _as_ratio(dataset: xr.Dataset, name: str, dim: str, spec: Chart) -> tuple[xr.Dataset, str]:
    """A ratio is outside the range, or not permitted, where either of its terms is."""
    if name not in dataset.data_vars:
        raise InputError(f"a ratio is of an output, and {name} is an axis.")
    with concerning("reference"):
        index = 0 if spec.reference is None else position(dataset[dim], spec.reference)
    reference = dataset.isel({dim: index})
    ratio = dataset[name] / reference[name].where(reference[name] != 0).drop_vars(dim)
    ratio.attrs = {"units": "1", "long_name": "ratio"}
    worse = np.maximum(dataset["status"], reference["status"].drop_vars(dim))
    result = dataset.assign({name: ratio, "status": worse})
    if limit := flags.find(dataset, flags.CODE_LIMIT):
        own, other = dataset[limit], reference[limit].drop_vars(dim)
        either = own.where(flags.is_broken(own) | ~flags.is_broken(other), other)
        result[limit] = either.assign_attrs(own.attrs)
    if dim not in spec.select:
        if dataset.sizes[dim] < 2:
            raise InputError(f"a ratio needs two values of {dim}.")
        result = result.isel({dim: [i for i in range(dataset.sizes[dim]) if i != index]})
    label = amount(reference[dim].item(), dataset[dim].attrs.get("units", "1"))
    return result, label if dim == "model" else f"{dim} = {label}"


def _running_dimensions(
    data: xr.Dataset, spec: Chart, axes: list[str], taken: list[str]
) -> list[str]:
    needed = 2 if spec.kind in FIELDS else 1
    along = [name for name in axes if name in data.dims]
    if len(along) > needed:
        raise InputError("x and y are both axes of the study. One must be an output.")
    if spec.along and spec.along not in along:
        along.append(spec.along)
    free = [str(dim) for dim, n in data.sizes.items() if n > 1 and dim not in (*along, *taken)]
    if len(along) + len(free) == needed:
        along += free
    if len(along) != needed:
        lines = [f"  {dim}: {choices(data[dim])}" for dim in free]
        problem = f"this chart runs along {needed} dimension(s). Name one in `along`, and select"
        raise InputError("\n".join([f"{problem} a value of any other:", *lines]))
    return along


def is_reliability(dataset: xr.Dataset) -> bool:
    return dataset.attrs.get("analysis") == "reliability"


def has_section(dataset: xr.Dataset) -> bool:
    models = provenance.models_shown(dataset)
    return (
        bool(models)
        and "search" not in dataset.attrs
        and all(it.get("takes_section") for it in models)
    )


def _section_view(dataset: xr.Dataset, spec: Chart) -> View:
    """One point: the middle value of each axis that is not selected."""
    allowed = {"kind", "caption", "select", "units", "title", "name", "formats"}
    if others := spec.model_dump(exclude_defaults=True).keys() - allowed:
        raise InputError(f"a section chart has no {listed(sorted(others))}. Use select.")
    data = select(dataset[flags.names_in(dataset)], spec.select)
    data = in_system(data.isel({dim: n // 2 for dim, n in data.sizes.items()}), spec.units)
    if not has_section(data):
        raise InputError(
            "a section chart needs a study whose model takes a `section` or a `shape`."
        )
    models = provenance.sources(data), provenance.models_shown(data)
    return View(spec, data, "x", "y", None, [], [], [], None, *models)


def _with_positions(dataset: xr.Dataset) -> xr.Dataset:
    """A variable of names is drawn by their positions."""
    found = {}
    for name, it in dataset.items():
        if it.dtype.kind in "UO" and (names := flags.names_of(it.attrs)):
            position = np.vectorize({x: i for i, x in enumerate(names)}.get, otypes=[float])
            numbers = xr.apply_ufunc(
                position, it, np.nan, dask="parallelized", output_dtypes=[float]
            )
            found[name] = numbers.assign_attrs(it.attrs | flags.naming(names))
    return dataset.assign(found)


def objectives_of(dataset: xr.Dataset) -> list[str]:
    """The two of a Pareto front, or none."""
    found = provenance.recorded(dataset, "search", {}).get("objectives", [])
    return found if len(found) == 2 and FRONT in dataset.dims else []


def _as_front(dataset: xr.Dataset, spec: Chart) -> tuple[Chart, list[str]]:
    """With the variables that tell its designs apart."""
    if not (objectives := objectives_of(dataset)):
        raise InputError("a pareto chart needs a study with two objectives in [optimise].")
    x = spec.x or next(it for it in objectives if it != spec.y)
    keys = {"x": x, "y": spec.y or next(it for it in objectives if it != x), "along": FRONT}
    searched = provenance.recorded(dataset, "search", {})["over"]
    return spec.model_copy(update=keys), [name for name in searched if name in dataset]


def view_of(dataset: xr.Dataset, spec: Chart) -> View:
    if spec.kind == "section":
        return _section_view(dataset, spec)
    dataset, is_field = _with_positions(dataset), spec.kind in FIELDS
    spec, designs = _as_front(dataset, spec) if spec.kind == "pareto" else (spec, [])
    default_x, default_y = _DEFAULT_AXES.get(spec.kind, (None, None))
    x, y = (
        _variable(dataset, "x", spec.x or default_x),
        _variable(dataset, "y", spec.y or default_y),
    )
    z, hue = None, spec.hue
    if is_field:
        if spec.z and hue:
            raise InputError(f"a {spec.kind} chart has no hue. Use col or row.")
        default_z = _regime_variable(dataset) if spec.kind == "regime" else None
        z, hue = _variable(dataset, "z", spec.z or hue or default_z), None
    elif spec.z or spec.levels:
        raise InputError('z and levels belong to kind = "contour" or "regime".')
    for output in spec.isolines:
        if _variable(dataset, "isolines", output) not in dataset.data_vars or not hue:
            raise InputError("isolines run across the curves of a hue, at values of an output.")
    roles = {"hue": hue, "col": spec.col, "row": spec.row, "along": spec.along}
    for key, name in roles.items():
        if name is not None and name not in dataset.dims:
            raise unknown(f"dimension for {key}", name, dataset.dims)
    facets, series = [it for it in (spec.row, spec.col) if it], [hue] if hue else []
    used = [x, y, *facets, *series]
    if twice := [name for name in used if used.count(name) > 1]:
        raise InputError(f"{twice[0]} has two roles in the chart.")

    whole = dataset
    compared = "model" if "model" in dataset.dims else hue
    ratio_to = None
    if spec.kind in ("compare", "ratio") or spec.reference is not None:
        if compared is None:
            raise InputError(
                "there is nothing to compare. Give the study a list of models, or a hue."
            )
        if spec.kind == "ratio" or spec.reference is not None:
            value = z or (y if y in dataset.data_vars else x)
            dataset, ratio_to = _as_ratio(dataset, value, compared, spec)
    data = select(dataset, spec.select)
    if spec.kind in ("compare", "ratio") and compared in data.dims and compared not in used:
        series.insert(0, str(compared))
    if fixed := [
        name for name in (*used, spec.along) if name in dataset.dims and name not in data.dims
    ]:
        raise InputError(f"{fixed[0]} is drawn, so select a list of its values, or none.")

    extras = [f"{y}_low", f"{y}_high", "reason"] if is_reliability(data) else []
    named = (x, y, z, *spec.isolines, *designs, *extras, *flags.names_in(data))
    drawn = [name for name in named if name in data.data_vars]
    if is_reliability(data):  # not every variable has every dimension
        data = data[list(dict.fromkeys(drawn))]
    along = _running_dimensions(data, spec, [x, y], [*series, *facets])
    hidden = None if spec.code_limits else flags.find(data, flags.CODE_LIMIT)
    drawn = [name for name in drawn if name != hidden or name in (x, y, z)]
    data = only_along(
        data[list(dict.fromkeys(drawn))], [*along, *series, *facets], "hue, col or row"
    )
    for dims, most, what in ((series, MOST_CURVES, "curves"), (facets, MOST_PANELS, "panels")):
        if (count := math.prod(data.sizes[dim] for dim in dims)) > most:
            raise InputError(
                f"{count} {what} are too many to read, and the limit is {most}. Select a list of "
                f"values of {dims[-1]}, from: {choices(data[dims[-1]])}."
            )
    if is_field and any(data.sizes[dim] < 2 or is_categorical(data[dim]) for dim in along):
        raise InputError(f"a {spec.kind} chart needs two numeric axes of two or more values.")
    size_caps.enforce(data["status"].size, MOST_POINTS, "points in the chart")
    data = in_system(data, spec.units)
    behind = whole if ratio_to else data
    models = provenance.sources(behind), provenance.models_shown(behind)
    return View(spec, data, x, y, z, along, series, facets, ratio_to, *models)


def loaded(view: View) -> xr.Dataset:
    """The view's values, in order along its curves. Failed points are NaN, whatever is stored."""
    # Looking for a cluster's client would import all of `distributed`.
    alone = "distributed" not in sys.modules and not dask.config.get("scheduler", None)
    data = view.data.compute(scheduler=dask.threaded.get if alone else None)
    if view.spec.kind == "pareto":  # its padding is no gap
        has_design = data["status"] <= status.OUTSIDE_RANGE
        data = data.isel({FRONT: slice(max(int(has_design.sum(FRONT).max()), 1))})
    for dim in view.along:
        if not is_categorical(data[dim]):
            data = data.isel({dim: np.flatnonzero(np.isfinite(data[dim].values))}).sortby(dim)
    sound = data["status"] <= status.OUTSIDE_RANGE
    masked = {
        name: it.where(sound & np.isfinite(it))
        for name, it in data.items()
        if name not in flags.names_in(data) and it.dtype.kind != "U"
    }
    return data.assign({name: it.assign_attrs(data[name].attrs) for name, it in masked.items()})
