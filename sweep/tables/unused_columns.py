"""Notes on the columns that fed nothing, where one looks as if it should have."""

import difflib
import re
import shlex
from collections.abc import Collection, Sequence

import numpy as np

from kernels.catalogue import builtin_models
from kernels.declaration import Input, Model, Option, SectionInput
from sweep import units
from sweep.common.choices import choice_mentioned_in
from sweep.common.text import spelled
from sweep.errors import listed
from sweep.models.later_names import later_names
from sweep.tables.loads import actions_of, unit_stated_for
from sweep.tables.matching import has_unit_of, ignoring
from sweep.tables.reading.cells import Cell
from sweep.tables.reading.headers import TableColumn, key
from sweep.tables.reading.numbers import WITH_POINT, is_number
from sweep.tables.reading.table import DataTable

_SAMPLE = 1000  # the cells by which a column is judged
_TELLING_WORDS = ("axial", "stirrup", "spacing", "flange", "eccentricity", "density", "modulus")
_COUNTING = {"bars", "legs", "count", "number", "no", "nr", "num"}
_SUBSCRIPTS = ("ed", "sd", "u", "d", "k", "w", "v", "0", "1", "2", "c", "p", "eff", "test", "prim")


def _is_modulus(name: str) -> bool:
    return bool(re.fullmatch(r"E[a-z_]{0,6}", name))


def _may_lie_within(cells: Sequence[Cell], unit: str | None, declared: Input) -> bool:
    """Return whether the values could be the input's. With no unit, they may be 1,000 times off."""
    numbers = np.array([WITH_POINT.number_or(cell, np.nan) for cell in cells])
    numbers = numbers[np.isfinite(numbers) & (numbers != 0)]
    if not numbers.size or (numbers.min() < 0 and 0 in (declared.above, declared.at_least)):
        return False
    size = float(np.median(np.abs(numbers)))
    if unit:
        size *= units.factor(unit, declared.unit)
    slack = 3.0 if unit else 1000.0
    low, high = declared.valid
    return (low or 0) / slack <= size <= (high or np.inf) * slack


def _header_suggests(column: TableColumn, name: str, declared: Input, states_unit: bool) -> bool:
    wanted = key(name).casefold()
    found = key(column.name).casefold()
    words = re.findall(r"[^\W_]+", column.header.casefold())
    if _COUNTING.intersection(words):
        return False
    description = declared.description.casefold().partition(";")[0]
    if any(word in description and word in " ".join(words) for word in _TELLING_WORDS):
        return True
    if name == "N" and declared.unit == "kN" and found in ("p", "pu", "ped"):
        return True
    if name == "h" and (column.name == "D" or found in ("depth", "overalldepth", "height")):
        return True
    if len(found) == 1 and len(wanted) > 1:  # T is no tw
        return False
    stem = name.partition("_")[0]
    if len(stem) == 1:  # too many words start with one letter
        subscript = key(column.name).removeprefix(stem).casefold()
        has_stem = key(column.name).startswith(stem) and (states_unit or subscript in _SUBSCRIPTS)
        return has_stem or found == wanted or f"({name})" in column.header
    return (
        wanted in words
        or (found.startswith(stem.casefold()) and len(found) <= len(stem) + 3)
        or (len(wanted) > 2 and found.startswith(wanted))
        or difflib.SequenceMatcher(None, wanted, found).ratio() >= 0.66
    )


def _long_words(name: str) -> list[str]:
    return [word for word in name.casefold().split("_") if len(word) > 2]


def _resembles(
    column: TableColumn, cells: Sequence[Cell], name: str, declared: Input | Option
) -> bool:
    unit = column.unit if column.unit and units.is_unit(column.unit) else None
    if unit and not has_unit_of(column, declared):
        return False
    if isinstance(declared, SectionInput) or _is_modulus(column.name) != _is_modulus(name):
        return _is_modulus(name) and "modulus" in column.header.casefold()
    if isinstance(declared, Option):  # its values tell more than its name does
        is_switch = all(isinstance(choice, bool) for choice in declared.choices)
        if is_switch and not any(word in column.name.casefold() for word in _long_words(name)):
            return False  # true and false may answer any question
        choices = set(map(spelled, declared.choices))
        held = {choice_mentioned_in(cell, choices) for cell in set(cells)}
        default = spelled(declared.choices[declared.default_position])
        return bool(held - {None, default}) and not all(map(is_number, cells))
    if not _may_lie_within(cells, unit, declared):
        return False
    return _header_suggests(column, name, declared, states_unit=bool(unit))


