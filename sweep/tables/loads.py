"""Finds the columns that hold loads, so that none goes unread while a member is said to pass."""

import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kernels.declaration import Input, Model
from sweep import units
from sweep.engine.recipe import ABSENT
from sweep.errors import InputError, listed
from sweep.tables.matching import ignoring
from sweep.tables.reading.headers import TableColumn, key
from sweep.tables.reading.table import DataTable, Series

FORCE, MOMENT, LINE_LOAD, AXIAL_FORCE = "kN", "kN·m", "kN/m", "N"
# The subscripts of a load, as in Mu_neg, NEd and M2,top. Names are matched as their `key`.
_TAIL = (
    r"(?:[xyz123]|u|ed|sd|d|f|max|min|top|bot(?:tom)?|major|minor|pos|neg|sag|hog|left|right|"
    r"span|mid|end|start|sup(?:port)?|prime|[,.*+-])*"
)
_PULL = "Nuc|H(?:Ed|Sd|u)"  # on a corbel, and positive in tension
_AXIAL = re.compile(
    rf"(?:[PN]|F[xz1])(?i:{_TAIL})|{_PULL}|"
    r"(?i:.*(?:axial|normalforce|thrust).*|tension|compression)"
)
_SHEAR = re.compile(rf"(?:[VQ]|F[y23])(?i:{_TAIL})|(?i:shear(?:force)?{_TAIL})")
_MOMENT = re.compile(rf"[MT](?i:{_TAIL})|(?i:.*(?:moment|torsion|torque){_TAIL})")
_LINE_LOAD = re.compile(r"(?i)s?[dl]l|udl|[wqg](?:k|d|l|[dl]l)?|.*(?:live|dead|imposed).*")
# Strengths and test results have the units of loads too: MRd, V_test, Mn.
_NO_LOAD = re.compile(r"(?i).*(?:rd|test|exp|calc|pred|cap|resist|strength|phi|φ|design).*|.n")
_SEVERAL_NUMBERS = re.compile(r"(?s)(?=.*[1-9])(?:[\[({].*[\])}]|[-+\d.,;/\s]+)")  # [900, 800]


class LoadColumn(NamedTuple):
    column: TableColumn
    unit: str  # the project's, of its kind
    is_axial: bool
    is_named: bool  # as a load is, and not merely in the unit of one
    values: np.ndarray  # as written

    def exceeds(self, load: np.ndarray | float) -> np.ndarray:
        """Return whether each value is greater in size than a load in the project's unit."""
        return np.abs(self.values) * scale_of(self.column, self.unit) > np.abs(load) * (1 + 1e-9)


class MissedAction(NamedTuple):
    action: str  # an input of the model that is not given
    load: LoadColumn  # an unread column that may be it


def actions_of(model: Model) -> tuple[str, ...]:
    """Return the inputs that the model checks as loads."""
    return model.check.actions if model.check else ()


def numbers_in(table: DataTable, column: TableColumn) -> np.ndarray:
    """Return the column's numbers as written, with 0 for a cell of none and 1 for a list."""
    cells = table.cells(column)
    if cells.plain is not None:
        return cells.plain
    numbers = {}
    for cell in set(cells):
        try:
            holds_several = isinstance(cell, str) and bool(_SEVERAL_NUMBERS.fullmatch(cell))
            numbers[cell] = table.notation.number_or(cell, float(holds_several))
        except InputError:  # its decimal mark is in doubt, but it is not zero
            numbers[cell] = 1.0
    return np.array([numbers[cell] for cell in cells])


def scale_of(column: TableColumn, unit: str) -> float:
    """Return the factor from the unit in the column's header, which must be of that kind."""
    return units.factor(column.unit, unit) if column.unit and units.is_unit(column.unit) else 1


def unit_stated_for(table: DataTable, column: TableColumn) -> str | None:
    """Return the project's unit of the kind that the header, or else the first cell, states."""
    first = table.cells(column)[0]
    in_cell = units.stated_in(first) if isinstance(first, str) and "," not in first else []
    stated = [unit for unit in (column.unit, *in_cell) if unit and units.is_unit(unit)]
    return units.project_unit(stated[0]) if stated else None


def is_shear(name: str) -> bool:
    return key(name).startswith("V") and bool(_SHEAR.fullmatch(key(name)))


def unit_by_name(name: str) -> str | None:
    """Return the unit of a load that is called so, or None if the name is no load's."""
    symbol = key(name)
    if _AXIAL.fullmatch(symbol) or _SHEAR.fullmatch(symbol):
        return FORCE
    return MOMENT if _MOMENT.fullmatch(symbol) else None


def _load_in(table: DataTable, column: TableColumn, model: Model) -> LoadColumn | None:
    symbol, kinds = key(column.name), [FORCE, MOMENT]
    by_name = unit_by_name(column.name)
    if any(getattr(model.inputs[name], "unit", "") == LINE_LOAD for name in actions_of(model)):
        kinds.append(LINE_LOAD)
        by_name = by_name or (LINE_LOAD if _LINE_LOAD.fullmatch(symbol) else None)
    unit = unit_stated_for(table, column) or by_name
    if unit not in kinds or (_NO_LOAD.fullmatch(symbol) and not by_name):
        return None
    values = numbers_in(table, column)
    if not values.any():
        return None
    is_axial = unit == FORCE and bool(_AXIAL.fullmatch(symbol))
    return LoadColumn(column, str(unit), is_axial, is_named=by_name == unit, values=values)


def _is_named_as_output(column: TableColumn, model: Model) -> bool:
    """A star marks a design action in AS 3600 and NZS 3101: M* is a load, and M may be none."""
    is_starred = re.match(rf"\s*{re.escape(column.name)}\s*[*∗]", column.header)
    return column.name in model.outputs and not (is_starred and len(column.name) == 1)


