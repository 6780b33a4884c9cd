"""What a study's verdicts cover, and what its user must know about how its loads are checked."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from kernels.declaration import Input, Output
from sweep.config.input_forms import Entry
from sweep.config.measuring import Measured
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import Steps, raw
from sweep.expressions.tree import Tree, names
from sweep.models.joining import output_name
from sweep.models.scopes import is_loaded, scope_of
from sweep.results.verdict import Scope
from sweep.study.definition import Variant
from sweep.tables.loads import (
    AXIAL_FORCE,
    MOMENT,
    LoadColumn,
    is_shear,
    missed_companions,
    unit_by_name,
)

GREATEST_COUNT = 50  # an N with no unit may be a number of bars or of storeys


def behind_inputs(variant: Variant, steps: Steps) -> tuple[set[str], set[str]]:
    """The run-time values behind the models' loads, and those behind their other inputs."""
    loads, others = set[str](), set[str]()
    for stage in steps.stages:
        alone = variant.alone[stage.kernel]
        actions = (*alone.model.check.actions, AXIAL_FORCE, "Mu") if alone.model.check else ()
        for name, here in stage.arguments.items():
            if name in alone.recipe.provided:
                (loads if name in actions else others).update(steps.dependencies(here))
    return loads, others


def usages_of(variant: Variant) -> list[str]:
    """The utilisation of each model at the point that is given a load."""
    return [
        output_name(alone.label, check.output) if variant.parts else check.output
        for alone in variant.alone
        if (check := alone.model.check) and is_loaded(alone.model, alone.recipe.provided)
    ]


def without_margin(variant: Variant, criteria: list[Tree]) -> dict[str, Output]:
    """The means and the upper bounds by which the `criteria` size or check a member."""
    outputs = {name: x for name, x in variant.model.outputs.items() if x.lack_of_margin}
    if not (outputs and criteria):
        return {}
    used = set[str]().union(*map(lower(variant.recipe).dependencies, criteria))
    return {name: output for name, output in outputs.items() if name in used}


def _read_as_loads(variant: Variant, steps: Steps, criteria: list[Tree]) -> set[str]:
    """The run-time values that something takes. A shear is not checked by the moment it gives."""
    read = set[str]().union(*map(steps.dependencies, criteria))
    for stage in steps.stages:
        alone = variant.alone[stage.kernel]
        for name in stage.arguments.keys() & alone.recipe.provided:
            behind = steps.dependencies(stage.arguments[name])
            if getattr(alone.model.inputs[name], "unit", "") == MOMENT:
                behind -= {raw(other) for other in variant.recipe.supplied if is_shear(other)}
            read |= behind
    return read


def with_unread_loads(
    variant: Variant, entries: Mapping[str, Entry], criteria: list[Tree], in_files: list[LoadColumn]
) -> Variant:
    """Names beside its verdict each load that neither a model nor one of the `criteria` takes."""
    if not (variant.scope and variant.scope.checked):
        return variant
    read = _read_as_loads(variant, lower(variant.recipe), criteria)
    unread = [
        name
        for name in variant.recipe.supplied
        if name in entries and raw(name) not in read and name != AXIAL_FORCE
        if unit_by_name(name) == entries[name].unit and variant.ends(name) != (0, 0)
    ]
    takes_axial_force = any(AXIAL_FORCE in alone.recipe.provided for alone in variant.alone)
    ends = variant.ends(AXIAL_FORCE) if takes_axial_force else (0, 0)
    greatest = max(map(abs, ends)) if ends else math.inf  # an expression has no known ends
    axial = [
        load.column.name for load in in_files if load.is_axial and load.exceeds(greatest).any()
    ]
    unread += [load.column.name for load in in_files if load.column.name not in axial]
    gaps = [
        gap
        for alone in variant.alone
        for gap in missed_companions(alone.model, alone.recipe.provided, in_files)
    ]
    return replace(variant, scope=variant.scope.without(unread, axial).with_gaps(gaps))


