"""The dispatcher: finds a chart's kind in the registry, and draws it."""

from collections.abc import Mapping
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts.contents import is_reliability
from sweep.charts.registry import ANALYSIS_CHARTS, STUDY_CHARTS
from sweep.charts.study_chart import CallersAxes, StudyChart
from sweep.config.chart_keys import VALIDATION_KINDS
from sweep.config.loading import plain
from sweep.config.schema import Chart
from sweep.errors import InputError


def study_chart(results: xr.Dataset, keys: Mapping[str, Any]) -> StudyChart:
    """Return the chart that the keys ask for. No value of lazy results is computed yet."""
    if is_reliability(results) and "status" not in results:
        results = results.assign(status=xr.zeros_like(results["n_failed"]))
    if "status" not in results:
        raise InputError("a chart needs a Dataset with `status`, so that it can mark the points.")
    spec = Chart.read(plain(keys))
    if spec.kind not in STUDY_CHARTS:
        source = "validate" if spec.kind in VALIDATION_KINDS else "sensitivity"
        raise InputError(f"kind: a {spec.kind} chart draws the results of `{source}`.")
    for key in ("output", "index"):
        if getattr(spec, key):
            raise InputError(f"the key {key} belongs to a chart of the results of `sensitivity`.")
    return STUDY_CHARTS[spec.kind](results, spec)


def draw(results: xr.Dataset, keys: Mapping[str, Any], ax: CallersAxes | None = None) -> Figure:
    """Draw one chart of the results of a study or an analysis."""
    analysis = results.attrs.get("analysis")
    if analysis not in ANALYSIS_CHARTS:
        return study_chart(results, keys).draw(ax)
    return ANALYSIS_CHARTS[analysis](results, ax=ax, **keys)
