"""Charts of a validation: test against prediction, and their ratio by input or by group."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.charts import appearance, frame, ticks
from sweep.charts.lettering import axis_label, literal
from sweep.common import size_caps
from sweep.errors import InputError, unknown
from sweep.results import status

MOST_GROUPS = 120


def _by_model(results: xr.Dataset) -> dict[str, xr.Dataset]:
    if "model" not in results.dims:
        return {results.attrs["model"]: results}
    return {str(label): results.sel(model=label) for label in results["model"].values}


def _scatter(axes: Axes, results: xr.Dataset, x: str, y: str) -> None:
    for number, (label, data) in enumerate(_by_model(results).items()):
        colour = appearance.colour(number + 1)  # black is for the line of equality
        for code, face in ((status.OK, colour), (status.OUTSIDE_RANGE, "none")):
            rows = data.isel(row=(data["ratio"].notnull() & (data["status"] == code)).values)
            axes.scatter(
                rows[x],
                rows[y],
                13,
                marker=appearance.marker(number),
                facecolors=face,
                edgecolors=colour,
                linewidths=0.7,
                label=f" {literal(label)}" if code == status.OK else None,
            )
    axes.minorticks_on()
    frame.rule(axes)


def _caption(results: xr.Dataset) -> list[str]:
    lines = [
        f"{label}: n {int(data['n'])}, mean {float(data['mean']):.3f}, "
        f"CoV {float(data['cov']):.3f}, unsafe {float(data['unsafe_share']):.0%}, "
        f"left out {int(data['n_left_out'])}"
        for label, data in _by_model(results).items()
    ]
    return [*lines, results.attrs["source"], "Open markers: outside the model's range."]


def _parity(results: xr.Dataset, title: str) -> Figure:
    figure, grid = frame.sheet(title, _caption(results), panel_height=6.4)
    axes = grid[0, 0]
    _scatter(axes, results, "predicted", "test")
    used = np.isfinite(results["ratio"])
    shown = np.append(results["predicted"].where(used), results["test"].where(used))
    is_log = bool(np.nanmax(shown) > 15 * np.nanmin(shown))
    low, high = ticks.round_limits(shown, is_log, is_exact=False, intervals=8)
    scale = "log" if is_log else "linear"
    axes.set(xscale=scale, yscale=scale, xlim=(low, high), ylim=(low, high))
    axes.plot([low, high], [low, high], color="black", linewidth=1)
    axes.text(0.97, 0.03, "Unsafe below the line", transform=axes.transAxes, ha="right", size=9)
    output, unit = results.attrs["output"], results["test"].attrs["units"]
    for axis, words in ((axes.xaxis, "predicted"), (axes.yaxis, "tested")):
        power = ticks.graduate(axis, low, high, is_log, intervals=8)
        axis.set_label_text(axis_label(output, {"units": unit, "long_name": words}, power))
    axes.legend(fontsize=8, loc="upper left")
    return figure


def _varying_inputs(results: xr.Dataset) -> list[str]:
    return [
        str(name)
        for name, values in results.coords.items()
        if values.dims == ("row",)
        and values.dtype.kind == "f"
        and np.unique(values.dropna("row")).size > 1
    ]


def _ratios(results: xr.Dataset, title: str) -> Figure:
    inputs = _varying_inputs(results) or ["row"]
    columns = frame.columns_for(len(inputs))
    rows = math.ceil(len(inputs) / columns)
    figure, grid = frame.sheet(
        title, _caption(results), rows=rows, columns=columns, panel_height=3.0, sharey=True
    )
    for axes, name in zip(grid.flat, inputs, strict=False):
        _scatter(axes, results, name, "ratio")
        axes.axhline(1, color="black", linewidth=1)
        axes.set_xlabel(axis_label(name, results[name].attrs), size=9)
        if "trend" in results.data_vars and name in results["input"]:
            trends = ", ".join(f"{rank:.2f}" for rank in np.ravel(results["trend"].sel(input=name)))
            axes.set_title(f"rank correlation {trends}", size=8, loc="right")
    for axes in grid[:, 0]:
        axes.set_ylabel("Test / predicted", size=9)
    for spare in grid.flat[len(inputs) :]:
        spare.remove()
    if "model" in results.dims:
        grid[0, 0].legend(fontsize=7, loc="lower left", bbox_to_anchor=(0, 1.08), frameon=False)
    return figure


def _groups(results: xr.Dataset, title: str) -> Figure:
    if "row_group" not in results:
        raise InputError("the rows have no groups. Validate with `by`.")
    names = results["group"].values.tolist()
    size_caps.enforce(len(names), MOST_GROUPS, "groups to draw")
    figure, grid = frame.sheet(title, _caption(results), panel_height=1.2 + 0.22 * len(names))
    axes = grid[0, 0]
    places = [names.index(group) for group in results["row_group"].values.tolist()]
    _scatter(axes, results.assign(place_of_group=("row", places)), "ratio", "place_of_group")
    axes.set_yticks(range(len(names)), [literal(name)[:40] for name in names])
    axes.set_yticks([], minor=True)
    axes.set(xlabel="Test / predicted", ylim=(len(names) - 0.5, -0.5))
    axes.axvline(1, color="black", linewidth=1)
    axes.legend(fontsize=7, loc="lower left", bbox_to_anchor=(0, 1), frameon=False, ncols=3)
    return figure


class _Kind(NamedTuple):
    draw: Callable[[xr.Dataset, str], Figure]
    title: str


_KINDS = {
    "parity": _Kind(_parity, "Test against prediction"),
    "ratios": _Kind(_ratios, "Test over prediction, against each input"),
    "groups": _Kind(_groups, "Test over prediction, by group"),
}


def agreement_chart(
    results: xr.Dataset, kind: str | None = None, title: str | None = None
) -> Figure:
    """Draw a validation. `kind` is "parity" (the default), "ratios" or "groups"."""
    name = "parity" if kind is None else str(kind)
    if name not in _KINDS:
        raise unknown("kind", name, _KINDS)
    return _KINDS[name].draw(results, title or _KINDS[name].title)
