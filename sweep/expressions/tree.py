"""The tree of an expression: a number, a name, quoted text, or an operation on trees."""

from collections.abc import Callable
from typing import NamedTuple, Union

Tree = Union[float, str, "Text", "Call"]


class Text(NamedTuple):
    """The name of an option's choice."""

    value: str


class Quantity(float):
    """A number that was given with a unit, and is now in the project's."""

    unit: str


class Call(NamedTuple):
    operation: str
    arguments: tuple[Tree, ...]


COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONDITIONS = (*COMPARISONS, "and", "or", "not", "isnan")
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


def call(operation: str, *arguments: Tree) -> Call:
    return Call(operation, arguments)


def names(tree: Tree) -> list[str]:
    if isinstance(tree, Call):
        return list(dict.fromkeys(name for part in tree.arguments for name in names(part)))
    return [tree] if isinstance(tree, str) else []


def rewritten(tree: Tree, rewrite: Callable[[Tree], Tree | None]) -> Tree:
    """Apply `rewrite` from the top down; None means that it leaves this node as it is."""
    replacement = rewrite(tree)
    if replacement is not None:
        return replacement
    if isinstance(tree, Call):
        return Call(tree.operation, tuple(rewritten(part, rewrite) for part in tree.arguments))
    return tree


def certainly(rule: Tree, truth: bool) -> Tree:
    """The condition that `rule` has that truth. A comparison with NaN is neither true nor false,
    so a rule about an input that was left out is never broken."""
    if not isinstance(rule, Call) or rule.operation not in CONDITIONS:
        rule = call("!=", rule, 0.0)
    operation, parts = rule
    if operation == "not":
        return certainly(parts[0], not truth)
    if operation == "isnan":
        return rule if truth else call("not", rule)
    if operation in ("and", "or"):
        joint = "and" if (operation == "and") == truth else "or"
        return Call(joint, tuple(certainly(part, truth) for part in parts))
    operation = operation if truth else _OPPOSITE[operation]
    if operation == "!=":
        return call("or", Call("<", parts), Call(">", parts))
    return Call(operation, parts)


def unless_certain(rule: Tree, truth: bool = True) -> Tree:
    """The condition that `rule` may lack that truth: it has the other one, or it meets NaN."""
    if not isinstance(rule, Call) or rule.operation not in CONDITIONS:
        rule = call("!=", rule, 0.0)
    operation, parts = rule
    if operation == "not":
        return unless_certain(parts[0], not truth)
    if operation in ("and", "or"):
        joint = "or" if (operation == "and") == truth else "and"
        return Call(joint, tuple(unless_certain(part, truth) for part in parts))
    unmet = certainly(rule, not truth)
    for part in parts if operation != "isnan" else ():
        unmet = call("or", unmet, call("isnan", part))
    return unmet
