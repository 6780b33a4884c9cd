"""The interaction diagram: curves of N against M, computed on to their tips."""

from dataclasses import replace

import xarray as xr

from sweep.charts.contents import drawn_by_position
from sweep.charts.line_charts import LineChart
from sweep.charts.view import Traits, View


class InteractionChart(LineChart):
    traits = Traits(default_x="M", default_y="N", ends_with_axis=False, titled_by_x=True)

    def with_added_points(self, view: View, data: xr.Dataset) -> tuple[View, xr.Dataset]:
        if view.ratio_to or drawn_by_position(data, view.along[0]):
            return view, data
        from sweep.charts.computed_points import ALONG, with_tips  # loads the engine

        return replace(view, along=[ALONG]), with_tips(view, data)
