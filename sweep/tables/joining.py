"""Gives each row of a table of forces its section, from a second table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from kernels.declaration import Model
from sweep import units
from sweep.errors import InputError, concerning, listed
from sweep.tables.groups import Groups, label_of
from sweep.tables.keys import refuse_misnamed_keys
from sweep.tables.matching import PLAIN_IN_CAPITALS, find_column
from sweep.tables.reading.cells import Cell
from sweep.tables.reading.faults import Fault
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.numbers import Cells
from sweep.tables.reading.table import DataTable
from sweep.units import named_values

NO_FORCES = "no forces"
Link = tuple[TableColumn, TableColumn]  # a column of the forces, and its namesake in the sections


@dataclass(frozen=True)
class Joined:
    """A table of forces and its members, with the sections' columns if there are any."""

    table: DataTable
    groups: Groups | None
    unmatched: dict[int, str] = field(default_factory=dict)  # why a row can have no result
    account: list[str] = field(default_factory=list)
    file: str = ""
    section_columns: Sequence[TableColumn] = ()
    section_numbers: np.ndarray = field(default_factory=lambda: np.empty(0))  # for each row

    def reasons(self, faults: Mapping[int, Fault]) -> dict[int, str]:
        """Return why rows have no result, where the cause lies in the table of sections."""
        in_sections = {
            row: f"{self.file}, {fault._replace(row=int(self.section_numbers[row]))}"
            for row, fault in faults.items()
            if fault.column in self.section_columns
        }
        return in_sections | self.unmatched


def _column_of_input(table: DataTable, name: str) -> TableColumn | None:
    return find_column(table.columns, name, len(name) > 1 or name in PLAIN_IN_CAPITALS)


def _shared_names(forces: DataTable, sections: DataTable, model: Model) -> list[Link]:
    inputs = [_column_of_input(sections, name) for name in model.inputs if name != model.section]
    links = [
        (namesake, column)
        for column in sections.columns
        if column.name and column not in inputs and not column.unit
        if (namesake := find_column(forces.columns, column.name))
    ]
    if not links:
        raise InputError(
            "it shares no column of names with the table of forces, so no section can be matched "
            f"to a member. Its columns are {listed(sections.columns, 12)}."
        )
    return links


def _refuse_inputs_of_both(
    forces: DataTable, sections: DataTable, model: Model, links: list[Link]
) -> None:
    for name in model.inputs:
        own = _column_of_input(sections, name)
        if not own or any(own == linked for _, linked in links):
            continue
        if other := _column_of_input(forces, name):
            raise InputError(
                f"both tables give {name}, in columns {other} and {own}. Remove or rename one."
            )


def _refuse_misnamed_keys(
    forces: DataTable,
    by: Sequence[TableColumn],
    sections: DataTable,
    model: Model,
    links: list[Link],
) -> None:
    taken = [_column_of_input(sections, name) for name in model.inputs]
    taken += [linked for _, linked in links]
    unlinked = {str(own): forces.cells(own) for own in by if own not in dict(links)}
    labels = [column for column in sections.columns if column not in taken and not column.unit]
    refuse_misnamed_keys(unlinked, {str(column): sections.cells(column) for column in labels})


def _in_any_notation(sections: DataTable, cell: Cell) -> Cell:
    """Return a cell that means the same whatever decimal mark the other table has."""
    if not isinstance(cell, str) or not {".", ","} & set(cell) or named_values.is_named(cell):
        return cell
    if not (reading := sections.notation.read(cell)):
        return cell
    if not reading.unit:
        return reading.number
    if not units.is_unit(reading.unit):
        return cell
    text = repr(reading.number)
    may_be_grouped = len(text.partition(".")[2]) == 3
    return f"{text}{'0' if may_be_grouped else ''} {reading.unit}"


