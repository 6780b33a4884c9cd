"""Reads the sizes that a member may be given: a list, a file of them, or bounds."""

from dataclasses import dataclass

import numpy as np

from kernels.declaration import Input, Model
from sweep import units
from sweep.errors import InputError, concerning, listed, unknown
from sweep.models.input_values import as_numbers
from sweep.tables.matching import column_for
from sweep.tables.reading.cells import Cell
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.layout import Options, read_table
from sweep.tables.reading.table import DataTable
from sweep.units import named_values


@dataclass(frozen=True)
class Choices:
    """Sizes in the order in which they are tried. A number is in the project's units."""

    inputs: dict[str, list[Cell]]
    labels: dict[str, list[Cell]]  # a file's other columns
    words: str

    @property
    def names(self) -> list[str]:
        return list(self.inputs)

    def __len__(self) -> int:
        return len(self.inputs[self.names[0]])


@dataclass(frozen=True)
class Bounds:
    name: str
    first: float  # the search starts here, so from a high bound it finds the greatest value
    last: float
    words: str

    @property
    def names(self) -> list[str]:
        return [self.name]


def _name_and_values(text: str, model: Model, separator: str) -> tuple[str, list[str]]:
    name, _, values = map(str.strip, text.partition("="))
    if name not in model.inputs:
        raise unknown("input", name, model.inputs)
    return name, [value.strip() for value in values.split(separator)]


def _from_list(text: str, model: Model) -> Choices:
    name, values = _name_and_values(text, model, ",")
    declared = model.inputs[name]
    if "" in values:
        raise InputError("give a list with no gaps, as in 'bar_area=Ø16,Ø20,Ø25'.")
    if type(declared) is not Input:
        for value in values:
            as_numbers(name, declared, value)
        return Choices({name: list(values)}, {}, f"the first of {', '.join(values)} that passes")
    amounts = []
    for value in values:
        spaced = named_values.read(value, name) if named_values.is_spaced(value) else None
        amounts.append(spaced.value if spaced else units.number(value, declared.unit, name=name))
    steps = np.diff(amounts)
    greatest = bool((steps <= 0).all() and (steps < 0).any())
    order = range(len(values)) if greatest else np.argsort(amounts, kind="stable").tolist()
    cells: list[Cell] = [
        values[i] if named_values.is_named(values[i]) else float(amounts[i]) for i in order
    ]
    words = f"the {'greatest' if greatest else 'least'} of {', '.join(values)} that passes"
    return Choices({name: cells}, {}, words)


def _sizes_in(table: DataTable, column: TableColumn, model: Model, name: str) -> list[Cell]:
    declared, cells = model.inputs[name], table.cells(column)
    if type(declared) is not Input:
        return list(cells)
    series = table.read(column, declared.unit, name)
    for row, fault in series.faults.items():
        if not named_values.is_spaced(cells[row]):
            raise InputError(f"{fault}.")
    pairs = zip(cells, series.values.tolist(), strict=True)
    return [cell if named_values.is_named(cell) else number for cell, number in pairs]


def _from_file(file: str, model: Model, options: Options) -> Choices:
    table = read_table(file, list(model.inputs), options)
    inputs, free = {}, list(table.columns)
    for name in model.inputs:
        match = column_for(table.columns, name, model.inputs, model.outputs)
        if match and name != model.section:
            inputs[name] = _sizes_in(table, match.column, model, name)
            free.remove(match.column)
    if not inputs:
        raise InputError(f"none of the columns {listed(table.columns, 12)} is an input.")
    labels = {column.header: list(table.cells(column)) for column in free if column.header}
    words = f"the first row of {file} that passes"
    return Choices(inputs, labels, f"{words}; {listed(labels)} fed no input" if labels else words)


def _bounds(text: str, model: Model) -> Bounds:
    name, values = _name_and_values(text, model, ":")
    declared = model.inputs[name]
    if len(values) != 2 or "" in values:
        raise InputError("give two bounds, as in 'bar_area=100:1500'.")
    if type(declared) is not Input or not model.check or name in model.check.actions:
        raise InputError(f"{name} is not a size that a load can be solved for. Use --choose.")
    ends = [units.number(value, declared.unit, name=name) for value in values]
    if not np.isfinite(ends).all() or ends[0] == ends[1]:
        raise InputError("the bounds must be finite, and differ.")
    # Nothing passes outside the model's range.
    least, most = declared.valid
    first, last = np.clip(ends, -np.inf if least is None else least, most).tolist()
    if first == last:
        raise InputError(
            f"these values of {name} lie outside the range of {model.name}. "
            f"A bare number is in {declared.unit}."
        )
    which = "least" if first < last else "greatest"
    return Bounds(name, first, last, f"the {which} from {values[0]} to {values[1]} that passes")


def read_sizes(
    choose: str | None, solve: str | None, model: Model, options: Options
) -> Choices | Bounds | None:
    if choose and solve:
        raise InputError("give either --choose or --solve.")
    if solve:
        with concerning("--solve"):
            return _bounds(solve, model)
    if choose and "=" in choose:
        with concerning("--choose"):
            return _from_list(choose, model)
    if choose:
        with concerning(f"--choose {choose}"):
            return _from_file(choose, model, options)
    return None
