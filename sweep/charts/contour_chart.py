"""Labelled contours of an output over two dimensions."""

from functools import partial

import numpy as np
import xarray as xr
from matplotlib import ticker
from matplotlib.axes import Axes

from sweep.charts.design_chart import DesignChart
from sweep.charts.fields import Field, broken_line
from sweep.charts.layout import ColourBar, Labeller
from sweep.charts.lettering import symbol
from sweep.charts.marks import Marks
from sweep.charts.panels import Painter, ScaleOfZ
from sweep.charts.placement import Placer
from sweep.charts.ratio_colours import bounds_about_one, colours_of, is_map_of_ratios
from sweep.charts.scales import label_of
from sweep.charts.view import Traits, View
from sweep.common.text import amount
from sweep.errors import warn


def _round_levels(values: np.ndarray) -> list[float]:
    values = values[np.isfinite(values)]
    if not values.size:
        return []
    low, high = float(values.min()), float(values.max())
    if low > 0 and high > 40 * low:  # even steps would leave most of the chart empty
        levels = ticker.LogLocator(subs=(1, 1.5, 2, 3, 4, 5, 7), numticks=99).tick_values(low, high)
        return [float(level) for level in levels if max(low, high / 300) < level < high]
    levels = ticker.MaxNLocator(14, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    return [float(level) for level in levels if low < level < high]


def _state_range(axes: Axes, name: str, values: np.ndarray) -> None:
    """Write the range of the values in a panel that no contour crosses."""
    ends = dict.fromkeys(amount(float(end), "1", 4) for end in (values.min(), values.max()))
    words = f"{symbol(name)} = {' to '.join(ends)}"
    axes.text(0.5, 0.5, words, transform=axes.transAxes, ha="center")


def _label_contours(
    axes: Axes, lines: list[np.ndarray], levels: list[float], has_bar: bool
) -> None:
    placer = Placer(axes, lines)
    labels = [amount(level, "1", 4) for level in levels]
    waiting = [i for i, words in enumerate(labels) if not placer.on_curve(i, words, "black", 0.5)]
    unnamed = [i for i in waiting if not placer.beside_curve(i, labels[i], "black")]
    if not has_bar and sum(len(placer.traces[i]) > 0 for i in unnamed) > len(levels) / 2:
        warn(["Most contours of a panel have no room for a label. Give fewer levels."])


def _draw_contours(
    view: View,
    levels: list[float],
    bar: ColourBar | None,
    marks: Marks,
    axes: Axes,
    panel: xr.Dataset,
) -> Labeller:
    field = Field.of(axes, view, panel)
    known = np.isfinite(field.z)
    values = field.z[known]
    if not values.size:
        return lambda: None
    if bar:
        bounds, shades = np.asarray(bar.ticks), bar.colours.cmap(range(len(bar.ticks) - 1))
        margin = 1e-9 * (bounds[-1] - bounds[0])
        z = field.z.clip(bounds[0] + margin, bounds[-1] - margin)
        axes.contourf(field.x, field.y, z, bounds, colors=shades, corner_mask=False, zorder=0)
    else:
        field.fill(known, colors=["#eef4f9"], zorder=0)
    field.hatch_outside_range()
    field.cover_forbidden(view, panel, marks)
    levels = [level for level in levels if values.min() < level < values.max()]
    if not levels:
        _state_range(axes, str(view.z), values)
        return lambda: None
    contours = field.contour(
        field.z, levels, zorder=3, colors="black", linewidths=1.2, linestyles="solid"
    )
    lines = [broken_line(pieces) for pieces in contours.allsegs]
    return lambda: _label_contours(axes, lines, levels, bool(bar))


class ContourChart(DesignChart):
    traits = Traits(is_field=True)

    def painter(self, view: View, data: xr.Dataset, marks: Marks) -> Painter:
        bar = self.scale_of_z(view, data).bar
        usual = list(bar.ticks) if bar else _round_levels(view.z_on_every_page(data).values)
        return partial(_draw_contours, view, self.stated_levels() or usual, bar, marks)

    def scale_of_z(self, view: View, data: xr.Dataset) -> ScaleOfZ:
        label = label_of(view, data, str(view.z))
        z = view.z_on_every_page(data)
        if not is_map_of_ratios(view, z):
            return ScaleOfZ(label)
        bounds = bounds_about_one(z.values).round(12)
        colours = colours_of(bounds, view.spec.monochrome)
        return ScaleOfZ(label, ColourBar(colours, label, bounds.tolist()))
