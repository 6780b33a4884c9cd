"""The commands of the studies: sensitivity, reliability and validate."""

import math
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from sweep.cli import interrupts, terminal
from sweep.cli.terminal import aligned, argument, option, say
from sweep.common.text import remark
from sweep.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

Out = Annotated[Path | None, option("A folder for the table, charts and report.", "--out", "-o")]
MOST_LINES = 60
_SHOWN = {
    "sobol": ["S1", "S1_conf", "ST", "ST_conf", "elasticity"],
    "morris": ["mu_star", "mu_star_conf", "mu", "sigma", "elasticity"],
    "shapley": ["shapley", "shapley_conf", "elasticity"],
    "elasticity": ["elasticity", "at_low", "at_high"],
}
_DETAILS = ("n_design_points", "beta_form", "cov", "n_samples")


def _table(data: "xr.Dataset", variables: list[str]) -> list[tuple[Any, ...]]:
    from sweep.exports.results import long_rows
    from sweep.exports.writing import heading

    names = [*dict.fromkeys(dim for name in variables for dim in data[name].dims), *variables]
    header = tuple(heading(data, name) for name in names)
    return [header, *long_rows(data[[it for it in variables if it in data.data_vars]], names)]


def _show(table: list[tuple[Any, ...]], as_json: bool) -> None:
    if as_json:
        keys = [name.partition(" [")[0] for name in table[0]]
        terminal.say_json([dict(zip(keys, row, strict=True)) for row in table[1:]])
        return
    rounded = [[float(f"{it:.5g}") if isinstance(it, float) else it for it in row] for row in table]
    say(*aligned(rounded[: MOST_LINES + 1]))
    if len(table) > MOST_LINES + 1:
        say(f"… and {len(table) - MOST_LINES - 1:,} more rows. --out or --json gives them all.")


def _about_to_save(folder: Path) -> None:
    interrupts.keeping(f"Some of the files in {folder} may have been written.")


