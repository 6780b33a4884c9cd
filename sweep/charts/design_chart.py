"""What all design charts share: curves or a field in ruled panels, with marks and a caption."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts import isolines, layout, overlay, panels, scales
from sweep.charts.borders import borders_of
from sweep.charts.captions import wording_of
from sweep.charts.contents import unit_of
from sweep.charts.marks import Marks
from sweep.charts.overlay_points import read_points
from sweep.charts.roles import compared_dimension, view_of
from sweep.charts.study_chart import CallersAxes, StudyChart
from sweep.charts.view import Traits, View, sorted_along, with_gaps
from sweep.config.schema import Chart
from sweep.errors import InputError, concerning
from sweep.units import amounts


class DesignChart(StudyChart):
    """A kind gives its `traits` and its `painter`, and overrides the other steps as it needs."""

    traits: ClassVar[Traits] = Traits()

    def __init__(
        self, results: xr.Dataset, spec: Chart, extra_variables: Sequence[str] = ()
    ) -> None:
        super().__init__(results, spec)
        self.view = view_of(results, spec, self.traits, extra_variables)

    @abstractmethod
    def painter(self, view: View, data: xr.Dataset, marks: Marks) -> panels.Painter:
        """Return what draws each panel of the data."""

    def compute(self) -> xr.Dataset:
        """Return the values of the view, as the results hold them."""
        return self.view.compute()

    def with_added_points(self, view: View, data: xr.Dataset) -> tuple[View, xr.Dataset]:
        """Add any points that are drawn although the results do not hold them."""
        return view, data

    def scale_of_z(self, view: View, data: xr.Dataset) -> panels.ScaleOfZ:
        return panels.ScaleOfZ()

    @property
    def file_stem(self) -> str:
        view = self.view
        return f"{view.z}_{self.spec.kind}" if view.z else f"{view.y}_against_{view.x}"

    def positions_shown(self) -> dict[str, list[int]]:
        if self.view.ratio_to:  # the reference need not be among those selected
            return self.selected_positions(but=[compared_dimension(self.results, self.spec.hue)])
        return self.selected_positions()

    def stated_levels(self) -> list[float]:
        """Return the key `levels` in order, in the unit that z is shown in."""
        unit = unit_of(self.view.data[self.view.z]) if self.view.z else "1"
        return sorted({amounts.number(level, unit) for level in self.spec.levels or []})

    def check_keys(self) -> None:
        with concerning("levels"):
            if not all(map(math.isfinite, self.stated_levels())):
                raise InputError("each level must be a finite number.")
        if self.spec.tests:
            read_points(self.view)
        layout.check_mathtext(self.spec)
        if self.traits.is_field and (self.spec.linestyles or self.spec.markers):
            raise InputError(f"a {self.spec.kind} chart has no curves for linestyles or markers.")
        with concerning("isolines"):
            isolines.levels_of(self.view)
        for side in self.view.sides:
            scales.check_limits(side, unit_of(self.view.data[side.variable]))

    def values(self) -> xr.Dataset:
        """Return the values of the view as they are drawn: in order, and NaN where they failed."""
        return with_gaps(sorted_along(self.compute(), self.view.along))

    def draw(self, ax: CallersAxes | None = None) -> Figure:
        return draw_together([self], ax)

    @cached_property
    def _values_and_borders(self) -> tuple[xr.Dataset, dict[str, xr.Variable]]:
        data = self.values()
        return data, borders_of(self.view, data)

    def picture(self, spec: Chart) -> panels.Picture:
        """Return all that it shows, under the keys as the layout has settled them."""
        view = replace(self.view, spec=spec)
        data, borders = self._values_and_borders
        wording = wording_of(view, data)
        tests = overlay.points_on(view, data)
        wording = tests.added_to(wording)
        view, data = self.with_added_points(view, data.assign(borders))
        marks = Marks.of(data.drop_vars([view.z] if view.z else []))
        painter = self.painter(view, data, marks)
        return panels.Picture(
            view, data, wording, tests, marks, painter, self.scale_of_z(view, data)
        )


def draw_together(charts: Sequence[DesignChart], ax: CallersAxes | None) -> Figure:
    """Draw charts that differ only in their outputs, on one sheet."""
    for chart in charts:
        chart.check_keys()
    view, spec = charts[0].view, charts[0].spec
    if (
        view.has_several_panels
        and view.series
        and (ax is not None or spec.size or view.traits.compares)
    ):
        spec = spec.model_copy(update={"legend": True})

    def page_for(settled: Chart) -> layout.Page:
        return panels.page_of([chart.picture(settled) for chart in charts])

    return layout.draw(page_for, spec, ax)
