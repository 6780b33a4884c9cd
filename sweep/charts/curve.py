"""Draws one curve, in strokes that show the status of its points and the code's limits."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from sweep.charts.marks import CROSS, FORBIDDEN_LINE, OUTSIDE_LINE, Marks, with_neighbours
from sweep.charts.placement import stretches
from sweep.results import flags, status

FEW_POINTS = 12


@dataclass(frozen=True)
class Curve:
    points: np.ndarray  # (point, 2), and NaN where there is no result
    codes: np.ndarray  # the status of each point
    limits: np.ndarray  # the first limit that each point breaks
    governed: np.ndarray  # what governed each point's solved value
    colour: ColorType
    is_joined: bool  # categories have no line between them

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

    def _spaced(self, axes: Axes, mask: np.ndarray, share: float) -> np.ndarray:
        """Pick points of the mask about that share of the frame apart, and one in each stretch."""
        in_frame = (axes.transScale + axes.transLimits).transform(self.points)
        steps = np.nan_to_num(np.hypot(*np.diff(in_frame, axis=0).T), posinf=0)
        distance = np.append(0, steps.cumsum())
        chosen = mask & (np.diff(distance // share, prepend=-1) > 0)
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
        (line,) = axes.plot(*self.only(ok).T, linestyle="-" if self.is_joined else "none", **style)
        if outside.any() and self.is_joined:
            axes.plot(*self.only(with_neighbours(outside)).T, **OUTSIDE_LINE, **style)
        if forbidden.any():
            dotted = with_neighbours(forbidden & ~outside) & self.is_joined
            axes.plot(*self.only(dotted).T, **FORBIDDEN_LINE, **style)
            crossed = self._spaced(axes, forbidden, 0.035) if self.is_joined else forbidden
            axes.plot(*self.points[crossed].T, linestyle="none", **CROSS, **style)
        dots = self._dots()
        for mask, face in ((dots & ok, self.colour), (dots & outside, "white")):
            if mask.any():
                x, y = self.points[mask].T
                axes.scatter(x, y, 14, facecolors=face, edgecolors=self.colour, zorder=2.5)
        return line

    def _dots(self) -> np.ndarray:
        """Pick the points that no line reaches, or all of a few, whose line is interpolated."""
        sound = self.sound
        if len(self.points) <= FEW_POINTS or not self.is_joined:
            return sound
        return sound & ~np.append(sound[1:], False) & ~np.append(False, sound[:-1])

    def mark_limits(self, axes: Axes, marks: Marks) -> None:
        """Mark each border at its last permitted point, and each stretch that a limit governs."""
        sound = self.sound
        permitted = sound & (self.limits == flags.PERMITTED)
        for number in marks.broken:
            border = permitted & with_neighbours(self.limits == number)
            axes.plot(*self.points[border].T, zorder=5, **marks.border(number))
        for number in marks.governing:
            along = self._spaced(axes, sound & (self.governed == number), 0.03)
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
