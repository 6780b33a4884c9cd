"""A map of the regime that governs, over two dimensions."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.path import Path

from sweep.charts import appearance
from sweep.charts.design_chart import DesignChart
from sweep.charts.fields import Field, broken_line, smooth_indicator
from sweep.charts.layout import Labeller, keep_clear
from sweep.charts.lettering import literal, symbol
from sweep.charts.marks import Marks
from sweep.charts.panels import Painter, ScaleOfZ
from sweep.charts.placement import Placer
from sweep.charts.view import Traits, View
from sweep.errors import InputError
from sweep.results import flags, provenance

MOST_REGIONS = 12


class _Region(NamedTuple):
    outline: Path
    words: str
    shade: tuple[float, float, float]


def _first_flagged_output(results: xr.Dataset) -> str | None:
    """Return the output that a map shows by default. The user's own come before a model's."""
    own = provenance.recorded(results, "config", {}).get("derived", {})
    flagged = [
        str(name)
        for name, variable in results.items()
        if "flag_meanings" in variable.attrs and name not in flags.names_in(results)
    ]
    return min(flagged, key=lambda name: name not in own, default=None)


def _region_names(variable: xr.DataArray) -> dict[float, str]:
    label = variable.attrs
    if names := flags.names_of(label):
        return {float(i): literal(name) for i, name in enumerate(names) if (variable == i).any()}
    if "role" in label:
        return {float(value): literal(words) for value, words in flags.descriptions(label).items()}
    if "flag_meanings" in label:
        meanings = zip(label["flag_values"], label["flag_meanings"].split(), strict=True)
        return {float(value): literal(words.replace("_", " ")) for value, words in meanings}
    values = np.unique(variable.values[np.isfinite(variable.values)])
    if len(values) > MOST_REGIONS:
        raise InputError(f'{variable.name} has too many values for a map. Use kind = "contour".')
    return {float(value): f"{symbol(str(variable.name))} = {value:g}" for value in values}


def _label_regions(axes: Axes, regions: list[_Region], borders: list[np.ndarray]) -> None:
    placer = Placer(axes, borders)
    frame = placer.frame
    lattice = np.mgrid[frame.x0 : frame.x1 : 5, frame.y0 : frame.y1 : 5].reshape(2, -1).T
    unnamed = []
    for region in regions:
        inside = np.zeros(len(lattice), bool)
        for ring in region.outline.transformed(axes.transData).to_polygons():
            inside ^= Path(ring).contains_points(lattice)  # a ring within a ring is a hole
        if not placer.in_region(lattice[inside], region.words):
            label = f" {region.words}"
            unnamed.append(Patch(facecolor=region.shade, edgecolor="black", label=label))
    if unnamed:
        keep_clear(axes.legend(handles=unnamed, fontsize=appearance.points(7.5, "legend.fontsize")))


def _shades(count: int) -> np.ndarray:
    """Lightness alone orders these."""
    return colormaps["cividis_r"](np.linspace(0, 0.85, count))[:, :3] * 0.5 + 0.5


def _draw_regions(
    view: View, names: dict[float, str], marks: Marks, axes: Axes, panel: xr.Dataset
) -> Labeller:
    field = Field.of(axes, view, panel)
    regions, borders = [], []
    for shade, (value, words) in zip(_shades(len(names)), names.items(), strict=True):
        inside = field.z == value
        if not inside.any():
            continue
        area = field.fill(inside, colors=[shade], zorder=0)
        regions.append(_Region(area.get_paths()[0], words, shade))
        borders.append(broken_line(area.allsegs[0]))
        if (~inside & np.isfinite(field.z)).any():
            field.contour(smooth_indicator(inside, field.z), [0.5], colors="black", linewidths=1)
    if view.z != "status":
        field.hatch_outside_range()
        borders += field.cover_forbidden(view, panel, marks)
    return lambda: None if view.spec.legend else _label_regions(axes, regions, borders)


class RegimeChart(DesignChart):
    traits = Traits(
        is_field=True,
        default_z=_first_flagged_output,
        note="Borders are drawn between computed points.",
    )

    def check_values(self, compute: Callable[[], xr.Dataset]) -> None:
        """Refuse an output that has no flags, and too many values for a map."""
        z = self.view.z
        if "flag_meanings" not in self.view.data[z].attrs:
            _region_names(RegimeChart(compute(), self.spec).values()[z])

    def scale_of_z(self, view: View, data: xr.Dataset) -> ScaleOfZ:
        names = _region_names(view.z_on_every_page(data))
        legend = [
            Patch(facecolor=shade, edgecolor="black", label=f" {words}")
            for shade, (value, words) in zip(_shades(len(names)), names.items(), strict=True)
            if (data[view.z] == value).any()
        ]
        return ScaleOfZ(legend=legend if view.spec.legend else ())

    def painter(self, view: View, data: xr.Dataset, marks: Marks) -> Painter:
        return partial(_draw_regions, view, _region_names(view.z_on_every_page(data)), marks)
