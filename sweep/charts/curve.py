"""Draws one curve, in strokes that show the status of its points and the code's limits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from sweep.charts import appearance
from sweep.charts.marks import (
    BORDER,
    CROSS,
    FORBIDDEN_FAINT,
    FORBIDDEN_LINE,
    HIDDEN,
    OUTSIDE_BAND,
    OUTSIDE_LINE,
    Marks,
    with_neighbours,
)
from sweep.charts.placement import stretches
from sweep.charts.strokes import has_own_dashes, strokes_of
from sweep.charts.view import View
from sweep.results import flags, status
from sweep.results.selection import is_categorical

FEW_POINTS = 12
LEAST_GAP = 0.1  # inches between marks, or they would merge into a bar
NOTHING = np.empty((0, 3))


def _steps_with(between: np.ndarray) -> list[int]:
    return np.flatnonzero(np.isfinite(between[:, 0])).tolist()


@dataclass(frozen=True)
class Curve:
    points: np.ndarray  # (point, 2), and NaN where there is no result
    codes: np.ndarray  # the status of each point
    limits: np.ndarray  # the first limit that each point breaks
    governed: np.ndarray  # what governed each point's solved value
    colour: ColorType
    is_joined: bool  # categories have no line between them
    borders: np.ndarray  # the values of `BORDER`, between each point and the next
    hidden: np.ndarray  # those of `HIDDEN`
    dashes: Any = None  # its own, if dashes tell the curves apart
    is_added: np.ndarray | None = None  # which points are at borders, and not the study's own

    def _borders(self) -> Iterator[tuple[int, np.ndarray, float, float]]:
        """Yield the point before each border, its place, and the limit on either side of it."""
        for i in _steps_with(self.borders):
            *place, limit = self.borders[i]
            before, after = np.where(
                flags.is_broken(self.limits[i : i + 2]), limit, flags.PERMITTED
            )
            yield i, np.array(place), before, after
        for i in _steps_with(self.hidden):
            start, end, limit = self.hidden[i]
            first, step = self.points[i], self.points[i + 1] - self.points[i]
            yield i, first + start * step, flags.PERMITTED, limit
            yield i, first + end * step, limit, flags.PERMITTED

    def to_its_borders(self) -> "Curve":
        """Return the curve with a permitted point and a forbidden one at each of its borders."""
        if not (found := list(self._borders())):
            return self
        earlier, places, before, after = map(np.array, zip(*found, strict=True))

        def with_added(values: np.ndarray, added: Any) -> np.ndarray:
            return np.insert(values, (earlier + 1).repeat(2), added, axis=0)

        worse_status = np.maximum(self.codes[earlier], self.codes[earlier + 1])
        return replace(
            self,
            points=with_added(self.points, places.repeat(2, axis=0)),
            codes=with_added(self.codes, worse_status.repeat(2)),
            limits=with_added(self.limits, np.column_stack([before, after]).ravel()),
            governed=with_added(self.governed, 0),
            borders=NOTHING,
            hidden=NOTHING,
            is_added=with_added(np.zeros(len(self.points), bool), True),
        )

    def before(self, limit: int) -> np.ndarray:
        """Pick the permitted points that are next to one that breaks the limit."""
        return self.sound & (self.limits == flags.PERMITTED) & with_neighbours(self.limits == limit)

    @property
    def sound(self) -> np.ndarray:
        """Which points have a place."""
        return np.isfinite(self.points).all(axis=1)

    @property
    def solid(self) -> np.ndarray:
        """Which points are within the model's range, and not forbidden."""
        return (self.codes == status.OK) & ~flags.is_broken(self.limits)

    def only(self, mask: np.ndarray) -> np.ndarray:
        """Return the points, with gaps outside the mask."""
        return np.where(mask[:, None], self.points, np.nan)

    def spaced(self, axes: Axes, mask: np.ndarray, share: float, phase: float = 0) -> np.ndarray:
        """Pick points of the mask about that share of the frame apart, and one in each stretch."""
        in_frame = (axes.transScale + axes.transLimits).transform(self.points)
        steps = np.nan_to_num(np.hypot(*np.diff(in_frame, axis=0).T), posinf=0)
        share = max(share, LEAST_GAP * axes.figure.dpi / min(axes.bbox.size))
        turns = (np.append(0, steps.cumsum()) / share - phase) // 1
        chosen = mask & (np.diff(turns, prepend=-1) > 0)
        for start, stop in stretches(mask):
            if not chosen[start:stop].any():
                chosen[(start + stop) // 2] = True
        return chosen

    def draw(self, axes: Axes) -> Line2D:
        """Draw the curve, and return its solid part."""
        sound = self.sound
        ok = sound & self.solid
        outside = sound & (self.codes == status.OUTSIDE_RANGE)
        forbidden = sound & flags.is_broken(self.limits)
        style: dict[str, Any] = {"color": self.colour, "zorder": 3}
        dashes = (self.dashes or "-") if self.is_joined else "none"
        (line,) = axes.plot(*self.only(ok).T, linestyle=dashes, **style)
        outside_line, forbidden_line = OUTSIDE_LINE, FORBIDDEN_LINE
        if self.dashes:
            outside_line = {"linestyle": dashes, "linewidth": 1.0}
            forbidden_line = {"linestyle": dashes, **FORBIDDEN_FAINT}
        if outside.any() and self.is_joined:
            beyond = self.only(with_neighbours(outside)).T
            axes.plot(*beyond, **outside_line, **style)
            if self.dashes:
                axes.plot(*beyond, zorder=2, **OUTSIDE_BAND)
        if forbidden.any():
            dotted = with_neighbours(forbidden & ~outside) & self.is_joined
            axes.plot(*self.only(dotted).T, **forbidden_line, **style)
            gap = (
                0.035
                if not self.dashes
                else 2.5 * LEAST_GAP * axes.figure.dpi / min(axes.bbox.size)
            )
            crossed = self.spaced(axes, forbidden, gap) if self.is_joined else forbidden
            axes.plot(*self.points[crossed].T, linestyle="none", **CROSS, **style)
        dots = self._dots()
        for mask, face in ((dots & ok, self.colour), (dots & outside, "white")):
            if mask.any():
                x, y = self.points[mask].T
                size = appearance.points(3.74) ** 2
                axes.scatter(x, y, size, facecolors=face, edgecolors=self.colour, zorder=2.5)
        return line

    def _dots(self) -> np.ndarray:
        """Pick the points that no line reaches, or all of a few, whose line is interpolated."""
        sound = self.sound
        is_own = np.ones_like(sound) if self.is_added is None else ~self.is_added
        if is_own.sum() <= FEW_POINTS or not self.is_joined:
            return sound & is_own
        return sound & ~np.append(sound[1:], False) & ~np.append(False, sound[:-1])

    def mark_limits(self, axes: Axes, marks: Marks) -> None:
        """Mark each border at its last permitted point, and each stretch that a limit governs."""
        sound = self.sound
        for number in marks.broken:
            axes.plot(*self.points[self.before(number)].T, zorder=5, **marks.border(number))
        for number in marks.governing:
            along = self.spaced(axes, sound & (self.governed == number), 0.03)
            axes.plot(*self.points[along].T, color=self.colour, zorder=5, **marks.stretch(number))

    def shade_bounds(self, axes: Axes, low: np.ndarray, high: np.ndarray) -> None:
        """Shade between the bounds of y. One that is not known leaves the band open."""
        x = self.points[:, 0]
        known = ~(np.isnan(low) & np.isnan(high))
        bottom, top = axes.get_ylim()
        low, high = np.fmax(low, bottom), np.fmin(high, top)
        colour = self.colour
        if self.is_joined:
            axes.fill_between(x, low, high, known, color=colour, alpha=0.18, linewidth=0)
        else:
            axes.vlines(x[known], low[known], high[known], color=colour, alpha=0.3, linewidth=5)


def by_curve(view: View, panel: xr.Dataset, name: str) -> np.ndarray:
    values = view.panel_array(panel, name)
    return values.reshape(-1, values.shape[-1])


def curves_of(view: View, panel: xr.Dataset, marks: Marks) -> list[Curve]:
    """Return the curves of one panel, through the study's own points."""

    def stacked(*names: str) -> np.ndarray:
        return np.stack([by_curve(view, panel, name) for name in names], axis=-1)

    points, codes = stacked(view.x, view.y), by_curve(view, panel, "status")
    limits, governed = (
        by_curve(view, panel, flag) if flag else np.zeros_like(codes)
        for flag in (marks.limit_flag, marks.governed_flag)
    )
    borders, hidden = (
        stacked(*names) if names[0] in panel else [NOTHING] * len(points)
        for names in (BORDER, HIDDEN)
    )
    is_joined, has_dashes = not is_categorical(panel[view.along[0]]), has_own_dashes(view)
    return [
        Curve(
            points[i],
            codes[i],
            limits[i],
            governed[i],
            stroke.colour,
            is_joined,
            dashes=stroke.dashes if has_dashes else None,
            borders=borders[i],
            hidden=hidden[i],
        )
        for i, stroke in enumerate(strokes_of(view))
    ]
