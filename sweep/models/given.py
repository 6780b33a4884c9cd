"""All that a user gives a model outside a study: inputs, requirements, and the names in those."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from kernels.declaration import Input, Model, Option
from sweep import units
from sweep.errors import concerning
from sweep.expressions.measures import Measure, Measurer, bare, in_unit
from sweep.models import cautions, requirements
from sweep.models.annexes import with_own_annex
from sweep.models.input_values import as_numbers, contradictions, converted, implied
from sweep.models.requirements import Requirements
from sweep.models.scopes import scope_of
from sweep.models.unit_slips import bare_load_notes, edition_notes
from sweep.results.verdict import Scope
from sweep.units.bar_numbers import with_series_settled


@lru_cache(maxsize=64)
def _scope(model: Model, given: tuple[str, ...], has_requirements: bool) -> Scope | None:
    return scope_of({model.name: (model, given)}, has_requirements)


@dataclass(frozen=True)
class Given:
    model: Model
    written: Mapping[str, Any]
    values: dict[str, np.ndarray]  # as the loop takes them
    implied: dict[str, np.ndarray]
    own: dict[str, Input]  # the names among the values that only a requirement uses
    requirements: Requirements
    annex_notes: Sequence[str] = ()

    @cached_property
    def declared(self) -> dict[str, Input | Option]:
        return {**self.model.inputs, **self.own}

    @cached_property
    def of_model(self) -> dict[str, np.ndarray]:
        return {name: value for name, value in self.values.items() if name not in self.own}

    @property
    def scope(self) -> Scope | None:
        scope = _scope(self.model, tuple(self.values), bool(self.requirements))
        return scope and scope.with_gaps(contradictions(self.model, self.written))

    @cached_property
    def _idle(self) -> list[str]:
        required = requirements.names_in(self.requirements)
        return [
            name for name in cautions.idle_inputs(self.model, self.of_model) if name not in required
        ]

    def _notes_on_words(self) -> list[str]:
        """Of the units and the names that came with the numbers."""
        model = self.model
        stated = {name: units.stated_in(value) for name, value in self.written.items()}
        notes = edition_notes(model, self.values, stated.values()) + bare_load_notes(model, stated)
        return notes + [f"{problem}." for problem in contradictions(model, self.written)]

    def notes(self, of_values: bool = True) -> list[str]:
        """Raises for an input that describes another member. Lazy values are not looked at."""
        model = self.model
        notes = [] if all(map(units.is_bare, self.written.values())) else self._notes_on_words()
        notes += self.annex_notes
        if of_values:
            slips = [name for name in self._idle if not cautions.is_setting(model.inputs[name])]
            notes += [
                *cautions.idle_notes(model, slips),
                *cautions.capped_notes(model, self.of_model),
            ]
            notes += cautions.declared_warnings(model, self.of_model | self.implied)
        return notes

    def remarks(self) -> list[str]:
        """What is recorded beside the notes, and is no warning."""
        settings = [name for name in self._idle if cautions.is_setting(self.model.inputs[name])]
        return cautions.idle_notes(self.model, settings)


def own_measure(name: str, unit: str, values: np.ndarray) -> Measure:
    if unit != "1":
        return in_unit(name, unit)
    sizes = np.abs(np.asarray(values, float))
    return bare(name, float(sizes[np.isfinite(sizes)].max(initial=0)))


def read_given(
    model: Model, inputs: Mapping[str, Any], require: Iterable[str] | str | None = None
) -> Given:
    inputs, annex_notes = with_own_annex([model], inputs)
    inputs, required = with_series_settled(inputs), requirements.read_requirements(require)
    mentioned = requirements.names_in(required)
    own, own_values = {}, {}
    for name in mentioned:
        if inputs.get(name) is not None and name not in (*model.inputs, *model.outputs):
            with concerning(name):
                stated = next((unit for unit in units.stated_in(inputs[name]) if unit), "1")
                own[name] = Input(units.project_unit(stated))
                own_values[name] = as_numbers(name, own[name], inputs[name])
    values = converted(model, {name: value for name, value in inputs.items() if name not in own})
    if required:
        known = {name: own_measure(name, own[name].unit, own_values[name]) for name in own}
        measurer = Measurer(requirements.measures_of(model) | known, every_unit=True)
        required = requirements.with_units(required, lambda tree: measurer(tree).tree)
    return Given(
        model, inputs, values | own_values, implied(model, inputs), own, required, annex_notes
    )
