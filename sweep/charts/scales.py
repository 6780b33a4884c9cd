"""The axes of a chart: their limits, ticks and labels."""

import math
import re
from typing import Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.charts import ticks
from sweep.charts.contents import drawn_by_position, has_result, is_reliability, unit_of
from sweep.charts.lettering import axis_label, literal, symbol, value_labels
from sweep.charts.view import Side, View
from sweep.errors import InputError, concerning
from sweep.results import flags, provenance
from sweep.units import amounts

_INCHES_FOR_A_TICK = {"x": 0.5, "y": 0.3}


def label_of(view: View, data: xr.Dataset, name: str, power: int = 0) -> str:
    if view.ratio_to and data[name].attrs.get("long_name") == "ratio":
        return f"{symbol(name)} / {symbol(name)} of {literal(view.ratio_to)}"
    config = provenance.recorded(data, "config", {})
    forms = (config.get(part, {}).get(name) for part in ("inputs", "derived"))
    is_described = any(isinstance(form, dict) and form.get("description") for form in forms)
    return axis_label(name, data[name].attrs, power, with_symbol=not is_described)


def stated_limits(side: Side, unit: str) -> tuple[float, float]:
    with concerning(f"{side.letter}lim"):
        low, high = (amounts.number(end, unit) for end in side.limits or ())
        floor = 0 if side.is_log else -math.inf
        if not floor < low < high < math.inf:
            raise InputError("give the lower limit first, and above 0 on a log scale.")
    return low, high


def check_limits(side: Side, unit: str) -> None:
    if side.limits:
        stated_limits(side, unit)


def _tick_intervals(grid: np.ndarray, letter: str) -> int:
    """Return the most intervals between ticks that a panel has room for."""
    axes, columns = grid.flat[0], grid.shape[1]
    intervals = 10 if columns == 1 else 7
    extent = axes.get_window_extent()
    inches = (extent.width if letter == "x" else extent.height) / axes.figure.dpi
    if inches < 3:
        return min(intervals, max(int(inches / _INCHES_FOR_A_TICK[letter]), 4))
    return intervals


def _values_to_hold(
    view: View, data: xr.Dataset, name: str, tests: np.ndarray, is_exact: bool
) -> np.ndarray:
    values = data[name] if is_exact else data[name].where(has_result(data))
    shown = np.append(values.values.astype(float), tests)
    if is_reliability(data):
        for bound in (f"{name}_low", f"{name}_high"):
            if bound in data:
                shown = np.append(shown, data[bound].values)
    if view.ratio_to and not view.z and name in data.data_vars:
        shown = np.append(shown, 1.0)
    return shown


def _name_categories(axes: Axes, side: Side, variable: xr.DataArray) -> None:
    names = [literal(name) for name in flags.names_of(variable.attrs)]
    names = names or value_labels(variable, named=False)
    set_ticks = axes.set_xticks if side.letter == "x" else axes.set_yticks
    set_ticks(range(len(names)), names)
    axes.set(**{f"{side.letter}lim": (-0.5, len(names) - 0.5)})


def chosen_label(side: Side, ours: str, mathtext: bool) -> str:
    """Return the user's label or ours. Either states a power of ten that the ticks leave out."""
    if side.label is None:
        return ours
    theirs = side.label if mathtext else literal(side.label)
    factor = re.search(r"\$\\times 10\^\{-?\d+\}\$", ours)
    return f"{theirs}  {factor.group()}" if factor else theirs


def set_numbers(
    grid: np.ndarray,
    side: Side,
    values: np.ndarray,
    unit: str,
    is_exact: bool = False,
    round_as: Literal["x", "y"] | None = None,
) -> int:
    """Set up an axis that holds the values, and return the power of ten that its label states.

    `round_as` names the side whose room decides the ticks, so that two sides can be alike.
    """
    axes, intervals = grid.flat[0], _tick_intervals(grid, round_as or side.letter)
    if side.limits:
        low, high = stated_limits(side, unit)
    else:
        low, high = ticks.round_limits(values, side.is_log, is_exact, intervals)
    scale = "log" if side.is_log else "linear"
    axes.set(**{f"{side.letter}scale": scale, f"{side.letter}lim": (low, high)})
    axis = axes.xaxis if side.letter == "x" else axes.yaxis
    return ticks.graduate(axis, low, high, side.is_log, intervals)


def tick_at(axes: Axes, counts: np.ndarray) -> None:
    """Tick x at the last of these counts, and at as many others as there is room for."""
    room = max(int(axes.bbox.width / axes.figure.dpi / 0.6), 2)
    shown = counts[:: -math.ceil(len(counts) / room)][::-1]
    axes.set_xticks(shown, [f"{count:,.0f}" for count in shown])
    axes.set_xticks(counts, minor=True)


def set_scale(grid: np.ndarray, view: View, data: xr.Dataset, side: Side, tests: np.ndarray) -> str:
    """Set up one axis that the panels of the grid share, and return its label."""
    name, power = side.variable, 0
    if drawn_by_position(data, name) or flags.NAMES in data[name].attrs:
        _name_categories(grid.flat[0], side, data[name])
    else:
        is_exact = name in data.dims and view.traits.ends_with_axis
        pages = view.on_every_page(data)
        values = np.concatenate([_values_to_hold(view, it, name, tests, is_exact) for it in pages])
        power = set_numbers(grid, side, values, unit_of(data[name]), is_exact)
    return chosen_label(side, label_of(view, data, name, power), view.spec.mathtext)
