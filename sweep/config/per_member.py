"""Gives a study a dimension of members, and moves onto it all that belongs to a whole member."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from kernels.declaration import Option
from sweep.config import checks
from sweep.config.input_forms import Entry, check_name
from sweep.config.members import Members
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import raw
from sweep.errors import InputError, concerning
from sweep.grid.axes import Axis, InRows
from sweep.results.label_stamps import signature
from sweep.study.definition import Carried, Study, Variant


def _taken(values: Any, rows: np.ndarray) -> list[Any]:
    """The values in those rows. A row of -1 is blank."""
    array = np.asarray(values)
    return np.append(array, "" if array.dtype.kind == "U" else np.nan)[rows].tolist()


def _rows_along(members: Members) -> dict[str, np.ndarray]:
    """Each member's row in each table."""
    unloaded = [-1] * (len(members.keys) - len(members.groups.keys))
    return members.sections | {
        members.cases: np.append(members.groups.first_rows, unloaded).astype(int)
    }


def _of_whole_members(study: Study, members: Members) -> list[str]:
    """The columns of sections, and those of the cases' table that no member changes. A load stays
    with its case, even where every member has only one."""
    variant = study.variants[0]
    loads, _ = checks.behind_inputs(variant, lower(variant.recipe))
    columns = {
        name: values for name, (dim, values) in study.carried.items() if dim == members.cases
    }
    found = [name for name, (dim, _) in study.carried.items() if dim in members.sections]
    for each in study.variants:
        for name, axis in each.axes.items():
            if study.dimension_of(name) in members.sections:
                found.append(name)
            elif study.dimension_of(name) == members.cases:
                columns.setdefault(name, axis.at(np.arange(axis.size)))
    has_cases = members.groups.counts.max() > 1
    return found + [
        name
        for name, values in columns.items()
        if raw(name) not in loads and has_cases and members.groups.is_constant_within(values)
    ]


def _moved(study: Study, variant: Variant, members: Members, names: list[str]) -> Variant:
    axes: dict[str, Axis] = dict(variant.axes)
    for name in axes.keys() & names:
        axis, rows = axes[name], _rows_along(members)[study.dimension_of(name)]
        values = _taken(axis.at(np.arange(axis.size)), rows)
        if isinstance(variant.model.inputs.get(name), Option):  # a choice cannot be blank
            values = np.nan_to_num(values).tolist()
        axes[name] = InRows(tuple(values), members.dimension)
    return replace(variant, axes=axes)


def _check_name_is_free(study: Study, members: Members, entries: Mapping[str, Entry]) -> None:
    name = members.dimension
    with concerning(f"inputs.{members.cases}.by"):
        check_name(name)
        in_use = [*entries, *study.outputs, *study.sizes.keys() - members.sections.keys()]
        if name in in_use or any(name in variant.axes for variant in study.variants):
            raise InputError(f"the name {name} is taken. Rename that column.")


def per_member(study: Study, members: Members, entries: Mapping[str, Entry]) -> Study:
    """The tables of sections cease to be dimensions."""
    _check_name_is_free(study, members, entries)
    dim, names, rows = members.dimension, _of_whole_members(study, members), _rows_along(members)
    carried: Carried = {}
    for name, (along, values) in study.carried.items():
        moves = name in names
        carried[name] = (dim, _taken(values, rows[along])) if moves else (along, values)
    for name, column in zip(members.by, zip(*members.keys, strict=True), strict=True):
        carried[name] = dim, list(column)
    carried.pop(dim, None)
    sizes = {}
    for other, size in study.sizes.items():
        if other == members.cases:
            sizes[dim] = len(members.keys)
        if other not in members.sections:
            sizes[other] = size
    choices = {key: x for key, x in study.choices.items() if key not in members.sections}
    labels = {
        name: {"long_name": name, "units": "1"} | signature(name, {}) for name in (dim, *members.by)
    }
    return replace(
        study,
        variants=tuple(_moved(study, variant, members, names) for variant in study.variants),
        sizes=sizes,
        choices=choices | {dim: members.labels},
        carried=carried,
        labels=study.labels | labels,
        warnings=(*study.warnings, *members.warnings),
    )
