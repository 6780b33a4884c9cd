"""Finds a number that converts units by hand, in an expression that carries them by itself."""

import math

from sweep.expressions.arrays import compute
from sweep.expressions.carrying import Carrier
from sweep.expressions.printing import as_source
from sweep.expressions.tree import Call, Quantity, Tree, names
from sweep.units import is_customary
from sweep.units.dimensions import PROJECT

_GRAVITIES = (9.8, 9.81, 9.807, 9.80665, 10.0, 32.17, 32.174, 32.2)
# Between US and SI units, and g. No factor of a design code lies within 0.1% of one.
_CONVERSIONS = (
    9.81,
    32.19,
    25.4,
    304.8,
    0.3048,
    645.16,
    4.448,
    1.3558,
    6.895,
    145.04,
    14.594,
    47.88,
)
_INCHES_IN_A_FOOT = 12.0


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


def _is_a_conversion(number: float) -> bool:
    sizes = (number, 1 / number)
    return any(math.isclose(size, known, rel_tol=1e-3) for size in sizes for known in _CONVERSIONS)


def _makes_inches_feet(tree: Tree, carrier: Carrier) -> bool:
    """Whether a moment in US units is divided by 12, other than as w·L²/12 is."""
    factors, unit = _factors(tree), Carrier(carrier.known)(tree).unit
    if _INCHES_IN_A_FOOT not in factors or not unit or unit.powers != PROJECT["kN·m"].powers:
        return False
    is_of_a_fixed_end = "**" in as_source(tree) and not {2.0, 4.0, 8.0} & {*factors}
    return not is_of_a_fixed_end and any(
        is_customary(str(carrier.known[name])) for name in names(tree)
    )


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
        if _is_a_conversion(number):
            return number
    return _INCHES_IN_A_FOOT if _makes_inches_feet(tree, carrier) else None
