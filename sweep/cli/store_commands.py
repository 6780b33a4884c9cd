"""The commands that read a store: info, chart and export."""

from pathlib import Path
from typing import Annotated, Any

from sweep.cli import interrupts, terminal
from sweep.cli.chart_options import keys_from, with_chart_options
from sweep.cli.terminal import aligned, argument, option, say
from sweep.errors import StoreError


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
    outputs = [
        (name, provenance.unit_in_words(dataset, name), output.attrs["long_name"])
        for name, output in dataset.items()
    ]
    say("Outputs", *aligned(outputs, "  "))
    counts = found.tally["status"]
    counts[status.MEANINGS[status.NOT_COMPUTED]] = dataset["status"].size - sum(counts.values())
    say(*summaries.headlines(dataset, found.tally))
    say("Points", *summaries.summary(dataset, found.tally))
    say(*(f"Note: {note}" for note in provenance.notes(dataset)))
    if found.faults:
        raise StoreError("\n".join(found.faults[:10]))


@with_chart_options
def chart(
    folder: Annotated[str, argument("A results folder, its URL, or a config.", "FOLDER|CONFIG")],
    out: Annotated[Path | None, option("A .png, .svg or .pdf file.", "--out", "-o")] = None,
    overwrite: terminal.Overwrite = False,
    partial: terminal.Partial = False,
    **options: Any,
) -> None:
    """Draw a chart of a store or a config. Without --kind, --x and --y, the study's own charts."""
    from sweep.api.save_charts import check_chart_file, save_charts

    if out:
        check_chart_file(out, overwrite)
    for path in save_charts(folder, keys_from(options), out, partial):
        say(path)
        interrupts.keeping("The charts that are listed above were saved.")


def export(
    folder: terminal.Folder,
    file: Annotated[Path, argument("A .csv, .xlsx, .nc, .md, .tex or .html file.", "FILE")],
    select: terminal.Select = None,
    outputs: Annotated[
        list[str] | None, option("An output to keep. Repeat it.", "--output")
    ] = None,
    rows: Annotated[str | None, option("The axes down a two-way table, as in h,bars.")] = None,
    columns: Annotated[str | None, option("The axis across a two-way table.")] = None,
    sheets: Annotated[str | None, option("An axis with a sheet for each value.")] = None,
    round: Annotated[list[str] | None, option('As in L="down 0.05 m". Repeat it.')] = None,
    units: terminal.Units = None,
    permitted: Annotated[bool, option("Leave out what the code forbids.", "--permitted")] = False,
    overwrite: terminal.Overwrite = False,
    partial: terminal.Partial = False,
) -> None:
    """Write a selection of stored results as a table, as NetCDF, or as a design aid in HTML."""
    from sweep.api.export import export as write

    path = write(
        folder,
        file,
        select=terminal.selection(select),
        outputs=outputs,
        rows=[name.strip() for name in rows.split(",")] if rows else None,
        columns=columns,
        sheets=sheets,
        round=terminal.pairs(round),
        units=units,
        permitted=permitted,
        overwrite=overwrite,
        partial=partial,
    )
    say(path)
