"""The Pareto front of a search with two objectives."""

import numpy as np
import xarray as xr

from sweep.charts.contents import FRONT, has_result, objectives_of, unit_of
from sweep.charts.curve_family import CurveFamily, NamedPoint
from sweep.charts.design_chart import DesignChart
from sweep.charts.lettering import literal, symbol
from sweep.charts.marks import Marks
from sweep.charts.panels import Painter
from sweep.charts.view import Traits, View
from sweep.common.text import amount
from sweep.config.schema import Chart
from sweep.errors import InputError
from sweep.results import flags, provenance

MOST_NAMED = 7  # designs on a front


def _searched(data: xr.Dataset) -> list[str]:
    """Return the variables that tell the designs apart."""
    return [name for name in provenance.recorded(data, "search", {})["over"] if name in data]


def _value_in_words(variable: xr.DataArray, design: int) -> str:
    value = variable.values.reshape(-1)[design].item()
    if names := flags.names_of(variable.attrs):
        return literal(names[int(value)])
    return f"{symbol(str(variable.name))} = {amount(value, unit_of(variable), 4)}"


class _Fronts(CurveFamily):
    def finish_lines(self) -> None:
        for curve, line in zip(self.curves, self.lines, strict=True):
            line.set_linestyle("none")  # a slope would promise designs between these
            line.set(marker="o", markersize=3.7)
            colour = line.get_color()
            self.axes.plot(*curve.points.T, color=colour, linewidth=0.8, drawstyle="steps-post")

    def named_points(self) -> list[NamedPoint]:
        """Return a few designs of a lone front, with its ends first."""
        front = self.curves[0]
        count = int(front.sound.sum())
        if len(self.curves) > 1 or not count:
            return []
        spread = np.linspace(0, count - 1, MOST_NAMED).round().astype(int)
        variables = [self.panel[name] for name in _searched(self.panel)]
        named = []
        for design in dict.fromkeys([0, count - 1, *spread]):
            words = ", ".join(_value_in_words(variable, design) for variable in variables)
            named.append(NamedPoint(front.points[design], words))
        return named


class ParetoChart(DesignChart):
    traits = Traits(
        note_in_place_of_gaps=(
            "Each dot is a design that no other beats in both. None lies between them."
        )
    )

    def __init__(self, results: xr.Dataset, spec: Chart) -> None:
        objectives = objectives_of(results)
        if not objectives:
            raise InputError("a pareto chart needs a study with two objectives in [optimise].")
        x = spec.x or next(name for name in objectives if name != spec.y)
        y = spec.y or next(name for name in objectives if name != x)
        spec = spec.model_copy(update={"x": x, "y": y, "along": FRONT})
        super().__init__(results, spec, extra_variables=_searched(results))

    def compute(self) -> xr.Dataset:
        """Return the values without the padding beyond the longest front, which is no gap."""
        data = super().compute()
        longest = int(has_result(data).sum(FRONT).max())
        return data.isel({FRONT: slice(max(longest, 1))})

    def painter(self, view: View, data: xr.Dataset, marks: Marks) -> Painter:
        return lambda axes, panel: _Fronts(axes, view, panel, marks).draw()
