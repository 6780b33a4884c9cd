"""Lines across a family of curves, through the points at which an output has a given value."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.charts.lettering import value_labels
from sweep.charts.view import View
from sweep.units import amounts

COLOUR = "0.3"
NOTE = "Dash-dot lines join equal values, interpolated on the curves; they check no limit."


def levels_of(view: View) -> Iterator[tuple[str, list[float]]]:
    for name, levels in view.spec.isolines.items():
        unit = view.data[name].attrs.get("units", "1")
        yield name, [amounts.number(level, unit) for level in levels]


def _crossing(curve: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """The first one. On a plateau at the level, it is where the plateau ends or begins."""
    before, after = excess[:-1], excess[1:]
    for i in np.flatnonzero((before * after <= 0) & (before != after))[:1]:
        return curve[i] + before[i] / (before[i] - after[i]) * (curve[i + 1] - curve[i])
    return np.full(2, np.nan)


def draw_isolines(
    axes: Axes, view: View, panel: xr.Dataset, curves: list[np.ndarray]
) -> list[tuple[np.ndarray, str]]:
    """Gives each line with its label."""
    drawn = []
    for name, levels in levels_of(view):
        values = view.panel_arrays(panel, name)[0].reshape(len(curves), -1)
        axis = xr.DataArray(levels, dims=name, name=name, attrs=panel[name].attrs)
        for level, words in zip(levels, value_labels(axis), strict=True):
            line = np.array([_crossing(*it) for it in zip(curves, values - level, strict=True)])
            style = {"color": COLOUR, "linestyle": "-.", "marker": ".", "markersize": 3}
            axes.plot(*line.T, linewidth=0.8, zorder=2.8, label=f"_{words}", **style)  # type: ignore[arg-type]
            drawn.append((line, words))
    return drawn
