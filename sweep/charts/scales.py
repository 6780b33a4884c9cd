"""The axes of a design chart: their limits, ticks and labels."""

import math
import re

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.charts import ticks
from sweep.charts.contents import drawn_by_position, has_result, is_reliability, unit_of
from sweep.charts.lettering import axis_label, literal, symbol, value_labels
from sweep.charts.view import Side, View
from sweep.errors import InputError, concerning
from sweep.results import flags
from sweep.units import amounts

_INCHES_FOR_A_TICK = {"x": 0.5, "y": 0.3}


def label_of(view: View, data: xr.Dataset, name: str, power: int = 0) -> str:
    if view.ratio_to and data[name].attrs.get("long_name") == "ratio":
        return f"{symbol(name)} / {symbol(name)} of {literal(view.ratio_to)}"
    return axis_label(name, data[name].attrs, power)


def _stated_limits(data: xr.Dataset, side: Side) -> tuple[float, float]:
    low, high = (amounts.number(end, unit_of(data[side.variable])) for end in side.limits or ())
    return low, high


def check_limits(view: View, side: Side) -> None:
    if side.limits:
        with concerning(f"{side.letter}lim"):
            low, high = _stated_limits(view.data, side)
            floor = 0 if side.is_log else -math.inf
            if not floor < low < high < math.inf:
                raise InputError("give the lower limit first, and above 0 on a log scale.")


def _tick_intervals(grid: np.ndarray, side: Side) -> int:
    """Return the most intervals between ticks that a panel has room for."""
    axes, columns = grid.flat[0], grid.shape[1]
    intervals = 10 if columns == 1 else 7
    extent = axes.get_window_extent()
    inches = (extent.width if side.letter == "x" else extent.height) / axes.figure.dpi
    if inches < 3:
        return min(intervals, max(int(inches / _INCHES_FOR_A_TICK[side.letter]), 4))
    return intervals


def _automatic_limits(
    view: View, data: xr.Dataset, side: Side, tests: np.ndarray, intervals: int
) -> tuple[float, float]:
    name = side.variable
    is_exact = name in data.dims and not tests.size and view.traits.ends_with_axis
    values = data[name] if is_exact else data[name].where(has_result(data))
    shown = np.append(values.values.astype(float), tests)
    if is_reliability(data):
        for bound in (f"{name}_low", f"{name}_high"):
            if bound in data:
                shown = np.append(shown, data[bound].values)
    if view.ratio_to and not view.z and name in data.data_vars:
        shown = np.append(shown, 1.0)
    return ticks.round_limits(shown, side.is_log, is_exact, intervals)


def _name_categories(axes: Axes, side: Side, variable: xr.DataArray) -> None:
    names = [literal(name) for name in flags.names_of(variable.attrs)]
    names = names or value_labels(variable, named=False)
    set_ticks = axes.set_xticks if side.letter == "x" else axes.set_yticks
    set_ticks(range(len(names)), names)
    axes.set(**{f"{side.letter}lim": (-0.5, len(names) - 0.5)})


def _label(view: View, data: xr.Dataset, side: Side, power: int = 0) -> str:
    """Return the user's label or ours. Either states a power of ten that the ticks leave out."""
    ours = label_of(view, data, side.variable, power)
    if side.label is None:
        return ours
    theirs = side.label if view.spec.mathtext else literal(side.label)
    factor = re.search(r"\$\\times 10\^\{-?\d+\}\$", ours)
    return f"{theirs}  {factor.group()}" if factor else theirs


def set_scale(grid: np.ndarray, view: View, data: xr.Dataset, side: Side, tests: np.ndarray) -> str:
    """Set up one axis that the panels of the grid share, and return its label."""
    axes, variable = grid.flat[0], data[side.variable]
    if drawn_by_position(data, side.variable) or flags.NAMES in variable.attrs:
        _name_categories(axes, side, variable)
        return _label(view, data, side)
    intervals = _tick_intervals(grid, side)
    if side.limits:
        low, high = _stated_limits(data, side)
    else:
        low, high = _automatic_limits(view, data, side, tests, intervals)
    scale = "log" if side.is_log else "linear"
    axes.set(**{f"{side.letter}scale": scale, f"{side.letter}lim": (low, high)})
    axis = axes.xaxis if side.letter == "x" else axes.yaxis
    power = ticks.graduate(axis, low, high, side.is_log, intervals)
    return _label(view, data, side, power)
