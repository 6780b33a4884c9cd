"""Lines across a family of curves, through the points at which an output has a given value."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.charts.contents import unit_of
from sweep.charts.lettering import value_labels
from sweep.charts.view import View
from sweep.units import amounts

COLOUR = "0.3"
NOTE = "Dash-dot lines join equal values, interpolated on the curves; they check no limit."
_STYLE: dict[str, Any] = {
    "color": COLOUR,
    "linestyle": "-.",
    "linewidth": 0.8,
    "marker": ".",
    "markersize": 3,
    "zorder": 2.8,
}


class Isoline(NamedTuple):
    points: np.ndarray  # one on each curve, or NaN
    words: str


def levels_of(view: View) -> dict[str, list[float]]:
    """Return the levels of each output, in the unit that it is shown in."""
    return {
        name: [amounts.number(level, unit_of(view.data[name])) for level in levels]
        for name, levels in view.spec.isolines.items()
    }


def first_crossing(curve: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """Return where the excess first crosses zero. A plateau at zero counts by its ends."""
    before, after = excess[:-1], excess[1:]
    crossings = np.flatnonzero((before * after <= 0) & (before != after))
    if not crossings.size:
        return np.full(2, np.nan)
    i = crossings[0]
    return curve[i] + before[i] / (before[i] - after[i]) * (curve[i + 1] - curve[i])


def draw(axes: Axes, view: View, panel: xr.Dataset, curves: list[np.ndarray]) -> list[Isoline]:
    drawn = []
    for name, levels in levels_of(view).items():
        values = view.panel_array(panel, name).reshape(len(curves), -1)
        labels = value_labels(xr.DataArray(levels, dims=name, name=name, attrs=panel[name].attrs))
        for level, words in zip(levels, labels, strict=True):
            points = np.array(list(map(first_crossing, curves, values - level)))
            axes.plot(*points.T, label=f"_{words}", **_STYLE)
            drawn.append(Isoline(points, words))
    return drawn
