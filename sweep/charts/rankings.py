"""Charts of a sensitivity study: bars, a tornado, or indices along an axis."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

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
from sweep.results.display import Display


class _Method(NamedTuple):
    title: str
    scale: str  # with `{output}` where the indices have the output's unit
    legends: dict[str, str]  # for each index that is drawn; the first ranks the inputs


_METHODS = {
    "sobol": _Method(
        "Sobol indices", "Share of the variance", {"ST": "total", "S1": "first order"}
    ),
    "shapley": _Method("Shapley effects", "Share of the variance", {"shapley": "Shapley effect"}),
    "morris": _Method(
        "Morris screening",
        "Elementary effect on {output}",
        {"mu_star": "mean size μ*", "sigma": "spread σ"},
    ),
    "elasticity": _Method(
        "Elasticities", "Per cent of change, for 1% of the input", {"elasticity": "at the mean"}
    ),
}
_BAR_STYLES: tuple[dict[str, Any], ...] = (
    {"facecolor": appearance.colour(1), "edgecolor": "black"},
    {"facecolor": "#f3d9a4", "edgecolor": "black", "hatch": "///"},
)


@dataclass(frozen=True)
class _Ranking:
    """The indices of one output, over the inputs and along `x` if there is one."""

    data: xr.Dataset
    output: str
    unit: str
    x: str | None
    title: str | None

    @property
    def method(self) -> _Method:
        return _METHODS[self.data.attrs["analysis"]]

    @property
    def output_label(self) -> str:
        return axis_label(self.output, {"units": self.unit})

    @property
    def scale_label(self) -> str:
        return self.method.scale.format(output=self.output_label)

    @property
    def height_of_bars(self) -> float:
        return 1.3 + 0.45 * self.data.sizes["input"]

    def sheet(self, heading: str, how: str, height: float) -> tuple[Figure, Axes]:
        data = self.data
        notes = data.attrs["notes"].splitlines()
        fixed = provenance.fixed_inputs(data, Display.of(data))
        caption = [*fixed, *provenance.sources(data), how, *notes]
        title = self.title or f"{heading} of {self.output}"
        figure, grid = frame.sheet(title, caption, panel_height=height)
        return figure, grid[0, 0]


def _name_rows(axes: Axes, data: xr.Dataset) -> None:
    axes.set_yticks(range(data.sizes["input"]), [symbol(name) for name in data["input"].values])
    axes.xaxis.set_minor_locator(ticker.AutoMinorLocator())
    frame.rule(axes)
    axes.grid(False, which="both", axis="y")
    axes.tick_params(axis="y", labelsize=10)
    axes.legend(fontsize=8, ncols=2, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)


def _bars(ranking: _Ranking) -> Figure:
    method, data = ranking.method, ranking.data
    figure, axes = ranking.sheet(method.title, data.attrs["method"], ranking.height_of_bars)
    legends = method.legends
    data = data.sortby(abs(data[next(iter(legends))]))
    thickness = 0.76 / len(legends)
    for i, (index, words) in enumerate(legends.items()):
        rows = np.arange(data.sizes["input"]) + (0.5 * (len(legends) - 1) - i) * thickness
        error, style = data.get(f"{index}_conf"), _BAR_STYLES[i]
        axes.barh(rows, data[index], thickness, xerr=error, capsize=2.5, label=words, **style)
    axes.axvline(0, color="black", linewidth=0.8)
    _name_rows(axes, data)
    axes.set_xlabel(ranking.scale_label)
    return figure


def _tornado(ranking: _Ranking) -> Figure:
    how = "One input at a time, from the means."
    figure, axes = ranking.sheet("Tornado chart", how, ranking.height_of_bars)
    data = ranking.data
    data = data.sortby(abs(data["at_high"] - data["at_low"]).fillna(np.inf))
    base = float(data["base"])
    for i, swing in enumerate((data["at_low"], data["at_high"])):
        rows = np.arange(data.sizes["input"]) + 0.19 - 0.38 * i
        axes.barh(rows, swing - base, 0.38, base, label=swing.attrs["long_name"], **_BAR_STYLES[i])
    axes.axvline(base, color="black", linewidth=1)
    axes.use_sticky_edges = False
    _name_rows(axes, data)
    axes.set_xlabel(ranking.output_label)
    return figure


def _lines(ranking: _Ranking) -> Figure:
    method, x = ranking.method, str(ranking.x)
    figure, axes = ranking.sheet(method.title, ranking.data.attrs["method"], 4.6)
    index, words = next(iter(method.legends.items()))
    axes.set_ylabel(f"{ranking.scale_label}, {words}")
    data = ranking.data.sortby(x)
    inputs, places = data["input"].values, data[x].values
    every = max(len(places) // 10, 1)
    curves = []
    for i in range(len(inputs)):
        values = data[index].isel(input=i).values
        colour, marker = appearance.colour(i), appearance.marker(i)
        axes.plot(places, values, color=colour, marker=marker, markersize=4, markevery=every)
        if f"{index}_conf" in data:
            error = data[f"{index}_conf"].isel(input=i).values
            low, high = values - error, values + error
            axes.fill_between(places, low, high, color=colour, alpha=0.15, linewidth=0)
        curves.append(np.column_stack([places, values]))
    axes.set_xlabel(axis_label(x, data[x].attrs))
    axes.minorticks_on()
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())  # so that no leader moves the limits
    frame.rule(axes)
    frame.settle(figure)
    placer = Placer(axes, curves)
    for i, name in enumerate(inputs):
        if not placer.on_curve(i, symbol(name), appearance.colour(i), 0.75):
            placer.beside_curve(i, symbol(name), appearance.colour(i))
    return figure


_KINDS = {"bar": _bars, "tornado": _tornado, "lines": _lines}


def ranking_chart(
    results: xr.Dataset,
    kind: str | None = None,
    output: str | None = None,
    x: str | None = None,
    select: Mapping[str, Any] | None = None,
    title: str | None = None,
    **others: object,
) -> Figure:
    """Draw a sensitivity study. `kind` is "bar", "tornado", or "lines" along its axis `x`."""
    if others:
        raise unknown("key", next(iter(others)), ("kind", "output", "x", "select", "title"))
    kind = str(kind or ("lines" if x else "bar"))
    if kind not in _KINDS:
        raise unknown("kind", kind, _KINDS)
    results = results.drop_dims("other_input", errors="ignore")
    output = output or str(results["output"].values.flat[0])
    data = selection.select(results, {"output": output, **(select or {})})
    data = Display.of(data).converted(data)
    output, unit = str(data["output"].item()), str(data["output_units"].item())
    kept = ["input"]
    if kind == "lines":
        if x not in data.dims or selection.is_categorical(data[x]):
            raise InputError("x must be a numeric axis of the study.")
        kept.append(str(x))
    data = selection.only_along(data.drop_vars(["output", "output_units"]), kept, "x")
    return _KINDS[kind](_Ranking(data, output, unit, x, title))
