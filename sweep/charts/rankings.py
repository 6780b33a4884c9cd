"""Bar and tornado charts of a sensitivity study."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.charts import appearance, frame
from sweep.charts.lettering import axis_label, symbol
from sweep.charts.placement import Placer
from sweep.errors import InputError, unknown
from sweep.results import provenance, selection

# For each analysis: the title, the label of the scale, and the bars with their legends.
_BARS = {
    "sobol": ("Sobol indices", "Share of the variance", {"ST": "total", "S1": "first order"}),
    "shapley": ("Shapley effects", "Share of the variance", {"shapley": "Shapley effect"}),
    "morris": (
        "Morris screening",
        "Elementary effect",
        {"mu_star": "mean size μ*", "sigma": "spread σ"},
    ),
    "elasticity": (
        "Elasticities",
        "Per cent of change, for 1% of the input",
        {"elasticity": "at the mean"},
    ),
}
_STYLES: tuple[dict[str, Any], ...] = (
    {"facecolor": appearance.COLOURS[1], "edgecolor": "black"},
    {"facecolor": "#f3d9a4", "edgecolor": "black", "hatch": "///"},
)


def _name_rows(axes: Axes, data: xr.Dataset) -> None:
    axes.set_yticks(range(data.sizes["input"]), [symbol(it) for it in data["input"].values])
    axes.xaxis.set_minor_locator(ticker.AutoMinorLocator())
    frame.rule(axes)
    axes.grid(False, which="both", axis="y")
    axes.tick_params(axis="y", labelsize=10)
    axes.figure.axes[0].legend(
        fontsize=8, ncols=2, loc="lower right", bbox_to_anchor=(1, 1), frameon=False
    )


def _bars(axes: Axes, data: xr.Dataset, bars: dict[str, str]) -> None:
    data = data.sortby(abs(data[next(iter(bars))]))
    thickness = 0.76 / len(bars)
    for i, (name, words) in enumerate(bars.items()):
        rows = np.arange(data.sizes["input"]) + (0.5 * (len(bars) - 1) - i) * thickness
        error = data.get(f"{name}_conf")
        axes.barh(rows, data[name], thickness, xerr=error, capsize=2.5, label=words, **_STYLES[i])
    axes.axvline(0, color="black", linewidth=0.8)
    _name_rows(axes, data)


def _tornado(axes: Axes, data: xr.Dataset) -> None:
    data = data.sortby(abs(data["at_high"] - data["at_low"]).fillna(np.inf))
    base, rows = float(data["base"]), np.arange(data.sizes["input"])
    for i, name in enumerate(("at_low", "at_high")):
        words = data[name].attrs["long_name"]
        axes.barh(rows + 0.19 - 0.38 * i, data[name] - base, 0.38, base, label=words, **_STYLES[i])
    axes.axvline(base, color="black", linewidth=1)
    axes.use_sticky_edges = False
    _name_rows(axes, data)


def _along_axis(figure: Figure, axes: Axes, data: xr.Dataset, x: str, name: str) -> None:
    data = data.sortby(x)
    curves = [np.column_stack([data[x], data[name].sel(input=it)]) for it in data["input"].values]
    colours = [appearance.COLOURS[i % len(appearance.COLOURS)] for i in range(len(curves))]
    for i, (curve, colour) in enumerate(zip(curves, colours, strict=True)):
        marker, every = appearance.MARKERS[i % len(appearance.MARKERS)], max(len(curve) // 10, 1)
        axes.plot(*curve.T, color=colour, marker=marker, markersize=4, markevery=every)
        if f"{name}_conf" in data:
            error = data[f"{name}_conf"].isel(input=i).values
            band = (curve[:, 1] - error, curve[:, 1] + error)
            axes.fill_between(curve[:, 0], *band, color=colour, alpha=0.15, linewidth=0)
    axes.set_xlabel(axis_label(x, data[x].attrs))
    axes.minorticks_on()
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    frame.rule(axes)
    frame.settle(figure)
    placer = Placer(axes, curves)
    for i, it in enumerate(data["input"].values):
        if not placer.on_curve(i, symbol(it), colours[i], 0.75):
            placer.beside_curve(i, symbol(it), colours[i])


def ranking_chart(
    results: xr.Dataset,
    kind: str | None = None,
    output: str | None = None,
    x: str | None = None,
    select: Mapping[str, Any] | None = None,
    title: str | None = None,
    **others: Any,
) -> Figure:
    """`kind` is "bar", "tornado", or "lines" along the study's axis `x`."""
    for key in others:
        raise unknown("key", key, ("kind", "output", "x", "select", "title"))
    heading, scale, bars = _BARS[results.attrs["analysis"]]
    kind = kind or ("lines" if x else "bar")
    if kind not in ("bar", "tornado", "lines"):
        raise unknown("kind", kind, ("bar", "tornado", "lines"))
    results = results.drop_dims("other_input", errors="ignore")
    output = output or str(results["output"].values.flat[0])
    data = selection.select(results, {"output": output, **(select or {})})
    output, unit = str(data["output"].item()), str(data["output_units"].item())
    if kind == "lines" and (x not in data.dims or selection.is_categorical(data[x])):
        raise InputError("x must be a numeric axis of the study.")
    kept = ["input", *([str(x)] if kind == "lines" else [])]
    data = selection.only_along(data.drop_vars(["output", "output_units"]), kept, "x")
    caption = [*provenance.fixed_inputs(data), *provenance.sources(data)]
    caption.append(
        "One input at a time, from the means." if kind == "tornado" else data.attrs["method"]
    )
    caption += data.attrs["notes"].splitlines()
    height = 4.6 if kind == "lines" else 1.3 + 0.45 * data.sizes["input"]
    heading = "Tornado chart" if kind == "tornado" else heading
    figure, panels = frame.sheet(1, 1, title or f"{heading} of {output}", caption, height)
    axes = panels[0, 0]
    if results.attrs["analysis"] == "morris":
        scale = f"{scale} on {axis_label(output, {'units': unit})}"
    if kind == "tornado":
        _tornado(axes, data)
        axes.set_xlabel(axis_label(output, {"units": unit}))
    elif kind == "bar":
        _bars(axes, data, bars)
        axes.set_xlabel(scale)
    else:
        name, words = next(iter(bars.items()))
        axes.set_ylabel(f"{scale}, {words}")
        _along_axis(figure, axes, data, str(x), name)
    return figure
