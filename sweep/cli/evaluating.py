"""The commands about single models: models and eval."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from sweep.cli import terminal
from sweep.cli.terminal import aligned, argument, option, remark, say
from sweep.errors import InputError, concerning, warn

if TYPE_CHECKING:
    from kernels.declaration import Model


def models(
    name: Annotated[str | None, argument("A model, or FILE.py:NAME.", "[MODEL]")] = None,
) -> None:
    """List the models, or describe one in full."""
    from kernels.catalogue import builtin_models
    from sweep.models.registry import find_model
    from sweep.reference import entry

    if name is None:
        say(*aligned((name, model.summary) for name, model in builtin_models().items()))
    elif sys.stdout.isatty():
        from rich.console import Console
        from rich.markdown import Markdown

        Console().print(Markdown(entry(find_model(name))))
    else:
        say(entry(find_model(name)))


def _one_point(model: "Model", settings: dict[str, str], as_json: bool) -> None:
    from sweep import flags, status, units
    from sweep.engine.points import converted, evaluate_points, flag_labels
    from sweep.models import unit_slips

    given = converted(model, settings)
    block = evaluate_points(model, given)
    (cause,) = block.counts
    if cause.status != status.OK:
        (faults,) = unit_slips.faults_at_points(model, given, 1)
        cause = cause._replace(reason=unit_slips.reason_with(faults, cause.reason))
    values = {name: float(block.values[name]) for name in model.outputs}
    limits = [(name, it, int(block.values[name])) for name, it in flag_labels(model).items()]
    if as_json:
        reason = {"reason": cause.reason} if cause.reason else {}
        words = {name: flags.words(label)[value] for name, label, value in limits}
        terminal.say_json({**values, "status": status.MEANINGS[cause.status], **reason, **words})
    else:
        rows = []
        for name, it in model.outputs.items():
            flag = dict(enumerate(it.flags, 1)).get(values[name])  # type: ignore[call-overload]
            meaning = it.description + (f": {flag.replace('_', ' ')}" if flag else "")
            rows.append((name, values[name], "" if it.unit == "1" else it.unit, meaning))
        say(*aligned(rows), f"status: {cause}")
        say(*(f"{name}: {flags.verdict(label, value)}" for name, label, value in limits))
    warn(unit_slips.edition_notes(model, settings, map(units.stated_in, settings.values())))
    if cause.status == status.INVALID_INPUT:
        raise InputError(f"{cause.reason}.")


def _schedule(
    model: "Model", settings: dict[str, str], file: str, **reading: Any
) -> tuple[list[str], list[str], list[list[Any]]]:
    """The header, the keys that JSON has in its place, and the rows."""
    from sweep import flags, status
    from sweep.engine.points import flag_labels
    from sweep.models.yielding import free_name
    from sweep.studies.schedule import evaluate_rows, names_to_find
    from sweep.tables.table import read_table
    from sweep.tables.writing import with_unit

    names = names_to_find([model], settings)
    with concerning(file):
        table = read_table(file, names, **reading)
        schedule = evaluate_rows(table, model, settings)
    model = schedule.model
    used = {column.position for it in schedule.inputs.values() for column in it.columns}
    header = [column.header for column in table.columns]
    added = [*(with_unit(name, it.unit) for name, it in model.outputs.items()), "status", "reason"]
    limits = {name: flags.words(label) for name, label in flag_labels(model).items()}
    keys = [*header, *model.outputs, "status", "reason", *(free_name(it, header) for it in limits)]
    header += [f"{model.name} {name}" if name in header else name for name in (*added, *limits)]
    notes, rows = [*table.notes, *schedule.notes, *schedule.design_notes], []
    for i, cells in enumerate(table.rows):
        row = [table.plain(cell) if j in used else cell for j, cell in enumerate(cells)]
        code, reason = schedule.outputs["status"][i], schedule.reasons[i]
        row += [float(schedule.outputs[name][i]) for name in model.outputs]
        rows.append([*row, status.MEANINGS[code], reason])
        rows[-1] += [words[schedule.outputs[name][i]] for name, words in limits.items()]
        if code > status.OUTSIDE_RANGE:
            notes.append(
                reason if reason.startswith("row ") else f"row {table.numbers[i]}: {reason}"
            )
    for note in notes[:50]:
        remark(f"Note: {note}")
    if len(notes) > 50:
        remark(f"Note: {len(notes) - 50} more rows have no result; see their `reason`.")
    return header, keys, rows


def evaluate(
    name: Annotated[str, argument("A model, or FILE.py:NAME.", "MODEL")],
    settings: terminal.Settings = None,
    table: Annotated[str | None, option("A CSV or XLSX file, with a member in each row.")] = None,
    out: Annotated[
        Path | None, option("With --table: a .csv or .xlsx file to write.", "--out", "-o")
    ] = None,
    sheet: terminal.SheetName = None,
    decimal: terminal.Decimal = None,
    overwrite: terminal.Overwrite = False,
    as_json: terminal.AsJson = False,
) -> None:
    """Evaluate a model at one point, or on each row of a table."""
    from sweep.models.registry import find_model

    model, given = find_model(name), terminal.pairs(settings)
    if table is None:
        if out:
            raise InputError("--out goes with --table.")
        return _one_point(model, given, as_json)

    from sweep.results.saving import check_target, draft_of
    from sweep.tables.writing import check_sheet_size, save_table, write_csv

    if out:
        check_target(out, (".csv", ".xlsx"), overwrite)
    header, keys, rows = _schedule(model, given, table, sheet=sheet, decimal=decimal)
    if out:
        if out.suffix.lower() == ".xlsx":
            check_sheet_size(len(rows) + 1, len(header))
        with draft_of(out) as draft:
            save_table(draft, header, rows, [f"{model.name}: {model.source}"])
        remark(f"Wrote {out}")
    if as_json:
        keys = [
            f"{key} (column {i + 1})" if key in keys[i + 1 :] else key for i, key in enumerate(keys)
        ]
        terminal.say_json([dict(zip(keys, row, strict=True)) for row in rows])
    elif not out:
        write_csv(sys.stdout, [header, *rows])
