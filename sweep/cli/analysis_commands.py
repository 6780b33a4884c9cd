"""The commands of the studies: sensitivity, reliability and validate."""

import math
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from sweep.cli import terminal
from sweep.cli.store_commands import save_figure
from sweep.cli.terminal import aligned, argument, option, say
from sweep.errors import InputError
from sweep.text import remark

if TYPE_CHECKING:
    import xarray as xr

Out = Annotated[Path | None, option("A folder for the table and the charts.", "--out", "-o")]
MOST_LINES = 60
_SHOWN = {
    "sobol": ["S1", "S1_conf", "ST", "ST_conf", "elasticity"],
    "morris": ["mu_star", "mu_star_conf", "mu", "sigma", "elasticity"],
    "elasticity": ["elasticity", "at_low", "at_high"],
}


def _table(data: "xr.Dataset", variables: list[str]) -> list[tuple[Any, ...]]:
    from sweep.tables.exporting import long_rows
    from sweep.tables.writing import heading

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


def _save(
    folder: Path, overwrite: bool, data: "xr.Dataset", table: Any, charts: dict[str, Any]
) -> None:
    from sweep.charts.drawing import chart
    from sweep.saving import check_target, draft_of
    from sweep.tables.writing import save_table

    file = folder / f"{data.attrs['analysis']}.csv"
    paths = [folder / f"{stem}.png" for stem in charts]
    for path in (file, *paths):
        check_target(path, (".csv", ".png"), overwrite)
    with draft_of(file) as draft:
        save_table(draft, table[0], table[1:])
    for path, keys in zip(paths, charts.values(), strict=True):
        save_figure(chart(data, **keys), path)
    remark(*(f"Wrote {path}" for path in (file, *paths)))


def _ranking_charts(data: "xr.Dataset") -> dict[str, Any]:
    """At the middle of each axis, and along each numeric one."""
    axes = [str(dim) for dim in data["base"].dims[1:]]
    middle = {dim: data[dim].values[data.sizes[dim] // 2].item() for dim in axes}
    analysis, charts = data.attrs["analysis"], dict[str, Any]()
    for output in data["output"].values.tolist():
        if data[_SHOWN[analysis][0]].sel(output=output).isnull().all():
            continue
        stem = f"{analysis}_{output}"
        while stem.casefold() in map(str.casefold, charts):  # P and p are one file on Windows
            stem += "_"
        charts[stem] = {"kind": "bar", "output": output, "select": middle}
        charts[f"{stem}_tornado"] = {
            "kind": "tornado",
            "output": output,
            "select": middle,
        }
        for dim in axes:
            if data[dim].dtype.kind == "f" and data.sizes[dim] > 1:
                others = {name: it for name, it in middle.items() if name != dim}
                charts[f"{stem}_along_{dim}"] = {
                    "x": dim,
                    "output": output,
                    "select": others,
                }
    return charts


def sensitivity(
    config: terminal.Config,
    method: Annotated[str, option("sobol (the default), morris or elasticity.")] = "sobol",
    out: Out = None,
    scheduler: terminal.Scheduler = None,
    workers: terminal.Workers = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Rank a study's random inputs by their effect on each output."""
    import sweep

    data = sweep.sensitivity(config, method, scheduler=scheduler, workers=workers)
    table = _table(data, _SHOWN[method])
    if out:
        _save(out, overwrite, data, table, _ranking_charts(data))
    _show(table, as_json)
    remark(data.attrs["method"] + ("" if out else " --out FOLDER saves the charts."))


def reliability(
    config: terminal.Config,
    output: Annotated[str | None, option("The output that resists.")] = None,
    demand: Annotated[str | None, option("A number, a quantity or an expression.")] = None,
    out: Annotated[Path | None, option("A folder for the table.", "--out", "-o")] = None,
    scheduler: terminal.Scheduler = None,
    workers: terminal.Workers = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Give quantiles, and the probability of failure."""
    import sweep

    data = sweep.reliability(config, output, demand, scheduler=scheduler, workers=workers)
    levels = {
        f"q{100 * it:g}": data["quantiles"].sel(quantile=it, drop=True)
        for it in data["quantile"].values
    }
    data = data.assign(levels)
    estimates = [
        it for it in ("pf", "pf_low", "pf_high", "beta", "beta_low", "beta_high") if it in data
    ]
    table = _table(data, ["mean", "std", *levels, *estimates, "n_failed"])
    _show(table, as_json)
    if out:
        _save(out, overwrite, data, table, {})


def _validation_record(label: str, data: "xr.Dataset") -> dict[str, Any]:
    from sweep.analyses.validation import STATISTICS

    rows = zip(*(data[it].values.tolist() for it in ("row", "ratio", "reason")), strict=True)
    return {
        "model": label,
        **{name: data[name].item() for name in STATISTICS},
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
    from sweep.analyses.validation import STATISTICS
    from sweep.tables.binding import READ_AS

    names = [name.strip() for name in models.split(",")]
    if not all(names):
        raise InputError(f"a model's name is empty in {models!r}.")
    reading: dict[str, Any] = {"where": where, "sheet": sheet, "decimal": decimal}
    reading |= {"encoding": encoding, "ignore": ignore}
    data = sweep.validate(
        names, table, test=test, output=output, columns=terminal.pairs(settings), **reading
    )
    records = [_validation_record(it, data.sel(model=it)) for it in data["model"].values.tolist()]
    if as_json:
        terminal.say_json(records if len(records) > 1 else records[0])
    else:
        _show(_table(data, list(STATISTICS)), False)
        for record in records:
            for it in record["left_out"]:
                say(f"{record['model']} left out row {it['row']}: {it['reason']}")
    if out:
        inputs = [
            str(name) for name, it in data.coords.items() if it.dims == ("row",) and name != "row"
        ]
        rows = _table(
            data, [*inputs, "test", "predicted", "ratio", "status", "reason", "code_limit"]
        )
        rows = [
            (*row, it)
            for row, it in zip_longest(rows, [READ_AS, data.attrs["columns"]], fillvalue="")
        ]
        _save(out, overwrite, data, rows, {kind: {"kind": kind} for kind in ("parity", "ratios")})
