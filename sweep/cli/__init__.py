"""The `sweep` command. Each command imports what it needs, so that `--help` is instant."""

import gc
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from sweep.cli import (
    analysis_commands,
    bench_command,
    interrupts,
    model_commands,
    store_commands,
    study_commands,
    upgrade_command,
)
from sweep.cli.terminal import guarded
from sweep.common import text
from sweep.version import __version__

INTRODUCTION = """Compute the strength of concrete members over ranges of their inputs.

A model is a method of calculation, such as aci318_flexure. A study gives a model its inputs, and
is written in a TOML file called a config. `sweep COMMAND --help` explains each command.

The exit status is 0 on success, 2 if an input is refused, and 1 if the work fails or a point does
not pass --check.

\b
Examples:
  sweep example doubly_reinforced > study.toml
  sweep run study.toml
"""
app = typer.Typer(
    help=INTRODUCTION,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
COMMANDS: dict[str, Callable[..., None]] = {
    "example": study_commands.example,
    "run": study_commands.run,
    "explore": study_commands.explore,
    "upgrade": upgrade_command.upgrade,
    "info": store_commands.info,
    "chart": store_commands.chart,
    "export": store_commands.export,
    "models": model_commands.models,
    "eval": model_commands.evaluate,
    "sensitivity": analysis_commands.sensitivity,
    "reliability": analysis_commands.reliability,
    "validate": analysis_commands.validate,
    "bench": bench_command.bench,
}
for name, command in COMMANDS.items():
    app.command(name)(guarded(command))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"concrete-sweep {__version__}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, help="Print the version, and exit."),
    ] = False,
) -> None:
    pass


def main() -> None:
    gc.set_threshold(500_000)  # imports and tables make many objects, and little garbage
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A legacy console has no ρ. A file or a pipe would get Windows' code page.
            stream.reconfigure(
                encoding=stream.encoding if stream.isatty() else "utf-8", errors=text.SPELLING_OUT
            )
    interrupts.watch()
    try:
        app(prog_name="sweep")
    finally:
        gc.freeze()  # or Python spends half a second at its exit on collecting what it will drop
