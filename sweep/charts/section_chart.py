"""Draws the section at one point of a study, with its bars, axes and neutral axis."""

from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, PathPatch, Polygon
from matplotlib.path import Path

from sweep import units
from sweep.charts import appearance, frame
from sweep.charts.contents import has_section
from sweep.charts.fitting import settle
from sweep.charts.point_chart import PointChart, warnings_at
from sweep.common.text import amount
from sweep.config.schema import Chart
from sweep.errors import InputError
from sweep.results import status, summaries

if TYPE_CHECKING:
    from sweep.charts.computed_points import Block, Drawing

CONCRETE = "0.92"
COMPRESSED = "#9CC7E4"
NEUTRAL_LINE: dict[str, Any] = {
    "color": appearance.ALARM_COLOUR,
    "linewidth": 1.3,
    "linestyle": (0, (7, 2, 1, 2)),
}
STEEL: dict[str, dict[str, Any]] = {
    "bars": {"facecolor": "black", "edgecolor": "black"},
    "tendons": {"facecolor": "white", "edgecolor": "black", "hatch": "xxxxxx"},
}


def _verdict(data: xr.Dataset, block: "Block") -> str:
    here = data.assign(
        {name: data[name].copy(data=block.values[str(name)].item()) for name in data}
    )
    headlines = summaries.headlines_of_points(here)
    return headlines[0] if headlines else ""


def _has_neutral_axis(section: "Drawing") -> bool:
    return bool(np.isfinite(section.on_axis).all())


def _key(section: "Drawing", system: str, has_result: bool) -> list[Artist]:
    scale, unit = units.displayed("mm", system)
    area_scale, area_unit = units.displayed("mm²", system)
    key: list[Artist] = []
    for kind, style in STEEL.items():
        steel = getattr(section, kind)
        if len(steel):
            words = f"{kind.title()}: {len(steel)}"
            if has_result:  # or else the size may be unsolved
                _, _, areas = steel.T
                total = amount(float(areas.sum() * area_scale), area_unit, 4)
                words += f", of {total} in all, to scale"
            key.append(Patch(label=words, **style))
    if _has_neutral_axis(section):
        depth = amount(section.c * scale, unit, 4)
        words = f"Neutral axis: c = {depth}, theta = {section.theta:.1f}°"
        key.append(Line2D([], [], label=words, **NEUTRAL_LINE))
        key.append(Patch(color=COMPRESSED, label="In compression"))
    return key


def _paint_compression(
    axes: Axes, section: "Drawing", scale: float, size: float, concrete: Patch
) -> None:
    """Draw the neutral axis, and shade a rectangle beyond it that the concrete clips."""
    centre = section.centroid * scale
    up = section.normal * size
    along = section.normal[::-1] * (size, -size)
    start = centre + np.clip((section.on_axis * scale - centre) @ up / size**2, -9, 9) * up
    corners = [start + a * along + b * up for a, b in ((-9, 0), (9, 0), (9, 20), (-9, 20))]
    zone = Polygon(corners, facecolor=COMPRESSED, edgecolor="none")
    axes.add_artist(zone).set_clip_path(concrete)
    axes.add_artist(Line2D(*np.transpose(corners[:2]), zorder=4, **NEUTRAL_LINE))


def paint(axes: Axes, section: "Drawing", scale: float, with_neutral_axis: bool = True) -> None:
    """Draw the section. `scale` turns millimetres into the unit of the axes."""
    rings = [Path(np.vstack([ring, ring[:1]]) * scale, closed=True) for ring in section.rings]
    outline = Path.make_compound_path(*rings)
    concrete = axes.add_patch(PathPatch(outline, facecolor=CONCRETE, edgecolor="none"))
    outer = section.rings[0]
    size = np.ptp(outer, axis=0).max() * scale
    low, high = outer.min(axis=0) * scale, outer.max(axis=0) * scale
    axes.update_datalim([low - 0.15 * size, high + 0.15 * size])
    axes.set_aspect("equal", adjustable="datalim")
    if with_neutral_axis and _has_neutral_axis(section):
        _paint_compression(axes, section, scale, size, concrete)
    axes.add_patch(PathPatch(outline, facecolor="none", edgecolor="black", linewidth=1.2))
    for kind, style in STEEL.items():
        for x, y, area in getattr(section, kind):
            radius = np.sqrt(max(area, 0) / np.pi) * scale
            axes.add_artist(Circle((x * scale, y * scale), radius, zorder=3, **style))
    centre = section.centroid * scale
    for name, direction in (("x", (1, 0)), ("y", (0, 1))):
        tip = centre + (high + 0.09 * size - centre) * direction
        arrow = {"arrowstyle": "<-", "linewidth": 0.7, "shrinkB": 0}
        axes.annotate(name, centre, tip, arrowprops=arrow, ha="center", va="center", style="italic")
    axes.plot(*centre, marker="+", color="black")


class SectionChart(PointChart):
    def __init__(self, results: xr.Dataset, spec: Chart) -> None:
        super().__init__(results, spec)
        if not has_section(self.shown):
            raise InputError(
                "a section chart needs a study whose model takes a `section` or a `shape`."
            )

    def _caption(self, block: "Block") -> list[str]:
        return [
            *(f"Warning: {warning}" for warning in warnings_at(self.shown, block)),
            *self.inputs_and_sources(),
            "The axes cross at the centroid of the gross concrete, where N acts.",
        ]

    def _draw_sheet(self) -> Figure:
        from sweep.charts.computed_points import section_at  # loads the engine

        section, block = section_at(self.shown)
        has_result = block.values["status"].item() <= status.OUTSIDE_RANGE
        figure, grid = frame.sheet(
            self.spec.title or "The section",
            self._caption(block),
            key=_key(section, self.display.system or "SI", has_result),
            verdict=_verdict(self.shown, block),
        )
        axes = grid[0, 0]
        scale, unit = units.displayed("mm", self.display.system or "SI")
        paint(axes, section, scale)
        axes.autoscale_view()
        axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
        axes.tick_params(labelsize=8.5)
        settle(figure)
        return figure
