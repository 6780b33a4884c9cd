"""Combines the Max and Min rows of a case, whose values do not occur together."""

import itertools
import re
from collections import defaultdict, deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sweep.tables.reading.cells import Cell
from sweep.tables.reading.numbers import Cells

MAX, MIN = 1, -1
_STEPS = {"max": MAX, "maximum": MAX, "min": MIN, "minimum": MIN}
_CASE_AND_STEP = re.compile(r"(.*?\S)[\s_(:-]+((?:max|min)(?:imum)?)\)?", re.IGNORECASE | re.DOTALL)


class Pairs(NamedTuple):
    """Positions of rows. A row with no partner stands on both sides."""

    of_max: np.ndarray
    of_min: np.ndarray

    @property
    def is_alone(self) -> np.ndarray:
        return np.asarray(self.of_max == self.of_min)


class Combined(NamedTuple):
    rows: np.ndarray  # the row of the export that gives each new row its other cells
    forces: dict[str, np.ndarray]
    steps: np.ndarray


def as_array(cells: Sequence[Cell]) -> np.ndarray:
    return np.fromiter(cells, object, len(cells))


def split_steps(cases: Cells) -> tuple[Cells, Cells] | None:
    """Return "ULS" and "Max" for each "ULS Max", or None if no case ends so."""
    matches = {case: _CASE_AND_STEP.fullmatch(str(case)) for case in set(cases)}
    if not any(matches.values()):
        return None
    names = {case: match[1] if match else case for case, match in matches.items()}
    steps = {case: match[2] if match else "" for case, match in matches.items()}
    return Cells(map(names.__getitem__, cases)), Cells(map(steps.__getitem__, cases))


def holds_extremes(cells: Cells) -> bool:
    """Return whether a column of any table marks rows as Max and as Min."""
    distinct = Cells(set(cells)) if cells.plain is None else Cells([])
    split = split_steps(distinct)
    return {MAX, MIN} <= {*sides_of(distinct), *(sides_of(split[1]) if split else ())}


def sides_of(steps: Cells) -> np.ndarray:
    """Return MAX, MIN or 0 for each row. A step such as "Max M3" has values that are concurrent."""
    sides = {step: _STEPS.get(str(step).casefold(), 0) for step in set(steps)}
    if not any(sides.values()):
        return np.zeros(len(steps), np.int8)
    return np.fromiter(map(sides.__getitem__, steps), np.int8, len(steps))


def paired(sides: np.ndarray, identity: Sequence[np.ndarray]) -> Pairs:
    """Pair rows that agree in `identity`. Where a station comes twice, they pair in order."""
    of_max, of_min = np.flatnonzero(sides == MAX), np.flatnonzero(sides == MIN)
    if len(of_max) == len(of_min) and all((x[of_max] == x[of_min]).all() for x in identity):
        return Pairs(of_max, of_min)

    def with_keys(rows: np.ndarray) -> "zip[tuple[int, tuple[Cell, ...]]]":
        keys = zip(*(cells[rows].tolist() for cells in identity), strict=True)
        return zip(rows.tolist(), keys, strict=True)

    waiting: defaultdict[tuple[Cell, ...], deque[int]] = defaultdict(deque)
    for row, key in with_keys(of_min):
        waiting[key].append(row)
    partners = [
        waiting[key].popleft() if waiting.get(key) else row for row, key in with_keys(of_max)
    ]
    left = np.array([row for rows in waiting.values() for row in rows], np.int64)
    return Pairs(np.append(of_max, left), np.append(np.array(partners, np.int64), left))


def combined(pairs: Pairs, forces: dict[str, np.ndarray], steps: Cells) -> Combined:
    """Replace each pair by every combination of its extremes, in the place of its first row.

    A row with no partner takes both signs. A pair with a bad cell stays, so that its fault does.
    """
    is_sound = np.logical_and.reduce([np.isfinite(values) for values in forces.values()])
    both_sound = is_sound[pairs.of_max] & is_sound[pairs.of_min]
    pairs = Pairs(pairs.of_max[both_sound], pairs.of_min[both_sound])
    is_kept = np.ones(len(steps), bool)
    is_kept[pairs.of_max] = is_kept[pairs.of_min] = False
    kept = np.flatnonzero(is_kept)

    choices = np.array(list(itertools.product((True, False), repeat=len(forces))))
    places = np.repeat(np.minimum(*pairs), len(choices))
    order = np.argsort(np.append(kept, places), kind="stable")

    def arranged(of_kept: np.ndarray, of_pairs: np.ndarray) -> np.ndarray:
        return np.asarray(np.append(of_kept, of_pairs)[order])

    def chosen(position: int, at_max: np.ndarray, at_min: np.ndarray) -> np.ndarray:
        return np.where(choices[:, position], at_max[:, None], at_min[:, None])

    new_forces = {}
    for position, (name, values) in enumerate(forces.items()):
        at_max, at_min = values[pairs.of_max], values[pairs.of_min]
        at_max = np.where(pairs.is_alone, abs(at_max), at_max)
        at_min = np.where(pairs.is_alone, -at_max, at_min)
        new_forces[name] = arranged(values[kept], chosen(position, at_max, at_min))
    labels = [
        ", ".join(
            f"{'Max' if is_max else 'Min'} {name}"
            for name, is_max in zip(forces, choice, strict=True)
        )
        for choice in choices
    ]
    new_steps = arranged(as_array(steps)[kept], np.tile(as_array(labels), len(pairs.of_max)))
    # Half of the new rows stem from each of the two, so no extreme of an unread force is lost.
    return Combined(arranged(kept, chosen(0, *pairs)), new_forces, new_steps)
