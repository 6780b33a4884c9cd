"""`[models]`: feeds each part from the study's inputs, and from its own settings."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from kernels.declaration import Option
from sweep.config.mistakes import names_in_amount
from sweep.config.model_list import Member, declared_input
from sweep.engine.codegen.lowering import require_inputs
from sweep.engine.recipe import Part, Recipe
from sweep.errors import InputError, concerning
from sweep.expressions.tree import Tree, call
from sweep.grid.axes import InRows
from sweep.models.joining import joined
from sweep.models.labels import limits_of
from sweep.models.packed_model import packed
from sweep.models.registry import option_position
from sweep.study.definition import Variant
from sweep.study.distribution import Distribution

Positions = Mapping[str, Collection[float]]  # that each option takes


def names_in_parts(table: dict[str, Any] | None) -> list[str]:
    """Whatever a part's settings may mention."""
    entries = [part for part in (table or {}).values() if isinstance(part, dict)]
    values = [setting for entry in entries for key, setting in entry.items() if key != "name"]
    return [
        name for value in values if isinstance(value, str | dict) for name in names_in_amount(value)
    ]


def as_one(parts: list[Member], given: Collection[str]) -> Member:
    inputs = {}
    for name in given:
        takers = [part for part in parts if part.takes(name)]
        with concerning(f"inputs.{name}"):
            if declared_input(takers, name):
                inputs[name] = [taker.model.inputs[name] for taker in takers]
    for part in parts:
        if part.model.section in part.settings:
            raise InputError(
                f"models.{part.label}: give the section in [inputs], and not in the table of one "
                "model."
            )
    with concerning("models"):
        model = joined({part.label: part.model for part in parts}, inputs)
    return Member(model.name, model, {}, {})


def _in_own_positions(name: str, theirs: Option, own: Option, used: Collection[float]) -> Tree:
    """Two models may number the same choice differently."""
    tree: Tree = name
    for position in used:
        mine = float(option_position(own, theirs.choices[int(position)]))
        tree = tree if mine == position else call("where", call("==", name, position), mine, tree)
    return tree


def _part(member: Member, whole: Variant, positions: Positions) -> tuple[Part, Variant]:
    model, study = member.model, whole.recipe.model.declared
    shared, chosen = dict[str, Tree](), dict[str, int]()
    for name, value in member.settings.items():
        if isinstance(model.inputs[name], Option):
            chosen[name] = int(value)
        else:
            shared[name] = value
    taken = [name for name in study.inputs if member.takes(name)]
    for name in taken:
        own, theirs = model.inputs[name], study.inputs[name]
        with concerning(f"inputs.{name}, for {member.label}"):
            if not (isinstance(own, Option) and isinstance(theirs, Option)):
                shared[name] = name
            elif name in whole.recipe.chosen:
                chosen[name] = option_position(own, theirs.choices[whole.recipe.chosen[name]])
            else:
                used = dict.fromkeys(positions[name])
                shared[name] = _in_own_positions(name, theirs, own, used)
    with concerning(f"models.{member.label}"):
        require_inputs(model, [*shared, *member.formulas])
    recipe = Recipe(packed(model), (*shared, *member.formulas), (), chosen, limits=limits_of(model))
    constants = {name: constant for name, constant in whole.constants.items() if name in taken}
    constants |= {name: setting for name, setting in shared.items() if isinstance(setting, float)}
    axes = {name: axis for name, axis in whole.axes.items() if name in taken}
    section = whole.section if model.section else None
    texts = {
        key: member.written.get(key, key) for key in member.formulas if key not in member.implied
    }
    texts = {key: text["expr"] if isinstance(text, dict) else text for key, text in texts.items()}
    alone = Variant(
        member.label, recipe, constants, axes, section, formulas=texts, own_loads=member.own_loads
    )
    return Part(member.label, recipe, shared, member.formulas), alone


def with_parts(
    whole: Variant, members: list[Member], random: Mapping[str, Distribution]
) -> Variant:
    positions = {name: axis.values for name, axis in whole.axes.items() if isinstance(axis, InRows)}
    positions |= {
        name: distribution.choices[0]
        for name, distribution in random.items()
        if distribution.choices
    }
    parts, alone = zip(*(_part(member, whole, positions) for member in members), strict=True)
    return replace(whole, recipe=replace(whole.recipe, parts=parts), parts=alone)
