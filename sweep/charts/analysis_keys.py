"""What the charts of sensitivity and validation share in reading their keys."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.charts import layout
from sweep.charts.lettering import literal, symbol, value_labels
from sweep.charts.roles import MOST_CURVES, MOST_PANELS, check_count
from sweep.charts.shown_units import display_of
from sweep.config.loading import plain
from sweep.config.schema import Chart
from sweep.errors import InputError, unknown
from sweep.results.display import Display

_OF_EVERY_KIND = (
    *("kind", "hue", "col", "row", "select", "units", "title", "name", "formats", "size"),
    *("xlabel", "ylabel", "xlim", "xscale", "mathtext", "legend", "monochrome", "caption"),
    *("panel_labels", "key_place", "dpi"),
)
OF_NUMERIC_Y = ("ylim", "yscale")


def read_keys(keys: Mapping[str, object], own_keys: Mapping[str, Collection[str]]) -> Chart:
    """Read the keys. `own_keys` has those that each kind takes beyond the usual ones."""
    kind = str(keys["kind"])
    if kind not in own_keys:
        raise unknown("kind", kind, own_keys)
    spec = Chart.read(plain({key: value for key, value in keys.items() if value is not None}))
    taken = [*_OF_EVERY_KIND, *own_keys[kind]]
    for key in spec.model_dump(exclude_defaults=True):
        if key not in taken:
            raise InputError(
                f"the key {key} has no meaning for a {kind} chart of these results. "
                f"It takes: {', '.join(sorted(taken))}."
            )
    layout.check_mathtext(spec)
    return spec


def display_with(outputs: Mapping[str, str], results: xr.Dataset, spec: Chart) -> Display:
    """`units` may name an output, although no variable of an analysis has its name."""
    absent = {name: unit for name, unit in outputs.items() if name not in results.variables}
    stand_ins = {name: ((), np.nan, {"units": unit}) for name, unit in absent.items()}
    return display_of(results.assign(stand_ins), spec)


def series_and_facets(
    data: xr.Dataset, spec: Chart, choices: Sequence[str]
) -> tuple[list[str], list[str]]:
    """Return the dimensions that tell series apart, and panels. Models with no role are series."""
    roles = {"hue": spec.hue, "row": spec.row, "col": spec.col}
    named = [name for name in (spec.x, *roles.values()) if name]
    for key, name in roles.items():
        if name is None:
            continue
        if named.count(name) > 1:
            raise InputError(
                f"{name} has two roles in the chart. Name it in only one of x, hue, col and row."
            )
        if name in spec.select and name not in data.dims:
            raise InputError(
                f"{name} is drawn, so it needs more than a single value. Select a list of its "
                "values, or leave it out of select."
            )
        if name not in choices:
            raise unknown(f"dimension for {key}", name, choices)
    series = ["model"] if "model" in data.dims and "model" not in named else []
    series += [spec.hue] if spec.hue else []
    facets = [dim for dim in (spec.row, spec.col) if dim]
    check_count(data, series, MOST_CURVES, "series")
    check_count(data, facets, MOST_PANELS, "panels")
    return series, facets


def words_for(data: xr.Dataset, place: layout.Place) -> list[str]:
    """Return the name of the value at each of these positions."""

    def name(dim: str, position: int) -> str:
        if dim in ("input", "output"):
            return symbol(str(data[dim].values[position]))
        return value_labels(data[dim])[position]

    return [name(dim, position) for dim, position in place.items()]


def name_rows(axes: Axes, names: Sequence[str], spec: Chart) -> str:
    """Put the names down the y axis, and return its label."""
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    label = spec.ylabel or ""
    return label if spec.mathtext else literal(label)
