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


Config = Annotated[str, argument("A study's TOML file.", "CONFIG")]
Folder = Annotated[str, argument("A results folder, or its URL.", "FOLDER")]
Settings = Annotated[
    list[str] | None, argument("Inputs, such as fc=30 or 'fy=60 ksi'.", "NAME=VALUE...")
]
Scheduler = Annotated[str | None, option("threads (the default), processes, or a dask address.")]
Workers = Annotated[int | None, option("Threads or processes. The default is one for each core.")]
Overwrite = Annotated[bool, option("Replace what is there.", "--overwrite")]
Partial = Annotated[bool, option("Accept an unfinished store.", "--partial")]
AsJson = Annotated[bool, option("Print JSON.", "--json")]
Select = Annotated[
    list[str] | None, option("NAME=VALUE, or NAME=VALUE,VALUE. Repeat it.", "--select", "-s")
]
Units = Annotated[str | None, option(UNITS_HELP)]
SheetName = Annotated[str | None, option("The sheet of a workbook.")]
Encoding = Annotated[str | None, option("The table's encoding, such as gbk or cp1251.")]
Ignore = Annotated[list[str] | None, option("A column that feeds no input. Repeat it.")]
Decimal = Annotated[str | None, option("The table's decimal mark, where it is ambiguous.")]
Require = Annotated[
    list[str] | None, option("A limit of your own, as in 'utilisation <= 0.9'. Repeat it.")
]
Check = Annotated[bool, option("Exit with status 1 unless every point passes.", "--check")]


def end_check(asked: bool, is_accepted: bool) -> None:
    if asked and not is_accepted:
        remark("--check: not everything was shown to hold.")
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
            raise InputError(f"{item!r} is not NAME=VALUE. Quote a value with a unit: 'fy=60 ksi'.")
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
