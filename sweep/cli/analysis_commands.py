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

Out = Annotated[
    Path | None, option("Save the table, the charts and a report in this folder.", "--out", "-o")
]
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
    method: Annotated[
        str,
        option(
            "Choose the method: sobol (the default), morris, shapley or elasticity. Use shapley "
            "for correlated inputs. The method elasticity takes no samples, and needs no "
            "distributions."
        ),
    ] = "sobol",
    second_order: Annotated[
        bool,
        option(
            "Also give Sobol's index for each pair of inputs, which measures how they interact.",
            "--second-order",
        ),
    ] = False,
    convergence: Annotated[
        bool, option("Show how the indices change as the number of samples grows.", "--convergence")
    ] = False,
    width: Annotated[
        float | None,
        option(
            "Keep doubling the samples until the confidence interval of every index is no wider "
            "than this, such as 0.02."
        ),
    ] = None,
    max_samples: Annotated[
        int | None, option("Stop --width at this many base samples. The default is 4,194,304.")
    ] = None,
    out: Out = None,
    scheduler: terminal.Scheduler = None,
    workers: terminal.Workers = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Rank a study's random inputs by their effect on each output.

    In the config, give each uncertain input as a distribution. The command prints a table of
    sensitivity indices. With Sobol's method, S1 is the share of an output's variance that an input
    causes alone, and ST includes its interactions with other inputs.

    \b
    Examples:
      sweep sensitivity study.toml
      sweep sensitivity study.toml --method morris --out ranking
    """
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
    output: Annotated[
        str | None,
        option("Compare this output with the demand. The default is the study's first output."),
    ] = None,
    demand: Annotated[
        str | None,
        option(
            "Give the demand as a number in the output's unit, a value with a unit such as '200 "
            "kN*m', or an expression of the study's variables."
        ),
    ] = None,
    method: Annotated[
        str | None,
        option(
            "Choose the method: sampling, form (the first-order reliability method) or importance "
            "(importance sampling). The last two reach small probabilities. The default is "
            "sampling, or importance if an input is solved for beta."
        ),
    ] = None,
    out: Out = None,
    scheduler: terminal.Scheduler = None,
    workers: terminal.Workers = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Estimate the probability of failure and reliability index.

    In the config, give each uncertain input as a distribution. The member fails where the output is
    below the demand, or above it if the output is a utilisation. The command prints the probability
    of failure, pf, and the reliability index, beta, with their confidence bounds. The options
    --output, --demand and --method replace the same keys in the config's [reliability] table.

    \b
    Examples:
      sweep reliability study.toml
      sweep reliability study.toml --output M --demand '200 kN*m' --method form
    """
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
    models: Annotated[
        str, argument("The name of a model, or several names with commas between them.", "MODEL")
    ],
    table: Annotated[
        str, argument("A CSV or XLSX file with a laboratory test in each row.", "TABLE")
    ],
    test: Annotated[
        str,
        option("Take the measured results from this column, or from this expression of columns."),
    ],
    output: Annotated[str, option("Compare the measured results with this output of the model.")],
    settings: terminal.Settings = None,
    where: Annotated[
        str | None, option("Keep only the rows that meet this condition, such as 'fc > 60'.")
    ] = None,
    by: Annotated[
        str | None,
        option(
            "Also give the statistics for each group of rows that share a value in this column, "
            "such as each test series."
        ),
    ] = None,
    sheet: terminal.SheetName = None,
    decimal: terminal.Decimal = None,
    encoding: terminal.Encoding = None,
    ignore: terminal.Ignore = None,
    out: Out = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Compare a model's predictions with laboratory tests.

    A column that has the name of an input gives that input. Give any other input as NAME=VALUE. The
    command prints the mean and the scatter of the ratio of test to prediction, any trend of that
    ratio with an input, and the rows that were left out.

    \b
    Examples:
      sweep validate aci318_flexure tests.csv --test M_test --output M
      sweep validate aci318_flexure tests.csv b=width --test M_test --output M
    """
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