def sensitivity(
    config: terminal.Config,
    method: Annotated[str, option("sobol (the default), morris, shapley or elasticity.")] = "sobol",
    second_order: Annotated[bool, option("Add the indices of pairs.", "--second-order")] = False,
    out: Out = None,
    scheduler: terminal.Scheduler = None,
    workers: terminal.Workers = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Rank a study's random inputs by their effect on each output."""
    import sweep
    from sweep.reports import analysis_charts
    from sweep.reports import analysis_files as files

    out = files.folder_for(out, config, method, overwrite)
    with terminal.progress_bar("Sensitivity") as progress:
        placement: dict[str, Any] = {
            "scheduler": scheduler,
            "workers": workers,
            "progress": progress,
        }
        data = sweep.sensitivity(config, method, second_order=second_order, **placement)
    table = _table(data, _SHOWN[method] + ["S2", "S2_conf"] * second_order)
    _show(table, as_json)
    if out:
        _about_to_save(out)
        files.save(
            out,
            overwrite,
            data,
            table,
            analysis_charts.charts_of_config(data, config) or analysis_charts.ranking_charts(data),
        )
    remark(data.attrs["method"] + ("" if out else " --out FOLDER saves the charts and a report."))


def _reliability_table(data: "xr.Dataset", whole: bool) -> list[tuple[Any, ...]]:
    """A row for each grid point. What has another dimension is spread over columns."""
    columns: dict[str, xr.DataArray] = {}
    for name, variable in data.items():
        if "quantile" in variable.dims:
            levels = data["quantile"].values
            columns |= {f"q{100 * it:g}": variable.sel(quantile=it, drop=True) for it in levels}
        elif "input" in variable.dims and "input_units" in data.coords:
            for it, unit in zip(data["input"].values, data["input_units"].values, strict=True):
                column = variable.sel(input=it, drop=True).assign_attrs(
                    {"units": unit} | variable.attrs
                )
                columns |= {f"{name}_{it}": column} if whole else {}
        elif name != "n_below" and (whole or name not in _DETAILS):
            columns[str(name)] = variable
    last = [it for it in ("n_failed", "reason") if it in columns]
    return _table(data.assign(columns), [it for it in columns if it not in last] + last)


def reliability(
    config: terminal.Config,
    output: Annotated[str | None, option("The output that resists.")] = None,
    demand: Annotated[str | None, option("A number, a quantity or an expression.")] = None,
    method: Annotated[str | None, option("sampling (the default), form or importance.")] = None,
    out: Out = None,
    scheduler: terminal.Scheduler = None,
    workers: terminal.Workers = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Give the probability of failure, and the reliability index."""
    import sweep
    from sweep.reports import analysis_charts
    from sweep.reports import analysis_files as files

    out = files.folder_for(out, config, "reliability", overwrite)
    with terminal.progress_bar("Reliability") as progress:
        placement: dict[str, Any] = {
            "scheduler": scheduler,
            "workers": workers,
            "progress": progress,
        }
        data = sweep.reliability(config, output, demand, method=method, **placement)
    _show(_reliability_table(data, as_json), as_json)
    if out:
        _about_to_save(out)
        charts = analysis_charts.charts_of_config(
            data, config
        ) or analysis_charts.reliability_charts(data)
        files.save(out, overwrite, data, _reliability_table(data, True), charts)


def _records(data: "xr.Dataset", variables: list[str]) -> list[dict[str, Any]]:
    if variables[0] not in data.data_vars or not data[variables[0]].size:
        return []
    header, *rows = _table(data, variables)
    return [dict(zip((it.partition(" [")[0] for it in header), row, strict=True)) for row in rows]


def _validation_record(label: str, data: "xr.Dataset") -> dict[str, Any]:
    from sweep.analyses.validation.validate import STATISTICS

    rows = zip(*(data[it].values.tolist() for it in ("row", "ratio", "reason")), strict=True)
    return {
        "model": label,
        **{name: data[name].item() for name in STATISTICS},
        "distribution": data["distribution"].item() if "distribution" in data.data_vars else "",
        "trends": _records(data, ["trend", "trend_p"]),
        "groups": _records(data, ["group_n", "group_mean", "group_cov", "group_unsafe_share"]),
        "columns": data.attrs["columns"].splitlines(),
        "left_out": [{"row": row, "reason": why} for row, ratio, why in rows if math.isnan(ratio)],
        **{name: data[name].values.tolist() for name in ("row", "ratio")},
    }


def validate(
    models: Annotated[str, argument("A model, or several with commas between them.", "MODEL")],
    table: Annotated[str, argument("A CSV or XLSX file of tests.", "TABLE")],
    test: Annotated[str, option("The column of test results.")],
    output: Annotated[str, option("The output to compare it with.")],
    settings: terminal.Settings = None,
    where: Annotated[
        str | None, option("Keep only the rows that meet this, as in 'fc > 60'.")
    ] = None,
    by: Annotated[str | None, option("A column to group the rows by, such as series.")] = None,
    sheet: terminal.SheetName = None,
    decimal: terminal.Decimal = None,
    encoding: terminal.Encoding = None,
    ignore: terminal.Ignore = None,
    out: Out = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Compare models with tests. NAME=VALUE gives a constant, a column or an expression."""
    import sweep
    from sweep.analyses.validation.agreement import GROUP_STATISTICS, trends_in_words
    from sweep.analyses.validation.validate import STATISTICS
    from sweep.reports.analysis_files import check_folder, save
    from sweep.tables.binding import READ_AS

    names = [name.strip() for name in models.split(",")]
    if not all(names):
        raise InputError(f"a model's name is empty in {models!r}.")
    if out:
        check_folder(
            out, "validation", overwrite, ["parity.png", "ratios.png", *["groups.png"] * bool(by)]
        )
    reading: dict[str, Any] = {"where": where, "sheet": sheet, "decimal": decimal}
    reading |= {"encoding": encoding, "ignore": ignore, "by": by}
    data = sweep.validate(
        names, table, test=test, output=output, columns=terminal.pairs(settings), **reading
    )
    records = [_validation_record(it, data.sel(model=it)) for it in data["model"].values.tolist()]
    if as_json:
        terminal.say_json(records if len(records) > 1 else records[0])
    else:
        _show(_table(data, list(STATISTICS)), False)
        for record in records:
            label = record["model"]
            say(*(f"{label} left out row {it['row']}: {it['reason']}" for it in record["left_out"]))
            say(*(f"{label}: {it}." for it in trends_in_words(data.sel(model=label))))
            if record["distribution"]:
                say(f"{label}: multiply its {output} by  model_error = {record['distribution']}")
        if "group_n" in data:
            say("")
            _show(_table(data, list(GROUP_STATISTICS)), False)
    if out:
        inputs = [
            str(name) for name, it in data.coords.items() if it.dims == ("row",) and name != "row"
        ]
        kinds = ["parity", "ratios", *["groups"] * ("group_n" in data)]
        inputs += ["row_group"] * ("group_n" in data)
        rows = _table(
            data, [*inputs, "test", "predicted", "ratio", "status", "reason", "code_limit"]
        )
        rows = [
            (*row, it)
            for row, it in zip_longest(rows, [READ_AS, data.attrs["columns"]], fillvalue="")
        ]
        _about_to_save(out)
        save(out, overwrite, data, rows, {kind: {"kind": kind} for kind in kinds})
