"""Tells the user of a config without a version where version 2 would read it otherwise."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Any

from sweep.config.input_forms import amount_or_expression
from sweep.config.schema import one_or_many
from sweep.errors import InputError, quietly
from sweep.expressions.tree import Tree, call
from sweep.study.definition import DEMAND, Study
from sweep.study.expression_values import Values, expression_values, first_difference

CURE = (
    "Without a version, expressions work on numbers in mm, MPa, kN and kN·m, and convert nothing. "
    "With version = 2 they carry their units: `sweep upgrade` rewrites a config for that."
)


def output_and_demand(study: Study) -> tuple[str, Tree] | None:
    form = study.config.get("reliability", {})
    output = form.get("output") or next(iter(study.outputs), "")
    if form.get("demand") is None or output not in study.measured.known:
        return None
    return output, amount_or_expression("demand", form["demand"], study.labels[output]["units"])


def values_in(study: Study, renamed: Mapping[str, str]) -> Values:
    """What the study's expressions come to. A faulty demand is the concern of its own analysis."""
    others = {}
    with (
        contextlib.suppress(InputError)
        if study.config.get("version", 1) == 1
        else contextlib.nullcontext()
    ):
        if found := output_and_demand(study):
            stored = call("*", found[0], study.variants[0].recipe.scales.get(found[0], 1.0))
            others["the demand"] = call("/", study.measured.demand_on(*found), stored)
    values = expression_values(study, others, renamed)
    return {place: numbers for place, numbers in values.items() if not place.startswith(DEMAND)}


def _with_its_text(place: str, config: Mapping[str, Any]) -> str:
    name = place.removeprefix("the input ").partition(" of ")[0]
    entry = {**config.get("inputs", {}), **config.get("derived", {})}.get(name)
    text = (
        entry.get("expr")
        if isinstance(entry, dict)
        else entry
        if name in config.get("derived", {})
        else None
    )
    if name.startswith("requirement "):
        tables = (config, config.get("optimise") or config.get("optimize") or {})
        texts = [text for table in tables for text in one_or_many(table.get("require", []))]
        return f"the requirement {texts[int(name.split()[1]) - 1]}"
    return f"{name} = {text}" if text else place


def change_in_version_2(study: Study, as_version_2: Callable[[], Study]) -> str:
    """A sentence on the first expression that it would refuse or work out otherwise, if any."""
    with quietly():
        try:
            later = values_in(as_version_2(), {})
        except InputError as error:
            refusal = str(error).replace(f"derived.{DEMAND}", "reliability.demand")
            has_place = ": " in refusal.partition(" is ")[0]
            return f"Version 2 would refuse {'' if has_place else 'an expression: '}{refusal}"
        place = first_difference(values_in(study, {}), later)
    if place is None:
        return ""
    return f"Version 2 would give other numbers for {_with_its_text(place, study.config)}."
