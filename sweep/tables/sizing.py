"""Finds a size for each member of a table. The ordinary check then gives the verdict."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from sweep.engine.launching import default_threads
from sweep.engine.recipe import Solve
from sweep.engine.sizing import solved_for_members
from sweep.errors import InputError, listed
from sweep.tables.checking import Check
from sweep.tables.groups import Groups
from sweep.tables.reading.cells import Cell
from sweep.tables.reading.numbers import Cells
from sweep.tables.sizes import Bounds, Choices

CheckWith = Callable[[Mapping[str, Cell]], Check]  # the check of all rows, at one size


class Sized(NamedTuple):
    """Each of these has one entry for each member. One that nothing suits has the last size."""

    inputs: dict[str, Cells]
    labels: dict[str, Cells]
    is_found: np.ndarray


def _shortfall(check: Check, rows: np.ndarray) -> np.ndarray:
    """Return -1 for a row that meets its checks, else a number that grows with its utilisation."""
    part = check.at(rows)
    schedule = part.evaluated()
    answers = part.answers(schedule)
    if answers is None:
        raise InputError(f"{check.bound.model.name} checks no load and no limit. Add --require.")
    load_check = check.bound.model.check
    utilisation = schedule.outputs[load_check.output] if load_check else np.zeros(len(rows))
    is_loaded = bool(check.requirements) | ~np.isnan(utilisation)
    return np.where(
        answers.is_within & is_loaded, -1.0, np.nan_to_num(utilisation, nan=np.inf).clip(0)
    )


def _chosen(choices: Choices, check_with: CheckWith, groups: Groups) -> Sized:
    """Try every size in turn, since more steel can break a limit as well as meet one.

    One case that fails rules a size out, so a member's hardest case so far is tried first.
    """
    count = len(groups.keys)
    places = np.full(count, len(choices) - 1)
    is_found = np.zeros(count, bool)
    hardest = groups.first_rows
    for place in range(len(choices)):
        if is_found.all():
            break
        check = check_with({name: cells[place] for name, cells in choices.inputs.items()})
        is_hopeful = ~is_found
        is_hopeful[is_hopeful] = _shortfall(check, hardest[is_hopeful]) < 0
        shortfall = np.full(len(groups.of_row), -1.0)
        rows = np.flatnonzero((is_hopeful & (groups.counts > 1))[groups.of_row])
        if len(rows):
            shortfall[rows] = _shortfall(check, rows)
        worst = groups.row_of_greatest(shortfall)
        hardest = np.where(is_hopeful, worst, hardest)
        passes = is_hopeful & (shortfall[worst] < 0)
        places[passes] = place
        is_found |= passes
    inputs = {name: Cells(cells).at(places) for name, cells in choices.inputs.items()}
    labels = {name: Cells(cells).at(places) for name, cells in choices.labels.items()}
    return Sized(inputs, labels, is_found)


def _solved(bounds: Bounds, check_with: CheckWith, groups: Groups) -> Sized:
    name = bounds.name
    check, at_last = check_with({name: bounds.first}), check_with({name: bounds.last})
    others = {other: series.values for other, series in check.fed.items() if other != name}
    if following := [
        other
        for other, values in others.items()
        if not np.array_equal(values, at_last.fed[other].values, equal_nan=True)
    ]:
        raise InputError(
            f"--solve: {listed(following)} would change with {name}, and --solve can vary only "
            "one input. Use --choose."
        )
    check.at(groups.first_rows[:1]).evaluated()  # which names an input that is missing
    model = check.bound.model
    assert model.check
    low, high = sorted((bounds.first, bounds.last))
    greatest = bounds.first > bounds.last
    solve = Solve(
        name, model.check.output, 1.0, low, high, at_most=True, greatest=greatest, permitted=True
    )
    rows = {other: values[groups.order] for other, values in others.items()}
    threads = default_threads() if model.compiled else 1
    block = solved_for_members(model, rows, groups.counts, solve, check.requirements, threads)
    is_found = ~np.isnan(block.values[name])
    values = np.where(is_found, block.values[name], bounds.last)
    return Sized({name: Cells(values.tolist())}, {}, is_found)


def sized(sizes: Choices | Bounds, check_with: CheckWith, groups: Groups) -> Sized:
    if isinstance(sizes, Choices):
        return _chosen(sizes, check_with, groups)
    return _solved(sizes, check_with, groups)
