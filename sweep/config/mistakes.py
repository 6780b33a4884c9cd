"""Slips in a config that would otherwise give plausible wrong numbers."""

from typing import Any

from kernels.catalogue import builtin_models
from kernels.declaration import Model, Option
from sweep.config import schema
from sweep.config.input_forms import amount_or_expression, read_entry
from sweep.errors import InputError, concerning, listed, nearest
from sweep.expressions.parsing import parse
from sweep.expressions.tree import Call, Tree, names, rewritten
from sweep.models.later_names import later_names
from sweep.models.section_tables import read_section
from sweep.units.named_values import is_named


def refuse_inputs_at_the_top(data: dict[str, Any]) -> None:
    """The line `[inputs]` is easy to forget, and "unknown key" would not say so."""
    name = data.get("model")
    model = builtin_models().get(name) if isinstance(name, str) else None
    for key in data:
        if model and key in model.inputs and key not in schema.Config.model_fields:
            raise InputError(f"{key} is an input of {name}. Put it in the table [inputs].")


def refuse_unused_names(
    config: schema.Config, model_inputs: list[str], also_used: list[str], set_apart: list[str]
) -> None:
    """A name that nothing uses is a misspelt input, whose default would be taken in silence.

    `set_apart` are the inputs that have a value of their own in `[models]`.
    """
    mentions = _mentions_of_inputs(config)
    reached = [*model_inputs, *also_used, *_mentioned_in_derived(config)]
    for name in reached:
        reached += [used for used in mentions.get(name, []) if used not in reached]
    for name in mentions:
        if name in reached:
            continue
        if name in schema.Config.model_fields:
            raise InputError(f"inputs.{name}: move this key to the top, above [inputs].")
        if name in set_apart:
            raise InputError(f"inputs.{name}: [models] already sets this. Give it in one place.")
        close = nearest(name, dict.fromkeys(reached), 0.5)
        raise InputError(
            f"inputs.{name}: no model takes this input, and no expression uses it."
            + (f" Did you mean '{close}'?" if close else "")
            + f" Inputs: {listed(dict.fromkeys(model_inputs), 40)}."
        )


def mentioned(config: schema.Config, also_used: list[str]) -> list[str]:
    """The names that the config's expressions use."""
    in_inputs = [name for found in _mentions_of_inputs(config).values() for name in found]
    return list(dict.fromkeys([*also_used, *_mentioned_in_derived(config), *in_inputs]))


def own_names(config: schema.Config, also_used: list[str], model: Model) -> set[str]:
    """The names that would be the config's own variables, if the model did not have them."""
    used = mentioned(config, also_used)

    def is_choice(name: str) -> bool:
        given = config.inputs[name]
        values = given.get("values", []) if isinstance(given, dict) else given
        first = next(iter(schema.one_or_many(values)), None)
        word = isinstance(first, str) and first.strip()[:1].isalpha() and not is_named(first)
        return word and isinstance(model.inputs.get(name), Option)

    own = {
        *config.derived,
        *(name for name in config.inputs if name in used and not is_choice(name)),
    }
    return own & {*later_names(model, config.version)} if config.version > 1 else own


def _mentions_of_inputs(config: schema.Config) -> dict[str, list[str]]:
    return {name: _mentioned(f"inputs.{name}", value) for name, value in config.inputs.items()}


def _mentioned_in_derived(config: schema.Config) -> list[str]:
    tables = {
        key: {"expr": value} if isinstance(value, str) else value
        for key, value in config.derived.items()
    }
    return [name for key, table in tables.items() for name in _mentioned(f"derived.{key}", table)]


def _mentioned(place: str, value: Any) -> list[str]:
    if not isinstance(value, dict):
        return []
    found = []
    with concerning(place):
        if isinstance(value.get("expr"), str):
            found += names(parse(value["expr"]))
        elif value.keys() & {"outline", "bars"}:
            found += [
                name for formula in read_section(value).formulas.values() for name in names(formula)
            ]
        elif "solve" in value:
            for key in ("target", "low", "high"):
                found += names_in_amount(value.get(key))
        elif "dist" in value:
            for key in ("mean", "cov", "std", "shape", "scale", "low", "mode", "high"):
                found += names_in_amount(value.get(key))
        elif not value.keys() & {"start", "stop", "value", "values"}:
            read_entry(place, value, None, "")  # raises, naming the misspelt key
    return found


def names_in_amount(value: Any) -> list[str]:
    try:
        return names(amount_or_expression("", value, "1"))
    except InputError:  # reported when the unit is known
        return []


def refuse_degrees_in_radians(tree: Tree, labels: dict[str, dict[str, Any]]) -> None:
    def is_in_degrees(part: Tree) -> bool:
        if isinstance(part, Call):
            scaled = part.operation in ("*", "/") and any(
                isinstance(argument, float) and argument.is_integer() and abs(argument) < 10
                for argument in part.arguments
            )
            keeps_unit = scaled or part.operation in ("+", "-", "negative", "abs", "min", "max")
            return keeps_unit and any(map(is_in_degrees, part.arguments))
        return isinstance(part, str) and labels.get(part, {}).get("units") == "degree"

    def check(part: Tree) -> None:
        if isinstance(part, Call) and part.operation in ("sin", "cos", "tan"):
            if is_in_degrees(part.arguments[0]):
                raise InputError(
                    f"{part.operation} takes radians. For degrees, use {part.operation}d."
                )

    rewritten(tree, check)
