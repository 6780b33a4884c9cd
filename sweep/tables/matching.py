"""Which column feeds which input."""

import shlex
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from kernels.declaration import Input, Option
from sweep import units
from sweep.errors import InputError, listed
from sweep.tables.reading.headers import TableColumn, key

PLAIN_IN_CAPITALS = ("b", "h", "s")  # B, H and S mean nothing else


class Match(NamedTuple):
    column: TableColumn
    notes: list[str]  # on a guess


def _with_single_spaces(name: str) -> str:
    return " ".join(name.split())


def _folded_key(name: str) -> str:
    return key(name).casefold()


def find_column(columns: list[TableColumn], name: str, any_case: bool = True) -> TableColumn | None:
    """Return the column with this header or name, or else with another spelling of it."""
    spellings: list[Callable[[str], str]] = [_with_single_spaces, key]
    if any_case:
        spellings.append(_folded_key)
    for spell in spellings:
        wanted = spell(name)
        found = [
            column
            for column in columns
            if column.header and wanted in (spell(column.header), spell(column.name))
        ]
        if len(found) > 1:
            places = listed(f"{column} (column {column.position + 1})" for column in found)
            raise InputError(
                f"more than one column could be {name}: {places}. Rename one, or map it."
            )
        if found:
            return found[0]
    return None


def has_unit_of(column: TableColumn, declared: Input | Option) -> bool:
    """Return whether the column's header states a unit of the input's kind."""
    if column.unit is None or not isinstance(declared, Input) or not units.is_unit(column.unit):
        return False
    return units.project_unit(column.unit) == declared.unit


def ignoring(column: TableColumn) -> str:
    return f"--ignore {shlex.quote(column.name)}"


def _question(column: TableColumn, name: str) -> InputError:
    return InputError(
        f"column {column} may or may not be the input {name}. To use it, give "
        f"{shlex.quote(f'{name}={column.name}')}; otherwise give {name} a value, or "
        f"{ignoring(column)}."
    )


def _is_header_in_capitals(columns: list[TableColumn], folded_names: set[str]) -> bool:
    """Judge by the columns of known names, of which single letters prove nothing."""
    names = [column.name for column in columns if _folded_key(column.name) in folded_names]
    return "".join(names).isupper() and sum(map(len, names)) > len(names)


def column_for(
    columns: list[TableColumn],
    name: str,
    inputs: Mapping[str, Input | Option],
    others: Collection[str],
) -> Match | None:
    """Return the column that feeds an input by its name. One that is in doubt is refused.

    `others` are names that a column would rather be.
    """
    if exact := find_column(columns, name, any_case=False):
        return Match(exact, [])
    declared = inputs[name]
    known = {key(known_name) for known_name in (*inputs, *others)}
    folded = {known_key.casefold() for known_key in known}
    candidates = [column for column in columns if key(column.name) not in known]
    column = find_column(candidates, name)
    if column is None:
        is_essential = isinstance(declared, Input) and (declared.required or declared.needed_if)
        primed = find_column(candidates, f"{name}'") if is_essential else None
        if primed and _folded_key(primed.name) not in folded:
            raise _question(primed, name)
        return None

    for rival in inputs:
        if rival != name and _folded_key(rival) == _folded_key(name):
            raise InputError(
                f"column {column} may be {name} or {rival}. Map it, as in {name}={column.name}."
            )
    if _is_header_in_capitals(columns, folded):
        return Match(column, [])
    # One letter in the other case is often another quantity: D an overall depth, n a count.
    is_force = name == "N" and has_unit_of(column, declared)
    if len(name) == 1 and name not in PLAIN_IN_CAPITALS and not is_force:
        raise _question(column, name)
    note = f"Column {column} was taken as {name}. If it is not, give {ignoring(column)}."
    return Match(column, [note])
