"""Charts over two dimensions: labelled contours, and maps of the governing regime."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from sweep.charts import appearance
from sweep.charts.lettering import literal, symbol
from sweep.charts.marks import BORDER_COLOUR, SHADE, Marks
from sweep.charts.placement import Placer
from sweep.charts.view import View
from sweep.common.text import amount
from sweep.errors import InputError
from sweep.results import flags, status

OUTSIDE_NOTE = "Hatched on a slant: outside the model's range."
MOST_REGIONS, SMOOTH_FROM = 12, 12


def _mesh(view: View, panel: xr.Dataset) -> tuple[np.ndarray, ...]:
    """Where an axis is an output, failed points have no place; they get any, and are masked."""
    x, y, z, codes = view.panel_arrays(panel, view.x, view.y, str(view.z), "status")
    placed = np.isfinite(x) & np.isfinite(y)
    x, y = (np.where(placed, it, it[placed].mean() if placed.any() else 1) for it in (x, y))
    return x, y, np.where(placed, z, np.nan), codes


def _smooth(inside: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Its contour at a half is a smooth border that leaves every computed point on its own side."""
    from scipy.ndimage import gaussian_filter, maximum_filter  # slow to import

    known = np.isfinite(z)
    share, weight = (gaussian_filter(it * 1.0, 2, mode="nearest") for it in (inside & known, known))
    share = share / np.maximum(weight, 1e-9) if min(z.shape) >= SMOOTH_FROM else inside * 1.0
    # Where that would lose a point, as in a thin band, the border stays midway.
    lost = maximum_filter(known & np.where(inside, share < 0.35, share > 0.65), 3)
    share = np.where(inside, np.maximum(share, 0.501), np.minimum(share, 0.499))
    return np.where(known, np.where(lost, inside, share), np.nan)


def _fill(axes: Axes, mesh: tuple[np.ndarray, ...], inside: np.ndarray, **style: Any) -> Any:
    x, y, z, _ = mesh
    indicator = np.ma.masked_invalid(_smooth(inside, z))
    return axes.contourf(x, y, indicator, [0.5, 1.5], corner_mask=False, **style)


def _hatch_outside(axes: Axes, mesh: tuple[np.ndarray, ...]) -> None:
    outside = (mesh[3] == status.OUTSIDE_RANGE) & np.isfinite(mesh[2])
    if outside.any():
        hatched = _fill(axes, mesh, outside, colors="none", hatches=["///"], zorder=1)
        hatched.set(edgecolor="0.45", linewidth=0.5)


def _cover_forbidden(axes: Axes, view: View, panel: xr.Dataset, marks: Marks) -> list[np.ndarray]:
    """Returns the border."""
    if not marks.broken:
        return []
    mesh, (limits,) = _mesh(view, panel), view.panel_arrays(panel, str(marks.limit))
    for number in marks.broken:
        if (limits == number).any():
            hatches = [marks.hatch(number)]
            area = _fill(axes, mesh, limits == number, colors=[SHADE], hatches=hatches, zorder=1)
            area.set(edgecolor="0.35", linewidth=0)  # dark enough to show on any regime
    forbidden = _smooth(flags.is_broken(limits), mesh[2])
    if (forbidden < 0.5).any() and (forbidden > 0.5).any():
        border: dict[str, Any] = {"colors": BORDER_COLOUR, "linewidths": 2.4, "corner_mask": False}
        drawn = axes.contour(*mesh[:2], forbidden, [0.5], zorder=3, **border)
        return [_broken_line(drawn.allsegs[0])]
    return []


def _broken_line(pieces: list[np.ndarray]) -> np.ndarray:
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap, *(part for piece in pieces for part in (piece, gap))])


