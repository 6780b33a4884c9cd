"""The commands that start studies: example, run and explore."""

import contextlib
import gc
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from sweep.cli import interrupts, terminal
from sweep.cli.terminal import aligned, argument, option, say
from sweep.common.text import remark
from sweep.errors import InputError

if TYPE_CHECKING:
    from sweep.execution.into_store import Outcome, Request


def example(
    name: Annotated[
        str | None,
        argument("The example to print. Without a name, the examples are listed.", "[NAME]"),
    ] = None,
) -> None:
    """List the example studies, or print the config of one.

    The easiest way to start a study is to save an example to a file, and then edit that file.

    \b
    Examples:
      sweep example
      sweep example doubly_reinforced > study.toml
    """
    from sweep.config import examples as folder

    if name is None:
        say(*aligned((name, folder.title(path)) for name, path in folder.examples().items()))
        remark("Copy one and run it:  sweep example NAME > study.toml  &&  sweep run study.toml")
    else:
        print(folder.text_of(name), end="")


def _kind_of(file: str) -> str:
    from sweep.reports.chart_files import FORMATS
    from sweep.reports.schedule_rows import SHEETS

    if file.endswith(".html"):
        return "Sheets" if file.endswith(SHEETS) else "Aid"
    return "Chart" if file.endswith(FORMATS) else "Table"


def _shown(location: object) -> str:
    if "://" in str(location):
        return str(location)
    return str(Path(str(location).removeprefix(Path.cwd().as_posix() + "/")))


def _describe(request: "Request", workers: int | None) -> None:
    from sweep.execution.filling import blueprint_of
    from sweep.execution.schedulers import cores
    from sweep.execution.timing import time_plan
    from sweep.store.folder import in_bytes, must_replace, size_on_disk

    plan, study = request.plan, request.plan.study
    blueprint = blueprint_of(plan)
    must_replace(request.folder, blueprint, request.files, request.overwrite)
    timing = time_plan(plan, 8, 2**18)
    workers = min(cores(workers), len(plan.chunking))
    seconds = study.points * (timing.compute + timing.write) / workers
    shape = " × ".join(f"{name} {size:,}" for name, size in study.sizes.items())
    chunks = "one chunk" if len(plan.chunking) == 1 else f"{len(plan.chunking):,} chunks"
    rows = [
        ("Shape", shape or "one point"),
        ("Points", f"{study.points:,}, in {chunks}"),
        ("Stored", ", ".join(study.dtypes)),
        ("Size on disk", f"{in_bytes(size_on_disk(blueprint))}, in {_shown(request.folder)}"),
        ("Estimated time", f"{seconds:,.1f} s on {workers} of this machine's cores, plus charts"),
    ]
    say(*aligned(rows), "Nothing was written.")


def _summarise(request: "Request", outcome: "Outcome") -> None:
    from sweep.results import summaries
    from sweep.store.layout import STORE

    filled, chunks = outcome.filled, len(request.plan.chunking)
    work = f"Computed {filled.computed:,} of {chunks:,} chunks in {outcome.seconds:.1f} s"
    if filled.computed < chunks:
        work += f", and kept {chunks - filled.computed:,} from before"
    mended = f" {filled.mended:,} damaged chunk(s) were mended." if filled.mended else ""
    say(*summaries.headlines(outcome.dataset, filled.tally))
    say(f"{work}.{mended}")
    say(*summaries.summary(outcome.dataset, filled.tally))
    *others, report = request.files
    files = [
        ("Results", STORE),
        *((_kind_of(name), name) for name in others),
        ("Report", report),
    ]
    say(*aligned((kind, _shown(request.folder / name)) for kind, name in files))
    say(*str(outcome.dataset.attrs.get("remarks", "")).splitlines())


def run(
    config: terminal.Config,
    out: Annotated[
        str | None,
        option(
            "Write the results to this folder or URL. The default is results/NAME, where NAME is "
            "the config's file name without .toml.",
            "--out",
            "-o",
        ),
    ] = None,
    scheduler: terminal.Scheduler = None,
    workers: terminal.Workers = None,
    overwrite: terminal.Overwrite = False,
    dry_run: Annotated[
        bool,
        option(
            "Show the number of points, the size on disk and the estimated time, and write "
            "nothing.",
            "--dry-run",
        ),
    ] = False,
    require: terminal.Require = None,
    check: terminal.Check = False,
) -> None:
    """Compute a study, and write its results and report.

    The model is computed for every combination of the inputs in the config. The results folder gets
    the numbers (results.zarr), the charts and exports that the config asks for, and a report to
    open in a browser. If a run is interrupted, give the same command again to resume it.

    \b
    Examples:
      sweep run study.toml
      sweep run study.toml --out results/trial --overwrite
    """
    from sweep.api.run import prepare
    from sweep.execution.into_store import execute
    from sweep.results import summaries

    request = prepare(config, out, overwrite, require=require or ())
    gc.freeze()  # what the imports made stays, and searching it for garbage takes 0.2 s
    if check and not any(variant.scope for variant in request.plan.study.variants):
        raise InputError("--check: this study checks no load and no limit. Add --require.")
    if dry_run:
        return _describe(request, workers)
    if overwrite:
        interrupts.keeping("Nothing new was saved. The old results may be gone.")
    if sys.stderr.isatty():
        remark("Preparing. The first run of a study compiles it, which takes some seconds.")
    study = request.plan.study
    things = "cases" if study.cases_per_point > 1 else ("designs" if study.search else "points")
    with terminal.progress_bar(f"{study.work:,} {things}") as progress:

        def advance(done: int) -> None:
            again = "the same command, without --overwrite," if overwrite else "the same command"
            interrupts.keeping(
                f"Finished work is kept in {_shown(request.folder)}, and {again} resumes."
            )
            progress(done, study.work)

        outcome = execute(request, scheduler, workers, advance)
    _summarise(request, outcome)
    terminal.end_check(check, summaries.all_accepted(outcome.dataset, outcome.filled.tally))


def explore(
    source: Annotated[
        str,
        argument(
            "The config of a study, or the results folder that `sweep run` wrote.", "CONFIG|FOLDER"
        ),
    ],
    port: Annotated[int, option("Serve the page on this port. The default is any free port.")] = 0,
    no_browser: Annotated[
        bool, option("Print the page's address, and do not open a browser.", "--no-browser")
    ] = False,
) -> None:
    """Explore a study in the browser, with sliders for its inputs.

    The chart is drawn again as you move a slider. The page is served to this computer only. Press
    Ctrl-C in the terminal to stop.

    \b
    Example:
      sweep explore study.toml
    """
    import time
    import webbrowser

    from sweep.explorer import server

    remark("Preparing. The first use of a study compiles it, which takes some seconds.")
    interrupts.keeping("")
    explorer = server.explore(source, port=port)
    print(f"The explorer is at {explorer.url}", flush=True)
    if not no_browser:
        webbrowser.open(explorer.url)
    with contextlib.suppress(KeyboardInterrupt):
        while True:
            time.sleep(1)
    explorer.stop()
