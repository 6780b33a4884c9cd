"""Checks the rows of a table with a model, as often as sizing needs to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kernels.declaration import Model
from sweep import units
from sweep.engine.launching import default_threads
from sweep.errors import concerning
from sweep.expressions.measures import Measurer
from sweep.models.given import own_measure
from sweep.models.requirements import (
    Requirements,
    measures_of,
    names_in,
    with_units,
)
from sweep.tables.binding import Binder, Bound
from sweep.tables.reading.table import DataTable, Series, renumbered
from sweep.tables.rows import Schedule, evaluate_rows
from sweep.tables.verdicts import Answers, answers_for


def _read_for_requirements(
    requirements: Requirements, binder: Binder, model: Model
) -> tuple[dict[str, Series], Requirements]:
    """Return the user's own names and columns that the requirements use, and those with units."""
    own = {}
    measures = measures_of(model)
    for name in names_in(requirements):
        if name in model.inputs or name in model.outputs:
            continue
        with concerning("require"):
            series = binder.namespace.named(name)
        stated = {units.project_unit(unit) for unit in series.units if units.is_unit(unit)}
        has_one_unit = len(stated) == 1 and len(series.columns) <= 1
        own[name] = series
        measures[name] = own_measure(name, stated.pop() if has_one_unit else "1", series.values)
    measurer = Measurer(measures, every_unit=True)
    return own, with_units(requirements, lambda tree: measurer(tree).tree)


@dataclass(frozen=True)
class Check:
    """A model and the user's requirements, with all that a table feeds them."""

    table: DataTable
    bound: Bound
    own: dict[str, Series]  # the names that only the requirements use
    requirements: Requirements

    @classmethod
    def of(
        cls,
        table: DataTable,
        model: Model,
        settings: Mapping[str, Any],
        ignore: Sequence[str],
        requirements: Requirements,
    ) -> "Check":
        binder = Binder(table, [model], settings, ignore)
        (model,) = binder.models
        own, requirements = _read_for_requirements(requirements, binder, model)
        bound = binder.bind(model, [column for series in own.values() for column in series.columns])
        return cls(table, bound, own, requirements)

    @property
    def fed(self) -> dict[str, Series]:
        return self.bound.inputs | self.own

    def at(self, rows: np.ndarray) -> "Check":
        """Return the check of these rows alone. Its table still tells what the columns are."""
        inputs = {name: series.at(rows) for name, series in self.bound.inputs.items()}
        own = {name: series.at(rows) for name, series in self.own.items()}
        bound = replace(self.bound, inputs=inputs, doubts=renumbered(self.bound.doubts, rows))
        bound = replace(bound, has_axial=bound.has_axial[rows])
        return replace(self, bound=bound, own=own)

    def evaluated(self) -> Schedule:
        return evaluate_rows(
            self.table, self.bound, self.own, self.requirements, threads=default_threads()
        )

    def answers(self, schedule: Schedule) -> Answers | None:
        return answers_for(self.bound, schedule, self.requirements, self.table.skipped)
