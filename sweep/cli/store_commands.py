"""The commands that read a store: info, chart and export."""

from pathlib import Path
from typing import Annotated, Any

from sweep.cli import interrupts, terminal
from sweep.cli.chart_options import keys_from, with_chart_options
from sweep.cli.terminal import aligned, argument, option, say
from sweep.errors import StoreError


def info(folder: terminal.Folder) -> None:
    """Describe a results folder, and check it for damage.

    This prints the study's inputs and outputs, its verdicts, the number of points with each status,
    and any warnings. It also says whether the run finished, and checks all the stored data against
    their checksums.

    \b
    Example:
      sweep info results/study
    """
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
    folder: Annotated[
        str, argument("A results folder, its URL, or the config of a study.", "FOLDER|CONFIG")
    ],
    out: Annotated[
        Path | None,
        option(
            "Save the chart in this .png, .svg or .pdf file. By default, it gets an unused name "
            "in the results folder, or in the current folder for a config or a URL.",
            "--out",
            "-o",
        ),
    ] = None,
    overwrite: terminal.Overwrite = False,
    partial: terminal.Partial = False,
    **options: Any,
) -> None:
    """Draw a chart from a results folder or a config.

    Each axis of the study must either have a role in the chart, such as --x, --hue or --col, or be
    held at one value with --select. Without --kind, --x and --y, the study's own charts are drawn,
    and the other options change them. From a config, only the points that the chart shows are
    computed.

    \b
    Examples:
      sweep chart results/study --x As --y phi_M --hue fc --select d=500
      sweep chart study.toml --units US --out chart.pdf
    """
    from sweep.api.save_charts import check_chart_file, save_charts

    if out:
        check_chart_file(out, overwrite)
    for path in save_charts(folder, keys_from(options), out, partial):
        say(path)
        interrupts.keeping("The charts that are listed above were saved.")


def export(
    folder: terminal.Folder,
    file: Annotated[
        Path,
        argument(
            "The file to write. Its ending sets the format: .csv, .xlsx, .nc, .md, .tex or .html.",
            "FILE",
        ),
    ],
    select: terminal.Select = None,
    outputs: Annotated[
        list[str] | None,
        option(
            "Write this output. Repeat the option for each output. By default, all are written.",
            "--output",
        ),
    ] = None,
    rows: Annotated[
        str | None,
        option(
            "Put these axes down the side of a two-way table, with commas between them, as in "
            "h,bars."
        ),
    ] = None,
    columns: Annotated[
        str | None, option("Put this axis across the top of a two-way table.")
    ] = None,
    sheets: Annotated[
        str | None, option("Give a two-way table a sheet or a block for each value of this axis.")
    ] = None,
    round: Annotated[
        list[str] | None,
        option(
            'Round an output of a two-way table, as in L="down 0.05 m". The directions are down, '
            "up, nearest, towards zero and away from zero. Repeat the option for each output."
        ),
    ] = None,
    units: terminal.Units = None,
    permitted: Annotated[
        bool, option("Write only the points that the design code permits.", "--permitted")
    ] = False,
    overwrite: terminal.Overwrite = False,
    partial: terminal.Partial = False,
) -> None:
    """Write results as a table, a NetCDF file or a design aid.

    A .csv or .xlsx file has a row for each point. With --rows and --columns, it is a two-way design
    table instead, which can also be written as Markdown (.md) or LaTeX (.tex). An .nc file is
    NetCDF. An .html file is a design aid: an interactive chart and table that open in a browser,
    with no need for Python.

    \b
    Examples:
      sweep export results/study beams.csv --select fc=30
      sweep export results/study table.xlsx --rows As --columns d --sheets fc
    """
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