def possible_loads(
    table: DataTable, unused: Sequence[TableColumn], model: Model, inputs: Mapping[str, Series]
) -> list[TableColumn]:
    """Return the columns such as M, named both as an output and as a load, that would govern."""
    found = []
    for column in unused:
        load = _load_in(table, column, model) if _is_named_as_output(column, model) else None
        if not (load and load.is_named):
            continue
        checked = [
            np.abs(inputs[action].values)
            for action in actions_of(model)
            if action in inputs and getattr(model.inputs[action], "unit", "") == load.unit
        ]
        if checked and load.exceeds(np.max(checked, axis=0)).any():
            found.append(column)
    return found


def unread_loads(table: DataTable, unused: Sequence[TableColumn], model: Model) -> list[LoadColumn]:
    """Return the loads among the unused columns. One that is named as an output is none."""
    columns = (
        column for column in unused if column.name and not _is_named_as_output(column, model)
    )
    return [load for column in columns if (load := _load_in(table, column, model))]


def may_govern(load: LoadColumn, inputs: Mapping[str, Series]) -> np.ndarray:
    """Return whether each axial force is greater than its row's N, or is of the other sign."""
    if AXIAL_FORCE not in inputs:
        return load.exceeds(0)
    used = np.where(inputs[AXIAL_FORCE].values == ABSENT, 0, inputs[AXIAL_FORCE].values)
    if load.column.name.startswith("F"):  # Fx or Fz may be a shear, whose sign says nothing
        return load.exceeds(used)
    own = load.values * scale_of(load.column, load.unit)
    # The same size with the other sign is that very force, in the other convention.
    return load.exceeds(used) | ((own * used < 0) & ~np.isclose(own, -used))


def is_mostly_tension(values: np.ndarray) -> bool:
    return bool(np.count_nonzero(values < 0) > np.count_nonzero(values > 0))


def mapping_for(action: str, load: LoadColumn) -> str:
    """Return the mapping that would feed the action from this column, quoted for a shell."""
    name = load.column.name
    # Most analysis programs take tension as positive, and most of what they export is not.
    is_pull = re.fullmatch(_PULL, key(name))
    if action == AXIAL_FORCE and (is_pull or is_mostly_tension(load.values)):
        term = name if name.isidentifier() else f"`{name}`"
        return shlex.quote(f"{action}=-{term}")
    return shlex.quote(f"{action}={name}")


def _could_be(action: str, declared: Input, load: LoadColumn) -> bool:
    if action == AXIAL_FORCE:
        return load.unit == FORCE and (load.is_axial or not load.is_named)
    if action == "Tu" and re.fullmatch(r"(?i)M(u|ed|sd|[23yz])\w*", key(load.column.name)):
        return False  # a moment that bends
    return load.unit == declared.unit and not load.is_axial


def missed_actions(
    model: Model, given: Collection[str], loads: list[LoadColumn]
) -> list[MissedAction]:
    """Pair each load of the model that is not given with every unread column that may be it."""
    missed = []
    for action in dict.fromkeys([*actions_of(model), AXIAL_FORCE]):
        declared = model.inputs.get(action)
        if action not in given and isinstance(declared, Input):
            missed += [
                MissedAction(action, load) for load in loads if _could_be(action, declared, load)
            ]
    return missed


def missed_companions(model: Model, given: Collection[str], loads: list[LoadColumn]) -> list[str]:
    """Return why no row can pass: an unread column may be a second load that was taken as none."""
    if not (check := model.check):
        return []
    left_out = [name for name in check.shown if name not in given]
    left_out += [name for names in check.absent if not {*names} & {*given} for name in names]
    unit_of = {
        name: getattr(model.inputs[name], "unit", "")
        for name in left_out
        if name in model.inputs and name not in (*check.actions, AXIAL_FORCE)
    }
    # Where a member's own axis is x, its Mx is the torque, and its Mz bends it.
    about_z = [
        load for load in loads if "Mx" in check.actions and key(load.column.name).casefold() == "mz"
    ]
    return [f"{load.column.name} was not read, and may bend the member" for load in about_z] + [
        f"{load.column.name} was not read, and may be {' or '.join(names)}"
        for load in loads
        if (names := [name for name, unit in unit_of.items() if unit == load.unit])
    ]


def _example_mappings(missed: list[MissedAction]) -> list[str]:
    """Return mappings that use each action and each column at most once."""
    mappings, taken = [], set()
    for action, load in missed:
        if action not in taken and load.column not in taken:
            mappings.append(mapping_for(action, load))
            taken |= {action, load.column}
    return mappings


def refuse_zero_in_place_of(model: Model, missed: list[MissedAction], mappable: bool) -> None:
    """Refuse to take a load as zero while the table holds one, since anything would then pass."""
    zeroed = [
        miss
        for miss in missed
        if miss.action in actions_of(model) and model.inputs[miss.action].default == 0
    ]
    if not zeroed:
        return
    columns = list(dict.fromkeys(miss.load.column for miss in zeroed))
    actions = list(dict.fromkeys(miss.action for miss in zeroed))
    holding = "holds a load that feeds" if len(columns) == 1 else "hold loads that feed"
    problem = f"{listed(columns)} {holding} nothing, while {listed(actions)} would be taken as 0."
    if not mappable:
        raise InputError(
            f'{problem} Say which is which, as in {zeroed[0].action} = {{ expr = "COLUMN" }}, '
            "or rename the columns. N is positive in compression."
        )
    sign = " N is positive in compression." if AXIAL_FORCE in actions else ""
    raise InputError(
        f"{problem} Say which is which, as in {' '.join(_example_mappings(zeroed))}, or give "
        f"{ignoring(columns[0])} for one that is no such load.{sign}"
    )
