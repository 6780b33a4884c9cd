"""A sensitivity study as bars or a tornado, with a row for each input."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from sweep.charts import analysis_keys, appearance, frame, layout
from sweep.charts.lettering import symbol
from sweep.charts.ranking_view import Ranking
from sweep.charts.view import sides_of

_HATCHES = ("/////", "\\\\\\\\\\", "xxxx", ".....", "||||", "++++")
_WHISKERS: dict[str, Any] = {"fmt": "none", "ecolor": "black", "elinewidth": 0.8, "capsize": 1.5}


class _Bar(NamedTuple):
    """One of the bars that each input has."""

    place: layout.Place
    variable: str
    words: str
    style: dict[str, Any]


def _style(series: int, count: int, is_second: bool, monochrome: bool) -> dict[str, Any]:
    """A series has a colour or a grey. Its second variable is paler, and hatched."""
    face = np.array(to_rgb(appearance.colours(count + 1)[series + 1]))
    hatch = _HATCHES[series % len(_HATCHES)] if is_second else None
    if monochrome:
        face = np.full(3, 0.4 + 0.45 * series / max(count - 1, 1))
    if is_second:
        face = np.ones(3) if monochrome else 1 - 0.3 * (1 - face)
    return {"facecolor": tuple(face), "edgecolor": "black", "linewidth": 0.6, "hatch": hatch}


def _bars(ranking: Ranking) -> list[_Bar]:
    places, monochrome = layout.places(ranking.data, ranking.series), ranking.spec.monochrome
    bars = []
    for series, place in enumerate(places):
        for number, (variable, legend) in enumerate(ranking.legends.items()):
            words = ranking.words_for(place)
            if len(ranking.legends) > 1:
                words.append(legend)
            style = _style(series, len(places), number > 0, monochrome)
            bars.append(_Bar(place, variable, ", ".join(words), style))
    return bars


def _largest_first(ranking: Ranking) -> xr.Dataset:
    """Return the data with the inputs in one order for all panels."""
    data = ranking.data
    if ranking.spec.kind == "tornado":
        sizes = abs(data["at_high"] - data["at_low"]).fillna(np.inf)
    else:
        sizes = abs(data[next(iter(ranking.legends))]).fillna(0)
    if not ranking.shares_scale:  # the outputs' units differ, so the first decides
        sizes = sizes.isel(output=0)
    return data.sortby(-sizes.mean([dim for dim in sizes.dims if dim != "input"]))


def _draw_bars(axes: Axes, panel: xr.Dataset, bars: list[_Bar]) -> None:
    thickness = 0.78 / len(bars)
    bases = set()
    for number, bar in enumerate(bars):
        data, name = panel.isel(bar.place), bar.variable
        rows = np.arange(data.sizes["input"]) + (number - (len(bars) - 1) / 2) * thickness
        base = float(data["base"]) if "base" in data else 0.0
        bases.add(base)
        axes.barh(rows, data[name].values - base, thickness, base, label=bar.words, **bar.style)
        if f"{name}_low" in data:
            low, high = data[f"{name}_low"].values, data[f"{name}_high"].values
            axes.errorbar((low + high) / 2, rows, xerr=abs(high - low) / 2, **_WHISKERS)
    for base in bases:
        axes.axvline(base, color="black", linewidth=0.8)


def page_of_bars(ranking: Ranking) -> layout.Page:
    spec, data, bars = ranking.spec, _largest_first(ranking), _bars(ranking)
    names = [symbol(name) for name in data["input"].values]

    def set_scales(grid: np.ndarray, number: int) -> tuple[str, str]:
        x_label = ranking.set_value_scale(grid, number, sides_of(spec, "", "")[0])
        return x_label, analysis_keys.name_rows(grid.flat[0], names, spec)

    def draw_panel(axes: Axes, number: int) -> None:
        facet = ranking.panels[number]
        frame.rule(axes)
        axes.grid(False, which="both", axis="y")
        axes.tick_params(axis="y", labelsize=appearance.points(10, "ytick.labelsize"))
        _draw_bars(axes, data.isel(facet), bars)
        ranking.say_if_empty(axes, facet)

    if spec.kind == "tornado":
        wording = ranking.wording(
            "Tornado chart",
            "One input at a time, from the means. A line marks the output at those.",
        )
    else:
        wording = ranking.wording(ranking.method.title, data.attrs["method"])
    return layout.Page(
        wording,
        legend=[Patch(label=bar.words, **bar.style) for bar in bars if bar.words],
        headings=ranking.headings,
        columns=layout.column_count(spec, data),
        set_scales=set_scales,
        draw_panel=draw_panel,
        sharex=ranking.shares_scale,
        panel_height=min(1.1 + len(names) * max(0.45, 0.16 * len(bars)), 30),
    )