def _lookalikes(
    table: DataTable, column: TableColumn, model: Model, fed: Collection[str]
) -> list[str]:
    """Return the inputs that the model lacks and the column may hold, as a user would name them."""
    cells = table.cells(column)[:_SAMPLE]
    has_numbers = any(map(is_number, cells))
    if not has_numbers:  # the one corner column may stand at the end
        cells = tuple(table.cells(column).each_once[:_SAMPLE])
    former_names = {new: old for old, new in model.renamed.items()}
    names = []
    for name, declared in model.inputs.items():
        takes_numbers = not isinstance(declared, Option)
        if name in fed or takes_numbers != has_numbers:
            continue
        if name in former_names:  # it gave way to a column of its very name
            if has_numbers and column.name == former_names[name]:
                names.append(former_names[name])
        elif name not in later_names(model) and _resembles(column, cells, name, declared):
            names.append(name)
    return names


def _why_unused(
    table: DataTable, column: TableColumn, model: Model, fed: Collection[str]
) -> str | None:
    names = _lookalikes(table, column, model, fed)
    folded = column.name.casefold()
    namesake = next((name for name in fed if name.casefold() == folded), None)
    if namesake:
        names = [name for name in names if name.casefold() == folded or name == "h"]
    if not names:
        return namesake and f"Column {column} was not used: {namesake} comes from elsewhere."
    likeliest = names[0]
    declared = model.inputs[model.renamed.get(likeliest, likeliest)]
    if unit_stated_for(table, column) not in (None, getattr(declared, "unit", None)):
        return f"Column {column} was not used: it is in another unit than {likeliest}."
    mapping = shlex.quote(f"{likeliest}={column.name}")
    if likeliest == column.name:
        return (
            f"Column {column} was not used, because its name may mean something else. If it is "
            f"the input {likeliest}, add {mapping}."
        )
    note = (
        f"Column {column} was not used, but looks like {listed(names[:3])}, which "
        f"{model.name} was not given. If it is, add {mapping}."
    )
    if isinstance(declared, Option):
        note += f" If not, give {ignoring(column)}."
    return note


def _holds_only_words(table: DataTable, column: TableColumn) -> bool:
    cells = table.cells(column)[:_SAMPLE]
    return any(cell != "" for cell in cells) and not any(map(is_number, cells))


def notes_on_unused(
    table: DataTable, unused: Sequence[TableColumn], model: Model, fed: Collection[str]
) -> list[str]:
    """Return a note on each column that may have been meant for the model. `fed` are its inputs."""
    # Such as N: to leave one of these out is to say that there is none.
    zero_if_absent = {
        name
        for other in builtin_models().values()
        for name, declared in other.inputs.items()
        if isinstance(declared, Input) and declared.default == 0
    }
    of_any_model = {name for other in builtin_models().values() for name in other.inputs}
    notes = []
    for column in unused:
        name = column.name
        is_of_another_model = name in of_any_model and name not in {*model.inputs, *model.renamed}
        if is_of_another_model and name != "D":  # which is often an overall depth
            if name in zero_if_absent:
                notes.append(f"Column {column} was not used: {model.name} has no such input.")
        elif name in model.outputs:  # such as As_min, which is no As_prime
            continue
        elif model.renamed.get(name) in actions_of(model) and _holds_only_words(table, column):
            notes.append(f"Column {column} was not used: it holds no numbers.")
        elif note := _why_unused(table, column, model, fed):
            notes.append(note)
    return notes


def unread_choices(
    table: DataTable, unused: Sequence[TableColumn], model: Model, fed: Collection[str]
) -> dict[TableColumn, str]:
    """Return each column that holds a choice other than the default, with the option's name."""
    return {
        column: name
        for column in unused
        if not any(map(is_number, table.cells(column)[:_SAMPLE]))  # such a column feeds no option
        for name in _lookalikes(table, column, model, fed)
        if isinstance(model.inputs.get(name), Option)
    }
