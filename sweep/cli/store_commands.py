"""The commands that read a store: info, chart and export."""

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from sweep.cli import interrupts, terminal
from sweep.cli.chart_options import keys_from, with_chart_options
from sweep.cli.terminal import aligned, argument, option, say
from sweep.errors import InputError, StoreError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def info(folder: terminal.Folder) -> None:
    """Describe a store, and check every chunk of it."""
    from sweep.results import provenance, status, summaries
    from sweep.store.reading import as_dataset, find_store, inspect

    store, root = find_store(folder, None)
    found, chunks = inspect(store, root), len(root.chunking)
    state = "complete" if root.attributes.get("complete") else "unfinished"
    done = chunks - len(found.missing)
    say(f"{store}: {'damaged' if found.faults else state}, {done:,} of {chunks:,} chunks done")
    if state == "unfinished":
        say("Run the study again to finish it.")
    try:
        dataset = as_dataset(store, root, partial=True)
    except StoreError:
        if state == "unfinished":  # cut off before its coordinates were written
            return
        raise
    facts = dataset.attrs
    say(
        f"Written by concrete-sweep {facts['package_version']}, in format {facts['format_version']}"
    )
    say(*filter(None, [facts["title"]]), *provenance.sources(dataset))
    say("Inputs", *aligned(provenance.input_rows(dataset), "  "))
    outputs = [(name, it.attrs["units"], it.attrs["long_name"]) for name, it in dataset.items()]
    say("Outputs", *aligned(outputs, "  "))
    counts = found.tally["status"]
    counts[status.MEANINGS[status.NOT_COMPUTED]] = dataset["status"].size - sum(counts.values())
    say(*summaries.headlines(dataset, found.tally))
    say("Points", *summaries.summary(dataset, found.tally))
    say(*(f"Note: {note}" for note in provenance.notes(dataset)))
    if found.faults:
        raise StoreError("\n".join(found.faults[:10]))


def save_figure(figure: "Figure", path: Path) -> None:
    from sweep.charts.frame import image
    from sweep.common.saving import draft_of

    with draft_of(path) as draft:
        draft.write_bytes(image(figure, path.suffix.lower()[1:]))


def _unused(folder: Path, stem: str, kind: str) -> Path:
    names = (f"{stem}{f'_{i}' if i > 1 else ''}.{kind}" for i in itertools.count(1))
    return next(folder / name for name in names if not (folder / name).exists())


def _to_chart(
    source: str, partial: bool, keys: dict[str, Any]
) -> tuple[Any, list[Any], Callable[[Any], Any]]:
    """A lazy Dataset, its own charts, and a way to the values of each."""
    from sweep.api.chart import is_config
    from sweep.charts.config_tables import asks_for_another, tables_for, without_tests
    from sweep.store.reading import open_results

    if not is_config(source):
        dataset = open_results(source, partial=partial)
        tables = tables_for(dataset)
        if not (asks_for_another(keys) or "tests" in keys):
            tables = list(map(without_tests, tables))
        return dataset, tables, lambda spec: dataset
    from sweep.api.chart_data import shown
    from sweep.charts.overlay import beside
    from sweep.config.resolving import read_study
    from sweep.execution.lazy_dataset import lazy_dataset
    from sweep.study.plan import LAZY_CHUNK_BYTES, Plan

    study = read_study(source)
    dataset = lazy_dataset(Plan.of(study, LAZY_CHUNK_BYTES))
    tables = [beside(it, Path(source).parent) for it in tables_for(dataset)]
    return dataset, tables, lambda spec: shown(study, spec)


@with_chart_options
def chart(
    folder: Annotated[str, argument("A results folder, its URL, or a config.", "FOLDER|CONFIG")],
    out: Annotated[Path | None, option("A .png, .svg or .pdf file.", "--out", "-o")] = None,
    overwrite: terminal.Overwrite = False,
    partial: terminal.Partial = False,
    **options: Any,
) -> None:
    """Draw a chart of a store or a config. Without --kind, --x and --y, the study's own charts."""
    import sweep
    from sweep.api.chart import command_for, is_config
    from sweep.charts.config_tables import amended, asks_for_another
    from sweep.charts.design_chart import design_chart
    from sweep.charts.view import view_of
    from sweep.common.saving import check_target
    from sweep.reports import run_files
    from sweep.store.layout import STORE

    if out:
        check_target(out, tuple(f".{it}" for it in run_files.FORMATS), overwrite)
    keys = keys_from(options)
    if is_config(folder) and command_for(folder, keys) != "run":
        path = out or _unused(Path(), Path(folder).stem, "png")
        save_figure(sweep.chart(folder, **keys), path)
        return say(path)
    dataset, own_tables, shown = _to_chart(folder, partial, keys)
    tables = [{}] if asks_for_another(keys) else own_tables or [{}]
    if out and len(tables) > 1:
        raise InputError(f"the study has {len(tables)} charts. Drop --out, or give --x and --y.")
    tables = [amended(it, keys) for it in tables]
    local = Path(folder) if Path(folder).is_dir() else Path()
    local = local.resolve().parent if local.resolve().name == STORE else local
    for planned in run_files.planned(tables, lambda: dataset):
        figure = design_chart(view_of(shown(planned.spec), planned.spec))
        for path in (
            [out] if out else [_unused(local, planned.stem, it) for it in planned.spec.formats]
        ):
            save_figure(figure, path)
            say(path)
            interrupts.keeping("The charts that are listed above were saved.")


def export(
    folder: terminal.Folder,
    file: Annotated[Path, argument("A .csv, .xlsx or .nc file.", "FILE")],
    select: terminal.Select = None,
    outputs: Annotated[
        list[str] | None, option("An output to keep. Repeat it.", "--output")
    ] = None,
    rows: Annotated[str | None, option("The axis down a two-way table.")] = None,
    columns: Annotated[str | None, option("The axis across a two-way table.")] = None,
    units: terminal.Units = None,
    permitted: Annotated[bool, option("Leave out what the code forbids.", "--permitted")] = False,
    overwrite: terminal.Overwrite = False,
    partial: terminal.Partial = False,
) -> None:
    """Write a selection of stored results as CSV, XLSX or NetCDF."""
    from sweep.api.export import export as write

    layout: dict[str, Any] = {
        "outputs": outputs,
        "rows": rows,
        "columns": columns,
        "units": units or "SI",
        "permitted": permitted,
    }
    say(
        write(
            folder,
            file,
            select=terminal.selection(select),
            overwrite=overwrite,
            partial=partial,
            **layout,
        )
    )
