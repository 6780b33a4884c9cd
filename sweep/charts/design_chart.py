"""Assembles a design chart: its panels, scales and caption."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep import amounts, flags, status
from sweep.charts import cautions, curves, fields, frame, isolines
from sweep.charts.lettering import axis_label, literal, symbol, value_labels
from sweep.charts.marks import Marks
from sweep.charts.section_chart import section_chart
from sweep.charts.view import FIELDS, View, drawn_by_position, is_reliability, loaded
from sweep.datasets import provenance
from sweep.errors import InputError, concerning, warn


def _caption(view: View, data: xr.Dataset) -> list[str]:
    present = set(np.unique(data["status"].values).tolist())
    notes = []
    if view.ratio_to:
        notes.append(f"Ratio to {view.ratio_to}.")
    if is_reliability(data):
        notes += cautions.of_reliability(view, data)
        present = set()
    if status.OUTSIDE_RANGE in present and view.z != "status":
        notes.append(fields.OUTSIDE_NOTE if view.z else curves.OUTSIDE_NOTE)
    failures = [
        status.MEANINGS[it].replace("_", " ") for it in status.MEANINGS if it > 1 and it in present
    ]
    if view.spec.kind == "pareto":
        notes.append("Each dot is a design that no other beats in both. None lies between them.")
    elif failures and view.z != "status":
        notes.append(f"Gaps: {', '.join(failures)}.")
    if view.spec.isolines:
        notes.append(isolines.NOTE)
    if view.spec.kind == "regime":
        notes.append("Borders lie midway between computed points.")
    if not data.attrs.get("complete", True):
        notes.append("The run is unfinished.")
    warn(warnings := cautions.warnings_of(view, data))
    facts = [*provenance.fixed_inputs(data, view.spec.units), *view.sources]
    remarks = " ".join([*notes, *cautions.remarks_of(view, data)])
    return [*(f"Warning: {it}" for it in warnings), *facts, remarks]


def _title(view: View, data: xr.Dataset) -> str:
    subject = view.z or (view.x if view.spec.kind == "interaction" else view.y)
    words = str(data[subject].attrs.get("long_name", subject))
    return view.spec.title or data.attrs.get("title") or words[:1].upper() + words[1:]


def _label(view: View, data: xr.Dataset, name: str, power: int = 0) -> str:
    if view.ratio_to and data[name].attrs.get("long_name") == "ratio":
        return f"{symbol(name)} / {symbol(name)} of {literal(view.ratio_to)}"
    return axis_label(name, data[name].attrs, power)


def _scale(panels: np.ndarray, view: View, data: xr.Dataset, side: str) -> str:
    """Sets one shared axis up, and returns its label."""
    name, axes = getattr(view, side), panels.flat[0]
    values, log = data[name], getattr(view.spec, f"{side}scale") == "log"
    if drawn_by_position(data, name) or flags.NAMES in values.attrs:
        ticks = [*map(literal, flags.names_of(values.attrs))] or value_labels(values, False)
        getattr(axes, f"set_{side}ticks")(range(len(ticks)), ticks)
        axes.set(**{f"{side}lim": (-0.5, len(ticks) - 0.5)})
        return _label(view, data, name)
    intervals = 10 if panels.shape[1] == 1 or (side == "y" and panels.size == 1) else 7
    exact = name in data.dims and view.spec.kind not in ("interaction", "moment_curvature")
    if not exact:
        values = values.where(data["status"] <= status.OUTSIDE_RANGE)
    shown = values.values.astype(float).ravel()
    for bound in (f"{name}_low", f"{name}_high") if is_reliability(data) else ():
        shown = np.append(shown, data[bound].values if bound in data else [])
    if view.ratio_to and not view.z and name in data.data_vars:
        shown = np.append(shown, 1.0)
    low, high = frame.round_limits(shown, log, exact, intervals)
    if stated := getattr(view.spec, f"{side}lim"):
        low, high = (amounts.number(it, data[name].attrs.get("units", "1")) for it in stated)
    axes.set(**{f"{side}scale": "log" if log else "linear", f"{side}lim": (low, high)})
    power = frame.graduate(getattr(axes, f"{side}axis"), low, high, log, intervals)
    return _label(view, data, name, power)


def _levels(view: View) -> list[float]:
    unit = view.data[view.z].attrs.get("units", "1") if view.z else "1"
    return sorted({amounts.number(level, unit) for level in view.spec.levels or []})


def check_numbers(view: View) -> None:
    with concerning("levels"):
        if not all(map(math.isfinite, _levels(view))):
            raise InputError("they must be finite.")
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


def design_chart(view: View) -> Figure:
    if view.spec.kind == "section":
        return section_chart(view)
    check_numbers(view)
    data, spec = loaded(view), view.spec
    words = (_title(view, data), _caption(view, data))
    if (
        spec.kind == "interaction"
        and not view.ratio_to
        and not drawn_by_position(data, view.along[0])
    ):
        from sweep.charts.points import ALONG, with_tips  # loads the engine

        data, view = with_tips(view, data), replace(view, along=[ALONG])
    cells = list(itertools.product(*(range(data.sizes[dim]) for dim in view.facets)))
    columns = data.sizes[spec.col] if spec.col else 1
    if spec.col and not spec.row and columns > 3:
        columns = 2 if columns == 4 else 3
    rows = -(-len(cells) // columns)
    marks = Marks.of(data.drop_vars([view.z] if view.z else []))
    key = marks.key(spec.kind in FIELDS)
    figure, panels = frame.sheet(rows, columns, *words, key=key, sharex=True, sharey=True)
    x_label, y_label = (_scale(panels, view, data, side) for side in "xy")
    paint, finishers = _painter(view, data, marks), []
    for number, (axes, cell) in enumerate(zip(panels.flat, cells, strict=False)):
        frame.rule(axes)
        axes.set_autoscale_on(False)
        panel = data.isel(dict(zip(view.facets, cell, strict=True)))
        finishers.append(paint(axes, view, panel))
        heading = [value_labels(data[dim])[i] for dim, i in zip(view.facets, cell, strict=True)]
        if spec.kind == "contour" and number == 0:
            heading.insert(0, _label(view, data, str(view.z)))
        axes.set_title(("\n" if spec.kind in FIELDS else ",  ").join(heading), size=9.5)
        if not (panel["status"] <= status.OUTSIDE_RANGE).any() and view.z != "status":
            axes.text(0.5, 0.5, "No point has a result", transform=axes.transAxes, ha="center")
        size = 10 if len(cells) == 1 else 9
        if number + columns >= len(cells):
            axes.set_xlabel(x_label, size=size)
            axes.tick_params(labelbottom=True)
        if number % columns == 0:
            axes.set_ylabel(y_label, size=size)
    for spare in panels.flat[len(cells) :]:
        spare.remove()
    frame.settle(figure)
    for finish in finishers:
        finish()
    return figure
