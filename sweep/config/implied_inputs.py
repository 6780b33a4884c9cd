"""Inputs that a study gives a model unasked: its own load, and the legs of a stirrup."""

from collections.abc import Collection, Mapping
from typing import NamedTuple, cast

from kernels.declaration import Input
from sweep.config.input_forms import Entry
from sweep.config.measuring import Measured
from sweep.config.model_list import Member
from sweep.expressions.measures import in_unit, times
from sweep.expressions.tree import Tree, call, inlined, names
from sweep.models.input_values import UNCOUNTED, bars_in, count_of_bare_area
from sweep.study.distribution import Distribution

# A load with no unit is taken to be in the project's only if it is of such a size.
PLAUSIBLE_LOADS = {"kN": (1.0, 2e4), "kN·m": (1.0, 1e6)}


class Implied(NamedTuple):
    formulas: dict[str, Tree]
    own_loads: dict[str, str]  # the user's name for each load among them


def _own_load(name: str, unit: str, measured: Measured) -> Tree | None:
    """The user's variable in that unit, if it is a load of that kind."""
    found, wanted = measured.known[name], in_unit(name, unit)
    if found.kind == wanted.kind:
        ratio = found.size / wanted.size
        return name if found.holds_conversion(ratio) else times(name, ratio)
    least, greatest = PLAUSIBLE_LOADS[unit]
    size = abs(measured.typical[name])
    return name if found.numbers and not (size < least or size > greatest) else None


def _of_inputs_alone(
    tree: Tree, derived: Mapping[str, Tree], outputs: Collection[str]
) -> Tree | None:
    found = inlined(tree, derived)
    return None if any(name in outputs for name in names(found)) else found


def _bars_by_area(source: str, entry: Entry, bare: float) -> Tree:
    """Of two sets with one area, the fewer bars count."""
    value = entry.value
    if isinstance(value, float):
        return bars_in(entry.names[0], bare)
    counts: dict[float, float] = {}
    for area, name in zip(getattr(value, "values", ()), entry.names, strict=True):
        counts[area] = min(bars_in(name, bare), counts.get(area, UNCOUNTED))
    tree: Tree = counts.popitem()[1]
    if all(count == tree for count in counts.values()):
        return tree
    for area, count in counts.items():
        tree = call("where", call("==", source, area), count, tree)
    return tree


def _count(member: Member, source: str, entries: Mapping[str, Entry], bare: float) -> Tree:
    if source in member.written:
        return bars_in(member.written[source], bare)
    entry = entries.get(source)
    if entry and entry.names and not isinstance(entry.value, Distribution):
        return _bars_by_area(source, entry, bare)
    return bare


def implied_inputs(
    member: Member,
    entries: Mapping[str, Entry],
    derived: Collection[str],
    measured: Measured,
    outputs: Collection[str],
) -> Implied:
    """`entries` are those of `[inputs]`, and `outputs` the names that no input may rest on."""
    model, found = member.model, Implied({}, {})
    given = {*entries, *member.settings, *member.formulas}
    for name, declared in model.inputs.items():
        if name not in given and (source := getattr(declared, "counts", None)):
            bare = count_of_bare_area(declared)
            if (count := _count(member, source, entries, bare)) != bare:
                found.formulas[name] = count
    for own, name in model.renamed.items():
        is_action = model.check is not None and name in model.check.actions
        if is_action and name not in given and (own in entries or own in derived):
            load = _own_load(own, cast(Input, model.inputs[name]).unit, measured)
            trees = {key: measured.trees[key] for key in derived}
            if load and (load := _of_inputs_alone(load, trees, outputs)):
                found.formulas[name], found.own_loads[name] = load, own
    return found
