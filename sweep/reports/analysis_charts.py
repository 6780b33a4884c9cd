"""Which charts an analysis draws: its config's own, or else the usual ones."""

from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path

import xarray as xr

from sweep.charts.config_tables import Keys, tables_for, with_tests_in
from sweep.reports.chart_files import is_taken
from sweep.results.display import Display

Charts = dict[str, Keys]  # by the stem of each one's file
RANKED_BY = {"sobol": "S1", "morris": "mu_star", "shapley": "shapley", "elasticity": "elasticity"}


def _middle_value(axis: xr.DataArray, display: Display) -> object:
    """With its unit, since a bare number would be read in the unit that is shown."""
    value, unit = axis.values[axis.size // 2].item(), axis.attrs.get("units", "1")
    if not isinstance(value, float):
        return value
    scale, shown = display.unit(axis.name, unit)
    return value if scale == 1 else f"{value * scale:.15g} {shown}"


def _middle_values(results: xr.Dataset, axes: Sequence[Hashable]) -> dict[str, object]:
    """A chart draws every model, so none is chosen."""
    display = Display.of(results)
    return {str(dim): _middle_value(results[dim], display) for dim in axes if dim != "model"}


def _along_each_axis(
    results: xr.Dataset, stem: str, middle: Mapping[str, object], **keys: str
) -> Charts:
    """Return a chart along each numeric axis, at the middle of the others."""
    charts: Charts = {}
    for dim in middle:
        if results[dim].dtype.kind == "f" and results.sizes[dim] > 1:
            others = {other: value for other, value in middle.items() if other != dim}
            charts[f"{stem}_along_{dim}"] = {**keys, "x": dim, "select": others}
    return charts


def ranking_charts(results: xr.Dataset) -> Charts:
    """Return each output's bars, tornado, any convergence, and indices along each numeric axis."""
    analysis = results.attrs["analysis"]
    middle = _middle_values(results, results["base"].dims[1:])
    charts: Charts = {}
    for output in results["output"].values.tolist():
        if results[RANKED_BY[analysis]].sel(output=output).isnull().all():
            continue
        stem = f"{analysis}_{output}"
        while is_taken(stem, charts):
            stem += "_"
        charts[stem] = {"kind": "bar", "output": output, "select": middle}
        charts[f"{stem}_tornado"] = charts[stem] | {"kind": "tornado"}
        if f"{RANKED_BY[analysis]}_by_n" in results:
            charts[f"{stem}_convergence"] = charts[stem] | {"kind": "convergence"}
        charts |= _along_each_axis(results, stem, middle, output=output)
    return charts


def reliability_charts(results: xr.Dataset) -> Charts:
    """Return beta along each numeric axis, or the first variable if beta is absent or fixed."""
    shows_beta = "beta" in results and "governed_by" not in results
    name = "beta" if shows_beta else str(next(iter(results)))
    return _along_each_axis(results, name, _middle_values(results, results[name].dims), y=name)


def charts_of_config(results: xr.Dataset, config: str) -> Charts:
    """Return those charts of the config at this path that show these results."""
    charts: Charts = {}
    for number, table in enumerate(tables_for(results), 1):
        stem = str(table.get("name") or f"{results.attrs['analysis']}_{number}")
        if is_taken(stem, charts):
            stem = f"{stem}_{number}"
        charts[stem] = with_tests_in(Path(config).parent, table)
    return charts
