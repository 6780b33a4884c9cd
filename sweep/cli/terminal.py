"""What all commands share: options, exit statuses and printing."""

import contextlib
import functools
import json
import logging
import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Annotated, Any

import typer

from sweep.cli import interrupts
from sweep.common.text import harmless, remark
from sweep.config.chart_keys import UNITS_HELP
from sweep.errors import InputError, RunError, SweepWarning


def option(text: str, *flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, help=text, show_default=False, **settings)


def argument(text: str, metavar: str) -> Any:
    return typer.Argument(help=text, metavar=metavar, show_default=False)


Config = Annotated[
    str, argument("The config, which is the TOML file that describes the study.", "CONFIG")
]
Folder = Annotated[
    str, argument("The results folder that `sweep run` wrote, or its URL.", "FOLDER")
]
Settings = Annotated[
    list[str] | None,
    argument(
        "The model's inputs, such as fc=30 or 'fy=60 ksi'. A number with no unit is in mm, "
        "mm², MPa, kN, kN·m or degrees. With a table, a value may also be the name of a "
        "column or an expression of columns.",
        "NAME=VALUE...",
    ),
]
Scheduler = Annotated[
    str | None,
    option(
        "Choose where the work runs: threads (the default), processes, or the address of a "
        "dask scheduler, such as tcp://HOST:PORT."
    ),
]
Workers = Annotated[
    int | None, option("Use this many threads or processes. The default is one for each core.")
]
Overwrite = Annotated[bool, option("Replace files or results that already exist.", "--overwrite")]
Partial = Annotated[
    bool,
    option(
        "Accept the results of an unfinished run. The points that were not computed have no "
        "values.",
        "--partial",
    ),
]
AsJson = Annotated[
    bool, option("Print the results as JSON, for another program to read.", "--json")
]
Select = Annotated[
    list[str] | None,
    option(
        "Keep only one value of an axis, as in fc=30, or several, as in fc=30,40. Repeat the "
        "option for each axis.",
        "--select",
        "-s",
    ),
]
Units = Annotated[str | None, option(UNITS_HELP)]
SheetName = Annotated[
    str | None,
    option(
        "Read this sheet of the workbook. By default, the sheet that best fits the model is read."
    ),
]
Encoding = Annotated[
    str | None,
    option(
        "Read a CSV file in this text encoding, such as gbk or cp1251. By default, the "
        "encoding is detected."
    ),
]
Ignore = Annotated[
    list[str] | None,
    option(
        "Do not use this column as an input, whatever its name. Repeat the option for each column."
    ),
]
Decimal = Annotated[
    str | None,
    option(
        "Give the table's decimal mark, '.' or ','. This is needed only where a number such "
        "as 1,500 could be read in two ways."
    ),
]
Require = Annotated[
    list[str] | None,
    option(
        "Add a limit of your own, such as 'utilisation <= 0.9'. It is checked like the code's "
        "limits. Repeat the option for each limit."
    ),
]
Check = Annotated[
    bool,
    option(
        "Exit with status 1 unless every point passes, so that a script can test the result.",
        "--check",
    ),
]


def end_check(asked: bool, is_accepted: bool) -> None:
    if asked and not is_accepted:
        remark("--check: at least one point fails, or could not be shown to pass.")
        raise typer.Exit(1)


def say(*lines: object) -> None:
    if lines:
        print(*map(harmless, lines), sep="\n")


def aligned(rows: Iterable[Sequence[object]], indent: str = "") -> list[str]:
    cells = [
        [f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


@contextlib.contextmanager
def progress_bar(words: str) -> Iterator[Callable[[int, int], None]]:
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeElapsedColumn())
    bar = progress.Progress("{task.description}", *columns, console=Console(stderr=True))
    task = bar.add_task(words)

    def advance(done: int, total: int) -> None:
        bar.start()
        bar.update(task, completed=done, total=total)
        if done == total:
            bar.stop()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def say_json(value: Any) -> None:
    """Print JSON, which has no NaN, with null in its place."""
    print(json.dumps(_finite(value), allow_nan=False))


def pairs(items: list[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in items or []:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals and value):
            raise InputError(
                f"{item!r} is not NAME=VALUE. Write no spaces around the =, and put quotes around "
                "a value that has a unit, as in 'fy=60 ksi'."
            )
        if name in found:
            raise InputError(f"{name} is given twice.")
        found[name] = value
    return found


def selection(items: list[str] | None) -> dict[str, Any]:
    return {
        name: [part.strip() for part in value.split(",") if part] if "," in value else value
        for name, value in pairs(items).items()
    }


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Exit status 2 for the user's mistake and 1 for a failure, with no traceback for either."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        shown = set()
        interrupts.keeping(interrupts.NOTHING)
        if arguments.get("scheduler"):  # dask logs a traceback of each failure that we report
            logging.disable(logging.CRITICAL)

        def show_once(message: Warning | str, *_: Any, **__: Any) -> None:
            if str(message) not in shown:
                shown.add(str(message))
                remark(f"Note: {message}")

        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", SweepWarning)
                warnings.showwarning = show_once
                command(**arguments)
        except BrokenPipeError:
            raise
        except (InputError, RunError, OSError) as error:
            remark(f"Error: {error}")
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
        except (KeyboardInterrupt, Exception) as error:
            # A library may turn the interrupt into an error of its own.
            if not (isinstance(error, KeyboardInterrupt) or interrupts.was_pressed()):
                raise
            interrupts.report()
            raise typer.Exit(1) from None
        finally:
            if not interrupts.is_watching():
                logging.disable(logging.NOTSET)

    return run
