"""Proves that a condition is false over whole ranges of its names, so that a loop can drop it.

Rounding is monotonic, so the same operations on the ends bound every computed value. Whatever
might be NaN or infinite is unknown, and proves nothing.
"""

import math
import operator
from collections.abc import Mapping

from sweep.expressions.tree import CONDITIONS, Call, Tree

Interval = tuple[float, float] | None
FALSE, TRUE, EITHER = (0.0, 0.0), (1.0, 1.0), (0.0, 1.0)
_MONOTONIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "min": min, "max": max}
ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def _truth(value: Interval) -> tuple[float, float]:
    if value is None or (value[0] <= 0 <= value[1] and value != FALSE):
        return EITHER
    return FALSE if value == FALSE else TRUE


def _condition(operation: str, parts: list[Interval]) -> Interval:
    if operation in ("and", "or"):
        join, (left, right) = min if operation == "and" else max, map(_truth, parts)
        return join(left[0], right[0]), join(left[1], right[1])
    if operation == "not":
        return 1 - _truth(parts[0])[1], 1 - _truth(parts[0])[0]
    first, last = parts[0], parts[-1]
    if first is None or last is None:
        return EITHER
    if operation == "isnan":
        return FALSE
    if operation not in ORDERS:
        apart, same = first[1] < last[0] or last[1] < first[0], len({*first, *last}) == 1
        return (TRUE if same == (operation == "==") else FALSE) if apart or same else EITHER
    corners = [float(ORDERS[operation](a, b)) for a in first for b in last]
    return min(corners), max(corners)


def _powers(base: tuple[float, float], exponent: tuple[float, float]) -> list[float]:
    """A loop's powers are not exactly rounded, so these bounds leave some room."""
    is_modest = all(end == 0 or 1e-30 < end < 1e30 for end in base)
    if not (is_modest and 0 < exponent[0] <= exponent[1] <= 8):
        return [math.nan]
    return [a**b * room for a in base for b in exponent for room in (1 - 1e-9, 1 + 1e-9)]


def _corners(operation: str, parts: list[tuple[float, float]]) -> list[float]:
    first, last = parts[0], parts[-1]
    if operation in _MONOTONIC:
        return [_MONOTONIC[operation](a, b) for a in first for b in last]  # type: ignore[operator]
    if operation == "/" and (last[0] > 0 or last[1] < 0):
        return [a / b for a in first for b in last]
    if operation == "negative":
        return [-a for a in first]
    if operation == "abs":
        return [*map(abs, first), *([0.0] if first[0] < 0 < first[1] else [])]
    if operation == "sqrt" and first[0] >= 0:
        return [*map(math.sqrt, first)]
    if operation == "cube_root" and first[0] >= 0:
        return _powers(first, (1 / 3, 1 / 3))
    if operation in ("**", "positive_power") and first[0] >= 0:
        return _powers(first, last)
    return [math.nan]


def _spanning(values: list[float]) -> Interval:
    return (min(values), max(values)) if all(map(math.isfinite, values)) else None


def _of_call(operation: str, parts: list[Interval]) -> Interval:
    if operation in CONDITIONS:
        return _condition(operation, parts)
    if operation == "where":
        parts = {TRUE: parts[1:2], FALSE: parts[2:]}.get(_truth(parts[0]), parts[1:])
    finite = [part for part in parts if part is not None]
    if len(finite) < len(parts):
        return None
    if operation == "where":
        return _spanning([end for part in finite for end in part])
    return _spanning(_corners(operation, finite))


class Bounds:
    """The intervals of trees, from those of their names. A shared branch is worked out once."""

    def __init__(self, known: Mapping[str, Interval]) -> None:
        self.known = dict(known)
        self._done: dict[int, tuple[Call, Interval]] = {}  # each is kept, so that its id is too

    def _of_leaf(self, leaf: Tree) -> Interval:
        if isinstance(leaf, float):
            return _spanning([leaf])
        ends = self.known.get(str(leaf))
        return _spanning(list(ends)) if ends else None

    def of(self, tree: Tree) -> Interval:
        if not isinstance(tree, Call):
            return self._of_leaf(tree)
        if id(tree) not in self._done:
            parts = [self.of(part) for part in tree.arguments]
            self._done[id(tree)] = tree, _of_call(tree.operation, parts)
        return self._done[id(tree)][1]


def interval(tree: Tree, known: Mapping[str, Interval]) -> Interval:
    return Bounds(known).of(tree)
