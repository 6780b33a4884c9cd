"""Families of curves: lines, comparisons, ratios, interaction and moment-curvature."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.charts import appearance, isolines
from sweep.charts.appearance import MARKERS
from sweep.charts.lettering import literal, symbol, value_labels
from sweep.charts.marks import CROSS, FORBIDDEN_LINE, Marks, with_neighbours
from sweep.charts.placement import Placer
from sweep.charts.view import View, is_reliability
from sweep.common.text import amount
from sweep.results import flags, provenance, status
from sweep.results.selection import is_categorical

OUTSIDE_NOTE = "Dashed, or open markers: outside the model's range."
FEW_POINTS = 12


def _labels(view: View, panel: xr.Dataset, named: bool) -> list[str]:
    words = [value_labels(panel[dim], named) for dim in view.series]
    return [", ".join(parts) for parts in itertools.product(*words)]


def _only(curve: np.ndarray, mask: np.ndarray) -> np.ndarray:
    return np.where(mask[:, None], curve, np.nan).T


def _spaced(axes: Axes, curve: np.ndarray, mask: np.ndarray, share: float) -> np.ndarray:
    """Points of the mask about that share of the frame apart, and at least one in each stretch."""
    place = (axes.transScale + axes.transLimits).transform(curve)
    length = np.append(0, np.nan_to_num(np.hypot(*np.diff(place, axis=0).T), posinf=0).cumsum())
    chosen = mask & (np.diff(length // share, prepend=-1) > 0)
    for start, stop in np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2):
        chosen[(start + stop) // 2] |= not chosen[start:stop].any()
    return chosen


def _draw_curve(
    axes: Axes, curve: np.ndarray, codes: np.ndarray, limits: np.ndarray, colour: str, joined: bool
) -> Any:
    """A stretch is solid only between two points that are both ok and not forbidden."""
    sound = np.isfinite(curve).all(axis=1)
    forbidden, outside = sound & flags.is_broken(limits), sound & (codes == status.OUTSIDE_RANGE)
    ok = sound & (codes == status.OK) & ~forbidden
    style: dict[str, Any] = {"color": colour, "zorder": 3}
    solid = "-" if joined else "none"
    (line,) = axes.plot(*_only(curve, ok), linestyle=solid, **style)
    if outside.any() and joined:
        dashed = _only(curve, with_neighbours(outside))
        axes.plot(*dashed, linewidth=1.0, linestyle=(0, (4, 2.5)), **style)
    if forbidden.any():
        dotted = _only(curve, with_neighbours(forbidden & ~outside) & joined)
        axes.plot(*dotted, **FORBIDDEN_LINE, **style)
        crossed = _spaced(axes, curve, forbidden, 0.035) if joined else forbidden
        axes.plot(*curve[crossed].T, linestyle="none", **CROSS, **style)
    # Dots show points that no line reaches, and that a line through a few points is interpolated.
    alone = sound & ~np.append(sound[1:], False) & ~np.append(False, sound[:-1])
    dots = sound if len(curve) <= FEW_POINTS or not joined else alone
    for mask, face in ((dots & ok, colour), (dots & outside, "white")):
        if mask.any():
            x, y = curve[mask].T
            axes.scatter(x, y, 14, facecolors=face, edgecolors=colour, zorder=2.5)
    return line


def _draw_limits(
    axes: Axes, curve: np.ndarray, flagged: np.ndarray, marks: Marks, colour: str
) -> None:
    """A border is marked at its last permitted point, which errs on the safe side."""
    (limits, governed), sound = flagged, np.isfinite(curve).all(axis=1)
    for number in marks.broken:
        border = sound & (limits == flags.PERMITTED) & with_neighbours(limits == number)
        axes.plot(*curve[border].T, zorder=5, **marks.border(number))
    for number in marks.governing:
        along = _spaced(axes, curve, sound & (governed == number), 0.03)
        axes.plot(*curve[along].T, color=colour, zorder=5, **marks.stretch(number))


def _mark(line: Any, number: int) -> None:
    """Markers tell curves apart in greyscale where they cross or coincide."""
    count = len(line.get_xdata())
    every = max(count // 9, 1)
    line.set(marker=MARKERS[number % len(MARKERS)], markersize=5)
    line.set_markevery(list(range(int(every * (0.382 * (number + 1) % 1)), count, every)))


def _key(axes: Axes, lines: list[Any], labels: list[str], unlabelled: list[int]) -> None:
    """A legend, for the curves that found no room for a label."""
    keyed = sorted(unlabelled)
    for i in keyed:
        _mark(lines[i], i)
    if keyed:
        words = [f" {labels[i]}" for i in keyed]  # a leading _ would hide an entry
        columns = 1 + len(keyed) // 12
        axes.legend(
            [lines[i] for i in keyed],
            words,
            fontsize=appearance.points(7.5, "legend.fontsize"),
            ncols=columns,
        )


def _draw_bounds(
    axes: Axes, x: np.ndarray, low: np.ndarray, high: np.ndarray, colour: str, joined: bool
) -> None:
    """A bound that is not known leaves the band open to the frame."""
    known, (bottom, top) = ~(np.isnan(low) & np.isnan(high)), axes.get_ylim()
    low, high = np.fmax(low, bottom), np.fmin(high, top)
    if joined:
        axes.fill_between(x, low, high, known, color=colour, alpha=0.18, linewidth=0)
    else:
        axes.vlines(x[known], low[known], high[known], color=colour, alpha=0.3, linewidth=5)


def _draw_fronts(
    axes: Axes, view: View, panel: xr.Dataset, curves: list[np.ndarray], lines: list[Any]
) -> list[tuple[np.ndarray, str]]:
    """Returns a few designs of a lone front, to be named: its ends first."""
    for curve, line in zip(curves, lines, strict=True):
        line.set_linestyle("none")  # a slope would promise designs between these
        line.set(marker="o", markersize=3.7)
        axes.plot(*curve.T, color=line.get_color(), linewidth=0.8, drawstyle="steps-post")
    count = int(np.isfinite(curves[0]).all(axis=1).sum())
    if len(curves) > 1 or not count:
        return []
    searched = [it for it in provenance.recorded(panel, "search", {})["over"] if it in panel]
    found = []
    for i in dict.fromkeys([0, count - 1, *np.linspace(0, count - 1, 7).round().astype(int)]):
        words = []
        for name in searched:
            value, label = panel[name].values.reshape(-1)[i].item(), panel[name].attrs
            names, number = flags.names_of(label), amount(value, label.get("units", "1"), 4)
            words.append(literal(names[int(value)]) if names else f"{symbol(name)} = {number}")
        found.append((curves[0][i], ", ".join(words)))
    return found


def draw_curves(axes: Axes, view: View, panel: xr.Dataset, marks: Marks) -> Callable[[], None]:
    """Returns the step that labels the curves, once the layout is fixed."""
    arrays = view.panel_arrays(panel, view.x, view.y, "status")
    for name in (marks.limit, marks.governed):
        arrays += view.panel_arrays(panel, name) if name else [np.zeros_like(arrays[0])]
    x, y, codes, limits, governed = (it.reshape(-1, it.shape[-1]) for it in arrays)
    curves = list(np.stack([x, y], axis=-1))
    colours = appearance.colours(len(curves), view.spec.monochrome)
    joined = not is_categorical(panel[view.along[0]])
    lines = [
        _draw_curve(axes, *parts, joined)
        for parts in zip(curves, codes, limits, colours, strict=True)
    ]
    for i, curve in enumerate(curves if joined else []):
        _draw_limits(axes, curve, np.array([limits[i], governed[i]]), marks, colours[i])
    if is_reliability(panel) and f"{view.y}_low" in panel and not view.ratio_to:
        bounds = view.panel_arrays(panel, f"{view.y}_low", f"{view.y}_high")
        for i, (low, high) in enumerate(zip(*(it.reshape(x.shape) for it in bounds), strict=True)):
            _draw_bounds(axes, x[i], low, high, colours[i], joined)
    designs = _draw_fronts(axes, view, panel, curves, lines) if view.spec.kind == "pareto" else []
    across = isolines.draw_isolines(axes, view, panel, curves)
    full, short = _labels(view, panel, True), _labels(view, panel, False)
    marked = view.spec.kind in ("compare", "ratio") or "model" in view.series
    for number, (line, words) in enumerate(zip(lines, full, strict=True)):
        line.set_label(words)
        if marked and len(lines) > 1:
            _mark(line, number)
    if view.ratio_to:
        (axes.axhline if view.y in panel.data_vars else axes.axvline)(1, color="0.3", linewidth=1)

    def label() -> None:
        # Solid and dashed stretches are traced apart, so that no label hides where dashes begin.
        solid = (codes == status.OK) & ~flags.is_broken(limits)
        parts = [
            np.where(mask[:, None], it, np.nan)
            for masks in (solid, ~solid)
            for it, mask in zip(curves, masks, strict=True)
        ]
        placer, count = Placer(axes, [*parts, *(line for line, _ in across)]), len(curves)
        for number, (_, words) in enumerate(across, len(parts)):
            placer.at_end(number, words, isolines.COLOUR)
        for place, words in designs:
            placer.with_leader(axes.transData.transform(place[None]), words, "0.2")
        longer = [max(i, i + count, key=lambda k: len(placer.traces[k])) for i in range(count)]
        waiting = [
            i for i in reversed(range(count)) if view.series and len(placer.traces[longer[i]])
        ]
        if view.spec.legend:  # in the first panel alone, since all are alike
            first = not any(it.get_legend() for it in axes.figure.axes) or not view.facets
            for i in range(count if view.series else 0):
                _mark(lines[i], i)
            return _key(axes, lines, full, list(range(count)) if first and view.series else [])
        if not joined:  # there is no line to write on
            return _key(axes, lines, full, waiting)
        visible = len(waiting)
        for stretch in (longer, [(it + count) % (2 * count) for it in longer]):
            waiting = [i for i in waiting if not placer.on_curve(stretch[i], full[i], colours[i])]
        if len(waiting) < visible:  # a neighbour already names the variable
            waiting = [i for i in waiting if not placer.on_curve(longer[i], short[i], colours[i])]
        waiting = [i for i in waiting if not placer.beside_curve(longer[i], full[i], colours[i])]
        _key(axes, lines, full, waiting)

    return label
