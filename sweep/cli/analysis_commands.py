"""The commands of the analyses: sensitivity, reliability and validate."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from sweep.cli import interrupts, terminal
from sweep.cli.terminal import aligned, argument, option, say
from sweep.common.text import remark
from sweep.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

    from sweep.reports.writer import Rows

Out = Annotated[Path | None, option("A folder for the table, charts and report.", "--out", "-o")]
MOST_LINES = 60


def _show(table: "Rows", as_json: bool = False) -> None:
    from sweep.reports.analysis_tables import as_records

    if as_json:
        terminal.say_json(as_records(table))
        return
    rounded = [
        [float(f"{cell:.5g}") if isinstance(cell, float) else cell for cell in row]
        for row in table[: MOST_LINES + 1]
    ]
    say(*aligned(rounded))
    if len(table) > MOST_LINES + 1:
        say(f"… and {len(table) - MOST_LINES - 1:,} more rows. --out or --json gives them all.")


def _about_to_save(folder: Path) -> None:
    interrupts.keeping(f"Some of the files in {folder} may have been written.")


def sensitivity(
    config: terminal.Config,
    method: Annotated[str, option("sobol (the default), morris, shapley or elasticity.")] = "sobol",
    second_order: Annotated[bool, option("Add the indices of pairs.", "--second-order")] = False,
    convergence: Annotated[
        bool, option("Show the indices against the number of samples.", "--convergence")
    ] = False,
    width: Annotated[float | None, option("Sample until no bounds are further apart.")] = None,
    max_samples: Annotated[int | None, option("The most base samples for --width.")] = None,
    out: Out = None,
    scheduler: terminal.Scheduler = None,
    workers: terminal.Workers = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Rank a study's random inputs by their effect on each output."""
    import sweep
    from sweep.reports import analysis_files
    from sweep.reports.analysis_charts import charts_of_config, ranking_charts
    from sweep.reports.analysis_tables import as_shown, convergence_table, sensitivity_table

    folder = analysis_files.folder_for(out, config, method, overwrite)
    with terminal.progress_bar("Sensitivity") as progress:
        results = sweep.sensitivity(
            config,
            method,
            second_order=second_order,
            convergence=convergence or (bool(folder) and method != "elasticity"),
            width=width,
            max_samples=max_samples,
            scheduler=scheduler,
            workers=workers,
            progress=progress,
        )
    shown = as_shown(results, as_json)
    _show(
        convergence_table(shown) if convergence else sensitivity_table(shown, second_order), as_json
    )
    if folder:
        _about_to_save(folder)
        charts = charts_of_config(results, config) or ranking_charts(results)
        table = sensitivity_table(as_shown(results, for_a_program=True), second_order)
        analysis_files.save(folder, overwrite, results, table, charts)
    hint = "" if folder else " --out FOLDER saves the charts and a report."
    remark(results.attrs["method"] + hint)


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
    from sweep.reports import analysis_files
    from sweep.reports.analysis_charts import charts_of_config, reliability_charts
    from sweep.reports.analysis_tables import as_shown, reliability_table

    folder = analysis_files.folder_for(out, config, "reliability", overwrite)
    with terminal.progress_bar("Reliability") as progress:
        results = sweep.reliability(
            config,
            output,
            demand,
            method=method,
            scheduler=scheduler,
            workers=workers,
            progress=progress,
        )
    _show(reliability_table(as_shown(results, as_json), in_full=as_json), as_json)
    if folder:
        _about_to_save(folder)
        charts = charts_of_config(results, config) or reliability_charts(results)
        table = reliability_table(as_shown(results, for_a_program=True), in_full=True)
        analysis_files.save(folder, overwrite, results, table, charts)


def _show_validation(results: "xr.Dataset", records: list[dict[str, Any]]) -> None:
    from sweep.analyses.validation.agreement import GROUP_STATISTICS, trends_in_words
    from sweep.analyses.validation.validate import STATISTICS
    from sweep.reports.analysis_tables import table_of

    _show(table_of(results, list(STATISTICS)))
    output = results.attrs["output"]
    for record in records:
        model = record["model"]
        for left_out in record["left_out"]:
            say(f"{model} left out row {left_out['row']}: {left_out['reason']}")
        for trend in trends_in_words(results.sel(model=model)):
            say(f"{model}: {trend}.")
        if record["distribution"]:
            say(f"{model}: multiply its {output} by  model_error = {record['distribution']}")
    if "group_n" in results:
        say("")
        _show(table_of(results, list(GROUP_STATISTICS)))


def _validation_charts(is_grouped: bool) -> list[str]:
    return ["parity", "ratios", "groups"] if is_grouped else ["parity", "ratios"]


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
    from sweep.reports import analysis_files
    from sweep.reports.analysis_tables import validation_record, validation_table

    names = [name.strip() for name in models.split(",")]
    if not all(names):
        raise InputError(f"a model's name is empty in {models!r}.")
    if out:
        files = [f"{kind}.png" for kind in _validation_charts(is_grouped=bool(by))]
        analysis_files.check_folder(out, "validation", overwrite, files)
    results = sweep.validate(
        names,
        table,
        test=test,
        output=output,
        columns=terminal.pairs(settings),
        where=where,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        ignore=ignore,
        by=by,
    )
    records = [validation_record(results, model) for model in results["model"].values.tolist()]
    if as_json:
        terminal.say_json(records if len(records) > 1 else records[0])
    else:
        _show_validation(results, records)
    if out:
        rows = validation_table(results)
        charts = {kind: {"kind": kind} for kind in _validation_charts("group_n" in results)}
        _about_to_save(out)
        analysis_files.save(out, overwrite, results, rows, charts)
