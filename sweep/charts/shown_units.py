"""The units that a chart shows."""

import xarray as xr

from sweep.config.schema import Chart
from sweep.results.display import Display


def display_of(results: xr.Dataset, spec: Chart) -> Display:
    """Without a version, a chart's own limits, levels and labels are in the project's units."""
    has_own_numbers = spec.xlim or spec.ylim or spec.levels or spec.isolines
    is_pinned = bool(has_own_numbers or spec.xlabel or spec.ylabel)
    return Display.of(results, spec.units, as_released=is_pinned)
