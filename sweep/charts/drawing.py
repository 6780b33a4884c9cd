"""Draws a Dataset: of a study's results, a sensitivity study or a validation."""

from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts import appearance
from sweep.charts.agreement import agreement_chart
from sweep.charts.config_tables import (
    RANKINGS,
    amended,
    asks_for_another,
    tables_for,
    without_file_keys,
    without_tests,
)
from sweep.charts.design_chart import design_chart
from sweep.charts.rankings import ranking_chart
from sweep.charts.view import view_of
from sweep.config.loading import plain
from sweep.config.schema import Chart
from sweep.errors import InputError


def with_stored(keys: dict[str, Any], tables: list[Any], trusted: bool = True) -> dict[str, Any]:
    if not tables or asks_for_another(keys):
        return keys
    table = tables[0] if trusted or "tests" in keys else without_tests(tables[0])
    return without_file_keys(amended(table, keys))


def chart(results: xr.Dataset, ax: Any = None, **keys: Any) -> Figure:
    analysis = results.attrs.get("analysis")
    if ax is not None and analysis in ("validation", *RANKINGS):
        raise InputError(
            f"the chart of a {analysis} analysis has a sheet of its own, and takes no ax."
        )
    if analysis == "validation":
        with appearance.drawing:
            return agreement_chart(results, **keys)
    keys = with_stored(keys, tables_for(results), trusted=False)
    if analysis in RANKINGS:
        with appearance.drawing:
            return ranking_chart(results, **keys)
    if analysis == "reliability" and "status" not in results:
        results = results.assign(status=xr.zeros_like(results["n_failed"]))
    if "status" not in results:
        raise InputError("a chart needs a Dataset with `status`, so that it can mark the points.")
    return design_chart(view_of(results, Chart.read(plain(keys))), ax)
