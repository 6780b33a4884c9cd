"""What all the models of a study share, once its variables are read: units, labels and flags."""

from dataclasses import dataclass, replace
from typing import Any, cast

from kernels.declaration import Input, Limit
from sweep.common import size_caps
from sweep.config import metadata, schema
from sweep.config.carried_units import carried, with_units_settled
from sweep.config.implied_inputs import implied_inputs
from sweep.config.measuring import Measured, measured
from sweep.config.model_list import Member
from sweep.config.outline import Outline
from sweep.config.stated_units import conversions
from sweep.config.variables import Variables, read_variables, with_units_of_targets
from sweep.errors import concerning
from sweep.grid.axes import Listed, Range
from sweep.models.labels import limits_of
from sweep.models.later_names import free_name
from sweep.results import flags
from sweep.results.display import Display


@dataclass(frozen=True)
class Draft:
    outline: Outline
    variables: Variables
    scales: dict[str, float]  # of the expressions that are stored in the unit that they state
    labels: dict[str, dict[str, Any]]
    limits: tuple[Limit, ...]
    flags: dict[str, str]  # the name of each, by its role
    measured: dict[str, Measured]  # by the label of each member
    notes: list[str]

    @property
    def display(self) -> Display:
        entries, in_files = self.variables.every_entry, self.outline.units_in_files
        declared = {name: in_files.get(name, entry.declared) for name, entry in entries.items()}
        display = Display(
            {name: unit for name, unit in declared.items() if unit},
            is_version_2=self.outline.config.version == 2,
        )
        display = display.asking(self.outline.config.units)
        held = {name: label.get("units", "1") for name, label in self.labels.items()}
        display.check(held | {name: entry.unit for name, entry in entries.items()})
        return display

    def with_implied_inputs(self, member: Member, whole: Member) -> Member:
        """The member with its own expressions measured, and the inputs that the study gives it
        unasked. `whole` is the joined model of which it is a part, or else the member itself."""
        measured, formulas = self.measured[whole.label], {}
        for name, tree in member.formulas.items():
            with concerning(f"models.{member.label}.{name}"):
                formulas[name] = measured.fed_to(name, cast(Input, member.model.inputs[name]), tree)
        entries, derived = self.variables.entries, self.variables.derived
        implied = implied_inputs(member, entries, derived, measured, whole.model.outputs)
        return replace(
            member,
            formulas=formulas | implied.formulas,
            implied=tuple(implied.formulas),
            own_loads=implied.own_loads,
        )


def _labels(outline: Outline, variables: Variables) -> dict[str, dict[str, Any]]:
    labels = metadata.labels(outline.members, variables.every_entry)
    labels |= {name: {"long_name": name, "units": "1"} for name in outline.rows.labels}
    for name, entry in variables.entries.items():
        if isinstance(entry.value, Listed | Range) and not entry.names:
            labels[name] |= metadata.declared_unit(outline.config.inputs[name], entry.unit)
    return labels


def read_draft(outline: Outline) -> Draft:
    variables, scales = read_variables(outline), dict[str, float]()
    measures: dict[str, Measured]
    if outline.config.version == 1:
        scales, notes = conversions(outline.members, variables.every_entry)
        variables = with_units_of_targets(variables, outline)
        entries = variables.every_entry
        measures = {
            member.label: measured(member.model, entries, scales) for member in outline.members
        }
        measures[outline.members[0].label].notes[:0] = notes
    else:
        variables = with_units_of_targets(variables, outline)
        by_model = {member.label: carried(member.model, variables) for member in outline.members}
        variables = with_units_settled(variables, by_model[outline.members[0].label])
        measures = dict(by_model)
    labels = _labels(outline, variables)

    limits = (*limits_of(*(member.model for member in outline.members)), *outline.requirements)
    size_caps.enforce(len(limits), flags.MOST_LIMITS, "code limits and requirements")
    is_needed = {flags.CODE_LIMIT: limits, flags.GOVERNED_BY: variables.of_kind(schema.Inverse)}
    flag_names = {role: free_name(role, labels) for role in is_needed if is_needed[role]}
    labels |= {name: flags.label(role, limits) for role, name in flag_names.items()}

    return Draft(outline, variables, scales, labels, limits, flag_names, measures, outline.notes)
