"""Assembles a design chart: its panels, with their key."""

import itertools
import math
import textwrap
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import Patch

from sweep.charts import appearance, curves, fields, frame, isolines, overlay
from sweep.charts.captions import caption_of, title_of, verdict_of
from sweep.charts.lettering import literal, value_labels
from sweep.charts.marks import BORDER_COLOUR, Marks
from sweep.charts.scales import label_of, own_label, set_scale
from sweep.charts.section_chart import section_chart
from sweep.charts.view import FIELDS, View, drawn_by_position, is_reliability, loaded
from sweep.errors import InputError, concerning, warn
from sweep.results import status
from sweep.units import amounts

UTILISATION = "utilisation"


def _levels(view: View) -> list[float]:
    unit = view.data[view.z].attrs.get("units", "1") if view.z else "1"
    return sorted({amounts.number(level, unit) for level in view.spec.levels or []})


def check_numbers(view: View) -> None:
    with concerning("levels"):
        if not all(map(math.isfinite, _levels(view))):
            raise InputError("they must be finite.")
    if view.spec.tests:
        overlay.read_points(view)
    for key in ("title", "xlabel", "ylabel") if view.spec.mathtext else ():
        try:
            MathTextParser("path").parse(getattr(view.spec, key) or "x")
        except ValueError as error:
            raise InputError(f"{key}: {str(error).strip().splitlines()[-1]}") from None
    with concerning("isolines"):
        list(isolines.levels_of(view))
    for side in "xy":
        if stated := getattr(view.spec, f"{side}lim"):
            with concerning(f"{side}lim"):
                unit = view.data[getattr(view, side)].attrs.get("units", "1")
                low, high = (amounts.number(it, unit) for it in stated)
                floor = 0 if getattr(view.spec, f"{side}scale") == "log" else -math.inf
                if not floor < low < high < math.inf:
                    raise InputError("give the lower limit first, and above 0 on a log scale.")


def _painter(
    view: View, data: xr.Dataset, marks: Marks
) -> Callable[[Axes, View, xr.Dataset], Callable[[], None]]:
    if view.spec.kind == "contour":
        levels = _levels(view) or fields.contour_levels(data[view.z].values)
        return partial(fields.draw_contours, levels=levels, marks=marks)
    if view.spec.kind == "regime":
        return partial(fields.draw_regions, names=fields.region_names(data[view.z]), marks=marks)
    return partial(curves.draw_curves, marks=marks)


def _key(view: View, data: xr.Dataset, marks: Marks, tests_label: str) -> list[Any]:
    key = marks.key(view.spec.kind in FIELDS)
    if view.spec.caption == "none" and (data["status"] == status.OUTSIDE_RANGE).any():
        words = "In doubt" if is_reliability(data) else "Outside the model's range"
        dashes = Line2D([], [], color="black", linewidth=1, linestyle=(0, (4, 2.5)), label=words)
        key.append(Patch(facecolor="none", hatch="///", label=words) if view.z else dashes)
    return key + [Line2D([], [], label=f" {literal(tests_label)}", **overlay.STYLE)] * bool(
        tests_label
    )


def _emptiness(axes: Axes, view: View, panel: xr.Dataset) -> str:
    sound = (panel["status"] <= status.OUTSIDE_RANGE).any()
    if not sound and view.z != "status":
        return "No point has a result"
    x, y = view.panel_arrays(panel, view.x, view.y)
    for values, (low, high), side in ((x, axes.get_xlim(), "x"), (y, axes.get_ylim(), "y")):
        values = values[np.isfinite(values)]
        if values.size and (values.max() < low or values.min() > high):
            span = f"{values.min():.4g} to {values.max():.4g}"
            return f"No point lies within {side}lim: they run from {span}"
    return ""


