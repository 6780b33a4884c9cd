"""Charts of a validation: test against prediction, and their ratio by input or by group."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sweep.charts import analysis_keys, appearance, frame, layout, scales
from sweep.charts.captions import Wording
from sweep.charts.contents import unit_of
from sweep.charts.headings import Heading, heading_of
from sweep.charts.lettering import axis_label, literal
from sweep.charts.study_chart import CallersAxes
from sweep.charts.view import Side, sides_of
from sweep.common import size_caps
from sweep.config.schema import Chart
from sweep.errors import InputError, unknown
from sweep.results import selection, status

MOST_GROUPS = 120


def _shown(results: xr.Dataset, spec: Chart) -> xr.Dataset:
    """Return the selected models, in the units that are shown."""
    for name in spec.select:
        if name in results.dims and name != "model":
            raise InputError(
                f"select.{name}: the statistics cover all rows, so a chart cannot select some. "
                "Validate a subset with `where`."
            )
    output = results.attrs["output"]
    display = analysis_keys.display_with({output: unit_of(results["test"])}, results, spec)
    display = replace(display, aliases=dict.fromkeys(("test", "predicted"), output))
    return display.converted(selection.select(results, spec.select, display))


def _part(data: xr.Dataset, place: layout.Place) -> xr.Dataset:
    """Return the rows of a model, of a group, or of both."""
    data = data.isel(place)
    if "group" in place:
        return data.isel(row=(data["row_group"] == data["group"]).values)
    return data


def _statistics(data: xr.Dataset) -> list[str]:
    models = [data.isel(place) for place in layout.places(data, list(map(str, data["n"].dims)))]
    return [
        f"{model['model'].item() if 'model' in model.coords else data.attrs['model']}: "
        f"n {int(model['n'])}, mean {float(model['mean']):.3f}, CoV {float(model['cov']):.3f}, "
        f"unsafe {float(model['unsafe_share']):.0%}, left out {int(model['n_left_out'])}"
        for model in models
    ]


class _Agreement(ABC):
    """A kind gives its title, its scales and what it draws in a panel."""

    title: ClassVar[str]
    own_keys: ClassVar[tuple[str, ...]] = analysis_keys.OF_NUMERIC_Y

    def __init__(self, results: xr.Dataset, spec: Chart) -> None:
        self.spec = spec
        self.data = data = _shown(results, spec)
        choices = [dim for dim in ("model", "group") if dim in data.dims]
        series, facets = analysis_keys.series_and_facets(data, spec, choices)
        self.series = layout.places(data, series)
        self.panels = layout.places(data, facets)
        self.x_side, self.y_side = sides_of(spec, "", "")

    @abstractmethod
    def set_scales(self, grid: np.ndarray, number: int) -> tuple[str, str]: ...

    @abstractmethod
    def draw_panel(self, axes: Axes, number: int) -> None: ...

    def values(self, *names: str) -> np.ndarray:
        """Return the values of these variables in the rows that are drawn."""
        is_drawn = np.isfinite(self.data["ratio"])
        return np.concatenate([np.ravel(self.data[name].where(is_drawn)) for name in names])

    def set_ratio_scale(self, grid: np.ndarray, side: Side) -> str:
        power = scales.set_numbers(grid, side, np.append(self.values("ratio"), 1), "1")
        ours = axis_label("Test / predicted", {}, power)
        return scales.chosen_label(side, ours, self.spec.mathtext)

    def _style(self, number: int) -> dict[str, Any]:
        # The first colour is black, which is for the line of equality.
        colour = appearance.colours(number + 2)[-1]
        if self.spec.monochrome:
            colour = ("0", "0.55")[number % 2]
        return {"color": colour, "marker": appearance.marker(number)}

    def scatter(self, axes: Axes, facet: layout.Place, x: str, y: str) -> None:
        frame.rule(axes)
        for number, place in enumerate(self.series):
            data, style = _part(self.data, facet | place), self._style(number)
            for code, face in ((status.OK, style["color"]), (status.OUTSIDE_RANGE, "none")):
                rows = data.isel(row=(data["ratio"].notnull() & (data["status"] == code)).values)
                size = appearance.points(3.6) ** 2
                axes.scatter(rows[x], rows[y], size, facecolors=face, linewidths=0.7, **style)

    def _key(self) -> list[Artist]:
        def entry(words: str, **style: Any) -> Artist:
            return Line2D([], [], linestyle="none", markersize=4, label=f" {words}", **style)

        data = self.data
        key = [
            entry(", ".join(analysis_keys.words_for(data, place)), **self._style(number))
            for number, place in enumerate(self.series)
            if place
        ]
        if (data["ratio"].notnull() & (data["status"] == status.OUTSIDE_RANGE)).any():
            open_marker = {"color": "black", "marker": "o", "markerfacecolor": "none"}
            key.append(entry("Open: outside the model's range", **open_marker))
        return key

    def headings(self) -> list[Heading]:
        words = (analysis_keys.words_for(self.data, facet) for facet in self.panels)
        return [heading_of(self.spec, each) for each in words]

    def page(self) -> layout.Page:
        spec = self.spec
        caption = [] if spec.caption == "none" else _statistics(self.data)
        if spec.caption == "full":
            caption.append(self.data.attrs["source"])
        return layout.Page(
            Wording(self.title if spec.title is None else spec.title, caption, ""),
            headings=self.headings(),
            legend=self._key(),
            columns=layout.column_count(spec, self.data),
            set_scales=self.set_scales,
            draw_panel=self.draw_panel,
            panel_height=6.4 if len(self.panels) == 1 else None,
        )


class _Parity(_Agreement):
    title = "Test against prediction"

    def set_scales(self, grid: np.ndarray, number: int) -> tuple[str, str]:
        spec, shown = self.spec, self.values("predicted", "test")
        unit = unit_of(self.data["test"])
        is_free = not (spec.model_fields_set & {"xscale", "yscale"}) and all(
            scales.stated_limits(side, unit)[0] > 0
            for side in (self.x_side, self.y_side)
            if side.limits
        )
        is_log = is_free and bool(np.nanmax(shown) > 15 * np.nanmin(shown))

        def set_side(side: Side, words: str) -> str:
            side = side._replace(is_log=side.is_log or is_log)
            power = scales.set_numbers(grid, side, shown, unit, round_as="x")
            ours = axis_label(self.data.attrs["output"], {"units": unit, "long_name": words}, power)
            return scales.chosen_label(side, ours, spec.mathtext)

        return set_side(self.x_side, "predicted"), set_side(self.y_side, "tested")

    def draw_panel(self, axes: Axes, number: int) -> None:
        self.scatter(axes, self.panels[number], "predicted", "test")
        equal = np.linspace(*axes.get_xlim(), 200)  # a curve, if only one scale is logarithmic
        axes.plot(equal, equal, color="black", linewidth=1)
        size = appearance.points(9 if len(self.panels) == 1 else 7.5)
        words = "Unsafe below the line"
        axes.text(0.97, 0.03, words, transform=axes.transAxes, ha="right", size=size)

    def page(self) -> layout.Page:
        return replace(super().page(), legend_corner="upper left")  # clear of those words


class _Ratios(_Agreement):
    title = "Test over prediction, against each input"
    own_keys = ("x", *analysis_keys.OF_NUMERIC_Y)

    def __init__(self, results: xr.Dataset, spec: Chart) -> None:
        super().__init__(results, spec)
        varying = [
            str(name)
            for name, values in self.data.coords.items()
            if values.dims == ("row",)
            and values.dtype.kind == "f"
            and np.unique(values.dropna("row")).size > 1
        ]
        choices = [*varying, "predicted", "test", "row"]
        if spec.x and spec.x not in choices:
            raise unknown("name for x", spec.x, choices)
        self.inputs = [spec.x] * len(self.panels) if spec.x else varying or ["row"]
        if not spec.x:
            for key in ("col", "row", *(("xlim", "xlabel") if len(self.inputs) > 1 else ())):
                if getattr(spec, key):
                    raise InputError(
                        f"{key}: this chart already has a panel for each input. Name one input as "
                        f"x, and then {key} is free to use."
                    )
            self.panels = [{} for _ in self.inputs]

    def set_scales(self, grid: np.ndarray, number: int) -> tuple[str, str]:
        name = self.inputs[number]
        variable = self.data[name]
        power = scales.set_numbers(grid, self.x_side, self.values(name), unit_of(variable))
        ours = axis_label(name, variable.attrs, power)
        x_label = scales.chosen_label(self.x_side, ours, self.spec.mathtext)
        return x_label, self.set_ratio_scale(grid, self.y_side)

    def draw_panel(self, axes: Axes, number: int) -> None:
        name, facet, data = self.inputs[number], self.panels[number], self.data
        self.scatter(axes, facet, name, "ratio")
        axes.axhline(1, color="black", linewidth=1)
        if "trend" in data.data_vars and name in data["input"] and not facet:
            trends = ", ".join(f"{rank:.2f}" for rank in np.ravel(data["trend"].sel(input=name)))
            is_narrow = axes.bbox.width / axes.figure.dpi < 2
            separator = "\n" if is_narrow else " "
            axes.set_title(f"rank correlation{separator}{trends}", size=appearance.points(8))

    def page(self) -> layout.Page:
        page, spec = super().page(), self.spec
        if spec.x:
            title = "Test over prediction" if spec.title is None else spec.title
            return replace(page, wording=page.wording._replace(title=title), panel_height=3.7)
        columns = min(frame.columns_for(page.count), 2 if appearance.is_narrow(spec.size) else 3)
        return replace(page, columns=columns, sharex=False, panel_height=3.0)


class _Groups(_Agreement):
    title = "Test over prediction, by group"
    own_keys = ()

    def __init__(self, results: xr.Dataset, spec: Chart) -> None:
        if "row_group" not in results:
            raise InputError("the rows have no groups. Validate with `by`.")
        self.names = results["group"].values.tolist()
        size_caps.enforce(len(self.names), MOST_GROUPS, "groups to draw")
        places = [self.names.index(group) for group in results["row_group"].values.tolist()]
        super().__init__(results.assign(place_of_group=("row", places)), spec)

    def set_scales(self, grid: np.ndarray, number: int) -> tuple[str, str]:
        names = [literal(name[:40]) for name in map(str, self.names)]
        y_label = analysis_keys.name_rows(grid.flat[0], names, self.spec)
        return self.set_ratio_scale(grid, self.x_side), y_label

    def draw_panel(self, axes: Axes, number: int) -> None:
        self.scatter(axes, self.panels[number], "ratio", "place_of_group")
        axes.axvline(1, color="black", linewidth=1)

    def page(self) -> layout.Page:
        return replace(super().page(), panel_height=1.2 + 0.22 * len(self.names))


_KINDS: dict[str, type[_Agreement]] = {"parity": _Parity, "ratios": _Ratios, "groups": _Groups}


def agreement_chart(
    results: xr.Dataset,
    kind: str | None = None,
    title: str | None = None,
    ax: CallersAxes | None = None,
    **others: object,
) -> Figure:
    """Draw a validation. `kind` is "parity" (the default), "ratios" or "groups"."""
    keys = {"kind": kind or "parity", "title": title, **others}
    spec = analysis_keys.read_keys(keys, {name: kind.own_keys for name, kind in _KINDS.items()})
    return layout.draw(lambda spec: _KINDS[spec.kind](results, spec).page(), spec, ax)
