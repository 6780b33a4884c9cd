"""The kinds of chart that are families of curves, and no more."""

import xarray as xr

from sweep.charts.curve_family import CurveFamily
from sweep.charts.design_chart import DesignChart
from sweep.charts.marks import Marks
from sweep.charts.panels import Painter
from sweep.charts.view import Traits, View


class LineChart(DesignChart):
    def painter(self, view: View, data: xr.Dataset, marks: Marks) -> Painter:
        return lambda axes, panel: CurveFamily(axes, view, panel, marks).draw()


class CompareChart(LineChart):
    traits = Traits(compares=True)


class RatioChart(LineChart):
    traits = Traits(compares=True, is_ratio=True)


class MomentCurvatureChart(LineChart):
    traits = Traits(default_x="curvature", default_y="M", ends_with_axis=False)
