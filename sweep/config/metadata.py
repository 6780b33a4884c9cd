"""The labels and attributes that travel with a study's results."""

import json
import math
import re
from typing import Any

import numpy as np

from kernels.catalogue import choice_titles
from kernels.declaration import ANNEX, Input, Model, Option, Output
from sweep import units
from sweep.common.text import written
from sweep.config import schema
from sweep.config.cautions import bases
from sweep.config.input_forms import Entry, Expression
from sweep.config.model_list import Member
from sweep.config.varying_facts import Labels, along, defaults_along
from sweep.engine.codegen.lowering import lower
from sweep.errors import listed
from sweep.expressions.arrays import compute
from sweep.expressions.tree import Tree, names
from sweep.grid.axes import InRows
from sweep.grid.sampling import SAMPLE
from sweep.models import lab_results
from sweep.models.labels import label_of, regime_label
from sweep.results import flags, status
from sweep.results.display import Display, as_attribute
from sweep.results.label_stamps import signature
from sweep.study.definition import MODEL, Variant
from sweep.study.distribution import Distribution
from sweep.units.amounts import ValuesWithUnit
from sweep.version import __version__


def labels(members: list[Member], entries: dict[str, Entry]) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {
        MODEL: {"long_name": "model", "units": "1"},
        SAMPLE: {"long_name": "sample", "units": "1"},
        "status": status.ATTRIBUTES,
    }
    declarations: dict[str, list[Input | Option | Output]] = {}
    for member in members:
        for name, declaration in {**member.model.inputs, **member.model.outputs}.items():
            declarations.setdefault(name, []).append(declaration)
    for name, declared in declarations.items():
        found[name] = label_of(name, declared[0])
        found[name]["long_name"] = (
            _shared_words([declaration.description for declaration in declared]) or name
        )
        choices, known = getattr(declared[0], "choices", ()), choice_titles()
        if titles := {choice: known[choice] for choice in choices if choice in known}:
            found[name]["titles"] = json.dumps(titles)
    for name, entry in entries.items():
        own = entry.description and entry.description not in (
            declaration.description for declaration in declarations.get(name, [])
        )
        long_name = entry.description if own else found.get(name, {}).get("long_name", name)
        found[name] = {"long_name": long_name, "units": entry.unit}
        found[name] |= regime_label(entry.regimes)
        if entry.names and isinstance(entry.value, Distribution):  # positions among choices
            found[name] |= flags.naming(entry.names)
        if entry.names and getattr(entry.value, "dimension", None) == name:
            found[name]["units"] = "1"  # its coordinate holds the names
    return found


def declared_unit(value: Any, unit: str) -> dict[str, str]:
    """Of an axis that was given in one other unit, so that its own numbers select from it."""
    given = (
        {key: member for key, member in value.items() if key != "description"}
        if isinstance(value, dict)
        else value
    )
    stated = {
        stated_unit
        for stated_unit in units.stated_in(given)
        if stated_unit and units.converts(stated_unit, unit)
    }
    foreign = len(stated) == 1 and units.factor(min(stated), unit) != 1
    return {"declared_units": min(stated)} if foreign else {}


