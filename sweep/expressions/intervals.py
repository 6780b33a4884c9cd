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
    return [math.nan]


def interval(tree: Tree, known: Mapping[str, Interval]) -> Interval:
    if isinstance(tree, Call):
        parts = [interval(part, known) for part in tree.arguments]
        if tree.operation in CONDITIONS:
            return _condition(tree.operation, parts)
        if tree.operation == "where":
            return {TRUE: parts[1], FALSE: parts[2]}.get(_truth(parts[0]))
        finite = [part for part in parts if part is not None]
        values = _corners(tree.operation, finite) if len(finite) == len(parts) else [math.nan]
    elif isinstance(tree, float):
        values = [tree]
    else:
        values = list(known.get(str(tree)) or [math.nan])
    return (min(values), max(values)) if all(map(math.isfinite, values)) else None
