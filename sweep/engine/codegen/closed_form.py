"""Turns the Steps of a closed-form model into the formulas of its outputs."""

import math
from collections.abc import Callable

from kernels.declaration import Model, Step
from sweep.expressions.arrays import compute
from sweep.expressions.functions import WHOLE_POWERS
from sweep.expressions.parsing import parse
from sweep.expressions.tree import COMPARISONS, Call, Tree, call, folded, substituted

# The C library's own would keep a loop from vectorising. These are `kernels.numerics.elementary`'s.
_OF_DEGREES = {"sin": "sin_degrees", "cos": "cos_degrees", "tan": "tan_degrees"}
_OF_A_NUMBER = {"cbrt": "cube_root", "log": "natural_log"}


def _power(base: Tree, exponent: Tree) -> Tree:
    if not isinstance(exponent, float) or exponent in WHOLE_POWERS:
        return call("**", base, exponent)
    if exponent < 0:
        return call("/", 1.0, _power(base, -exponent))
    root, cube_root = call("sqrt", base), call("cube_root", base)
    by_roots = {0.5: root, 1: base, 1.5: call("*", base, root), 1 / 3: cube_root}
    by_roots[2 / 3] = call("*", cube_root, cube_root)
    return by_roots.get(exponent, call("positive_power", base, exponent))


def _quicker(operation: str, arguments: list[Tree]) -> Tree:
    first, last = arguments[0], arguments[-1]
    if all(isinstance(part, float) for part in arguments) and operation not in COMPARISONS:
        return float(compute(call(operation, *arguments), {}, as_compiled=True))
    if operation == "**":
        return _power(first, last)
    if operation == "/" and isinstance(last, float):
        return call("*", first, 1 / last)
    if operation in _OF_DEGREES and isinstance(first, Call) and first.operation == "radians":
        return Call(_OF_DEGREES[operation], first.arguments)
    return call(_OF_A_NUMBER.get(operation, operation), *arguments)


def output_formulas(model: Model, resolved: Callable[[Tree], Tree]) -> dict[str, Tree]:
    """Each in terms of the inputs. It is NaN where no step gives it. `resolved` settles the choices
    in a tree, and what is given."""
    meanings: dict[str, Tree] = {}

    def formula(text: str) -> Tree:
        tree = resolved(substituted(parse(text), model.renamed))
        return substituted(folded(tree, lambda leaf: leaf, _quicker), meanings)

    for step in model.notes.equations:
        assert isinstance(step, Step) and step.expression and not step.over
        name, value = model.renamed.get(step.name, step.name), formula(step.expression)
        if step.when:
            before = meanings.get(name, name if name in model.inputs else math.nan)
            value = call("where", formula(step.when), value, before)
        meanings[name] = value
    return {name: meanings[name] for name in model.returned}
