"""The tree of an expression: a number, a name, quoted text, or an operation on trees.

Trees may share branches. Whatever walks one visits a shared branch once, so that a chain of names,
each of which uses the last one twice, takes linear time.
"""

import graphlib
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar, Union

Tree = Union[float, str, "Text", "Call"]
Result = TypeVar("Result")


class Text(NamedTuple):
    """The name of an option's choice."""

    value: str


class Quantity(float):
    """A number that was given with a unit, and is now in the project's."""

    unit: str
    text: str  # as it was written


class Call(NamedTuple):
    operation: str
    arguments: tuple[Tree, ...]

    def __repr__(self) -> str:
        """Each distinct operation in turn, which later ones refer to by its number."""
        numbers: dict[str, str] = {}

        def numbered(operation: str, arguments: list[str]) -> str:
            return numbers.setdefault(f"{operation}({', '.join(arguments)})", f"#{len(numbers)}")

        folded(self, repr, numbered)
        return f"<{'; '.join(numbers)}>"


COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONDITIONS = (*COMPARISONS, "and", "or", "not", "isnan")
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


def call(operation: str, *arguments: Tree) -> Call:
    return Call(operation, arguments)


def folded(
    tree: Tree, of_leaf: Callable[[Tree], Result], of_call: Callable[[str, list[Result]], Result]
) -> Result:
    """Works a tree out from its leaves. `of_call` takes an operation, and its parts' results."""
    if not isinstance(tree, Call):
        return of_leaf(tree)
    done: dict[int, Result] = {}
    waiting = [tree]  # a long chain would be too deep for recursion
    while waiting:
        node = waiting[-1]
        undone = [
            part for part in node.arguments if isinstance(part, Call) and id(part) not in done
        ]
        if undone:
            waiting += reversed(undone)
        elif id(waiting.pop()) not in done:
            results = [
                done[id(part)] if isinstance(part, Call) else of_leaf(part)
                for part in node.arguments
            ]
            done[id(node)] = of_call(node.operation, results)
    return done[id(tree)]


def names(tree: Tree) -> list[str]:
    """In the order in which they are written."""
    found: dict[str, None] = {}
    seen, waiting = set(), [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, str):
            found[node] = None
        elif isinstance(node, Call) and id(node) not in seen:
            seen.add(id(node))
            waiting += reversed(node.arguments)
    return list(found)


def calls_in(tree: Tree) -> list[Call]:
    """From the top down, in the order in which they are written."""
    found: dict[int, Call] = {}
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Call) and id(node) not in found:
            found[id(node)] = node
            waiting += reversed(node.arguments)
    return list(found.values())


def rewritten(tree: Tree, rewrite: Callable[[Tree], Tree | None]) -> Tree:
    """Applies `rewrite` from the top down; None means that it leaves this node as it is."""
    done: dict[int, Tree] = {}

    def visit(node: Tree) -> Tree:
        if not isinstance(node, Call):
            replacement = rewrite(node)
            return node if replacement is None else replacement
        if id(node) not in done:
            replacement = rewrite(node)
            if replacement is None:
                replacement = Call(node.operation, tuple(map(visit, node.arguments)))
            done[id(node)] = replacement
        return done[id(node)]

    return visit(tree)


def substituted(tree: Tree, meanings: Mapping[str, Tree]) -> Tree:
    """With each of those names replaced by its tree."""

    def of_leaf(leaf: Tree) -> Tree:
        return meanings.get(leaf, leaf) if isinstance(leaf, str) else leaf

    return folded(tree, of_leaf, lambda operation, arguments: Call(operation, tuple(arguments)))


def inlined(tree: Tree, definitions: Mapping[str, Tree]) -> Tree:
    """With each defined name replaced by its definition, and so on down. They form no circle."""
    needed = [name for name in names(tree) if name in definitions]
    uses: dict[str, list[str]] = {}
    for name in needed:
        uses[name] = [used for used in names(definitions[name]) if used in definitions]
        needed += [used for used in uses[name] if used not in needed]
    meanings: dict[str, Tree] = {}
    for name in graphlib.TopologicalSorter(uses).static_order():
        meanings[name] = substituted(definitions[name], meanings)
    return substituted(tree, meanings)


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
    operation = operation if truth else OPPOSITE[operation]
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