def signed(labels: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {name: label | signature(name, label) for name, label in labels.items()}


def _shared_words(descriptions: list[str]) -> str:
    """A nominal strength and a design one share an axis: neither name may label both."""
    if len(set(descriptions)) == 1:
        return descriptions[0]
    words = [description.split(";")[0].replace(",", "").split() for description in descriptions]
    return " ".join(word for word in words[0] if all(word in other for other in words))


def recorded(value: Any) -> Any:
    """The config as JSON and TOML can hold it."""
    if isinstance(value, dict):
        return {key: recorded(item) for key, item in value.items()}
    if isinstance(value, ValuesWithUnit):
        numbers = value.values.tolist()
        texts = [f"{number!r} {value.unit}" for number in schema.one_or_many(numbers)]
        return texts if isinstance(numbers, list) else texts[0]
    if isinstance(value, list):
        is_plain = {*map(type, value)} <= {str, int, float}
        return list(value) if is_plain else [recorded(item) for item in value]
    if isinstance(value, Model):
        return value.name
    return value if isinstance(value, str | int | float) else str(value)


def _in_unit_shown(words: str, held: str, scale: float, shown: str) -> str:
    """Each amount in the words of a distribution."""
    if held == "1":
        return words
    amount = rf"(?<= )({units.NUMBER}) {re.escape(held)}(?=[,)])"
    return re.sub(amount, lambda found: f"{float(found[1]) * scale:g} {shown}", words)


def _described(name: str, entry: Entry, display: Display, choices: Labels) -> dict[str, Any] | None:
    value, (scale, shown) = entry.value, display.unit(name, entry.unit)
    if isinstance(value, float):
        named = {"name": entry.names[0]} if entry.names else {}
        return {"value": value, "units": entry.unit} | named
    if isinstance(value, Expression):
        return {"value": value.text, "units": entry.unit, "expression": True}
    if isinstance(value, InRows) and name.startswith(f"{value.dimension}_per_b"):
        return None  # bars at a spacing, which the labels of their axis name
    if isinstance(value, InRows):
        numbers = listed(entry.names or (f"{number * scale:g}" for number in value.values), 10)
        unit = "" if shown == "1" or entry.names else f" {shown}"
        each = along(choices, [value.dimension], entry.names or [*map(float, value.values)])
        return {"value": f"{numbers}{unit} along {value.dimension}", "units": entry.unit} | each
    if isinstance(value, Distribution):
        return {
            "value": _in_unit_shown(value.words, entry.unit, scale, shown),
            "units": entry.unit,
            "random": True,
        }
    if isinstance(value, schema.Inverse):
        sense = "≤" if value.meet == "at_most" else "≥"
        which = f"{value.find} permitted" if value.permitted else value.find
        return {"value": f"{which} with {value.solve} {sense} {value.target}", "units": entry.unit}
    return None


def _default_taken(declared: Input, formula: Tree, options: dict[str, Any]) -> float | str | None:
    """A number where the options settle it, and else its expression."""
    if not isinstance(declared.when_absent, str):
        return declared.default
    if {*names(formula)} <= {*options}:
        value = float(compute(formula, options))
        return None if math.isnan(value) else value
    return "by the annex" if declared.national and options.get(ANNEX) != 0.0 else declared.default


def _model_record(
    variant: Variant, stated: list[str], actions: list[str], choices: Labels
) -> dict[str, Any]:
    """`inputs` holds the model's own settings, and the defaults that it takes."""
    model, recipe = variant.recipe.model.declared, variant.recipe
    inputs, formulas = dict[str, dict[str, Any]](), lower(recipe).inputs
    options = {
        name: formulas[name]
        for name, option in model.inputs.items()
        if isinstance(option, Option) and name not in recipe.supplied
    }
    for name, declared in model.inputs.items():
        if variant.section and name in (model.section, "shape"):
            inputs[str(model.section)] = {"value": variant.section.words}
        elif isinstance(declared, Option) and name not in recipe.supplied:
            choice = declared.choices[recipe.chosen.get(name, declared.default_position)]
            inputs[name] = {"value": written(choice), "default": name not in recipe.chosen}
        elif name in variant.formulas:
            inputs[name] = {"value": variant.formulas[name], "expression": True}
        elif isinstance(declared, Input) and name in variant.constants:
            inputs[name] = {"value": variant.constants[name], "units": declared.unit}
        elif isinstance(declared, Input) and name not in stated:
            default = _default_taken(declared, formulas[name], options)
            is_set_by_annex = declared.national and options.get(ANNEX) != 0.0
            if default is not None and (is_set_by_annex or not declared.minor):
                inputs[name] = {"value": default, "units": declared.unit, "default": True}
    unsettled = [
        name
        for name, fact in inputs.items()
        if fact.get("default") and "units" in fact and isinstance(fact["value"], str)
    ]
    for name, each in defaults_along(variant, formulas, unsettled, choices).items():
        inputs[name] |= each
    taken: dict[str, Any] = {
        name: formula for name, formula in options.items() if isinstance(formula, float)
    }
    taken |= {
        name: np.arange(len(option.choices))
        for name, option in model.inputs.items()
        if isinstance(option, Option) and name not in taken
    }
    return {
        "label": variant.label,
        "name": model.name,
        "summary": model.summary,
        "source": model.source,
        "caveats": list(model.notes.caveats),
        "measured": lab_results.in_words(model, taken),
        "unconfirmed": list(model.notes.unconfirmed),
        "limits": list(dict.fromkeys(map(str, model.limits.values()))),
        "unchecked_limits": list(model.notes.unchecked_limits),
        "basis": bases(variant),
        "inputs": inputs,
        "ignores": [name for name in actions if name not in model.inputs],
    } | ({"takes_section": True} if model.section else {})


def attributes(
    data: dict[str, Any],
    variants: tuple[Variant, ...],
    entries: dict[str, Entry],
    options: dict[str, Any],
    display: Display,
    choices: Labels,
) -> dict[str, Any]:
    """Nested facts are JSON text, which NetCDF can hold too."""
    fixed = {
        name: fact
        for name, entry in entries.items()
        if (fact := _described(name, entry, display, choices))
    }
    # Such as N: a model that lacks one of these takes it as zero, and a comparison must say so.
    alone = variants[0].parts or variants
    declared = [variant.recipe.model.declared.inputs for variant in alone]
    actions = [
        name
        for name in entries
        if any(name in inputs and inputs[name].default == 0 for inputs in declared)
    ]
    models = [_model_record(variant, [*entries, *options], actions, choices) for variant in alone]
    for record in models if variants[0].parts else ():
        record.pop("takes_section", None)  # no one model can draw it
        record["ignores"] = [name for name in record["ignores"] if entries[name].unit == "kN"]
    config = recorded(data) | {"outputs": [*variants[0].recipe.outputs] or ["status"]}
    return {
        "title": data.get("title", ""),
        "source": "; ".join(dict.fromkeys(model["source"] for model in models)),
        "package_version": __version__,
        "config": json.dumps(config, ensure_ascii=False),
        "inputs": json.dumps(fixed, ensure_ascii=False),
        "models": json.dumps(models, ensure_ascii=False),
    } | as_attribute(display.declared)