def with_unread_inputs(
    variant: Variant, lookalikes: Mapping[str, str]
) -> tuple[Variant, list[str]]:
    """Withholds the pass where a default stands in for a column of rows, and warns of it."""
    defaulted = {
        name
        for alone in variant.alone
        for name in alone.model.inputs.keys() - alone.recipe.provided
    }
    unread = {column: name for column, name in lookalikes.items() if name in defaulted}
    if variant.scope and variant.scope.checked:
        gaps = [f"column {column!r} was not read" for column in unread]
        variant = replace(variant, scope=variant.scope.with_gaps(gaps))
    return variant, [
        f"Column {column!r} was not used, but looks like {name}, which has its default. If it is, "
        f"rename it to {name}. If not, give {name} in [inputs]."
        for column, name in unread.items()
    ]


def unused_depth_notes(variant: Variant) -> Iterator[str]:
    """Of a joined model that takes d from elsewhere than the part which places the bars."""
    fits = [alone.label for alone in variant.alone if "d" in alone.model.outputs]
    if not (variant.parts and fits):
        return
    steps, depths = lower(variant.recipe), {output_name(label, "d") for label in fits}
    for stage in steps.stages:
        alone = variant.alone[stage.kernel]
        if "d" in alone.recipe.provided and not depths & steps.dependencies(stage.arguments["d"]):
            fitted = output_name(fits[0], "d")
            yield (
                f"{alone.label} does not take its d from the bars that {fits[0]} places, and is "
                f'overrated where its d exceeds {fitted}. Give it d = "{fitted}".'
            )


def small_load_notes(variant: Variant, measured: Measured) -> Iterator[str]:
    for name in variant.model.check.actions if variant.model.check else ():
        unit, size = variant.model.inputs[name].unit, abs(measured.typical.get(name, 0))  # type: ignore[union-attr]
        if name in measured.trees and 0 < size < 1 and name not in measured.misfed:
            doubt = f"{name} comes to about {size:.2g} {unit}, which is next to no load."
            yield f"{doubt} {measured.ADVICE}"


def _ignoring_axial_force(variant: Variant, entries: Mapping[str, Entry]) -> list[str]:
    """The models that take the study's axial force as zero."""
    entry = entries.get(AXIAL_FORCE)
    least, greatest = variant.ends(AXIAL_FORCE) or (1, 1)
    may_be_count = least >= 0 and greatest <= GREATEST_COUNT
    if entry is None or (least, greatest) == (0, 0):
        return []
    if not (entry.unit == "kN" or (entry.unit == "1" and not may_be_count)):
        return []
    return [alone.label for alone in variant.alone if AXIAL_FORCE not in alone.model.inputs]


def scope_in_study(
    variant: Variant, entries: Mapping[str, Entry], measured: Measured, has_requirements: bool
) -> Scope | None:
    parts = {alone.label: (alone.model, alone.recipe.provided) for alone in variant.alone}
    if (scope := scope_of(parts, has_requirements)) is None:
        return None
    gaps = [f"{label} takes no N" for label in _ignoring_axial_force(variant, entries)]
    if scope.checked:
        gaps += [f"{name} is probably in another unit" for name in measured.misfed]
    return scope.with_gaps(gaps)


def ignored_force_notes(variant: Variant, entries: Mapping[str, Entry]) -> list[str]:
    """A list of models is a comparison, which says so itself. Joined models are one member."""
    ignoring = _ignoring_axial_force(variant, entries) if variant.parts else []
    return [
        f"{label} takes no N, so its results are those with no axial force." for label in ignoring
    ]


def own_load_remarks(variant: Variant) -> Iterator[str]:
    for alone in variant.alone:
        for name, own in alone.own_loads.items():
            declared, check = alone.model.inputs[name], alone.model.check
            assert check and isinstance(declared, Input)
            yield (
                f"{own} is also the load that {alone.label} checks: its size, in {declared.unit}, "
                f"must not exceed the {check.limit.name}."
            )


def correction_notes(variant: Variant, criteria: list[Tree]) -> Iterator[str]:
    """For a search among permitted designs, whose own `criteria` may be laxer than the check."""
    used = [set(names(tree)) for tree in criteria]
    for alone in variant.alone:
        prefix = f"{alone.label}_" if variant.parts else ""
        outputs = alone.model.outputs.items()
        design = {prefix + name for name, output in outputs if output.basis == "design"}
        for own in alone.own_loads.values():
            if not any(own in mentioned and mentioned & design for mentioned in used):
                yield (
                    f"Designs whose design strength is below {own} are not permitted, so the "
                    f"search passes over them. If {own} is not the design load, rename it."
                )
