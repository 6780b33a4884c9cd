"""Which column feeds which input, and which unused column looks as if it should."""

import difflib
import re
import shlex
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from kernels.declaration import Input, Option, SectionInput
from sweep import units
from sweep.common.text import spelled
from sweep.errors import InputError, listed
from sweep.tables.reading.cells import Cell
from sweep.tables.reading.headers import Column, key
from sweep.tables.reading.numbers import Notation, is_number

_TELLING_WORDS = ("axial", "stirrup", "spacing", "flange", "eccentricity", "density", "modulus")
_COUNTING = {"bars", "legs", "count", "number", "no", "nr", "num"}
_SUBSCRIPTS = ("ed", "sd", "u", "d", "k", "w", "v", "0", "1", "2", "c", "p", "eff", "test", "prim")
_PLAIN_IN_CAPITALS = ("b", "h", "s")


def _only(found: list[Column], name: str) -> Column | None:
    if len(found) > 1:
        places = listed(f"{it} (column {it.position + 1})" for it in found)
        raise InputError(f"more than one column could be {name}: {places}. Rename one, or map it.")
    return found[0] if found else None


def find_column(columns: list[Column], name: str, any_case: bool = True) -> Column | None:
    """By its whole header, then by its name, then by another spelling of that name."""
    spellings = [lambda it: " ".join(it.split()), key]
    if any_case:
        spellings.append(lambda it: key(it).casefold())
    for spell in spellings:
        matches = [
            it for it in columns if it.header and spell(name) in (spell(it.header), spell(it.name))
        ]
        if found := _only(matches, name):
            return found
    return None


def _has_kind(column: Column, declared: Input | Option) -> bool:
    if column.unit is None or not isinstance(declared, Input) or not units.is_unit(column.unit):
        return False
    return units.project_unit(column.unit) == declared.unit


def column_for(
    columns: list[Column], name: str, inputs: Mapping[str, Input | Option], others: Collection[str]
) -> tuple[Column | None, list[str]]:
    """With a note on any guess. `others` are names that a column would rather be."""
    if found := find_column(columns, name, any_case=False):
        return found, []
    declared = inputs[name]
    essential = isinstance(declared, Input) and (declared.required or bool(declared.needed_if))
    known = {key(it) for it in (*inputs, *others)}
    candidates = [it for it in columns if key(it.name) not in known]
    found = find_column(candidates, name)
    primed = None if found or not essential else find_column(candidates, f"{name}'")
    if primed and key(primed.name).casefold() not in {it.casefold() for it in known}:
        raise _question(primed, name)
    if found is None:
        return None, []
    if rivals := [it for it in inputs if it != name and key(it).casefold() == key(name).casefold()]:
        raise InputError(
            f"column {found} may be {name} or {rivals[0]}. Map it, as in {name}={found.name}."
        )
    folded = {it.casefold() for it in known}
    letters = [it.name for it in columns if key(it.name).casefold() in folded]
    if "".join(letters).isupper() and sum(map(len, letters)) > len(letters):
        return found, []  # the whole header is in capitals
    # One letter in the other case is often another quantity: D an overall depth, n a count.
    if len(name) > 1 or name in _PLAIN_IN_CAPITALS or (name == "N" and _has_kind(found, declared)):
        return found, [
            f"Column {found} was taken as {name}. If it is not, give {_ignoring(found)}."
        ]
    raise _question(found, name)


def _ignoring(column: Column) -> str:
    return f"--ignore {shlex.quote(column.name)}"


def _question(column: Column, name: str) -> InputError:
    return InputError(
        f"column {column} may or may not be the input {name}. To use it, give "
        f"{shlex.quote(f'{name}={column.name}')}; otherwise give {name} a value, or "
        f"{_ignoring(column)}."
    )


def _is_modulus(name: str) -> bool:
    return bool(re.fullmatch(r"E[a-z_]{0,6}", name))


def _may_lie_within(cells: Sequence[Cell], column: Column, declared: Input) -> bool:
    """With no unit stated, a value may be a thousand times off, but not beyond a physical bound."""
    numbers = np.array([(Notation(frozenset(".")).read(cell) or [np.nan])[0] for cell in cells])
    numbers = numbers[np.isfinite(numbers) & (numbers != 0)]
    if not numbers.size or (numbers.min() < 0 and 0 in (declared.above, declared.at_least)):
        return False
    slack, size = 1000.0, float(np.median(np.abs(numbers)))
    if column.unit and units.is_unit(column.unit):
        slack, size = 3.0, size * units.factor(column.unit, declared.unit)
    low, high = declared.valid
    return (low or 0) / slack <= size <= (high or np.inf) * slack


def resembles(column: Column, cells: Sequence[Cell], name: str, declared: Input | Option) -> bool:
    stated = column.unit is not None and units.is_unit(column.unit)
    if stated and not _has_kind(column, declared):
        return False
    if isinstance(declared, SectionInput) or _is_modulus(column.name) != _is_modulus(name):
        return _is_modulus(name) and "modulus" in column.header.casefold()
    if isinstance(declared, Option):  # its values tell more than its name does
        choices = set(map(spelled, declared.choices))
        return any(spelled(cell) in choices for cell in cells) and not all(map(is_number, cells))
    if not _may_lie_within(cells, column, declared):
        return False
    symbol, found = key(name).casefold(), key(column.name).casefold()
    words = re.findall(r"[^\W_]+", column.header.casefold())
    description = declared.description.casefold().split(";")[0]
    if _COUNTING.intersection(words):
        return False
    if any(word in description and word in " ".join(words) for word in _TELLING_WORDS):
        return True
    if getattr(declared, "unit", "") == "kN" and name == "N" and found in ("p", "pu", "ped"):
        return True
    stem = name.partition("_")[0]
    if len(found) == 1 < len(symbol):  # T is no tw
        return False
    if len(stem) == 1:  # too many words start with one letter
        tail = key(column.name).removeprefix(stem).casefold()
        spelt = key(column.name).startswith(stem) and (stated or tail in _SUBSCRIPTS)
        return spelt or found == symbol or f"({name})" in column.header
    return (
        symbol in words
        or (found.startswith(stem.casefold()) and len(found) <= len(stem) + 3)
        or (len(symbol) > 2 and found.startswith(symbol))
        or difflib.SequenceMatcher(None, symbol, found).ratio() >= 0.66
    )
