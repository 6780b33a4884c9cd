"""Evaluates a tree with NumPy: for checks before a run, and for the columns of a table."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from sweep.errors import InputError
from sweep.expressions.functions import FUNCTIONS
from sweep.expressions.tree import COMPARISONS, CONDITIONS, Call, Tree

_OPERATIONS: dict[str, Callable[..., Any]] = {
    **FUNCTIONS,
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "negative": np.negative,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "where": np.where,
}


def compute(tree: Tree, values: Mapping[str, Any]) -> np.ndarray:
    if isinstance(tree, float | str):
        return np.asarray(values[tree] if isinstance(tree, str) else tree, dtype=float)
    if not isinstance(tree, Call) or tree.operation not in _OPERATIONS:
        raise InputError("only arithmetic on numbers is allowed here.")
    arguments = [compute(part, values) for part in tree.arguments]
    with np.errstate(all="ignore"):
        if tree.operation == "**" and tree.arguments[1] in (2, 3, 4):  # as compiled code rounds
            square = arguments[0] * arguments[0]
            return np.asarray(square * (1.0, arguments[0], square)[int(arguments[1]) - 2])
        return np.asarray(_OPERATIONS[tree.operation](*arguments), dtype=float)


def simplified(condition: Tree, known: Mapping[str, float]) -> Tree:
    """Decides the parts of a condition that are constant. It only saves compile time."""
    if not isinstance(condition, Call):
        return known.get(condition, condition) if isinstance(condition, str) else condition
    operation = condition.operation
    parts = tuple(simplified(part, known) for part in condition.arguments)
    constants = [part for part in parts if isinstance(part, float)]
    if len(constants) == len(parts) and operation in CONDITIONS:
        return float(compute(Call(operation, parts), {}))
    if constants and operation in ("and", "or"):
        if bool(constants[0]) == (operation == "or"):
            return float(operation == "or")
        other = next(part for part in parts if not isinstance(part, float))
        if isinstance(other, Call) and other.operation in CONDITIONS:
            return other
    if operation in COMPARISONS and any(map(np.isnan, constants)):
        return float(operation == "!=")
    return Call(operation, parts)
