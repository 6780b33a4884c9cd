"""The dispatcher: finds a chart's kind in the registry, and draws it."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from sweep.charts import appearance
from sweep.charts.booklet import Booklet, Drawn
from sweep.charts.booklet_chart import BookletChart
from sweep.charts.config_tables import names_for
from sweep.charts.contents import is_reliability
from sweep.charts.design_chart import DesignChart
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
        raise InputError(
            f"kind: a {spec.kind} chart draws the results of `{source}`, and these results are of "
            "another kind."
        )
    for key in ("output", "index"):
        if getattr(spec, key):
            raise InputError(f"the key {key} belongs to a chart of the results of `sensitivity`.")
    kind = STUDY_CHARTS[spec.kind]
    if spec.page is not None:
        if not issubclass(kind, DesignChart):
            raise InputError(f"a {spec.kind} chart has no page. Use select.")
        if len(outputs) > 1:
            raise InputError("page: a booklet shows one output. Give each a chart of its own.")
        return BookletChart(results, spec, kind)
    if len(outputs) > 1:
        return SeveralOutputs(results, spec, kind, outputs)
    return kind(results, spec)


def _finished(drawn: Drawn, dpi: float | None) -> Drawn:
    """Give each sheet of ours its resolution, and warn of any text on it that cannot be read."""
    sheets = drawn if isinstance(drawn, Booklet) else [drawn]
    for sheet in sheets:
        if isinstance(sheet, Sheet):
            sheet.resolution = dpi and float(dpi)
    with appearance.lock:
        warn_of_faults(sheets)
    return drawn


def draw(results: xr.Dataset, keys: Mapping[str, Any], ax: CallersAxes | None = None) -> Drawn:
    """Draw one chart of the results of a study or an analysis."""
    analysis = results.attrs.get("analysis")
    if analysis not in ANALYSIS_CHARTS:
        figure = study_chart(results, keys).draw(ax)
    else:
        figure = ANALYSIS_CHARTS[analysis](results, ax=ax, **keys)
    if ax is None:
        return _finished(figure, keys.get("dpi"))
    if keys.get("dpi"):
        warn(["dpi is not used on your own axes. Give it to `savefig`."])
    return figure
