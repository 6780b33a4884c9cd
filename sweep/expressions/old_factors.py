"""Finds a number that converts units by hand, in an expression that carries them by itself."""

import math

from sweep.expressions.arrays import compute
from sweep.expressions.carrying import Carrier
from sweep.expressions.tree import Call, Quantity, Tree

_GRAVITIES = (9.8, 9.81, 9.807, 9.80665, 10.0, 32.17, 32.174, 32.2)


def is_plain_constant(tree: Tree) -> bool:
    """Whether it is made of bare numbers alone, as 10**6 is."""
    if isinstance(tree, Call):
        return all(map(is_plain_constant, tree.arguments))
    return isinstance(tree, float) and not isinstance(tree, Quantity)


def _factors(tree: Tree) -> list[float]:
    """The bare numbers that multiply or divide something."""
    if not isinstance(tree, Call):
        return []
    found = [number for part in tree.arguments for number in _factors(part)]
    if tree.operation in ("*", "/"):
        constants = [part for part in tree.arguments if is_plain_constant(part)]
        found += [abs(float(compute(constant, {}))) for constant in constants]
    return [number for number in found if 0 < number < math.inf]


def old_factor(tree: Tree, carrier: Carrier, has_stated_unit: bool) -> float | None:
    """`carrier` has made the tree's conversions. 0.001 is also a ratio of steel, so it counts only
    where there was something to convert."""
    by_thousands = any(not 1.01e-3 < ratio < 999 for ratio in carrier.ratios)
    for number in _factors(tree):
        thousands = math.log10(number) / 3
        is_power = abs(thousands - round(thousands)) < 1e-9 and round(thousands) != 0
        if is_power and (round(thousands) != -1 or not has_stated_unit):
            return number
        if by_thousands and not 1 / 300 < number < 1000:
            return number
        ratios = [*carrier.ratios, *(1 / ratio for ratio in carrier.ratios)]
        if any(
            math.isclose(number, ratio, rel_tol=0.01) for ratio in ratios if abs(ratio - 1) > 0.1
        ):
            return number
        if carrier.has_weighed and number in _GRAVITIES:
            return number
    return None
