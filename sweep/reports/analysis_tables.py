"""The results of an analysis as rows under a header, or as records for JSON."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import xarray as xr

from sweep.exports.results import long_rows
from sweep.exports.writing import heading
from sweep.reports.writer import Rows
from sweep.results.display import Display
from sweep.results.flags import caution_name

_INDICES_SHOWN = {
    "sobol": ["S1", "S1_conf", "ST", "ST_conf", "elasticity"],
    "morris": ["mu_star", "mu_star_conf", "mu", "sigma", "elasticity"],
    "shapley": ["shapley", "shapley_conf", "elasticity"],
    "elasticity": ["elasticity", "at_low", "at_high"],
}
_DETAILS_OF_RELIABILITY = ("n_design_points", "beta_form", "cov", "n_samples")


def as_shown(results: xr.Dataset, for_a_program: bool) -> xr.Dataset:
    """Return the results in the units that their study shows."""
    return Display.of(results, as_released=for_a_program).converted(results)


def table_of(results: xr.Dataset, variables: Sequence[str]) -> Rows:
    """Return a column for each dimension of the variables, and then one for each of them."""
    dims = dict.fromkeys(dim for name in variables for dim in results[name].dims)
    names = [*dims, *variables]
    header = tuple(heading(results, name) for name in names)
    values = results[[name for name in variables if name in results.data_vars]]
    return [header, *long_rows(values, names)]


def as_records(table: Rows) -> list[dict[str, Any]]:
    """Return each row by its columns' names, without their units."""
    header, *rows = table
    names = [title.partition(" [")[0] for title in header]
    return [dict(zip(names, row, strict=True)) for row in rows]


def sensitivity_table(results: xr.Dataset, second_order: bool) -> Rows:
    of_pairs = ["S2", "S2_conf"] if second_order else []
    caution = caution_name(results.dims)
    cautions = [caution] if (results[caution] != "").any() else []
    return table_of(results, [*_INDICES_SHOWN[results.attrs["analysis"]], *of_pairs, *cautions])


def convergence_table(results: xr.Dataset) -> Rows:
    return table_of(results, [str(name) for name in results.data_vars if "_by_n" in str(name)])


def _column_for_each_input(results: xr.Dataset, name: str) -> dict[str, xr.DataArray]:
    variable = results[name]
    inputs = zip(results["input"].values, results["input_units"].values, strict=True)
    return {
        f"{name}_{label}": variable.sel(input=label, drop=True).assign_attrs(
            {"units": unit} | variable.attrs
        )
        for label, unit in inputs
    }


def reliability_table(results: xr.Dataset, in_full: bool) -> Rows:
    """Return a row for each grid point. What has another dimension is spread over columns."""
    columns: dict[str, xr.DataArray] = {}
    for name, variable in results.items():
        if "quantile" in variable.dims:
            for level in results["quantile"].values:
                columns[f"q{100 * level:g}"] = variable.sel(quantile=level, drop=True)
        elif "input" in variable.dims and "input_units" in results.coords:
            if in_full:
                columns |= _column_for_each_input(results, str(name))
        elif name != "n_below" and (in_full or name not in _DETAILS_OF_RELIABILITY):
            columns[str(name)] = variable
    last = [name for name in ("n_failed", "reason") if name in columns]
    first = [name for name in columns if name not in last]
    return table_of(results.assign(columns), [*first, *last])


def validation_table(results: xr.Dataset) -> Rows:
    """Return a row for each test. The first also says what fed each input."""
    from sweep.tables.binding import READ_AS

    inputs = [
        str(name)
        for name, coordinate in results.coords.items()
        if coordinate.dims == ("row",) and name != "row"
    ]
    if "group_n" in results:
        inputs.append("row_group")
    compared = ["test", "predicted", "ratio", "status", "reason", "code_limit"]
    rows = table_of(results, [*inputs, *compared])
    last_column = [READ_AS, results.attrs["columns"]]
    return [(*row, cell) for row, cell in zip_longest(rows, last_column, fillvalue="")]


def _records_if_any(results: xr.Dataset, variables: list[str]) -> list[dict[str, Any]]:
    if variables[0] not in results.data_vars or not results[variables[0]].size:
        return []
    return as_records(table_of(results, variables))


def validation_record(results: xr.Dataset, model: str) -> dict[str, Any]:
    """Return all that was found of one model."""
    from sweep.analyses.validation.agreement import GROUP_STATISTICS
    from sweep.analyses.validation.validate import STATISTICS

    found = results.sel(model=model)
    rows, ratios, reasons = (found[name].values.tolist() for name in ("row", "ratio", "reason"))
    return {
        "model": model,
        **{name: found[name].item() for name in STATISTICS},
        "distribution": found["distribution"].item() if "distribution" in found.data_vars else "",
        "trends": _records_if_any(found, ["trend", "trend_p"]),
        "groups": _records_if_any(found, list(GROUP_STATISTICS)),
        "columns": found.attrs["columns"].splitlines(),
        "left_out": [
            {"row": row, "reason": reason}
            for row, ratio, reason in zip(rows, ratios, reasons, strict=True)
            if math.isnan(ratio)
        ],
        "row": rows,
        "ratio": ratios,
    }
