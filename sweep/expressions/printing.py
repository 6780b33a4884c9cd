"""A tree as an engineer would write it, in symbols or with its numbers filled in; or as
the source of an expression."""

import math
import re
from collections.abc import Callable

from sweep.expressions.tree import Call, Quantity, Text, Tree

RANK = {"or": 1, "and": 2, "not": 3, **dict.fromkeys(("<", "<=", ">", ">=", "==", "!="), 4)}
RANK |= {"+": 5, "-": 5, "*": 6, "/": 6, "negative": 7, "**": 8}
SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "-": "−", "*": "×"}
WORDS = {"sqrt": "√", "cbrt": "∛", "where": "if", "log": "ln"}
_IN_DEGREES = {(function, "radians") for function in ("sin", "cos", "tan")}


def number(value: float, digits: int = 5) -> str:
    if value == math.pi:
        return "π"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return f"{float(f'{value:.{digits}g}') + 0.0:.12g}".replace("-", "−")


def arguments_of(function: Call) -> tuple[Tree, ...]:
    """A least of leasts is written as one, and so is a greatest of greatests."""
    operation, parts = function
    while operation in ("min", "max") and getattr(parts[0], "operation", "") == operation:
        parts = (*parts[0].arguments, *parts[1:])  # type: ignore[union-attr]
    return parts


def printed(tree: Tree, name: Callable[[str], str] = str, within: int = 0) -> str:
    if isinstance(tree, Text):
        return repr(tree.value)
    if not isinstance(tree, Call):
        text = name(tree) if isinstance(tree, str) else number(tree, 7)
        return f"({text})" if text.startswith("−") and within > 4 else text
    operation, parts = tree
    if operation == "radians":
        return printed(parts[0], name, 9) + "°"
    if operation not in RANK:
        arguments = ", ".join(printed(part, name) for part in arguments_of(tree))
        return f"{WORDS.get(operation, operation)}({arguments})"
    rank = RANK[operation]
    if len(parts) == 1:
        text = {"not": "not ", "negative": "−"}[operation] + printed(parts[0], name, rank)
    else:
        left = printed(parts[0], name, rank + (operation == "**"))
        right = printed(parts[1], name, rank + (operation in ("-", "/", "**")))
        text = (
            f"{left}^{right}"
            if operation == "**"
            else f"{left} {SIGNS.get(operation, operation)} {right}"
        )
    return f"({text})" if rank < within else text


def _number_as_source(value: float) -> str:
    if isinstance(value, Quantity):
        return f"'{value.text}'"
    if value == math.pi:
        return "pi"
    text = f"{value:.15g}"
    shortest = re.sub(r"\.?0*e\+?(-?)0?", r"e\1", f"{value:.14e}")
    return shortest if len(shortest) + 1 < len(text) or "e" in text else text


def as_source(tree: Tree, within: int = 0) -> str:
    """Text that parses to the same tree."""
    if isinstance(tree, Text):
        return repr(tree.value)
    if not isinstance(tree, Call):
        text = tree if isinstance(tree, str) else _number_as_source(tree)
        return f"({text})" if text.startswith("-") and within > 6 else text
    operation, parts = tree
    first = parts[0]
    if isinstance(first, Call) and (operation, first.operation) in _IN_DEGREES:
        return f"{operation}d({as_source(first.arguments[0])})"
    if operation not in RANK:
        return f"{operation}({', '.join(map(as_source, parts))})"
    rank = RANK[operation]
    if len(parts) == 1:
        text = {"not": "not ", "negative": "-"}[operation] + as_source(first, rank)
    else:
        left = as_source(first, rank + (operation == "**" or rank == RANK["<"]))
        right = as_source(parts[1], rank + 1)
        text = f"{left}**{right}" if operation == "**" else f"{left} {operation} {right}"
    return f"({text})" if rank < within else text
