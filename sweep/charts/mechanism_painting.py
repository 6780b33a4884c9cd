"""Paints one mechanism on a panel, and gives the key. Each mark also tells in black and white."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch, Polygon

from sweep.charts import appearance

if TYPE_CHECKING:
    from sweep.charts.computed_points import Mechanism

BLUE, ORANGE = appearance.colour(1), appearance.colour(2)
BODY, BLOCK = "0.95", "0.8"
ARROW = 0.17  # its length, as a share of the body's size
SURFACES: dict[str, dict[str, Any]] = {
    "compressed": {"label": "Compressed part of the surface", "color": BLUE, "linewidth": 3.6},
    "tensile": {
        "label": "Tensile part of the surface",
        "color": ORANGE,
        "linewidth": 2.4,
        "linestyle": (0, (2, 1.2)),
    },
    "pulled": {
        "label": "Part of the surface that slips under tension",
        "color": ORANGE,
        "linewidth": 2.4,
        "linestyle": (0, (4, 1, 1, 1)),
    },
    "spare": {
        "label": "Slip line, which needs a greater load",
        "color": BLUE,
        "linewidth": 1.3,
        "linestyle": ":",
    },
}
FITTINGS: dict[str, dict[str, Any]] = {
    "bars": {"label": "Bars", "color": "black", "linewidth": 1.8},
    "stirrups": {"label": "Stirrups", "color": "0.4", "linewidth": 0.6},
    "plates": {"label": "Bearing plate", "color": "0.3", "linewidth": 6},
}
HELD: dict[str, Any] = {"facecolor": "none", "edgecolor": "0.3", "hatch": "//////", "linewidth": 0}
MARKER: dict[str, Any] = {"color": "black", "markerfacecolor": "white", "linestyle": "none"}


def _size(mechanism: "Mechanism") -> float:
    """The length that the marks are in proportion to."""
    shorter, longer = sorted(np.ptp(mechanism.outline, axis=0))
    return float(min(longer, 2 * shorter))


def key_to(mechanisms: Sequence["Mechanism"]) -> list[Artist]:
    """Return an entry for each mark that any of the mechanisms has."""
    kinds = {part.kind for mechanism in mechanisms for part in mechanism.surface}
    key: list[Artist] = [Line2D([], [], **SURFACES[kind]) for kind in SURFACES if kind in kinds]
    if any(mechanism.hinge for mechanism in mechanisms):
        key.append(Line2D([], [], label="Hinge", marker="o", **MARKER))
    if kinds:
        key.append(Patch(facecolor=BLOCK, label="Moving block"))
        words = "Direction of its motion, relative to the rest"
        key.append(Line2D([], [], label=words, marker=">", markersize=8, **MARKER))
    for name, style in FITTINGS.items():
        if any(getattr(mechanism, name) for mechanism in mechanisms):
            key.append(Line2D([], [], solid_capstyle="butt", **style))
    if mechanisms:
        key.append(Line2D([], [], label="Force", color="black", marker=">", linewidth=1))
        key.append(Patch(label="Support, or the rest of the member", **HELD))
    return key


def _paint_supports(axes: Axes, mechanism: "Mechanism", scale: float) -> None:
    centre = np.mean(mechanism.outline, axis=0)
    for start, end in np.array(mechanism.held):
        normal = (end - start)[::-1] * (1, -1) / np.hypot(*(end - start))
        out = normal * np.sign(normal @ (start - centre)) * 0.04 * _size(mechanism)
        axes.add_patch(Polygon(np.array([start, end, end + out, start + out]) * scale, **HELD))


def _paint_forces(axes: Axes, mechanism: "Mechanism", scale: float) -> None:
    length, centre = ARROW * _size(mechanism) * scale, np.mean(mechanism.outline, axis=0)
    for force in mechanism.forces:
        at, along = np.multiply(force.at, scale), np.multiply(force.direction, length)
        pulls = force.name == "N" and along @ (force.at - centre) > 0
        tail, tip = (at, at + along) if pulls else (at - along, at)
        style: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 12, "shrinkB": 0}
        axes.add_artist(FancyArrowPatch(tuple(tail), tuple(tip), color="black", zorder=6, **style))
        outward = along if pulls else -along
        x, y = at + 1.25 * outward
        axes.text(x, y, force.name, ha="center", va="center", style="italic")
        axes.update_datalim([at + 1.4 * outward])


def _paint_motion(axes: Axes, mechanism: "Mechanism", scale: float) -> None:
    step = np.divide(mechanism.motion, np.hypot(*mechanism.motion)) * ARROW * _size(mechanism)
    tail, tip = (np.add(mechanism.inside, share * step) * scale for share in (-0.3, 0.7))
    style: dict[str, Any] = {"facecolor": "white", "edgecolor": "black", "shrinkA": 0, "shrinkB": 0}
    axes.add_artist(FancyArrowPatch(tuple(tail), tuple(tip), mutation_scale=16, zorder=7, **style))
    if mechanism.hinge:
        axes.plot(*np.multiply(mechanism.hinge, scale), marker="o", zorder=7, **MARKER)


def paint(axes: Axes, mechanism: "Mechanism", scale: float) -> None:
    """Draw the mechanism to scale. `scale` turns mm into the unit shown."""
    outline = np.multiply(mechanism.outline, scale)
    axes.add_patch(Polygon(outline, facecolor=BODY, edgecolor="none"))
    if mechanism.surface:
        axes.add_patch(Polygon(np.multiply(mechanism.block, scale), facecolor=BLOCK))
        _paint_motion(axes, mechanism, scale)
    axes.add_patch(Polygon(outline, facecolor="none", edgecolor="black", linewidth=1.1))
    _paint_supports(axes, mechanism, scale)
    for name, style in FITTINGS.items():
        for segment in getattr(mechanism, name):
            axes.plot(*np.transpose(segment) * scale, solid_capstyle="butt", **style)
    for start, end, kind in mechanism.surface:
        ends = np.transpose([start, end]) * scale
        axes.plot(*ends, zorder=4, solid_capstyle="butt", **SURFACES[kind])
    _paint_forces(axes, mechanism, scale)
