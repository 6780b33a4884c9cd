"""A sketch of the section, in a margin that is added at the right of a chart."""

import textwrap

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from sweep import units
from sweep.charts import appearance
from sweep.charts.contents import has_result, unit_of
from sweep.charts.lettering import plain_symbol
from sweep.charts.section_chart import paint
from sweep.charts.view import View
from sweep.common.text import amount
from sweep.errors import InputError, warn
from sweep.results import flags

WIDTH = 1.9  # inches
CHARACTERS_PER_INCH = 15


def width_on(page_width: float) -> float:
    """Return the inches that the sketch takes on a page of a given size."""
    return min(WIDTH, page_width / 4)


def _widen(figure: Figure, inches: float) -> None:
    """Add a margin at the right, and leave all that is drawn where it is."""
    width, height = figure.get_size_inches()
    share = width / (width + inches)
    anchors = [legend.get_bbox_to_anchor().frozen() for legend in figure.legends]
    figure.set_size_inches(width + inches, height)
    for axes in figure.axes:
        left, bottom, across, up = axes.get_position(original=True).bounds
        axes.set_position((left * share, bottom, across * share, up))
    for text in figure.texts:
        text.set_x(text.get_position()[0] * share)
    for legend, anchor in zip(figure.legends, anchors, strict=True):
        legend.set_bbox_to_anchor(anchor.transformed(figure.transFigure.inverted()))


def _typical_point(view: View) -> xr.Dataset:
    """Return the point with a result that is nearest to the middle of the chart's dimensions."""
    data = view.data[flags.names_in(view.data)].compute()
    is_sound = has_result(data)
    places = np.argwhere(is_sound.values if is_sound.any() else np.ones(is_sound.shape))
    shape = np.array(is_sound.shape)
    distances = (((places - shape // 2) / shape) ** 2).sum(axis=1)
    return data.isel(dict(zip(is_sound.dims, places[distances.argmin()], strict=True)))


def add_beside(figure: Figure, view: View, inches: float) -> None:
    """Widen the figure by these inches, and draw there the section at one point of the view."""
    from sweep.charts.computed_points import section_at  # loads the engine

    point = _typical_point(view)
    top = max(axes.get_position().y1 for axes in figure.axes)
    _widen(figure, inches)
    try:
        section, _ = section_at(point)
    except InputError as error:
        warn([f"A page has no sketch: {str(error).removesuffix(' Select another point.')}"])
        return
    width, height = figure.get_size_inches()
    side = 0.92 * inches
    axes = figure.add_axes((1 - inches / width, top - side / height, side / width, side / height))
    scale, unit = units.displayed("mm", view.display.system or "SI")
    paint(axes, section, scale, with_neutral_axis=False)
    axes.autoscale_view()
    axes.set_axis_off()

    across, up = np.ptp(section.rings[0], axis=0) * scale
    place = ", ".join(
        f"{plain_symbol(str(dim))} = {amount(point[dim].item(), unit_of(point[dim]), 4)}"
        for dim in view.data.dims
    )
    words = f"The section, {amount(across, '1', 4)} × {amount(up, unit, 4)}, to scale at {place}."
    lines = textwrap.wrap(words.replace(" = ", "\xa0=\xa0"), int(inches * CHARACTERS_PER_INCH))
    axes.text(
        0.5,
        0,
        "\n".join(lines).replace("\xa0", " "),
        transform=axes.transAxes,
        ha="center",
        va="top",
        size=appearance.points(7.5),
        parse_math=False,
    )
