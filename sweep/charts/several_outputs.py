"""A chart whose `y` is a list: a panel, or a row of panels, for each output."""

import math
from collections.abc import Sequence
from dataclasses import replace

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts.contents import unit_of
from sweep.charts.design_chart import draw_together
from sweep.charts.line_charts import LineChart
from sweep.charts.roles import MOST_PANELS
from sweep.charts.study_chart import CallersAxes, StudyChart
from sweep.config.schema import Chart
from sweep.errors import InputError


class SeveralOutputs(StudyChart):
    def __init__(
        self, results: xr.Dataset, spec: Chart, kind: type[StudyChart], outputs: Sequence[str]
    ) -> None:
        super().__init__(results, spec)
        if not issubclass(kind, LineChart):
            raise InputError(
                f"y: a {spec.kind} chart shows one output. Only a chart of curves takes a list."
            )
        if len(set(outputs)) < len(outputs):
            raise InputError("y: an output is named twice.")
        # Each is given the others, so that one caption states what all of them rest on.
        self.charts = [kind(results, spec.model_copy(update={"y": y}), outputs) for y in outputs]
        for chart in self.charts:
            chart.view = replace(chart.view, is_one_of_several=True)
        self._check_shared_keys()

    def _check_shared_keys(self) -> None:
        views = [chart.view for chart in self.charts]
        if axes := [view.y for view in views if view.y in self.results.dims]:
            raise InputError(f"y: a list may hold only outputs, and {axes[0]} is an axis.")
        if self.spec.ylabel is not None:
            raise InputError(
                "ylabel: each output has its own label, so one ylabel cannot serve them all. Give "
                "each output a description instead."
            )
        if self.spec.ylim and len({unit_of(view.data[view.y]) for view in views}) > 1:
            raise InputError("ylim: the outputs have different units, so no limits suit them all.")
        count = len(views) * math.prod(views[0].data.sizes[dim] for dim in views[0].facets)
        if count > MOST_PANELS:
            raise InputError(
                f"{count} panels are too many to read, and the limit is {MOST_PANELS}."
            )

    @property
    def file_stem(self) -> str:
        outputs = "_and_".join(chart.view.y for chart in self.charts)
        return f"{outputs}_against_{self.charts[0].view.x}"

    def positions_shown(self) -> dict[str, list[int]]:
        return self.charts[0].positions_shown()

    def check_keys(self) -> None:
        for chart in self.charts:
            chart.check_keys()

    def draw(self, ax: CallersAxes | None = None) -> Figure:
        return draw_together(self.charts, ax)