def _panels(
    view: View,
    data: xr.Dataset,
    key: list[Any],
    words: tuple[str, list[str]],
    verdict: str,
    ax: Any,
) -> tuple[Figure, np.ndarray]:
    spec, count = view.spec, math.prod(data.sizes[dim] for dim in view.facets)
    if ax is not None:
        panels = np.atleast_2d(np.array(ax, object))
        if panels.size != count or not all(isinstance(it, Axes) for it in panels.flat):
            raise InputError(f"ax: the chart has {count} panel(s). Give matplotlib axes for each.")
        return panels.flat[0].figure, panels
    columns = data.sizes[spec.col] if spec.col else 1
    if spec.col and not spec.row and columns > 3:
        columns = 2 if columns == 4 else 3
    sheet: dict[str, Any] = {"key": key, "size": spec.size, "sharex": True, "sharey": True}
    sheet["verdict"] = verdict
    sheet["mathtext"] = spec.mathtext and spec.title is not None
    return frame.sheet(-(-count // columns), columns, *words, **sheet)


def _on_callers_axes(axes: Axes, view: View, key: list[Any], caption: list[str]) -> None:
    if view.spec.title:
        axes.set_title(view.spec.title if view.spec.mathtext else literal(view.spec.title))
    if key:
        place: dict[str, Any] = {
            "loc": "upper left" if axes.get_legend() is None else "lower right"
        }
        labels = [it.get_label() for it in key]
        axes.add_artist(
            Legend(axes, key, labels, fontsize=appearance.points(6.5, "legend.fontsize"), **place)
        )
    if caption:
        lines = [
            line
            for it in caption
            for line in textwrap.wrap(it, int(axes.bbox.width / axes.figure.dpi * 17))
        ]
        below: dict[str, Any] = {
            "xycoords": ("axes fraction", axes.xaxis.label),
            "va": "top",
            "parse_math": False,
        }
        axes.annotate("\n".join(lines), (0, -0.4), size=appearance.points(7.5), **below)


def _drawn(view: View, ax: Any) -> Figure:
    data, spec = loaded(view), view.spec
    words = (title_of(view, data), caption_of(view, data))
    verdict = verdict_of(view, data)
    tests, tests_label = overlay.read_points(view) if spec.tests else (np.empty((2, 0)), "")
    if (
        spec.kind == "interaction"
        and not view.ratio_to
        and not drawn_by_position(data, view.along[0])
    ):
        from sweep.charts.computed_points import ALONG, with_tips  # loads the engine

        data, view = with_tips(view, data), replace(view, along=[ALONG])
    cells = list(itertools.product(*(range(data.sizes[dim]) for dim in view.facets)))
    marks = Marks.of(data.drop_vars([view.z] if view.z else []))
    key = _key(view, data, marks, tests_label)
    figure, panels = _panels(view, data, key, words, verdict, ax)
    for own in [panels] if ax is None else panels.reshape(-1, 1, 1):
        labels = [
            own_label(view, side, set_scale(own, view, data, side, it))
            for side, it in zip("xy", tests, strict=True)
        ]
    paint, finishers, columns = _painter(view, data, marks), [], panels.shape[1]
    for number, (axes, cell) in enumerate(zip(panels.flat, cells, strict=False)):
        frame.rule(axes)
        axes.set_autoscale_on(False)
        panel = data.isel(dict(zip(view.facets, cell, strict=True)))
        finishers.append(paint(axes, view, panel))
        if verdict and view.y.endswith(UTILISATION) and not view.z:
            axes.axhline(1, color=BORDER_COLOUR, linewidth=0.9, zorder=2)
        if tests.size:
            axes.plot(*tests, zorder=7, **overlay.STYLE)
        heading = [value_labels(data[dim])[i] for dim, i in zip(view.facets, cell, strict=True)]
        if spec.kind == "contour" and number == 0:
            heading.insert(0, label_of(view, data, str(view.z)))
        if heading:
            axes.set_title(
                ("\n" if spec.kind in FIELDS else ",  ").join(heading), size=appearance.points(9.5)
            )
        if empty := _emptiness(axes, view, panel):
            axes.text(0.5, 0.5, empty.partition(":")[0], transform=axes.transAxes, ha="center")
            warn([f"A chart of {view.z or view.y} is empty. {empty}."])
        size = appearance.points(10 if len(cells) == 1 else 9, "axes.labelsize")
        if number + columns >= len(cells):
            axes.set_xlabel(labels[0], size=size)
            axes.tick_params(labelbottom=True)
        if number % columns == 0:
            axes.set_ylabel(labels[1], size=size)
    for spare in panels.flat[len(cells) :]:
        spare.remove()
    if ax is None:
        frame.settle(figure)
    for finish in finishers:
        finish()
    if ax is not None:
        _on_callers_axes(panels.flat[0], view, key, words[1])
    for artist in ([figure] if ax is None else panels.flat) if spec.monochrome else ():
        appearance.to_grey(artist)
    return figure


def design_chart(view: View, ax: Any = None) -> Figure:
    """On the caller's axes, or at a given size, the caption is shorter unless it is asked for."""
    if view.spec.kind == "section":
        if ax is not None:
            raise InputError("a section is drawn on a sheet of its own, and takes no ax.")
        with appearance.drawing:
            return section_chart(view)
    check_numbers(view)
    size = view.spec.size or appearance.setting("figure.figsize", None)
    caption = view.spec.caption or ("none" if ax is not None else "short" if size else "full")
    view = replace(view, spec=view.spec.model_copy(update={"size": size, "caption": caption}))
    with appearance.drawing, appearance.for_width(size[0] if size and ax is None else math.inf):
        return _drawn(view, ax)
