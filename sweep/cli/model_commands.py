"""The commands about single models: models and eval."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from sweep.cli import terminal
from sweep.cli.terminal import aligned, argument, option, say
from sweep.common.text import remark
from sweep.errors import InputError, warn

if TYPE_CHECKING:
    from sweep.execution.one_point import OnePoint
    from sweep.models.given import Given


def models(
    name: Annotated[
        str | None,
        argument(
            "The model to describe, or FILE.py:NAME for a model of your own. Without a name, the "
            "models are listed.",
            "[MODEL]",
        ),
    ] = None,
) -> None:
    """List the models, or describe one in full.

    A model's description gives its inputs with their units and ranges, its outputs, its equations,
    the code limits that it checks, and its error against tests.

    \b
    Examples:
      sweep models
      sweep models aci318_flexure
    """
    from kernels.catalogue import builtin_models
    from sweep.models.reference import entry
    from sweep.models.registry import find_model

    if name is None:
        say(*aligned((name, model.summary) for name, model in builtin_models().items()))
        remark("`sweep models NAME` gives its inputs, its equations and its error against tests.")
    elif sys.stdout.isatty():
        from rich.console import Console
        from rich.markdown import Markdown

        Console().print(Markdown(entry(find_model(name))))
    else:
        say(entry(find_model(name)))


def _defaults_taken(point: "OnePoint", system: str) -> list[str]:
    """Return a line of the defaults that the verdict rests on, if the model gives a verdict."""
    from sweep.models.cautions import defaults_taken

    given = point.given
    defaults = defaults_taken(given.model, given.of_model, system) if given.scope else []
    return [f"defaults: {'; '.join(defaults)}"] if defaults else []


def _print_json(point: "OnePoint", values: dict[str, float], shown: dict[str, str]) -> None:
    from sweep.results import flags, status, verdict

    answer = dict(zip((verdict.VERDICT, verdict.GOVERNS), point.verdict, strict=True))
    record: dict[str, object] = {**(answer if point.given.scope else {}), **values}
    record["status"] = status.MEANINGS[point.cause.status]
    if point.cause.reason:
        record["reason"] = point.cause.reason
    record |= {name: flags.words(label)[value] for name, (label, value) in point.flags.items()}
    terminal.say_json(record | ({"output units": shown} if shown else {}))


def _print_point(point: "OnePoint", as_json: bool, system: str) -> None:
    from sweep import units
    from sweep.results import verdict

    outputs = point.given.model.outputs
    shown = {name: units.displayed(output.unit, system) for name, output in outputs.items()}
    values = {name: point.outputs[name] * scale for name, (scale, _) in shown.items()}
    if as_json:
        other_units = {name: unit for name, (_, unit) in shown.items() if system.upper() != "SI"}
        return _print_json(point, values, other_units)
    rows = []
    for name, output in outputs.items():
        value: float | str = values[name]
        flag = dict(enumerate(output.flags, 1)).get(values[name])  # type: ignore[call-overload]
        meaning = output.description + (f": {flag.replace('_', ' ')}" if flag else "")
        if output.usage and f"{value:.6g}" == "1":
            value = verdict.shown_ratio(values[name])
        rows.append((name, value, "" if output.unit == "1" else shown[name][1], meaning))
    say(*([point.headline, ""] if point.headline else []), *aligned(rows))
    say(*_defaults_taken(point, system), *(line for line, _ in point.status_lines))


def _one_point(
    given: "Given", system: str, as_json: bool, explain: bool, out: Path | None, overwrite: bool
) -> bool:
    """Print the point, and return whether `--check` accepts it."""
    from sweep.execution.one_point import OnePoint
    from sweep.results import status

    point = OnePoint.of(given)
    notes = point.notes  # before anything is printed, since an input may still be refused
    if explain:
        from sweep.explaining.working import working_at

        working = working_at(given, system)
        say(working)
        if out:
            remark(f"Wrote {working.save(out, overwrite)}")
    else:
        _print_point(point, as_json, system)
        warn(notes)
    if point.cause.status == status.INVALID_INPUT:
        raise InputError(f"{point.cause.reason}.")
    return point.is_accepted


def evaluate(
    name: Annotated[
        str,
        argument(
            "The name of a model, as `sweep models` lists it, or FILE.py:NAME for a model of your "
            "own.",
            "MODEL",
        ),
    ],
    settings: terminal.Settings = None,
    table: Annotated[
        str | None,
        option(
            "Evaluate each row of this CSV or XLSX file. A column that has the name of an input "
            "gives that input. A header may state a unit, as in 'fc [psi]'."
        ),
    ] = None,
    by: Annotated[
        list[str] | None,
        option(
            "Treat the rows as load cases, and group them into members by this column. The result "
            "has the governing case of each member. Repeat the option if several columns name a "
            "member."
        ),
    ] = None,
    sections: Annotated[
        str | None, option("Take each member's section from this second table.")
    ] = None,
    forces: Annotated[
        str | None,
        option(
            "Read the table as frame forces exported from this program, with its column names and "
            "signs. The choices are etabs and sap2000."
        ),
    ] = None,
    choose: Annotated[
        str | None,
        option(
            "Give each member the first size that passes, from a list such as 'bar_area=Ø16,Ø20' "
            "or from a file with a size in each row."
        ),
    ] = None,
    solve: Annotated[
        str | None,
        option(
            "Give each member the least value of an input that passes, between two bounds, as in "
            "'bar_area=100:1500'. Put the greater bound first to find the greatest value."
        ),
    ] = None,
    out: Annotated[
        Path | None,
        option(
            "Save the results of --table in this .csv or .xlsx file, or the working of --explain "
            "in this .html file.",
            "--out",
            "-o",
        ),
    ] = None,
    explain: Annotated[
        bool,
        option(
            "Show the working for one member: each formula with its numbers and its clause.",
            "--explain",
        ),
    ] = False,
    units: Annotated[
        str | None,
        option(
            "Show the results in SI units (the default) or US units. This does not change how the "
            "inputs are read."
        ),
    ] = None,
    sheet: terminal.SheetName = None,
    decimal: terminal.Decimal = None,
    encoding: terminal.Encoding = None,
    ignore: terminal.Ignore = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
    require: terminal.Require = None,
    check: terminal.Check = False,
) -> None:
    """Evaluate a model for one member, or for each row of a table.

    Give each input as NAME=VALUE. No config is needed. If you give a design model its load, such as
    Mu, the first line says whether the member passes. With --table, the results are printed as CSV
    unless you give --out or --json. The options --by, --sections, --forces, --choose and --solve
    need --table.

    \b
    Examples:
      sweep eval aci318_flexure b=300 d=500 As=1500 fc=30 fy=420 Mu=200
      sweep eval aci318_flexure --table beams.csv fy=420 --out checked.xlsx
    """
    from sweep.models.registry import find_model

    model, given = find_model(name), terminal.pairs(settings)
    if check and not (model.limits or require):
        raise InputError(f"--check: {model.name} checks no load and no limit. Add --require.")
    if explain and (table or as_json):
        raise InputError("--explain is for one point, so it cannot be used with --table or --json.")
    if table is None:
        from sweep.models.given import read_given

        if out and not explain:
            raise InputError("--out goes with --table or --explain.")
        if any((by, sections, forces, choose, solve)):
            raise InputError("--by, --sections, --forces, --choose and --solve go with --table.")
        at_point = read_given(model, given, require)
        is_accepted = _one_point(at_point, units or "SI", as_json, explain, out, overwrite)
        return terminal.end_check(check, is_accepted)

    from sweep.api.evaluate_table import Members, evaluate_table
    from sweep.tables.reading.layout import Options

    if out:
        from sweep.common.saving import check_target

        check_target(out, (".csv", ".xlsx"), overwrite)
    options = Options(sheet, decimal, encoding)
    members = Members(by or (), sections, forces, choose, solve)
    filled = evaluate_table(
        model, table, given, options, ignore or [], units or "SI", require, members
    )
    if out:
        filled.save(out)
        remark(f"Wrote {out}")
    if as_json:
        terminal.say_json(filled.records())
    elif not out:
        filled.write_csv(sys.stdout)
    terminal.end_check(check, filled.is_accepted)
