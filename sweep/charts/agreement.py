"""Plots of a validation: test against prediction, and their ratio against each input."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.charts import appearance, frame
from sweep.charts.lettering import axis_label, literal
from sweep.common import size_caps
from sweep.errors import InputError, unknown
from sweep.results import status

MOST_GROUPS = 120


def _each_model(results: xr.Dataset) -> list[tuple[str, xr.Dataset]]:
    if "model" not in results.dims:
        return [(results.attrs["model"], results)]
    return [(str(label), results.sel(model=label)) for label in results["model"].values]


def _scatter(axes: Axes, results: xr.Dataset, x: str, y: str) -> None:
    for i, (label, data) in enumerate(_each_model(results)):
        colour = appearance.COLOURS[(i + 1) % len(appearance.COLOURS)]
        style: dict[str, Any] = {
            "marker": appearance.MARKERS[i % len(appearance.MARKERS)],
            "linewidths": 0.7,
        }
        for code, face in ((status.OK, colour), (status.OUTSIDE_RANGE, "none")):
            rows = data.isel(row=(data["ratio"].notnull() & (data["status"] == code)).values)
            words = f" {literal(label)}" if code == status.OK else None
            axes.scatter(
                rows[x], rows[y], 13, facecolors=face, edgecolors=colour, label=words, **style
            )
    axes.minorticks_on()
    frame.rule(axes)


def _caption(results: xr.Dataset) -> list[str]:
    lines = [
        f"{label}: n {int(it['n'])}, mean {float(it['mean']):.3f}, CoV {float(it['cov']):.3f}, "
        f"unsafe {float(it['unsafe_share']):.0%}, left out {int(it['n_left_out'])}"
        for label, it in _each_model(results)
    ]
    return [*lines, results.attrs["source"], "Open markers: outside the model's range."]


def _parity(results: xr.Dataset, title: str) -> Figure:
    figure, panels = frame.sheet(1, 1, title, _caption(results), 6.4)
    axes, unit = panels[0, 0], {"units": results["test"].attrs["units"]}
    _scatter(axes, results, "predicted", "test")
    used = np.isfinite(results["ratio"])
    both = np.concatenate([results[it].where(used).values.ravel() for it in ("predicted", "test")])
    log = bool(np.nanmax(both) > 15 * np.nanmin(both))
    low, high = frame.round_limits(both, log, False, 8)
    scale = "log" if log else "linear"
    axes.set(xscale=scale, yscale=scale, xlim=(low, high), ylim=(low, high))
    axes.plot([low, high], [low, high], color="black", linewidth=1)
    axes.text(0.97, 0.03, "Unsafe below the line", transform=axes.transAxes, ha="right", size=9)
    for axis, words in ((axes.xaxis, "predicted"), (axes.yaxis, "tested")):
        power = frame.graduate(axis, low, high, log, 8)
        axis.set_label_text(axis_label(results.attrs["output"], unit | {"long_name": words}, power))
    axes.legend(fontsize=8, loc="upper left")
    return figure


def _ratios(results: xr.Dataset, title: str) -> Figure:
    inputs = [
        str(name)
        for name, it in results.coords.items()
        if it.dims == ("row",) and it.dtype.kind == "f"
    ]
    inputs = [it for it in inputs if np.unique(results[it].dropna("row")).size > 1] or ["row"]
    columns = min(len(inputs), 2 if len(inputs) == 4 else 3)
    rows = -(-len(inputs) // columns)
    figure, panels = frame.sheet(rows, columns, title, _caption(results), 3.0, sharey=True)
    for axes, name in zip(panels.flat, inputs, strict=False):
        _scatter(axes, results, name, "ratio")
        axes.axhline(1, color="black", linewidth=1)
        axes.set_xlabel(axis_label(name, results[name].attrs), size=9)
        if "trend" in results.data_vars and name in results["input"]:
            ranks = np.ravel(results["trend"].sel(input=name))
            axes.set_title(
                f"rank correlation {', '.join(f'{it:.2f}' for it in ranks)}", size=8, loc="right"
            )
    for axes in panels[:, 0]:
        axes.set_ylabel("Test / predicted", size=9)
    for spare in panels.flat[len(inputs) :]:
        spare.remove()
    if "model" in results.dims:
        panels[0, 0].legend(fontsize=7, loc="lower left", bbox_to_anchor=(0, 1.08), frameon=False)
    return figure


def _groups(results: xr.Dataset, title: str) -> Figure:
    if "row_group" not in results:
        raise InputError("the rows have no groups. Validate with `by`.")
    names = results["group"].values.tolist()
    size_caps.enforce(len(names), MOST_GROUPS, "groups to draw")
    figure, panels = frame.sheet(1, 1, title, _caption(results), 1.2 + 0.22 * len(names))
    places = [names.index(it) for it in results["row_group"].values.tolist()]
    _scatter(
        axes := panels[0, 0],
        results.assign(place_of_group=("row", places)),
        "ratio",
        "place_of_group",
    )
    axes.set_yticks(range(len(names)), [literal(it)[:40] for it in names])
    axes.set_yticks([], minor=True)
    axes.set(xlabel="Test / predicted", ylim=(len(names) - 0.5, -0.5))
    axes.axvline(1, color="black", linewidth=1)
    axes.legend(fontsize=7, loc="lower left", bbox_to_anchor=(0, 1), frameon=False, ncols=3)
    return figure


def agreement_chart(
    results: xr.Dataset, kind: str | None = None, title: str | None = None
) -> Figure:
    if kind in (None, "parity"):
        return _parity(results, title or "Test against prediction")
    if kind == "ratios":
        return _ratios(results, title or "Test over prediction, against each input")
    if kind == "groups":
        return _groups(results, title or "Test over prediction, by group")
    raise unknown("kind", kind, ("parity", "ratios", "groups"))
