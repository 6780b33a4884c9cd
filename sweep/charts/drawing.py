"""The dispatcher: finds a chart's kind in the registry, and draws it."""

from collections.abc import Mapping
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts import appearance
from sweep.charts.config_tables import names_for
from sweep.charts.contents import is_reliability
from sweep.charts.frame import Sheet
from sweep.charts.legibility import warn_of_faults
from sweep.charts.registry import ANALYSIS_CHARTS, STUDY_CHARTS
from sweep.charts.several_outputs import SeveralOutputs
from sweep.charts.study_chart import CallersAxes, StudyChart
from sweep.config.chart_keys import VALIDATION_KINDS
from sweep.config.loading import plain
from sweep.config.schema import Chart
from sweep.errors import InputError, warn


def study_chart(results: xr.Dataset, keys: Mapping[str, Any]) -> StudyChart:
    """Return the chart that the keys ask for. No value of lazy results is computed yet."""
    if is_reliability(results) and "status" not in results:
        results = results.assign(status=xr.zeros_like(results["n_failed"]))
    if "status" not in results:
        raise InputError("a chart needs a Dataset with `status`, so that it can mark the points.")
    keys = plain(keys)
    outputs = names_for(keys.get("y"))
    spec = Chart.read({**keys, "y": outputs[0]} if outputs else keys)
    if spec.kind not in STUDY_CHARTS:
        source = "validate" if spec.kind in VALIDATION_KINDS else "sensitivity"
        raise InputError(f"kind: a {spec.kind} chart draws the results of `{source}`.")
    for key in ("output", "index"):
        if getattr(spec, key):
            raise InputError(f"the key {key} belongs to a chart of the results of `sensitivity`.")
    if len(outputs) > 1:
        return SeveralOutputs(results, spec, STUDY_CHARTS[spec.kind], outputs)
    return STUDY_CHARTS[spec.kind](results, spec)


def finished(figure: Figure, keys: Mapping[str, Any]) -> Figure:
    """Give a sheet of ours its resolution, and warn of any text on it that cannot be read."""
    if isinstance(figure, Sheet):
        figure.resolution = keys.get("dpi") and float(keys["dpi"])
        with appearance.lock:
            warn_of_faults(figure)
    return figure


def draw(results: xr.Dataset, keys: Mapping[str, Any], ax: CallersAxes | None = None) -> Figure:
    """Draw one chart of the results of a study or an analysis."""
    analysis = results.attrs.get("analysis")
    if analysis not in ANALYSIS_CHARTS:
        figure = study_chart(results, keys).draw(ax)
    else:
        figure = ANALYSIS_CHARTS[analysis](results, ax=ax, **keys)
    if ax is None:
        return finished(figure, keys)
    if keys.get("dpi"):
        warn(["dpi is not used on your own axes. Give it to `savefig`."])
    return figure
