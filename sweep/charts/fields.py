"""What contour charts and regime maps share: areas with smooth borders, and their marks."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.contour import QuadContourSet

from sweep.charts.marks import BORDER_COLOUR, OUTSIDE_HATCH, SHADE, Marks
from sweep.charts.view import View
from sweep.results import flags, status

SMOOTH_FROM = 12  # points along each side
FINE_FROM = 50  # half a step is then 1% of a side
JUST_OUTSIDE = 0.49  # so that a contour at a half runs next to the points that have it


def smooth_indicator(inside: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Return a field whose contour at a half is smooth, and leaves every point on its own side."""
    from scipy.ndimage import gaussian_filter, maximum_filter  # slow to import

    def blurred(mask: np.ndarray) -> np.ndarray:
        return gaussian_filter(mask.astype(float), 2, mode="nearest")

    known = np.isfinite(z)
    if min(z.shape) >= SMOOTH_FROM:
        share = blurred(inside & known) / np.maximum(blurred(known), 1e-9)
    else:
        share = inside.astype(float)
    # Where blurring would lose a point, as in a thin band, the border stays midway.
    lost = maximum_filter(known & np.where(inside, share < 0.35, share > 0.65), 3)
    share = np.where(inside, np.maximum(share, 0.501), np.minimum(share, 0.499))
    return np.where(known, np.where(lost, inside, share), np.nan)


def is_coarse(shape: Sequence[int]) -> bool:
    return min(shape) < FINE_FROM


def safe_indicator(forbidden: np.ndarray, z: np.ndarray) -> np.ndarray:
    """As `smooth_indicator`, but on a coarse grid the area reaches to the points outside it."""
    if not is_coarse(z.shape):
        return smooth_indicator(forbidden, z)
    return np.where(np.isfinite(z), np.where(forbidden, 1, JUST_OUTSIDE), np.nan)


def broken_line(pieces: list[np.ndarray]) -> np.ndarray:
    """Join the pieces into one array of points, with NaN between them."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap, *(part for piece in pieces for part in (piece, gap))])


class Field(NamedTuple):
    """The points of one panel, over its two dimensions, with the axes to draw them on."""

    axes: Axes
    x: np.ndarray
    y: np.ndarray
    z: np.ndarray
    codes: np.ndarray  # the status of each point

    @classmethod
    def of(cls, axes: Axes, view: View, panel: xr.Dataset) -> "Field":
        x, y, z, codes = (
            view.panel_array(panel, name) for name in (view.x, view.y, str(view.z), "status")
        )
        # Where x or y is an output, a failed point has no place. It gets any, and is masked.
        placed = np.isfinite(x) & np.isfinite(y)
        x = np.where(placed, x, x[placed].mean() if placed.any() else 1)
        y = np.where(placed, y, y[placed].mean() if placed.any() else 1)
        return cls(axes, x, y, np.where(placed, z, np.nan), codes)

    def fill(self, inside: np.ndarray, **style: Any) -> QuadContourSet:
        return self._fill(smooth_indicator(inside, self.z), **style)

    def _fill(self, indicator: np.ndarray, **style: Any) -> QuadContourSet:
        indicator = np.ma.masked_invalid(indicator)
        return self.axes.contourf(self.x, self.y, indicator, [0.5, 1.5], corner_mask=False, **style)

    def contour(self, values: np.ndarray, levels: list[float], **style: Any) -> QuadContourSet:
        return self.axes.contour(self.x, self.y, values, levels, corner_mask=False, **style)

    def hatch_outside_range(self) -> None:
        outside = (self.codes == status.OUTSIDE_RANGE) & np.isfinite(self.z)
        if outside.any():
            hatched = self.fill(outside, colors="none", hatches=[OUTSIDE_HATCH], zorder=1)
            hatched.set(edgecolor="0.45", linewidth=0.5)

    def cover_forbidden(self, view: View, panel: xr.Dataset, marks: Marks) -> list[np.ndarray]:
        """Shade what the code forbids, and return the line of its border if it has one."""
        if not marks.broken:
            return []
        limits = view.panel_array(panel, str(marks.limit_flag))
        for number in marks.broken:
            broken = limits == number
            if broken.any():
                area = self._fill(
                    safe_indicator(broken, self.z),
                    colors=[SHADE],
                    hatches=[marks.hatch(number)],
                    zorder=1,
                )
                area.set(edgecolor="0.35", linewidth=0)  # dark enough to show on any regime
        forbidden = safe_indicator(flags.is_broken(limits), self.z)
        if not ((forbidden < 0.5).any() and (forbidden > 0.5).any()):
            return []
        border = self.contour(forbidden, [0.5], zorder=3, colors=BORDER_COLOUR, linewidths=2.4)
        return [broken_line(border.allsegs[0])]
