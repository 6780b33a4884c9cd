"""A user's `section` as the table that kernels read.

A loop takes only floats, so a table travels as its number among those that this process holds.
"""

import json
import math
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from kernels.jit import in_python
from kernels.sections.core import table as layout
from sweep import units
from sweep.common import size_caps
from sweep.errors import InputError, concerning, unknown
from sweep.expressions.parsing import parse
from sweep.expressions.tree import Tree
from sweep.units import amounts

_COLUMNS = {
    "outline": ("x", "y"),
    "holes": ("x", "y"),
    "bars": ("x", "y", "area"),
    "tendons": ("x", "y", "area", "prestrain"),
}
SAME_POINT = 1e-3  # mm

_tables = [np.zeros(layout.HEADER)]  # the first is empty
_numbers: dict[tuple[float, ...], int] = {}
_adding = threading.Lock()


@dataclass(frozen=True)
class SectionTable:
    values: tuple[float, ...]
    formulas: Mapping[int, Tree]  # by position; their values are filled in at each point
    words: str

    def unit_at(self, position: int) -> str:
        among_steel = position - layout.HEADER - 3 * int(self.values[layout.VERTICES])
        return "mm" if among_steel < 0 else ("mm", "mm", "mm²", "1")[among_steel % 4]

    @property
    def number(self) -> float:
        with _adding:
            if self.values not in _numbers:
                _numbers[self.values] = len(_tables)
                _tables.append(np.array(self.values))
            return float(_numbers[self.values])


def table_of(number: float) -> np.ndarray:
    return _tables[int(number) if 0 < number < len(_tables) else 0]


def addresses(numbers: np.ndarray, absent: float) -> np.ndarray:
    """A number that is no table's becomes NaN, so that no loop reads stray memory."""
    distinct, where = np.unique(numbers, return_inverse=True)
    found = [
        table_of(number).ctypes.data if number in range(1, len(_tables)) else math.nan
        for number in distinct.tolist()
    ]
    return np.where(numbers == absent, absent, np.array(found, float)[where].reshape(numbers.shape))


def _entry(value: Any, column: str, unit: str) -> float | Tree:
    to = {"area": "mm²", "prestrain": "1"}.get(column, "mm")
    bare = {"area": f"{unit}**2" if unit != "mm" else to, "prestrain": "1"}.get(column, unit)
    if isinstance(value, dict) and "expr" in value:
        return parse(str(value["expr"]))
    if isinstance(value, str):
        try:
            tree = parse(value)
        except InputError:
            if not units.stated_in(value):
                raise
        else:
            if not isinstance(tree, float):
                return tree
    number = amounts.number(value, to, bare)
    if not math.isfinite(number) or (column == "prestrain" and abs(number) > 0.015):
        raise InputError(
            f"the {column} is {number:g}."
            + (" A prestrain is a plain strain, such as 0.005." if to == "1" else "")
        )
    return number


def _rows(key: str, rows: Any, unit: str) -> list[list[Any]]:
    columns = _COLUMNS[key]
    rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
    if not isinstance(rows, list | tuple):
        raise InputError(f"{key}: give a list of [{', '.join(columns)}].")
    found = []
    for number, row in enumerate(rows, 1):
        with concerning(f"{key}, item {number}"):
            if not hasattr(row, "__len__") or isinstance(row, str) or len(row) != len(columns):
                raise InputError(f"give [{', '.join(columns)}].")
            found.append([_entry(*cell, unit) for cell in zip(row, columns, strict=True)])
    return found


def _is_same(vertex: list[Any], other: list[Any]) -> bool:
    """A drawing program closes an outline only to within its rounding."""
    if all(isinstance(number, float) for number in (*vertex, *other)):
        return math.dist(vertex, other) <= SAME_POINT
    return vertex == other


def _ring(key: str, rows: Any, unit: str) -> list[list[Any]]:
    found = _rows(key, rows, unit)
    following = [*found[1:], *found[:1]]
    found = [
        vertex
        for vertex, after in zip(found, following, strict=True)
        if not _is_same(vertex, after)
    ]
    if len(found) < 3:
        raise InputError(f"{key}: a ring needs three vertices or more.")
    return found


@lru_cache(maxsize=64)
def _check(values: tuple[float, ...]) -> None:
    edges = [0.0] * (4 * int(values[layout.VERTICES]))
    in_outline = in_python(layout.wind)(values, edges)
    fault, i = in_python(layout.geometry_fault)(values, edges, in_outline)
    if fault in (layout.CROSSING, layout.BAD_HOLE):
        x, y = values[layout.HEADER + 3 * i :][:2]
        raise InputError(f"{layout.FAULTS[fault - 1]}, at the edge from ({x:g}, {y:g}).")
    if fault:
        place = values[layout.HEADER + 3 * int(values[layout.VERTICES]) + 4 * i :][:2]
        at = ", at ({:g}, {:g})".format(*place) if fault != layout.NO_AREA else ""
        raise InputError(f"{layout.FAULTS[fault - 1]}{at}.")


def read_section(value: Any) -> SectionTable:
    """From a table of `outline`, `holes`, `bars`, `tendons` and `unit`, or from that as JSON."""
    if isinstance(value, str):
        try:
            value = json.loads(value)
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not JSON: {error}.") from None
    if not isinstance(value, Mapping):
        raise InputError("a section is a table of outline, holes, bars and tendons.")
    for key in value.keys() - {*_COLUMNS, "unit"}:
        raise unknown("key", key, [*_COLUMNS, "unit"])
    unit, holes = str(value.get("unit", "mm")), value.get("holes", [])
    rings = [_ring("outline", value.get("outline", []), unit)]
    rings += [
        _ring("holes", hole, unit) for hole in (holes if hasattr(holes, "__len__") else [holes])
    ]
    bars, tendons = (_rows(key, value.get(key, []), unit) for key in ("bars", "tendons"))
    size_caps.enforce(sum(map(len, rings)), layout.MOST_VERTICES, "vertices")
    size_caps.enforce(len(bars) + len(tendons), layout.MOST_STEEL, "bars and tendons")
    entries = layout.laid_out(rings, bars, tendons)
    formulas = {i: entry for i, entry in enumerate(entries) if not isinstance(entry, float)}
    size_caps.enforce(len(formulas), size_caps.NAMES, "expressions in the section")
    values = [0.0 if i in formulas else entry for i, entry in enumerate(entries)]
    if not formulas:
        _check(tuple(values))
        values[layout.CHECKED] = 1.0
        if (size := np.ptp(rings[0], axis=0).min()) < 25:
            raise InputError(f'the outline is {size:g} mm across. Give its unit, as in unit = "m".')
    counts = {
        "vertices": len(rings[0]),
        "holes": len(rings) - 1,
        "bars": len(bars),
        "tendons": len(tendons),
    }
    words = ", ".join(f"{name} {count}" for name, count in counts.items() if count)
    return SectionTable(tuple(values), formulas, f"a polygon ({words})")


def section_numbers(value: Any) -> np.ndarray:
    """The number by which this process knows a section, or each of a list of them."""
    if isinstance(value, list | tuple | np.ndarray):
        return np.array([section_numbers(item) for item in value], float)
    section = read_section(value)
    if section.formulas:
        raise InputError("a section may hold expressions only in a config's [inputs].")
    return np.asarray(section.number)