def contour_levels(values: np.ndarray) -> list[float]:
    values = values[np.isfinite(values)]
    if not values.size:
        return []
    low, high = float(values.min()), float(values.max())
    if low > 0 and high > 40 * low:  # even steps would leave most of the chart empty
        levels = ticker.LogLocator(subs=(1, 1.5, 2, 3, 4, 5, 7), numticks=99).tick_values(low, high)
        return [float(it) for it in levels if max(low, high / 300) < it < high]
    levels = ticker.MaxNLocator(14, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    return [float(it) for it in levels if low < it < high]


def draw_contours(
    axes: Axes, view: View, panel: xr.Dataset, levels: list[float], marks: Marks
) -> Callable[[], None]:
    mesh = x, y, z, _ = _mesh(view, panel)
    finite = z[np.isfinite(z)]
    levels = [it for it in levels if finite.size and finite.min() < it < finite.max()]
    if finite.size:
        _fill(axes, mesh, np.isfinite(z), colors=["#eef4f9"], zorder=0)
        _hatch_outside(axes, mesh)
        _cover_forbidden(axes, view, panel, marks)
    lines = []
    if levels:
        style: dict[str, Any] = {"colors": "black", "linewidths": 1.2, "linestyles": "solid"}
        drawn = axes.contour(x, y, z, levels, corner_mask=False, zorder=3, **style)
        lines = [_broken_line(pieces) for pieces in drawn.allsegs]
    elif finite.size:
        span = " to ".join(
            dict.fromkeys(amount(float(it), "1", 4) for it in (finite.min(), finite.max()))
        )
        axes.text(
            0.5, 0.5, f"{symbol(str(view.z))} = {span}", transform=axes.transAxes, ha="center"
        )

    def label() -> None:
        placer = Placer(axes, lines)
        words = [amount(level) for level in levels]
        waiting = [i for i, it in enumerate(words) if not placer.on_curve(i, it, "black", 0.5)]
        for i in waiting:
            placer.beside_curve(i, words[i], "black")

    return label


def region_names(variable: xr.DataArray) -> dict[float, str]:
    if names := flags.names_of(variable.attrs):
        return {float(i): literal(it) for i, it in enumerate(names) if (variable == i).any()}
    if "role" in variable.attrs:
        return {float(k): literal(it) for k, it in flags.descriptions(variable.attrs).items()}
    if "flag_meanings" in variable.attrs:
        meanings = variable.attrs["flag_meanings"].split()
        pairs = zip(variable.attrs["flag_values"], meanings, strict=True)
        return {float(value): literal(words.replace("_", " ")) for value, words in pairs}
    values = np.unique(variable.values[np.isfinite(variable.values)])
    if len(values) > MOST_REGIONS:
        raise InputError(f'{variable.name} has too many values for a map. Use kind = "contour".')
    return {float(it): f"{symbol(str(variable.name))} = {it:g}" for it in values}


def draw_regions(
    axes: Axes, view: View, panel: xr.Dataset, names: dict[float, str], marks: Marks
) -> Callable[[], None]:
    mesh = x, y, z, _ = _mesh(view, panel)
    # Lightness alone orders these shades.
    shades = colormaps["cividis_r"](np.linspace(0, 0.85, len(names)))[:, :3] * 0.5 + 0.5
    regions, borders = [], []
    for shade, (value, words) in zip(shades, names.items(), strict=True):
        if (z == value).any():
            area = _fill(axes, mesh, z == value, colors=[shade], zorder=0)
            regions.append((area.get_paths()[0], words, shade))
            borders.append(_broken_line(area.allsegs[0]))
            if ((z != value) & np.isfinite(z)).any():
                indicator = _smooth(z == value, z)
                axes.contour(
                    x, y, indicator, [0.5], colors="black", linewidths=1, corner_mask=False
                )
    if view.z != "status":
        _hatch_outside(axes, mesh)
        borders += _cover_forbidden(axes, view, panel, marks)

    def label() -> None:
        placer = Placer(axes, borders)
        frame = placer.frame
        lattice = np.mgrid[frame.x0 : frame.x1 : 5, frame.y0 : frame.y1 : 5].reshape(2, -1).T
        unnamed = []
        for path, words, shade in regions:
            rings = path.transformed(axes.transData).to_polygons()
            crossings = sum(type(path)(ring).contains_points(lattice).astype(int) for ring in rings)
            if not rings or not placer.in_region(lattice[np.asarray(crossings) % 2 == 1], words):
                unnamed.append(Patch(facecolor=shade, edgecolor="black", label=f" {words}"))
        if unnamed:
            axes.legend(handles=unnamed, fontsize=appearance.points(7.5, "legend.fontsize"))

    return label
