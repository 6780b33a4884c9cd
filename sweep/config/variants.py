"""What each model of a study computes: its recipe, and the values that it is supplied."""

from dataclasses import dataclass, field, replace

from kernels.declaration import Option
from sweep.config import checks
from sweep.config.draft import Draft
from sweep.config.joining import with_parts
from sweep.config.measuring import Measured
from sweep.config.mistakes import (
    refuse_degrees_in_radians,
)
from sweep.config.model_list import Member
from sweep.config.solving import solve_for
from sweep.engine.codegen.lowering import require_inputs
from sweep.engine.recipe import Recipe
from sweep.errors import InputError, concerning
from sweep.expressions.tree import Tree
from sweep.grid.axes import Axis, InRows, Listed, Range
from sweep.models.input_values import contradictions
from sweep.models.packed_model import packed
from sweep.models.registry import option_position
from sweep.models.requirements import with_units
from sweep.models.section_tables import SectionTable, read_section
from sweep.study.definition import Variant
from sweep.study.distribution import Distribution


@dataclass
class _Supplies:
    constants: dict[str, float]
    axes: dict[str, Axis]
    chosen: dict[str, int] = field(default_factory=dict)  # the position of each fixed option
    section: SectionTable | None = None


def _add_options(supplies: _Supplies, draft: Draft, member: Member) -> None:
    """Each model numbers its choices in its own way."""
    for name, value in draft.variables.options.items():
        option = member.model.inputs.get(name)
        if not isinstance(option, Option) or name in member.settings:
            continue
        with concerning(f"inputs.{name}, for {member.model.name}"):
            if isinstance(value, list):
                positions = tuple(float(option_position(option, choice)) for choice in value)
                supplies.axes[name] = InRows(
                    positions, draft.outline.rows.dimensions.get(name, name)
                )
            else:
                supplies.chosen[name] = option_position(option, value)


def _add_settings(supplies: _Supplies, draft: Draft, member: Member) -> None:
    """A model's own settings take the place of the study's constants."""
    for name, value in member.settings.items():
        if name == member.model.section:
            supplies.section = read_section(member.written[name])
            continue
        in_study = draft.outline.config.inputs.get(name)
        if name not in supplies.constants and isinstance(in_study, list | dict):
            raise InputError(f"inputs.{name}: it varies, but {member.label} fixes it.")
        if isinstance(member.model.inputs[name], Option):
            supplies.chosen[name] = int(value)
        else:
            supplies.constants[name] = value


def _supplies(draft: Draft, member: Member) -> _Supplies:
    variables = draft.variables
    supplies = _Supplies(variables.of_kind(float), variables.of_kind(Listed | Range))
    supplies.section = variables.section if member.model.section else None
    _add_options(supplies, draft, member)
    _add_settings(supplies, draft, member)
    return supplies


def _section_formulas(section: SectionTable | None, measured: Measured) -> dict[int, Tree]:
    if section is None:
        return {}
    with concerning("inputs.section"):
        formulas = section.formulas.items()
        return {i: measured.in_unit(tree, section.unit_at(i)) for i, tree in formulas}


def _recipe(
    draft: Draft, member: Member, fed: Member, supplies: _Supplies, outputs: tuple[str, ...]
) -> Recipe:
    """`fed` is the member with its implied inputs."""
    variables, measured = draft.variables, draft.measured[member.label]
    formulas = {name: measured.trees[name] for name in variables.formulas} | fed.formulas
    derived = {name: measured.trees[name] for name in variables.derived}
    for name, tree in {**formulas, **derived}.items():
        with concerning(name):
            refuse_degrees_in_radians(tree, draft.labels)
    require_inputs(member.model, [*draft.outline.config.inputs, *member.settings])
    supplied = [*supplies.constants, *supplies.axes, *variables.of_kind(Distribution)]
    supplied += variables.calibrated
    if supplies.section:
        supplied.append(str(member.model.section))
    return Recipe(
        model=packed(member.model),
        supplied=tuple(supplied),
        outputs=outputs,
        chosen=supplies.chosen,
        formulas=formulas,
        derived=derived,
        solve=solve_for(draft, member),
        section_formulas=_section_formulas(supplies.section, measured),
        scales=draft.scales,
        flags=draft.flags,
        limits=draft.limits,
        requirements=with_units(draft.outline.requirements, measured.requirement),
    )


def contradictions_in(draft: Draft, member: Member) -> list[str]:
    """Where a number gainsays the set of bars that it describes."""
    return [
        problem
        for model in draft.outline.parts or [member]
        for problem in contradictions(model.model, {**draft.outline.config.inputs, **model.written})
    ]


def variant_of(draft: Draft, member: Member, outputs: tuple[str, ...]) -> Variant:
    outline, supplies = draft.outline, _supplies(draft, member)
    fed = draft.with_implied_inputs(member, member)
    variant = Variant(
        label=member.label,
        recipe=_recipe(draft, member, fed, supplies, outputs),
        constants=supplies.constants,
        axes=supplies.axes,
        section=supplies.section,
        own_loads=fed.own_loads,
    )
    if outline.parts:
        parts = [draft.with_implied_inputs(part, member) for part in outline.parts]
        variant = with_parts(variant, parts, draft.variables.of_kind(Distribution))
    has_requirements = bool(outline.requirements or (outline.search and outline.search.require))
    measured = draft.measured[member.label]
    scope = checks.scope_in_study(variant, draft.variables.entries, measured, has_requirements)
    return replace(variant, scope=scope and scope.with_gaps(contradictions_in(draft, member)))
