"""Reads `[inputs]` and `[derived]` as the variables of a study."""

from dataclasses import dataclass, field, replace
from typing import Any, cast

from kernels.declaration import Input, Option, SectionInput
from sweep import units
from sweep.common.text import spelled, written
from sweep.config import schema
from sweep.config.input_forms import Entry, Expression, check_name, read_entry
from sweep.config.model_list import declared_input
from sweep.config.outline import Outline
from sweep.config.random_inputs import (
    read_choice,
)
from sweep.errors import InputError, concerning, listed
from sweep.expressions.parsing import parse
from sweep.expressions.tree import Tree, names
from sweep.grid.axes import Listed, Range
from sweep.models.registry import option_position
from sweep.models.section_tables import SectionTable, read_section
from sweep.study.definition import MODEL


@dataclass
class Variables:
    entries: dict[str, Entry] = field(default_factory=dict)  # the numbers among the inputs
    options: dict[str, Any] = field(default_factory=dict)  # each with its choice, or a list of them
    section: SectionTable | None = None
    derived: dict[str, Entry] = field(default_factory=dict)
    calibrated: dict[str, schema.Inverse] = field(default_factory=dict)
    bare_targets: set[str] = field(default_factory=set)  # that took the unit of their output

    @property
    def every_entry(self) -> dict[str, Entry]:
        return {**self.entries, **self.derived}

    def of_kind(self, kind: Any) -> dict[str, Any]:
        """The values of that type. An input that is calibrated has none: the loop is given it."""
        return {
            name: entry.value
            for name, entry in self.entries.items()
            if name not in self.calibrated and isinstance(entry.value, kind)
        }

    @property
    def formulas(self) -> dict[str, Tree]:
        return {name: expression.tree for name, expression in self.of_kind(Expression).items()}

    @property
    def on_the_grid(self) -> list[str]:
        """The constants and the axes."""
        return list(self.of_kind(float | Listed | Range))


def _check_new_name(outline: Outline, name: str) -> None:
    check_name(name)
    for member in outline.members:
        if name in member.model.outputs:
            raise InputError(f"this is an output of {member.model.name}. Choose another name.")


def _section(value: Any) -> SectionTable:
    section = read_section(value)
    if any("rho" in names(formula) for formula in section.formulas.values()):
        raise InputError(
            "in a section, rho is the model's own input, which scales all the bars. Give your "
            "variable another name."
        )
    return section


def _random_option(outline: Outline, name: str, option: Option, form: schema.Random) -> Entry:
    if form.dist != "choice":
        raise InputError('an option can only be random as dist = "choice".')
    in_each_model = [member.model.inputs.get(name, option) for member in outline.members]
    if any(cast(Option, other).choices != option.choices for other in in_each_model):
        raise InputError(
            "the models have different choices for this option. Study each model alone."
        )
    positions = [float(option_position(option, choice)) for choice in form.values or []]
    description = form.description or option.description
    return Entry(
        read_choice(form, positions), "1", description, tuple(map(written, option.choices))
    )


def _check_choices(outline: Outline, name: str, option: Option, value: Any) -> None:
    if isinstance(value, dict):
        raise InputError(f"an option takes a choice or a list: {listed(option.choices)}.")
    if not (isinstance(value, list) and outline.rows.has_own_axis(name)):
        return
    words = [spelled(choice) for choice in value]
    if repeated := [word for word in words if words.count(word) > 1]:
        raise InputError(f"the choice {repeated[0]} is repeated on the axis.")


def _add_input(variables: Variables, outline: Outline, name: str, value: Any) -> None:
    declared = declared_input(outline.members, name)
    dimension, version = outline.rows.dimensions.get(name), outline.config.version
    if declared is None:
        _check_new_name(outline, name)
        variables.entries[name] = read_entry(name, value, None, "", dimension, version)
    elif isinstance(declared, SectionInput):
        variables.section = _section(value)
    elif isinstance(declared, Input):
        unit, description = declared.unit, declared.description
        variables.entries[name] = read_entry(name, value, unit, description, dimension, version)
    elif isinstance(value, dict) and "dist" in value:
        if not isinstance(value["dist"], str):
            raise InputError('an option can only be random as dist = "choice".')
        variables.entries[name] = _random_option(outline, name, declared, schema.Random.read(value))
    else:
        _check_choices(outline, name, declared, value)
        variables.options[name] = value


