"""A design chart with `page`: the same chart for each value of a dimension, on common scales."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts import appearance, sketch
from sweep.charts.booklet import Booklet, check_ending
from sweep.charts.contents import has_section, is_reliability, unit_of
from sweep.charts.design_chart import DesignChart
from sweep.charts.lettering import literal
from sweep.charts.roles import check_count
from sweep.charts.study_chart import CallersAxes, StudyChart
from sweep.charts.view import Pages
from sweep.common.text import amount
from sweep.config.schema import Chart
from sweep.errors import InputError, concerning, notes_attributes, unknown
from sweep.results import provenance

MOST_PAGES = 60
LONGEST_DESCRIPTION = 30  # characters, to stand in a title for the dimension's name


def _check_page_keys(results: xr.Dataset, spec: Chart) -> None:
    if spec.page not in results.dims:
        raise unknown("dimension for page", spec.page, results.dims)
    if spec.page in (spec.x, spec.y, spec.z, spec.hue, spec.col, spec.row, spec.along):
        raise InputError(
            f"{spec.page} has two roles in the chart. If it is the page, it cannot also be x, y, "
            "hue, col or row."
        )
    if "formats" in spec.model_fields_set:
        with concerning("formats"):
            for ending in spec.formats:
                check_ending(ending)


def _value_in_words(axis: xr.DataArray, number: int) -> str:
    value = amount(axis.values.tolist()[number], unit_of(axis))
    if axis.name == "model":
        return value
    description = str(axis.attrs.get("long_name", axis.name))
    return f"{description if len(description) < LONGEST_DESCRIPTION else axis.name} = {value}"


def _with_warnings_of_all_pages(results: xr.Dataset) -> xr.Dataset:
    """Say that the study's own warnings are of all its points. They may not hold on one page."""
    warnings = provenance.warnings(results)
    if not warnings or is_reliability(results):
        return results
    remarks = str(results.attrs.get("remarks", "")).splitlines()
    marked = [
        warning if provenance.annex_of(warning) else f"Of the whole study: {warning}"
        for warning in warnings
    ]
    return results.assign_attrs(notes_attributes(marked, remarks))


class BookletChart(StudyChart):
    def __init__(self, results: xr.Dataset, spec: Chart, kind: type[DesignChart]) -> None:
        _check_page_keys(results, spec)
        super().__init__(results, spec.model_copy(update={"formats": ["pdf"]}))
        self.dim = str(spec.page)
        every_position = list(range(results.sizes[self.dim]))
        self.positions = self.selected_positions().get(self.dim, every_position)
        paged = _with_warnings_of_all_pages(results).isel({self.dim: self.positions})
        check_count(paged, [self.dim], MOST_PAGES, "pages")
        self.axis = self.display.converted(paged[[self.dim]])[self.dim]
        self.has_sketch = has_section(results) and not is_reliability(results)
        self.charts = [self._page(kind, paged, number) for number in range(self.axis.size)]

    def _page(self, kind: type[DesignChart], paged: xr.Dataset, number: int) -> DesignChart:
        spec = self.spec
        words = _value_in_words(self.axis, number)
        title = paged.attrs.get("title", "") if spec.title is None else spec.title
        if spec.mathtext:
            title, words = title if spec.title else literal(title), literal(words)
        size = spec.size
        if size and self.has_sketch:
            size = [size[0] - sketch.width_on(size[0]), size[1]]
        changes = {
            "page": None,
            "title": f"{title}: {words}" if title else words,
            "caption": spec.caption or "full",
            "size": size,
            "select": {
                name: value
                for name, value in spec.select.items()
                if not (name in paged.variables and paged[name].dims == (self.dim,))
            },
        }
        chart = kind(paged.isel({self.dim: number}), spec.model_copy(update=changes))
        chart.view = replace(chart.view, pages=Pages(self.axis, number))
        return chart

    @property
    def file_stem(self) -> str:
        return f"{self.charts[0].file_stem}_by_{self.dim}"

    def positions_shown(self) -> dict[str, list[int]]:
        return self.charts[0].positions_shown() | {self.dim: self.positions}

    def check_keys(self) -> None:
        self.charts[0].check_keys()

    def check_values(self, compute: Callable[[], xr.Dataset]) -> None:
        computed = cache(compute)

        def on_page(number: int) -> xr.Dataset:
            return computed().isel({self.dim: number})

        for number, chart in enumerate(self.charts):
            chart.check_values(partial(on_page, number))

    def _draw_page(self, chart: DesignChart) -> Figure:
        figure = chart.draw()
        if self.has_sketch:
            width = sketch.width_on(self.spec.size[0]) if self.spec.size else sketch.WIDTH
            with appearance.lock:
                sketch.add_beside(figure, chart.view, width)
        return figure

    def draw(self, ax: CallersAxes | None = None) -> Booklet:
        if ax is not None:
            raise InputError("a booklet is drawn on pages of its own, and takes no ax.")
        drawn = [chart.with_added_points(chart.view, chart.values())[1] for chart in self.charts]
        for number, chart in enumerate(self.charts):
            chart.view = replace(chart.view, pages=Pages(self.axis, number, drawn))
        return Booklet(map(self._draw_page, self.charts))
