"""A page for each command and its options, from the text that `--help` prints."""

import inspect

import typer
from typer.core import TyperArgument, TyperCommand, TyperOption

from docs.tools import markdown
from sweep.cli import app

INTRODUCTION = """\
The program is called `sweep`, and `python -m sweep` runs it too. `sweep COMMAND --help` prints the
same text as each page, and `sweep --version` prints the version.

The exit status is 0 on success and 2 for a mistake in the input. It is 1 for any other failure, and
when [`--check`](../checks.md#the-verdict) finds a member that does not pass. A command does not
replace a file of yours unless you give `--overwrite`."""
ENVIRONMENT = {
    "SWEEP_CACHE_DIR": "The folder in which compiled code is kept. The default is in your user "
    "cache folder. You may delete it at any time.",
    "SWEEP_BACKGROUND": "With `0`, no background process compiles a small job for later calls.",
    "SWEEP_WORKER_WAIT": "The seconds that a run waits for a cluster that has no worker. The "
    "default is 60.",
    "SWEEP_PLAIN_NUMBA": "With `1`, only Numba's public interface is used. The results are the "
    "same, and take longer.",
}


def _paragraphs(command: TyperCommand) -> list[str]:
    paragraphs = []
    for paragraph in inspect.cleandoc(f"{command.help}\n\n{command.epilog or ''}").split("\n\n"):
        lines = [line.strip() for line in paragraph.splitlines() if line.strip("\b ")]
        examples = [f"`{line}`" for line in lines if line.startswith("sweep ")]
        prose = " ".join(line for line in lines if not line.startswith("sweep "))
        paragraphs += [markdown.escaped(prose), markdown.bullets(examples)]
    return list(filter(None, paragraphs))


def _spelling(parameter: TyperArgument | TyperOption) -> str:
    if isinstance(parameter, TyperArgument):
        return f"`{parameter.metavar or parameter.name.upper()}`"
    return ", ".join(f"`{flag}`" for flag in [*parameter.opts, *parameter.secondary_opts])


def _meaning(parameter: TyperArgument | TyperOption) -> str:
    meaning = markdown.escaped(parameter.help)
    default = parameter.default
    if default and not isinstance(default, bool) and "default" not in meaning:
        meaning += f" The default is `{default}`."
    return meaning


def _page(name: str, command: TyperCommand) -> str:
    rows = [(_spelling(parameter), _meaning(parameter)) for parameter in command.params]
    arguments = [
        parameter.metavar for parameter in command.params if isinstance(parameter, TyperArgument)
    ]
    usage = " ".join(["sweep", name, *arguments, "[OPTIONS]"])
    table = markdown.table(("Argument or option", "Meaning"), rows)
    return markdown.page(f"sweep {name}", f"`{usage}`", *_paragraphs(command), table)


def pages() -> dict[str, str]:
    commands = typer.main.get_command(app).commands
    jobs = [
        (f"[`sweep {name}`]({name}.md)", _paragraphs(command)[0])
        for name, command in commands.items()
    ]
    variables = [(f"`{name}`", effect) for name, effect in ENVIRONMENT.items()]
    text = markdown.page(
        "Commands",
        INTRODUCTION,
        markdown.table(("Command", "What it does"), jobs),
        "## Environment variables",
        markdown.table(("Variable", "Effect"), variables),
    )
    found = {f"reference/commands/{name}.md": _page(name, each) for name, each in commands.items()}
    return found | {"reference/commands/index.md": text}
