"""Computes single points of a recorded study again, for what its results do not hold."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from kernels.catalogue import builtin_models
from kernels.declaration import ANNEX
from kernels.sections.core import drawing
from sweep.config.resolving import read_study
from sweep.config.rows_from_tables import file_of
from sweep.config.schema import one_or_many
from sweep.engine.blocks import Block, Calculator
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import in_section, raw
from sweep.engine.recipe import CASE_TABLE
from sweep.errors import InputError, quietly
from sweep.expressions.arrays import compute
from sweep.models.annexes import is_own_annex
from sweep.models.given import Given
from sweep.models.section_tables import SectionTable
from sweep.results.selection import position
from sweep.study.definition import Study, Variant
from sweep.study.plan import Plan


def runs_no_code(config: dict[str, Any]) -> bool:
    """Using a store must never run code, or read rows from a file, that the store names."""
    parts, inputs = config.get("models"), config.get("inputs", {})
    members = (
        list(parts.values()) if isinstance(parts, dict) else one_or_many(config.get("model", []))
    )
    names = [member.get("name") if isinstance(member, dict) else member for member in members]
    shipped = bool(names) and all(
        isinstance(name, str) and name in builtin_models() for name in names
    )
    if not (shipped and isinstance(inputs, dict)):
        return False
    return not any(map(file_of, inputs.values())) and not is_own_annex(inputs.get(ANNEX))


def study_of(config: dict[str, Any]) -> Study | None:
    """Return the study of a recorded config, or None if its points cannot be computed again."""
    if not runs_no_code(config):
        return None
    try:
        with quietly():  # the run has already given its warnings
            return read_study(config)
    except InputError:
        return None


def plan_of_every_design(study: Study) -> Plan:
    """In which the winner of a search is a point like any other."""
    return Plan.of(study.search.grid if study.search else study)


@dataclass(frozen=True)
class Point:
    """One point of a study, with the values of its inputs."""

    plan: Plan
    which: int  # the position of its variant in the study
    values: dict[str, Any]

    @classmethod
    def of(cls, plan: Plan, positions: dict[str, int]) -> "Point":
        study = plan.study
        slices = tuple(slice(positions[dim], positions[dim] + 1) for dim in study.sizes)
        which = study.variant_at(slices)
        return cls(plan, which, study.values(study.variants[which], slices))

    @property
    def variant(self) -> Variant:
        return self.plan.study.variants[self.which]

    @property
    def shape(self) -> tuple[int, ...]:
        return (1,) * len(self.plan.study.sizes)

    def everything(self) -> tuple[dict[str, float], Block]:
        """Return every input, part's input and output here, by its name in the steps."""
        recipe = self.variant.recipe
        solved = [recipe.solve.name] if recipe.solve else []
        outputs = tuple(dict.fromkeys([*recipe.model.declared.outputs, *recipe.outputs, *solved]))
        every = replace(recipe, outputs=(*outputs, *map(raw, recipe.of_cases)))
        if envelope := recipe.envelope:  # the inputs are then those of the governing case
            columns = {raw(name): column for column, name in enumerate(envelope.names)}
            envelope = replace(envelope, reported={**envelope.reported, **columns})
            every = replace(every, envelope=envelope)
        block = Calculator.for_blocks(every, self.shape, {}, 1)(self.values, self.shape)
        known = {raw(name): value for name, value in ({CASE_TABLE: 0.0} | self.values).items()}
        known |= {name: block.values[name] for name in map(raw, recipe.of_cases)}
        known |= {raw(name): block.values[name] / recipe.scales.get(name, 1) for name in solved}
        known |= {name: block.values[name] for name in recipe.model.declared.outputs}
        for name, formula in lower(recipe).inputs.items():
            known[name] = compute(formula, known)
        return {name: float(np.ravel(value)[0]) for name, value in known.items()}, block

    def section_table(self, numbers: dict[str, float]) -> SectionTable | None:
        """Return the study's section, if it has one, with its expressions worked out."""
        if not (given := self.variant.section):
            return None
        values = tuple(numbers.get(in_section(i), value) for i, value in enumerate(given.values))
        return replace(given, values=values, formulas={})

    def models(self, numbers: dict[str, float]) -> list[tuple[Given, SectionTable | None]]:
        """Return the model, or each of the joined ones, with its inputs and any section here."""
        recipe, found = self.variant.recipe, []
        for stage in lower(recipe).stages:
            alone = recipe.parts[stage.kernel].recipe if recipe.parts else recipe
            model = alone.model.declared
            usual = {new: old for old, new in model.renamed.items()}
            values = {
                usual.get(name, name): np.asarray(numbers[stage.arguments[name]])
                for name in model.inputs
                if name in alone.provided
            }
            table = self.section_table(numbers) if model.section in values else None
            values |= {str(model.section): np.asarray(table.number)} if table else {}
            given = Given(builtin_models()[model.name] if usual else model, {}, values, {}, {}, {})
            found.append((given, table))
        return found

    def section(self) -> tuple[drawing.Drawing, Block]:
        """Return the geometry here, and every output of the model."""
        if not (model := self.variant.recipe.model.declared).section:
            raise InputError(f"{model.name} takes no section to draw.")
        numbers, block = self.everything()
        table = self.section_table(numbers)
        return drawing.drawn(numbers, [*table.values] if table else None), block


def position_in(study: Study, dim: str, value: float | str, unit: str) -> int:
    """Return where a value, as results show it, lies on a dimension of the study."""
    label = study.labels.get(dim, {})
    axis = xr.DataArray(study.coordinate(dim), dims=dim, attrs=label)
    is_as_held = unit == label.get("units", "1")
    return position(axis, value if is_as_held else f"{value!r} {unit}")


def point_of(plan: Plan, one_point: xr.Dataset) -> Point:
    """Find in the plan the point of a Dataset that has a single value of each axis."""
    positions = {}
    for dim in plan.study.sizes:
        if dim not in one_point.variables or one_point[dim].size != 1:
            raise InputError(f"the results no longer say at which {dim} they are.")
        value, unit = one_point[dim].item(), one_point[dim].attrs.get("units", "1")
        if value == "" or value != value:
            raise InputError("no design qualifies here. Select another point.")
        positions[dim] = position_in(plan.study, dim, value, unit)
    return Point.of(plan, positions)
