"""Tree to source for the compiler. No character of the user's text reaches it."""

import math
from collections.abc import Mapping

from sweep.expressions.functions import FUNCTIONS
from sweep.expressions.tree import COMPARISONS, CONDITIONS, Call, Tree

GLOBALS = {"nan": math.nan, "inf": math.inf} | {
    f"f_{key}": function for key, function in FUNCTIONS.items()
}
GLOBALS |= {"f_abs": abs, "f_isnan": math.isnan}  # the checks use these, and they compile faster


def number_source(tree: Tree, symbols: Mapping[str, str]) -> str:
    if isinstance(tree, float):
        return f"({tree!r})"
    if isinstance(tree, str):
        return symbols[tree]
    assert isinstance(tree, Call)
    operation, arguments = tree
    if operation in CONDITIONS:
        return f"({condition_source(tree, symbols)} * 1.0)"
    if operation == "where":
        then, otherwise = (number_source(part, symbols) for part in arguments[1:])
        return f"pick({condition_source(arguments[0], symbols)}, {then}, {otherwise})"
    parts = [number_source(part, symbols) for part in arguments]
    if operation == "negative":
        return f"(-{parts[0]})"
    if operation == "**":
        # Small whole powers become products, which vectorise.
        whole = isinstance(arguments[1], float) and arguments[1] in (2, 3, 4)
        return f"({parts[0]} ** {parts[1][1]})" if whole else f"f_power({parts[0]}, {parts[1]})"
    if operation in FUNCTIONS:
        return f"f_{operation}({', '.join(parts)})"
    return f"({parts[0]} {operation} {parts[1]})"


def condition_source(tree: Tree, symbols: Mapping[str, str]) -> str:
    """The source of a condition. It has no branches, so that the loop vectorises."""
    if not isinstance(tree, Call) or tree.operation not in CONDITIONS:
        return f"({number_source(tree, symbols)} != 0.0)"
    operation, arguments = tree
    if operation == "isnan":
        return f"f_isnan({number_source(arguments[0], symbols)})"
    if operation in COMPARISONS:
        return f"({f' {operation} '.join(number_source(part, symbols) for part in arguments)})"
    parts = [condition_source(part, symbols) for part in arguments]
    if operation == "not":
        return f"(not {parts[0]})"
    return f"({(' & ' if operation == 'and' else ' | ').join(parts)})"
