"""The view on which an aid opens: the study's own chart, as far as the selection still holds it."""

from contextlib import suppress
from typing import TypedDict

import xarray as xr

from sweep.aid.limits import outputs_of
from sweep.charts.config_tables import Keys, names_for, tables_for
from sweep.charts.contents import objectives_of
from sweep.config.schema import one_or_many
from sweep.errors import InputError, quietly
from sweep.results import provenance, selection
from sweep.results.display import Display

_MAPS = ("contour", "regime")
_USUAL_AXES = {"interaction": ["M", "N"], "moment_curvature": ["curvature", "M"]}


class Opening(TypedDict):
    """If x and y are both dimensions, it is a map of z. If neither is, curves follow `along`."""

    x: str | None
    y: str
    z: str
    along: str | None
    hue: str | None
    logarithmic: list[str]
    chosen: dict[str, list[int]]  # positions, by dimension


def _named(table: Keys, key: str, known: list[str]) -> str | None:
    return next((name for name in names_for(table.get(key)) if name in known), None)


def _with_axes(table: Keys, data: xr.Dataset) -> Keys:
    """Fill in the axes that the chart's kind implies."""
    usual = objectives_of(data) or _USUAL_AXES.get(str(table.get("kind")), [])
    return dict(zip("xy", usual, strict=False)) | table


def _chosen(
    table: Keys, results: xr.Dataset, data: xr.Dataset, display: Display
) -> dict[str, list[int]]:
    """Return where the values that the chart selects are in the aid, if it has them."""
    chosen = {}
    axes = display.converted(results.coords.to_dataset())
    # Results may have been cut down since the chart was checked against them.
    with quietly(), suppress(InputError):
        of_chart = Display.of(results, table.get("units"))
        asked = selection.by_dimension(results, table.get("select", {}), of_chart)
        for dim in filter(data.dims.__contains__, asked):
            kept, places = data[dim].values.tolist(), []
            for value in one_or_many(asked[dim]):
                with suppress(InputError, ValueError):
                    stored = selection.position(results[dim], value, of_chart)
                    places.append(kept.index(axes[dim].values[stored].item()))
            if places:
                chosen[dim] = places
    return chosen


def _main_outputs(data: xr.Dataset) -> list[str]:
    """Return the outputs, with what the study is about first, and text last."""
    outputs = outputs_of(data)
    aims = provenance.recorded(data, "search", {}).get("objectives", [])
    usages = provenance.recorded(data, "envelope", {}).get("usages", [])
    numbers = [name for name in outputs if data[name].dtype.kind == "f"]
    return [name for name in (*aims, *usages, *numbers, *outputs) if name in outputs]


def opening(results: xr.Dataset, data: xr.Dataset, display: Display) -> Opening:
    # Numbers before categories, and the longest first.
    dims = sorted(
        (str(dim) for dim, size in data.sizes.items() if size > 1),
        key=lambda dim: (selection.is_categorical(data[dim]), -data.sizes[dim]),
    )
    outputs = _main_outputs(data)
    known = [*dims, *outputs]
    tables = [_with_axes(table, data) for table in tables_for(results) or [{}]]
    whole = (each for each in tables if _named(each, "x", known) and _named(each, "y", known))
    table = next(whole, tables[0])

    x, y = _named(table, "x", known), _named(table, "y", known) or outputs[0]
    hue = _named(table, "hue", dims)
    if x is None:
        x = next((dim for dim in dims if dim not in (y, hue)), hue or outputs[0])
    if x in dims and y in dims and table.get("kind") not in _MAPS:
        y = outputs[0]
    chosen = _chosen(table, results, data, display)
    free = [dim for dim in dims if dim not in (hue, *chosen, table.get("col"), table.get("row"))]
    running = [name for name in (x, y, _named(table, "along", dims), *free, *dims) if name in dims]
    along = running[0] if running else None
    if hue in (None, along):
        others = [dim for dim in dims if dim != along]
        hue = "model" if "model" in others else None
        if not hue and not _named(table, "x", known):
            hue = next(iter(others), None)
    regimes = [name for name in outputs if "flag_meanings" in data[name].attrs]
    usual_z = regimes[0] if regimes and table.get("kind") == "regime" else outputs[0]
    return Opening(
        x=x if dims else None,
        y=y,
        z=_named(table, "z", outputs) or _named(table, "hue", outputs) or usual_z,
        along=along,
        hue=hue,
        logarithmic=[
            name for name, key in ((x, "xscale"), (y, "yscale")) if table.get(key) == "log"
        ],
        chosen=chosen,
    )
