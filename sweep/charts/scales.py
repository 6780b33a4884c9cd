"""The axes of a design chart: their limits, ticks and labels."""

import re

import numpy as np
import xarray as xr

from sweep.charts import frame
from sweep.charts.lettering import axis_label, literal, symbol, value_labels
from sweep.charts.view import View, drawn_by_position, is_reliability
from sweep.results import flags, status
from sweep.units import amounts


def label_of(view: View, data: xr.Dataset, name: str, power: int = 0) -> str:
    if view.ratio_to and data[name].attrs.get("long_name") == "ratio":
        return f"{symbol(name)} / {symbol(name)} of {literal(view.ratio_to)}"
    return axis_label(name, data[name].attrs, power)


def set_scale(
    panels: np.ndarray, view: View, data: xr.Dataset, side: str, tests: np.ndarray
) -> str:
    """Sets one shared axis up, and returns its label."""
    name, axes = getattr(view, side), panels.flat[0]
    values, log = data[name], getattr(view.spec, f"{side}scale") == "log"
    if drawn_by_position(data, name) or flags.NAMES in values.attrs:
        ticks = [*map(literal, flags.names_of(values.attrs))] or value_labels(values, False)
        getattr(axes, f"set_{side}ticks")(range(len(ticks)), ticks)
        axes.set(**{f"{side}lim": (-0.5, len(ticks) - 0.5)})
        return label_of(view, data, name)
    intervals = 10 if panels.shape[1] == 1 or (side == "y" and panels.size == 1) else 7
    inches = (
        getattr(axes.get_window_extent(), {"x": "width", "y": "height"}[side]) / axes.figure.dpi
    )
    intervals = (
        min(intervals, max(int(inches / (0.5 if side == "x" else 0.3)), 4))
        if inches < 3
        else intervals
    )
    exact = (
        name in data.dims
        and not tests.size
        and view.spec.kind not in ("interaction", "moment_curvature")
    )
    if not exact:
        values = values.where(data["status"] <= status.OUTSIDE_RANGE)
    shown = np.append(values.values.astype(float), tests)
    for bound in (f"{name}_low", f"{name}_high") if is_reliability(data) else ():
        shown = np.append(shown, data[bound].values if bound in data else [])
    if view.ratio_to and not view.z and name in data.data_vars:
        shown = np.append(shown, 1.0)
    low, high = frame.round_limits(shown, log, exact, intervals)
    if stated := getattr(view.spec, f"{side}lim"):
        low, high = (amounts.number(it, data[name].attrs.get("units", "1")) for it in stated)
    axes.set(**{f"{side}scale": "log" if log else "linear", f"{side}lim": (low, high)})
    power = frame.graduate(getattr(axes, f"{side}axis"), low, high, log, intervals)
    return label_of(view, data, name, power)


def own_label(view: View, side: str, ours: str) -> str:
    """The user's keeps any power of ten that the ticks leave out."""
    if (label := getattr(view.spec, f"{side}label")) is None:
        return ours
    power = re.search(r"\$\\times 10\^\{-?\d+\}\$", ours)
    return (label if view.spec.mathtext else literal(label)) + (f"  {power[0]}" if power else "")
