"""The key to a design chart's marks. It lists only those that are drawn."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.charts import layout, marks, scales
from sweep.charts.contents import is_reliability, unit_of
from sweep.charts.curve import Curve, curves_of
from sweep.charts.lettering import literal
from sweep.charts.marks import Marks, with_neighbours
from sweep.charts.strokes import has_own_dashes
from sweep.charts.view import View
from sweep.results import status


def _in_frame(view: View, data: xr.Dataset, points: np.ndarray, reach: int = 0) -> np.ndarray:
    """Pick the points within the user's limits. With a reach, a line to a neighbour counts too."""
    inside = np.isfinite(points).all(axis=-1)
    for side, values in zip(view.sides, np.moveaxis(points, -1, 0), strict=True):
        if side.limits:
            low, high = scales.stated_limits(side, unit_of(data[side.variable]))
            for is_within in (values >= low, values <= high):
                for axis in range(reach):
                    is_within = with_neighbours(is_within.swapaxes(axis, -1)).swapaxes(axis, -1)
                inside &= is_within
    return inside


def _of_fields(view: View, panels: list[xr.Dataset], found: Marks) -> list[Artist]:
    drawn: set[float] = set()
    for panel in panels if found.broken else ():
        x, y, z, limits = (
            view.panel_array(panel, str(name))
            for name in (view.x, view.y, view.z, found.limit_flag)
        )
        is_shown = _in_frame(view, panel, np.stack([x, y], axis=-1), reach=2) & np.isfinite(z)
        drawn |= set(np.unique(limits[is_shown]).tolist())
    look: dict[str, Any] = {"facecolor": marks.SHADE, "edgecolor": "0.25"}
    return [
        Patch(hatch=found.hatch(number), label=f"Not permitted: {literal(words)}", **look)
        for number, words in found.broken.items()
        if number in drawn
    ]


def _forbidden_line(view: View, broken: list[str], unmarked: list[str]) -> Artist:
    """Its words name each limit that has no border to name it."""
    is_own = any(words.startswith("requirement ") for words in broken)
    label = "Not permitted" if is_own else "Not permitted by the code"
    if view.ratio_to:  # the flag holds one limit, of whichever term breaks one
        label = "Not permitted for one term of the ratio, or both"
    if unmarked:
        label += f"{', as by' if view.ratio_to else ':'} {literal('; '.join(unmarked))}"
    line: dict[str, Any] = {"linewidth": 0.5} if has_own_dashes(view) else marks.FORBIDDEN_LINE
    return Line2D([], [], color="black", label=label, **line, **marks.CROSS)


def _of_curves(view: View, data: xr.Dataset, curves: list[Curve], found: Marks) -> list[Artist]:
    lines: set[float] = set()
    borders: set[int] = set()
    stretches: set[float] = set()
    for curve in curves:
        inside = _in_frame(view, data, curve.points)
        lines |= set(curve.limits[_in_frame(view, data, curve.points, reach=1)].tolist())
        if curve.is_joined:
            borders |= {limit for limit in found.broken if (inside & curve.before(limit)).any()}
            stretches |= set(curve.governed[inside].tolist())
    key = []
    if broken := {number: words for number, words in found.broken.items() if number in lines}:
        unmarked = [words for number, words in broken.items() if number not in borders]
        key.append(_forbidden_line(view, list(broken.values()), unmarked))
    place = "Border" if found.are_borders_solved else "Last computed point before the border"
    for number, words in found.broken.items():
        if number in borders:
            key.append(Line2D([], [], label=f"{place}: {literal(words)}", **found.border(number)))
    for number, words in found.governing.items():
        if number in stretches:
            label = f"Set by the {literal(words)}"
            key.append(Line2D([], [], color="black", label=label, **found.stretch(number)))
    return key


def _outside_range(view: View, data: xr.Dataset) -> Artist:
    words = "In doubt" if is_reliability(data) else "Outside the model's range"
    if view.z:
        return Patch(facecolor="none", hatch=marks.OUTSIDE_HATCH, label=words)
    line = marks.OUTSIDE_BAND if has_own_dashes(view) else {"color": "black", **marks.OUTSIDE_LINE}
    return Line2D([], [], label=words, **line)


def key_of(view: View, data: xr.Dataset, found: Marks) -> list[Artist]:
    panels = [data.isel(place) for place in layout.places(data, view.facets)]
    if view.traits.is_field:
        key = _of_fields(view, panels, found)
    else:
        curves = [curve for panel in panels for curve in curves_of(view, panel, found)]
        key = _of_curves(view, data, [curve.to_its_borders() for curve in curves], found)
    if view.spec.caption == "none" and (data["status"] == status.OUTSIDE_RANGE).any():
        key.append(_outside_range(view, data))
    return key
