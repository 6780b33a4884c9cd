"""Leaves out of a formula what an engineer would not write: terms of zero, and factors of one."""

from collections.abc import Callable

from sweep.expressions.tree import Call, Tree, call, folded


def without_zeros(tree: Tree, value: Callable[[Tree], float]) -> Tree:
    """Return the tree without the terms whose value here is zero."""

    def shortened(operation: str, parts: list[Tree]) -> Tree:
        if operation in ("+", "-"):
            first, second = parts
            if value(second) == 0:
                return 0.0 if value(first) == 0 else first
            if value(first) == 0:
                return second if operation == "+" else call("negative", second)
        if operation == "*" and 0.0 in parts:
            return 0.0
        if operation == "/" and parts[0] == 0.0 and value(parts[1]) != 0:  # 0/0 stands for none
            return 0.0
        return call(operation, *parts)

    return folded(tree, lambda leaf: leaf, shortened)


def without_ones(tree: Tree) -> Tree:
    def shortened(operation: str, parts: list[Tree]) -> Tree:
        if operation in ("*", "/", "**", "sqrt") and parts[-1] == 1.0:
            return parts[0]
        if operation == "*" and parts[0] == 1.0:
            return parts[1]
        return call(operation, *parts)

    return folded(tree, lambda leaf: leaf, shortened)


def operands(tree: Tree, operations: tuple[str, ...]) -> list[Tree]:
    """Return what a run of those operations joins, such as the terms of a sum."""
    if isinstance(tree, Call) and tree.operation in operations:
        return [found for part in tree.arguments for found in operands(part, operations)]
    return [tree]
