"""Draws the section at one point of a study, with its bars, axes and neutral axis."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, PathPatch, Polygon
from matplotlib.path import Path

from sweep import units
from sweep.charts import frame
from sweep.charts.view import View
from sweep.common.text import amount
from sweep.errors import InputError
from sweep.results import flags, provenance, status, summaries

CONCRETE, COMPRESSED, AXIS = "0.92", "#9CC7E4", "#B00020"
NEUTRAL_LINE: dict[str, Any] = {"color": AXIS, "linewidth": 1.3, "linestyle": (0, (7, 2, 1, 2))}
STEEL: dict[str, dict[str, Any]] = {
    "bars": {"facecolor": "black", "edgecolor": "black"},
    "tendons": {"facecolor": "white", "edgecolor": "black", "hatch": "xxxxxx"},
}


def _verdicts(data: xr.Dataset, block: Any) -> list[str]:
    lines = [
        f"Warning: {status.MEANINGS[it.status].replace('_', ' ')}: {it.reason}."
        for it in block.counts
        if it.status != status.OK
    ]
    name = flags.find(data, flags.CODE_LIMIT)
    if name and flags.is_broken(number := block.values[name].item()):
        lines.append(f"Warning: not permitted: {flags.descriptions(data[name].attrs)[number]}.")
    name = flags.find(data, flags.GOVERNED_BY)
    governing = {block.values[name].item()} if name else set()
    return lines + [f"Warning: {it}" for it in summaries.bound_notes(data, governing)]


def _verdict(data: xr.Dataset, block: Any) -> str:
    here = data.assign({name: data[name].copy(data=block.values[name].item()) for name in data})
    return " ".join(summaries.headlines_of_points(here)[:1])


def _paint(axes: Axes, section: Any, scale: float) -> None:
    rings = [Path(np.vstack([it, it[:1]]) * scale, closed=True) for it in section.rings]
    outline, centre = Path.make_compound_path(*rings), section.centroid * scale
    concrete = axes.add_patch(PathPatch(outline, facecolor=CONCRETE, edgecolor="none"))
    size = np.ptp(section.rings[0], axis=0).max() * scale
    low, high = rings[0].vertices.min(axis=0), rings[0].vertices.max(axis=0)  # type: ignore[union-attr]
    axes.update_datalim([low - 0.15 * size, high + 0.15 * size])
    axes.set_aspect("equal", adjustable="datalim")
    if np.isfinite(section.on_axis).all():
        up, along = section.normal * size, section.normal[::-1] * (size, -size)
        start = centre + np.clip((section.on_axis * scale - centre) @ up / size**2, -9, 9) * up
        corners = [start + a * along + b * up for a, b in ((-9, 0), (9, 0), (9, 20), (-9, 20))]
        zone = Polygon(corners, facecolor=COMPRESSED, edgecolor="none")
        axes.add_artist(zone).set_clip_path(concrete)
        axes.add_artist(Line2D(*np.transpose(corners[:2]), zorder=4, **NEUTRAL_LINE))
    axes.add_patch(PathPatch(outline, facecolor="none", edgecolor="black", linewidth=1.2))
    for kind, style in STEEL.items():
        for x, y, area in getattr(section, kind):
            radius = np.sqrt(max(area, 0) / np.pi) * scale
            axes.add_artist(Circle((x * scale, y * scale), radius, zorder=3, **style))
    for name, way in (("x", (1, 0)), ("y", (0, 1))):
        tip = centre + (high + 0.09 * size - centre) * way
        arrow = {"arrowstyle": "<-", "linewidth": 0.7, "shrinkB": 0}
        axes.annotate(name, centre, tip, arrowprops=arrow, ha="center", va="center", style="italic")
    axes.plot(*centre, marker="+", color="black")


def section_chart(view: View) -> Figure:
    from sweep.charts.computed_points import plan_behind, point_of  # loads the engine

    data, system = view.data, view.spec.units
    if not (plan := plan_behind(data)):
        raise InputError("a section is drawn from the results of a study with built-in models.")
    try:
        section, block = point_of(plan, data).section()
    except ValueError as error:
        raise InputError(f"{str(error).rstrip('.')}. Select another point.") from None
    (scale, unit), (per_area, area_unit) = (units.displayed(it, system) for it in ("mm", "mm²"))
    key, sound = list[Any](), block.values["status"].item() <= status.OUTSIDE_RANGE
    for kind, style in STEEL.items():
        if len(steel := getattr(section, kind)):
            total = amount(float(steel[:, 2].sum() * per_area), area_unit, 4)
            words = f", of {total} in all, to scale" if sound else ""  # or the size may be unsolved
            key.append(Patch(label=f"{kind.title()}: {len(steel)}{words}", **style))
    if np.isfinite(section.on_axis).all():
        depth = amount(section.c * scale, unit, 4)
        words = f"Neutral axis: c = {depth}, theta = {section.theta:.1f}°"
        key += [
            Line2D([], [], label=words, **NEUTRAL_LINE),
            Patch(color=COMPRESSED, label="In compression"),
        ]
    caption = [
        *_verdicts(data, block),
        *provenance.fixed_inputs(data, system, view.spec.caption in ("short", "none")),
    ]
    caption += view.sources if view.spec.caption in (None, "full") else []
    caption.append("The axes cross at the centroid of the gross concrete, where N acts.")
    title = view.spec.title or "The section"
    figure, ((axes,),) = frame.sheet(1, 1, title, caption, key=key, verdict=_verdict(data, block))
    _paint(axes, section, scale)
    axes.autoscale_view()
    axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    axes.tick_params(labelsize=8.5)
    frame.settle(figure)
    return figure
