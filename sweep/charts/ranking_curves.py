"""A sensitivity study's indices as curves, along an axis or against the number of samples."""

import itertools
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sweep.charts import appearance, frame, layout, scales
from sweep.charts.contents import unit_of
from sweep.charts.lettering import axis_label
from sweep.charts.placement import Placer, stretches
from sweep.charts.ranking_view import Ranking
from sweep.charts.view import sides_of
from sweep.errors import InputError


class _Trait(NamedTuple):
    """What some curves have in common: an input, or a series and an index."""

    place: layout.Place
    words: str
    style: dict[str, Any]
    variable: str = ""


def _marked(number: int, count: int, ranking: Ranking) -> dict[str, Any]:
    colour = appearance.colours(count, ranking.spec.monochrome)[number]
    return {"color": colour, "marker": appearance.marker(number), "markersize": 4}


def _inputs(ranking: Ranking) -> list[_Trait]:
    """Colours and markers tell the inputs apart, unless panels do."""
    if "input" in ranking.facets:
        return [_Trait({}, "", {})]
    places = layout.places(ranking.data, ["input"])
    return [
        _Trait(place, ranking.words_for(place)[0], _marked(number, len(places), ranking))
        for number, place in enumerate(places)
    ]


def _variants(ranking: Ranking) -> list[_Trait]:
    """Dashes tell apart the curves of one input."""
    pairs = list(itertools.product(layout.places(ranking.data, ranking.series), ranking.legends))
    has_own_panel = "input" in ranking.facets
    if len(pairs) > len(appearance.DASHES) and not has_own_panel:
        raise InputError(
            f"{len(pairs)} curves for each input are too many to tell apart, and the limit is "
            f'{len(appearance.DASHES)}. Select fewer, or give each a panel with col = "input".'
        )
    variants = []
    for number, (place, index) in enumerate(pairs):
        words = ranking.words_for(place)
        if len(ranking.legends) > 1:
            words.append(ranking.legends[index])
        style: dict[str, Any] = {"linestyle": appearance.DASHES[number % len(appearance.DASHES)]}
        if has_own_panel:
            style |= _marked(number, len(pairs), ranking)
        if number % 2:
            style["markerfacecolor"] = "white"
        variants.append(_Trait(place, ", ".join(words), style, index))
    return variants


def _label_curves(axes: Axes, lines: list[Line2D]) -> None:
    """Name each curve where there is room, and the rest in a legend."""
    placer = Placer(axes, [np.asarray(line.get_xydata()) for line in lines])
    unnamed = []
    for number, line in enumerate(lines):
        label = (number, str(line.get_label()), line.get_color())
        if not (placer.on_curve(*label, 0.75) or placer.beside_curve(*label)):
            unnamed.append(line)
        elif np.size(line.get_xdata()) > 1:
            line.set_marker("none")  # one could stand in the label
    if unnamed:
        names = [f" {line.get_label()}" for line in unnamed]  # a leading _ would hide an entry
        axes.legend(unnamed, names, fontsize=appearance.points(7.5, "legend.fontsize"))


def _shade_cautions(axes: Axes, along: np.ndarray, is_cautioned: xr.DataArray, x: str) -> None:
    """Cover each point that has a warning, half way to its neighbours."""
    if x not in is_cautioned.dims:
        return
    edges = np.concatenate([along[:1], (along[1:] + along[:-1]) / 2, along[-1:]])
    others = [dim for dim in is_cautioned.dims if dim != x]
    for start, stop in stretches(is_cautioned.any(others).values):
        axes.axvspan(edges[start], edges[stop], color="0.5", alpha=0.22, linewidth=0, zorder=0)


def page_of_curves(ranking: Ranking) -> layout.Page:
    spec, data, x = ranking.spec, ranking.data, str(ranking.x)
    inputs, variants = _inputs(ranking), _variants(ranking)
    is_convergence = spec.kind == "convergence"
    # Curves that have converged lie side by side, and leave no room for words.
    has_key = (
        spec.legend
        or spec.monochrome
        or is_convergence
        or len(variants) > 1
        or bool(ranking.facets)
    )
    along = data[x].values.astype(float)
    x_side, y_side = sides_of(spec, x, "")
    if is_convergence and "xscale" not in spec.model_fields_set:
        x_side = x_side._replace(is_log=True)

    def set_scales(grid: np.ndarray, number: int) -> tuple[str, str]:
        power = scales.set_numbers(grid, x_side, along, unit_of(data[x]), is_exact=True)
        if is_convergence and x_side.is_log and not x_side.limits:
            scales.tick_at(grid.flat[0], along)
            power = 0
        ours = axis_label(
            x, {"long_name": "base samples"} if is_convergence else data[x].attrs, power
        )
        x_label = scales.chosen_label(x_side, ours, spec.mathtext)
        return x_label, ranking.set_value_scale(grid, number, y_side)

    def draw_panel(axes: Axes, number: int) -> layout.Labeller | None:
        facet, lines = ranking.panels[number], []
        frame.rule(axes)
        for of_input, variant in itertools.product(inputs, variants):
            curve, index = data.isel(facet | of_input.place | variant.place), variant.variable
            style = {"markevery": max(len(along) // 10, 1), **of_input.style, **variant.style}
            words = ", ".join(filter(None, (of_input.words, variant.words)))
            lines += axes.plot(along, curve[index].values, label=words, **style)
            if f"{index}_low" in curve:
                low, high = curve[f"{index}_low"].values, curve[f"{index}_high"].values
                axes.fill_between(along, low, high, color=style["color"], alpha=0.15, linewidth=0)
        if not is_convergence:
            _shade_cautions(axes, along, ranking.is_cautioned(facet), x)
        ranking.say_if_empty(axes, facet)
        return None if has_key else partial(_label_curves, axes, lines)

    key: list[Artist] = [
        Line2D([], [], label=f" {trait.words}", **{"color": "0.3", **trait.style})
        for trait in (*inputs, *variants)
        if trait.words and has_key
    ]
    heading = ranking.method.title
    if is_convergence:
        heading = f"Convergence: {heading}"
    return layout.Page(
        ranking.wording(heading, data.attrs["method"]),
        legend=key,
        headings=ranking.headings,
        columns=layout.column_count(spec, data),
        set_scales=set_scales,
        draw_panel=draw_panel,
        panels_to_a_y=None if ranking.shares_scale else 1,
        panel_height=4.6 if len(ranking.panels) == 1 else 3.2,
    )