def _section_cells(
    forces: DataTable, sections: DataTable, column: TableColumn, rows: np.ndarray
) -> Cells:
    """Return the column's cell for each of the `rows`, and a blank for -1."""
    cells = sections.cells(column)
    both_plain = forces.notation.reads_plainly and sections.notation.reads_plainly
    if forces.notation != sections.notation and not (both_plain and cells.plain is not None):
        with concerning(f"column {column}"):
            cells = Cells(_in_any_notation(sections, cell) for cell in cells)
    return (Cells([*cells, ""]) if (rows < 0).any() else cells).at(rows)


def _with_rows_for(
    idle: list[int], forces: DataTable, sections: DataTable, links: list[Link]
) -> DataTable:
    """Add a row for each section that has no forces, which holds only the member's name."""
    names = {own.position: sections.cells(linked) for own, linked in links}
    by_column = [
        Cells([*cells, *(names[position][row] if position in names else "" for row in idle)])
        for position, cells in enumerate(forces.by_column)
    ]
    numbers = [*forces.numbers, *(sections.numbers[row] for row in idle)]
    return replace(forces, numbers=numbers, by_column=by_column)


def _refuse_two_sections(groups: Groups, names: Groups) -> None:
    differs = names.of_row != names.of_row[groups.first_rows][groups.of_row]
    if members := [label_of(groups.keys[i]) for i in np.unique(groups.of_row[differs])]:
        raise InputError(
            f"the cases of {listed(members, 6)} name more than one section. A member must have "
            "the same section in all its cases."
        )


def with_sections(
    forces: DataTable,
    by: Sequence[TableColumn],
    groups: Groups | None,
    sections: DataTable,
    file: str,
    model: Model,
) -> Joined:
    """Join on the columns `by` that the sections have, or else on the names that both have."""
    links = [(own, other) for own in by if (other := find_column(sections.columns, own.name))]
    is_catalogue = not links
    links = links or _shared_names(forces, sections, model)
    _refuse_inputs_of_both(forces, sections, model, links)
    _refuse_misnamed_keys(forces, by, sections, model, links)
    offered = Groups.of({str(c): sections.cells(c) for _, c in links}, sections.numbers)
    if groups and [own for own, _ in links] == list(by):
        names = groups
    else:
        names = Groups.with_blanks([forces.cells(own) for own, _ in links])
    if groups:
        _refuse_two_sections(groups, names)
    row_of_name = offered.row_for_each(names.keys)
    rows = row_of_name[names.of_row]

    notes = [f"{file}: {note}" for note in sections.notes]
    unmatched = dict.fromkeys(np.flatnonzero(rows < 0).tolist(), f"no section in {file}")
    if lacking := [label_of(names.keys[i]) or "a blank" for i in np.flatnonzero(row_of_name < 0)]:
        notes.append(f"{file} has no section for {listed(lacking, 6)}.")
    idle = np.setdiff1d(np.arange(len(sections)), row_of_name).tolist()
    if idle and groups and not is_catalogue:
        keys = [offered.keys[row] for row in idle]
        notes.append(f"There are no forces for {listed(map(label_of, keys), 6)}, of {file}.")
        unmatched |= dict.fromkeys(range(len(rows), len(rows) + len(idle)), NO_FORCES)
        added = np.arange(len(idle)) + len(groups.keys)
        groups = Groups([*groups.keys, *keys], np.concatenate([groups.of_row, added]))
        forces, rows = _with_rows_for(idle, forces, sections, links), np.concatenate([rows, idle])
    elif idle and not groups:  # without `by`, nothing tells a catalogue from a list of members
        unused = listed((label_of(offered.keys[row]) for row in idle), 6)
        notes.append(f"No row uses these sections of {file}: {unused}.")

    linked = [column for _, column in links]
    table = replace(forces, notes=[*forces.notes, *notes]).with_columns(
        [
            (column, _section_cells(forces, sections, column, rows))
            for column in sections.columns
            if column not in linked
        ]
    )
    return Joined(
        table,
        groups,
        unmatched,
        account=[f"sections: {file}, by {listed(linked)}"],
        file=file,
        section_columns=table.columns[len(forces.columns) :],
        section_numbers=np.array(sections.numbers)[rows],
    )
