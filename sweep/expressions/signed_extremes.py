"""Finds where the `max` or `min` of signed loads passes over a greater load of the other sign."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sweep.expressions.arrays import compute
from sweep.expressions.tree import Call, Tree, calls_in, names

LOAD_UNITS = ("kN", "kN·m")


def _passes_over_a_greater(extreme: Call, values: Mapping[str, Any]) -> bool:
    if any(isinstance(term, float) for term in extreme.arguments):  # a bound, as in max(M, 0)
        return False
    if not all(name in values for name in names(extreme)):
        return False
    chosen = compute(extreme, values)
    terms = (compute(term, values) for term in extreme.arguments)
    return any(np.any((term * chosen <= 0) & (abs(term) > abs(chosen))) for term in terms)


def notes_on_extremes(name: str, unit: str, tree: Tree, values: Mapping[str, Any]) -> list[str]:
    """`tree` gives the input `name`, and `values` holds the names in it."""
    if unit not in LOAD_UNITS:
        return []
    return [
        f"{name} takes the {extreme.operation} of signed loads, so a greater load of the other "
        "sign is NOT CHECKED. Check that load too, or write max(abs(…), abs(…))."
        for extreme in calls_in(tree)
        if extreme.operation in ("max", "min") and _passes_over_a_greater(extreme, values)
    ][:1]