def _derived(outline: Outline, name: str, value: Any) -> Entry:
    _check_new_name(outline, name)
    if name in outline.config.inputs or name in outline.model_inputs:
        raise InputError(
            "this is the name of an input. Move it to [inputs], or choose another name."
        )
    form = schema.Derived.read({"expr": value} if isinstance(value, str) else value)
    expression = Expression(form.expr, parse(form.expr))
    unit, declared = form.unit or "1", units.typeset(form.unit or "")
    return Entry(expression, unit, form.description or "", (), tuple(form.flags), declared)


def _calibrated(variables: Variables, outline: Outline) -> dict[str, schema.Inverse]:
    """A user's own output called beta is solved for like any other."""
    outputs = [name for member in outline.members for name in member.model.outputs]
    if "beta" in (*variables.derived, *outputs):
        return {}
    solved = variables.of_kind(schema.Inverse)
    calibrated = {name: form for name, form in solved.items() if form.solve == "beta"}
    if len(calibrated) > 1:
        raise InputError(f"only one input can be calibrated, not {listed(calibrated)}.")
    return calibrated


def read_variables(outline: Outline) -> Variables:
    variables = Variables()
    for name, value in outline.config.inputs.items():
        with concerning(f"inputs.{name}"):
            _add_input(variables, outline, name, value)
    for name, value in outline.config.derived.items():
        with concerning(f"derived.{name}"):
            variables.derived[name] = _derived(outline, name, value)
    variables.calibrated = _calibrated(variables, outline)
    return variables


def with_units_of_targets(variables: Variables, outline: Outline) -> Variables:
    """An axis of targets is in the unit of the output that it is a target for."""
    outputs: dict[str, Any] = {**outline.members[0].model.outputs, **variables.derived}
    entries, bare_targets = dict(variables.entries), set()
    for name, form in variables.of_kind(schema.Inverse).items():
        if isinstance(form.target, list):
            raise InputError(
                f"inputs.{name}: target cannot be a list. Put the targets in an input of their "
                "own, and give its name as the target."
            )
        if not (isinstance(form.target, str) and form.target in entries and form.solve in outputs):
            continue
        target, unit = entries[form.target], outputs[form.solve].unit
        is_worked_out = isinstance(target.value, Expression) and outline.config.version > 1
        if target.unit == "1" and not is_worked_out and form.target not in outline.model_inputs:
            entries[form.target] = replace(target, unit=unit)
            bare_targets.add(form.target)
        elif unit not in ("1", target.unit) and outline.config.version == 1:
            raise InputError(
                f"inputs.{name}: the target is in {target.unit}, and {form.solve} in {unit}."
            )
    return replace(variables, entries=entries, bare_targets=bare_targets)


def axis_labels(variables: Variables, outline: Outline) -> dict[str, list[Any]]:
    """The labels along each dimension that is not one of plain numbers."""
    labels = dict(outline.rows.labels)
    for name in labels:
        is_spaced_bars = outline.rows.dimensions.get(name) is None and name in variables.formulas
        if name in variables.derived or (name in outline.model_inputs and not is_spaced_bars):
            raise InputError(f"inputs.{name}: the name is taken. Give the rows another name.")
    if isinstance(outline.config.model, list):
        labels[MODEL] = [member.label for member in outline.members]
    for name, entry in variables.entries.items():
        if entry.names and getattr(entry.value, "dimension", None) == name:
            labels[name] = list(entry.names)
    for name, value in variables.options.items():
        option = declared_input(outline.members, name)
        if (
            isinstance(option, Option)
            and isinstance(value, list)
            and outline.rows.has_own_axis(name)
        ):
            labels[name] = [option.choices[option_position(option, choice)] for choice in value]
    return labels
