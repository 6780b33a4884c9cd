"""The commands about single models: models and eval."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from sweep.cli import terminal
from sweep.cli.terminal import aligned, argument, option, say
from sweep.errors import InputError, warn
from sweep.text import remark

if TYPE_CHECKING:
    from kernels.declaration import Model


def models(
    name: Annotated[str | None, argument("A model, or FILE.py:NAME.", "[MODEL]")] = None,
) -> None:
    """List the models, or describe one in full."""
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


def _one_point(model: "Model", settings: dict[str, str], as_json: bool, system: str) -> None:
    from sweep import flags, status, units
    from sweep.engine.on_arrays import evaluate_points
    from sweep.models import measured, unit_slips
    from sweep.models.input_values import converted
    from sweep.models.labels import flag_labels

    given = converted(model, settings)
    block = evaluate_points(model, given)
    (cause,) = block.counts
    if cause.status != status.OK:
        (faults,) = unit_slips.faults_at_points(model, given, 1)
        cause = cause._replace(reason=unit_slips.reason_with(faults, cause.reason))
    shown = {name: units.displayed(it.unit, system) for name, it in model.outputs.items()}
    values = {name: float(block.values[name]) * scale for name, (scale, _) in shown.items()}
    limits = [(name, it, int(block.values[name])) for name, it in flag_labels(model).items()]
    if as_json:
        reason = {"reason": cause.reason} if cause.reason else {}
        words: dict[str, object] = {
            name: flags.words(label)[value] for name, label, value in limits
        }
        if system.upper() != "SI":
            words["output units"] = {name: unit for name, (_, unit) in shown.items()}
        terminal.say_json({**values, "status": status.MEANINGS[cause.status], **reason, **words})
    else:
        rows = []
        for name, it in model.outputs.items():
            flag = dict(enumerate(it.flags, 1)).get(values[name])  # type: ignore[call-overload]
            meaning = it.description + (f": {flag.replace('_', ' ')}" if flag else "")
            rows.append((name, values[name], "" if it.unit == "1" else shown[name][1], meaning))
        say(*aligned(rows), f"status: {cause}")
        say(*(f"{name}: {flags.verdict(label, value)}" for name, label, value in limits))
    warn(unit_slips.edition_notes(model, settings, map(units.stated_in, settings.values())))
    if cause.status <= status.OUTSIDE_RANGE:
        warn(measured.overrating_notes(model, given))
    if cause.status == status.INVALID_INPUT:
        raise InputError(f"{cause.reason}.")


def _explain(
    model: "Model", settings: dict[str, str], system: str, out: Path | None, overwrite: bool
) -> None:
    from sweep import units
    from sweep.explaining.working import explain
    from sweep.models.unit_slips import edition_notes

    working = explain(model, settings, units=system)
    working.notes[:0] = edition_notes(model, settings, map(units.stated_in, settings.values()))
    say(working)
    if out:
        remark(f"Wrote {working.save(out, overwrite)}")
    if (verdict := working.verdicts[0][0]).startswith("status: invalid_input"):
        raise InputError(f"{verdict.split(': ', 2)[2]}.")


def evaluate(
    name: Annotated[str, argument("A model, or FILE.py:NAME.", "MODEL")],
    settings: terminal.Settings = None,
    table: Annotated[str | None, option("A CSV or XLSX file, with a member in each row.")] = None,
    out: Annotated[
        Path | None,
        option("A .csv or .xlsx file for --table, or .html for --explain.", "--out", "-o"),
    ] = None,
    explain: Annotated[bool, option("Show the working, step by step.", "--explain")] = False,
    units: Annotated[str | None, option("Of the results: SI (the default) or US.")] = None,
    sheet: terminal.SheetName = None,
    decimal: terminal.Decimal = None,
    encoding: terminal.Encoding = None,
    ignore: terminal.Ignore = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Evaluate a model at one point, or on each row of a table."""
    from sweep.models.registry import find_model

    model, given = find_model(name), terminal.pairs(settings)
    if explain:
        if table or as_json:
            raise InputError(
                "--explain is for one point, and goes with neither --table nor --json."
            )
        return _explain(model, given, units or "SI", out, overwrite)
    if table is None:
        if out:
            raise InputError("--out goes with --table or --explain.")
        return _one_point(model, given, as_json, units or "SI")

    from sweep.analyses.table_evaluation import evaluate_table
    from sweep.table_files.reading import Options

    if out:
        from sweep.saving import check_target

        check_target(out, (".csv", ".xlsx"), overwrite)
    filled = evaluate_table(
        model, table, given, Options(sheet, decimal, encoding), ignore or [], units or "SI"
    )
    if out:
        filled.save(out)
        remark(f"Wrote {out}")
    if as_json:
        terminal.say_json(filled.records())
    elif not out:
        filled.write_csv(sys.stdout)
