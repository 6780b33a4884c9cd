"""`chart`: draws stored results, or the Dataset of a sensitivity study or a validation."""

from collections.abc import Mapping
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts.agreement import agreement_chart
from sweep.charts.design_chart import design_chart
from sweep.charts.ownership import RANKINGS, tables_for
from sweep.charts.rankings import ranking_chart
from sweep.charts.view import view_of
from sweep.config.loading import plain
from sweep.config.schema import Chart
from sweep.errors import InputError
from sweep.store.files import Location
from sweep.store.reading import open_results


def chart(
    results: xr.Dataset | Location,
    kind: str | None = None,
    *,
    partial: bool = False,
    storage_options: Mapping[str, Any] | None = None,
    **keys: Any,
) -> Figure:
    """Draw a chart, reading only the chunks that it needs. The keys are those of `[[chart]]`.

    With no key, it draws the study's first chart.
    """
    if isinstance(results, xr.DataArray):
        results = results.to_dataset(name=results.name or "value")
    if not isinstance(results, xr.Dataset):
        results = open_results(results, partial=partial, storage_options=storage_options)
    if results.attrs.get("analysis") == "validation":
        return agreement_chart(results, kind, **keys)
    keys = {"kind": kind, **keys} if kind else keys
    if not keys:
        keys = next(iter(tables_for(results)), {})
        keys = {key: it for key, it in keys.items() if key not in ("name", "formats")}
    if results.attrs.get("analysis") in RANKINGS:
        return ranking_chart(results, **keys)
    if results.attrs.get("analysis") == "reliability" and "status" not in results:
        results = results.assign(status=xr.zeros_like(results["n_failed"]))
    if "status" not in results:
        raise InputError("a chart needs a Dataset with `status`, so that it can mark the points.")
    return design_chart(view_of(results, Chart.read(plain(keys))))
