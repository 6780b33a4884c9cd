"""A view: the part of a study's results that a design chart shows, with the role of each part."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import dask.threaded
import numpy as np
import xarray as xr

from sweep.charts.contents import drawn_by_position, has_result
from sweep.config.chart_keys import Amounts
from sweep.config.schema import Chart
from sweep.results import flags
from sweep.results.display import Display
from sweep.results.selection import is_categorical


@dataclass(frozen=True)
class Traits:
    """How a kind of design chart differs from plain lines."""

    default_x: str | None = None
    default_y: str | None = None
    default_z: Callable[[xr.Dataset], str | None] = lambda results: None
    is_field: bool = False  # z over two dimensions, in place of curves along one
    compares: bool = False  # each model gets curves of its own, with markers
    is_ratio: bool = False
    ends_with_axis: bool = True  # the frame ends where an axis of the study ends
    titled_by_x: bool = False
    note: str = ""  # for the caption
    note_in_place_of_gaps: str = ""


class Side(NamedTuple):
    """What the horizontal or the vertical axis shows, and the user's keys for it."""

    letter: Literal["x", "y"]
    variable: str
    is_log: bool
    limits: Amounts | None
    label: str | None


def sides_of(spec: Chart, x: str, y: str) -> tuple[Side, Side]:
    return (
        Side("x", x, spec.xscale == "log", spec.xlim, spec.xlabel),
        Side("y", y, spec.yscale == "log", spec.ylim, spec.ylabel),
    )


class Pages(NamedTuple):
    """Where a view stands in a booklet."""

    axis: xr.DataArray  # the value of each page, as it is shown
    number: int
    drawn: Sequence[xr.Dataset] = ()  # the values on each page, which share their scales


@dataclass(frozen=True)
class View:
    spec: Chart
    traits: Traits
    display: Display
    data: xr.Dataset  # lazy, if the results are
    x: str
    y: str
    z: str | None
    along: list[str]  # the dimension of a curve, or the two of a field
    series: list[str]  # the dimensions that tell curves apart
    facets: list[str]  # the dimensions that tell panels apart
    ratio_to: str | None
    sources: list[str]
    models: list[dict[str, Any]]  # the records of those that the numbers rest on
    is_one_of_several: bool = False  # other outputs have panels on the same sheet
    pages: Pages | None = None

    @property
    def sides(self) -> tuple[Side, Side]:
        return sides_of(self.spec, self.x, self.y)

    @property
    def curve_count(self) -> int:
        return math.prod(self.data.sizes[dim] for dim in self.series)

    @property
    def has_several_panels(self) -> bool:
        return self.is_one_of_several or any(self.data.sizes[dim] > 1 for dim in self.facets)

    def on_every_page(self, data: xr.Dataset) -> Sequence[xr.Dataset]:
        """Return all that the scales must hold: this data, or that of each page of a booklet."""
        return self.pages.drawn if self.pages else [data]

    def z_on_every_page(self, data: xr.Dataset) -> xr.DataArray:
        """Return the values of z that the levels or the regimes must cover, in one row."""
        values = np.concatenate([page[self.z].values.ravel() for page in self.on_every_page(data)])
        return xr.DataArray(values, name=self.z, attrs=data[self.z].attrs)

    def panel_array(self, panel: xr.Dataset, name: str) -> np.ndarray:
        """Return a variable over (*series, *along), with categories as their positions."""
        dims = [*self.series, *self.along]
        variable = panel[name].variable
        if drawn_by_position(panel, name):
            variable = xr.Variable(name, np.arange(panel.sizes[name]))
        sizes = {dim: panel.sizes[dim] for dim in dims}
        return variable.set_dims(sizes).transpose(*dims).values.astype(float)

    def compute(self) -> xr.Dataset:
        # Looking for a cluster's client would import all of `distributed`.
        is_alone = "distributed" not in sys.modules and not dask.config.get("scheduler", None)
        return self.data.compute(scheduler=dask.threaded.get if is_alone else None)


def sorted_along(data: xr.Dataset, dims: list[str]) -> xr.Dataset:
    """Return the data in order along those dimensions that are numeric, at their finite values."""
    for dim in dims:
        if not is_categorical(data[dim]):
            data = data.isel({dim: np.flatnonzero(np.isfinite(data[dim].values))}).sortby(dim)
    return data


def with_gaps(data: xr.Dataset) -> xr.Dataset:
    """Return the data with NaN at each failed point, whatever is stored there."""
    sound = has_result(data)
    masked = {
        name: variable.where(sound & np.isfinite(variable)).assign_attrs(variable.attrs)
        for name, variable in data.items()
        if name not in flags.names_in(data) and variable.dtype.kind != "U"
    }
    return data.assign(masked)
