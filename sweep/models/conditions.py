"""Conditions on a model's inputs, in the form that a loop or NumPy can work out."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from kernels.declaration import Model, Option
from sweep.errors import InputError
from sweep.expressions.arrays import compute
from sweep.expressions.intervals import FALSE, ORDERS, TRUE, interval
from sweep.expressions.parsing import parse
from sweep.expressions.tree import COMPARISONS, Call, Text, Tree, call, names, rewritten
from sweep.models.registry import option_position


def _option(model: Model, tree: Tree) -> Option | None:
    declared = model.inputs.get(tree) if isinstance(tree, str) else None
    return declared if isinstance(declared, Option) else None


def _choice_test(model: Model, operation: str, name: Tree, other: Tree) -> Tree | None:
    """A kernel knows a choice by its position, and an expression by its value."""
    option = _option(model, name)
    if option is None or not isinstance(other, float | Text):
        return None
    value = other.value if isinstance(other, Text) else other
    if operation in ("==", "!="):
        return call(operation, name, float(option_position(option, value)))
    if isinstance(value, str) or any(isinstance(choice, str) for choice in option.choices):
        return None
    test: Tree = call("==", 0.0, 1.0)
    for position, choice in enumerate(option.choices):
        if ORDERS[operation](choice, value):
            test = call("or", test, call("==", name, float(position)))
    return test


def in_numbers(model: Model, tree: Tree, given: Callable[[str], Tree]) -> Tree:
    """With each choice as its position, and each `given(name)` as the tree that `given` makes."""

    def resolve(part: Tree) -> Tree | None:
        if isinstance(part, Text):
            raise InputError(f"the text {part.value[:40]!r} can only be compared to an option.")
        if (option := _option(model, part)) and tuple(option.choices) != (False, True):
            raise InputError(f"the option {part} can only be compared to one of its choices.")
        if isinstance(part, Call) and part.operation == "given":
            return given(str(part.arguments[0]))
        if isinstance(part, Call) and part.operation in COMPARISONS:
            return _choice_test(model, part.operation, *part.arguments)
        return None

    return rewritten(tree, resolve)


@lru_cache(maxsize=1024)
def _of_given(model: Model, expression: str, given: frozenset[str]) -> Tree:
    def is_given(name: str) -> Tree:
        return call("not", call("isnan", name)) if name in given else 0.0

    def with_default(part: Tree) -> Tree | None:
        if not isinstance(part, str) or part in given:
            return None
        declared = model.inputs[part]
        if isinstance(declared, Option):
            return float(declared.default_position)
        if declared.when_absent is None:
            return math.nan
        return _of_given(model, str(declared.when_absent), given)

    return rewritten(in_numbers(model, parse(expression), is_given), with_default)


def value_of(model: Model, expression: str, given: Mapping[str, Any]) -> np.ndarray:
    """`given` holds inputs, and perhaps outputs, in arrays that broadcast. NaN is left out."""
    return compute(_of_given(model, expression, frozenset(given)), given)


@lru_cache(maxsize=1024)
def _condition(model: Model, condition: str, given: frozenset[str]) -> tuple[Tree, list[str]]:
    """The condition, settled if the inputs that are left out settle it, and its names."""
    tree = _of_given(model, condition, given)
    settled = interval(call("not", call("not", tree)), {})
    if settled in (TRUE, FALSE):
        return float(settled == TRUE), []
    return tree, names(tree)


def holds_somewhere(model: Model, condition: str, given: Mapping[str, Any]) -> bool:
    tree, used = _condition(model, condition, frozenset(given))
    if isinstance(tree, float):
        return bool(tree)
    # The last point mostly settles it, and spares a pass over a large array.
    arrays = {name: np.asarray(given[name]) for name in used}
    if all(array.size for array in arrays.values()):
        last = {name: (float(array.flat[-1]),) * 2 for name, array in arrays.items()}
        if interval(tree, last) == TRUE:
            return True
    return bool(compute(tree, arrays).any())
