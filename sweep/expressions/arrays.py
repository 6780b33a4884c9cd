"""Evaluates a tree with NumPy: for checks before a run, and for the columns of a table."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from sweep.errors import InputError
from sweep.expressions.functions import FUNCTIONS, OF_THE_C_LIBRARY, WHOLE_POWERS
from sweep.expressions.tree import Tree, folded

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
    "whole power": np.power,
}
_AS_COMPILED = {
    name: np.vectorize(function, otypes=[float]) for name, function in OF_THE_C_LIBRARY.items()
}
_ONLY_NUMBERS = "only arithmetic on numbers is allowed here."


def _apply(operation: str, arguments: list[np.ndarray], functions: Mapping[str, Any]) -> np.ndarray:
    if operation not in _OPERATIONS:
        raise InputError(_ONLY_NUMBERS)
    if operation == "whole power":  # by the products that compiled code takes
        base, square = arguments[0], arguments[0] * arguments[0]
        return np.asarray(square * (1.0, base, square)[int(arguments[1]) - 2])
    function = functions.get("power" if operation == "**" else operation, _OPERATIONS[operation])
    return np.asarray(function(*arguments), dtype=float)


def compute(tree: Tree, values: Mapping[str, Any], as_compiled: bool = False) -> np.ndarray:
    """`as_compiled` gives the very bits of a compiled loop. NumPy's own sines, logarithms and
    powers are faster, and may differ in the last."""
    functions = _AS_COMPILED if as_compiled else {}

    def of_leaf(leaf: Tree) -> tuple[np.ndarray, bool]:
        if not isinstance(leaf, float | str):
            raise InputError(_ONLY_NUMBERS)
        value = values[leaf] if isinstance(leaf, str) else leaf
        return np.asarray(value, dtype=float), leaf in WHOLE_POWERS

    def of_call(
        operation: str, arguments: list[tuple[np.ndarray, bool]]
    ) -> tuple[np.ndarray, bool]:
        arrays, is_whole_power = [array for array, _ in arguments], arguments[-1][1]
        operation = "whole power" if operation == "**" and is_whole_power else operation
        return _apply(operation, arrays, functions), False

    with np.errstate(all="ignore"):
        return folded(tree, of_leaf, of_call)[0]
