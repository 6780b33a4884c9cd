"""The options of `sweep chart`, which are built from the keys of a chart."""

import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any

from sweep.cli import terminal
from sweep.cli.terminal import option
from sweep.config.chart_keys import DescribedKey, Flag, described_keys
from sweep.errors import InputError

KEYS_WITH_FLAGS = [key for key in described_keys() if key.flag is not Flag.NONE]


def _switch(key: DescribedKey) -> Any:
    flag = key.name.replace("_", "-")
    if key.default:
        action = key.description.partition(". ")[0]
        return option(f"Do not {action[0].lower()}{action[1:]}.", f"--no-{flag}")
    return option(key.description, f"--{flag}")


def _annotation(key: DescribedKey) -> object:
    match key.flag:
        case Flag.SWITCH:
            return Annotated[bool, _switch(key)]
        case Flag.SELECTION:
            return terminal.Select
        case Flag.AMOUNTS | Flag.NUMBERS:
            return Annotated[
                str | None, option(f"{key.description} Put commas between the numbers.")
            ]
        case _:
            return Annotated[str | None, option(key.description)]


def _parameter(key: DescribedKey) -> inspect.Parameter:
    return inspect.Parameter(
        key.name,
        inspect.Parameter.POSITIONAL_OR_KEYWORD,
        default=False if key.flag is Flag.SWITCH else None,
        annotation=_annotation(key),
    )


def with_chart_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer an option for each key, after the command's argument and in place of its `**`."""
    argument, *own_options, _ = inspect.signature(command).parameters.values()
    parameters = [argument, *map(_parameter, KEYS_WITH_FLAGS), *own_options]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _inline_table(name: str, typed: str) -> object:
    import tomllib

    try:
        return tomllib.loads(f"{name} = {typed}")[name]
    except tomllib.TOMLDecodeError:
        raise InputError(
            f"""--{name}: write a table as '{{file="a.csv", y="M_test"}}'."""
        ) from None


def _value(key: DescribedKey, typed: Any) -> object:
    """Return the key's value for what was typed, or None if the option was not given."""
    from sweep.units import amounts

    match key.flag:
        case Flag.SWITCH:
            return not key.default if typed else None
        case Flag.SELECTION:
            return terminal.selection(typed)
        case Flag.AMOUNTS:
            return typed.split(",") if typed else None
        case Flag.NUMBER:
            return amounts.number(typed, "1") if typed else None
        case Flag.NUMBERS:
            return [amounts.number(part, "1") for part in typed.split(",")] if typed else None
        case _ if key.name == "tests" and typed and typed.startswith("{"):
            return _inline_table(key.name, typed)
        case _:
            return typed


def keys_from(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keys of a chart that the options set."""
    values = {key.name: _value(key, options[key.name]) for key in KEYS_WITH_FLAGS}
    return {name: value for name, value in values.items() if value is not None}
