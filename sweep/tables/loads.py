"""Finds the columns that hold loads, so that none goes unread while a member is said to pass."""

import re
import shlex
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from kernels.declaration import Input, Model
from sweep import units
from sweep.errors import InputError, listed
from sweep.tables.reading.headers import Column, key
from sweep.tables.reading.table import Table

FORCE, MOMENT, AXIAL_FORCE = "kN", "kN·m", "N"
_TAIL = (
    r"(?:[xyz123]|u|ed|sd|d|f|max|min|top|bot(?:tom)?|major|minor|pos|neg|sag|hog|left|right|"
    r"span|mid|end|start|sup(?:port)?|prime|[,.*+-])*"
)
_AXIAL = re.compile(
    rf"(?:[PN]|F[xz1])(?i:{_TAIL})|(?i:.*(?:axial|normalforce|thrust).*|tension|compression)"
)
_SHEAR = re.compile(rf"(?:[VQ]|F[y23])(?i:{_TAIL})|(?i:shear(?:force)?{_TAIL})")
_MOMENT = re.compile(rf"[MT](?i:{_TAIL})|(?i:.*(?:moment|torsion|torque){_TAIL})")
# Strengths and test results have the units of loads too.
_NO_LOAD = re.compile(r"(?i).*(?:rd|test|exp|calc|pred|cap|resist|strength|phi|φ|design).*|.n")


class Load(NamedTuple):
    column: Column
    unit: str  # the project's, of its kind
    is_axial: bool
    is_named: bool  # as a load is, and not merely in the unit of one
    values: np.ndarray


def _numbers(table: Table, column: Column) -> np.ndarray:
    if (plain := table.cells(column).plain) is not None:
        return plain
    numbers = {}
    for cell in set(table.cells(column)):
        try:
            numbers[cell] = (table.notation.read(cell) or (0.0,))[0]
        except InputError:  # its decimal mark is in doubt, but it is not zero
            numbers[cell] = 1.0
    return np.array([numbers[cell] for cell in table.cells(column)])


def unit_stated_for(table: Table, column: Column) -> str | None:
    """The project's unit of its kind, by its header or its first cell."""
    first = table.cells(column)[0]
    in_cell = units.stated_in(first) if isinstance(first, str) and "," not in first else []
    stated = [unit for unit in (column.unit, *in_cell) if unit and units.is_unit(unit)]
    return units.project_unit(stated[0]) if stated else None


def unit_by_name(name: str) -> str | None:
    """Of a load that is called so. None where the name is no load's."""
    if _AXIAL.fullmatch(key(name)) or _SHEAR.fullmatch(key(name)):
        return FORCE
    return MOMENT if _MOMENT.fullmatch(key(name)) else None


def _load_in(table: Table, column: Column) -> Load | None:
    name, by_name = key(column.name), unit_by_name(column.name)
    unit = unit_stated_for(table, column) or by_name
    if unit not in (FORCE, MOMENT) or (_NO_LOAD.fullmatch(name) and not by_name):
        return None
    values = _numbers(table, column)
    is_axial = unit == FORCE and bool(_AXIAL.fullmatch(name))
    return Load(column, str(unit), is_axial, by_name == unit, values) if values.any() else None


def unread_loads(table: Table, unused: Sequence[Column], model: Model) -> list[Load]:
    own = (column for column in unused if column.name and column.name not in model.outputs)
    return [load for column in own if (load := _load_in(table, column))]


def is_mostly_tension(values: np.ndarray) -> bool:
    return bool(np.count_nonzero(values < 0) > np.count_nonzero(values > 0))


def mapping_for(action: str, load: Load) -> str:
    """Most analysis programs take tension as positive, and most of what they export is not."""
    name = load.column.name
    if action == AXIAL_FORCE and is_mostly_tension(load.values):
        return shlex.quote(f"{action}=-{name if name.isidentifier() else f'`{name}`'}")
    return shlex.quote(f"{action}={name}")


def _could_be(action: str, declared: Input, load: Load) -> bool:
    if action == AXIAL_FORCE:
        return load.unit == FORCE and (load.is_axial or not load.is_named)
    return load.unit == declared.unit and not load.is_axial


def missed_actions(
    model: Model, given: Collection[str], loads: list[Load]
) -> list[tuple[str, Load]]:
    """Each load of the model that is not given, with every unread column that may be it."""
    actions = dict.fromkeys([*(model.check.actions if model.check else ()), AXIAL_FORCE])
    return [
        (action, load)
        for action in actions
        if action not in given and isinstance(declared := model.inputs.get(action), Input)
        for load in loads
        if _could_be(action, declared, load)
    ]


def refuse_zero_in_place_of(model: Model, missed: list[tuple[str, Load]], mappable: bool) -> None:
    """A check that takes a load as zero, while the table holds one, would pass anything."""
    actions = model.check.actions if model.check else ()
    zeroed = [pair for pair in missed if pair[0] in actions and model.inputs[pair[0]].default == 0]
    if not zeroed:
        return
    columns = list(dict.fromkeys(load.column for _, load in zeroed))
    names = list(dict.fromkeys(action for action, _ in zeroed))
    holding = "holds a load that feeds" if len(columns) == 1 else "hold loads that feed"
    problem = f"{listed(columns)} {holding} nothing, while {listed(names)} would be taken as 0."
    if not mappable:
        raise InputError(f"{problem} Rename each column as its input, or give that input as 0.")
    mappings, taken = [], set()
    for action, load in zeroed:
        if action not in taken and load.column not in taken:
            mappings.append(mapping_for(action, load))
            taken |= {action, load.column}
    sign = " N is positive in compression." if AXIAL_FORCE in names else ""
    raise InputError(
        f"{problem} Say which is which, as in {' '.join(mappings)}, or give "
        f"--ignore {shlex.quote(columns[0].name)} for one that is no such load.{sign}"
    )
