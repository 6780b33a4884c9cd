"""In version 2 a model's names are its own, so a user's variable of such a name gets another."""

import re
from collections.abc import Mapping
from typing import Any

import tomlkit

from sweep.expressions.printing import as_source
from sweep.expressions.tree import substituted
from sweep.study.definition import Study

_PROSE = (
    "title",
    "description",
    "label",
    "name",
    "file",
    "xlabel",
    "ylabel",
    "unit",
    "model",
    "flags",
)


def new_names(study: Study, keep_loads: bool) -> dict[str, str]:
    """With `keep_loads`, a load that the model already takes as it is becomes the model's."""
    found, variant = {}, (study.search.grid if study.search else study).variants[0]
    taken = {*study.labels}
    for each in study.variants:
        fed = [part.formulas for part in each.recipe.parts] or [each.recipe.formulas]
        for alone, formulas in zip(each.alone, fed, strict=True):
            for own, models in alone.model.renamed.items():
                found[models] = own
                is_taken = formulas.get(models) == own and own not in variant.recipe.derived
                if not (keep_loads and is_taken):
                    name = f"own_{own}"
                    while name in taken:
                        name += "_"
                    found[own] = name
    return found


def _renamed(item: Any, names: Mapping[str, str]) -> Any:
    if isinstance(item, str):
        text = re.sub(r"'[^']*'|\w+", lambda word: names.get(word[0], word[0]), item)
        return item if text == item else text
    if isinstance(item, list):
        for position, member in enumerate(item):
            if (changed := _renamed(member, names)) is not member:
                item[position] = changed
    elif isinstance(item, dict):
        for key in [key for key in item if key not in _PROSE]:
            if (changed := _renamed(member := item[key], names)) is not member:
                item[key] = changed
    return item


def _with_keys_renamed(text: str, names: Mapping[str, str]) -> str:
    """By the text, which keeps each key in its place, and with it the order of the axes."""
    key = r"(?m)(^\s*|^\[\w+\.|[{,]\s*)(\w+)(?=\s*=[^=]|\])|\"[^\"\n]*\"|#.*"
    return re.sub(
        key, lambda found: found[1] + names.get(found[2], found[2]) if found[2] else found[0], text
    )


def with_own_names(text: str, study: Study, names: Mapping[str, str]) -> str:
    """A load that the model took unasked is then given to it outright."""
    if not names:
        return text
    document = _renamed(tomlkit.parse(_with_keys_renamed(text, names)), names)
    for variant in study.variants:
        fed = [part.formulas for part in variant.recipe.parts] or [variant.recipe.formulas]
        for alone, formulas in zip(variant.alone, fed, strict=True):
            for models, own in alone.own_loads.items():
                if own in names:
                    load = tomlkit.inline_table()
                    load["expr"] = as_source(substituted(formulas[models], names))
                    document["inputs"][own] = load
    return tomlkit.dumps(document)
