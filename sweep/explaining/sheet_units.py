"""Rewrites a formula for the units of a sheet, so that its numbers can be keyed in as they stand.

A `size` is how many of the project's units make one of the sheet's: 25.4 for a length in inches.
"""

import math
from collections.abc import Iterator, Mapping
from functools import cache

from sweep import units
from sweep.explaining.simplifying import operands, without_ones
from sweep.expressions.arrays import compute
from sweep.expressions.tree import COMPARISONS, Call, Quantity, Tree, call, names

_ALIKE = ("+", "-", "negative", "abs", "min", "max")  # their arguments share the result's unit
_PRODUCT = ("*", "/")
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}
_IN_US = {"MPa": "psi", "N/mm": "lbf/in", "kN/mm": "kip/in"}


@cache
def shown_unit(unit: str, system: str) -> tuple[float, str]:
    """Return the size and the name of the unit in which a sheet shows `unit`."""
    if unit.startswith("√"):
        size, name = shown_unit(unit[1:], system)
        return math.sqrt(size), f"√{name}"
    if system.upper() == "US" and unit in _IN_US:
        return units.factor(_IN_US[unit], unit), _IN_US[unit]
    scale, name = units.displayed(unit, system)
    return 1 / scale, name


def _is_round(number: float) -> bool:
    return math.isclose(number, float(f"{number:.4g}"), rel_tol=1e-8)


def _tidied(number: float) -> float:
    return float(f"{number:.4g}") if _is_round(number) else number


def _rescalings(product: Tree, ratio: float) -> Iterator[tuple[float, float, Tree]]:
    """Yield each way to take `ratio` into a constant: its old value, its new, and the product."""
    if isinstance(product, float) and product != math.pi:
        yield product, product * ratio, _tidied(product * ratio)
    elif isinstance(product, Call) and product.operation in _PRODUCT:
        operation, (first, second) = product
        for old, new, part in _rescalings(second, ratio if operation == "*" else 1 / ratio):
            yield old, new, call(operation, first, part)
        for old, new, part in _rescalings(first, ratio):
            yield old, new, call(operation, part, second)


def _times(product: Tree, ratio: float) -> Tree:
    if math.isclose(ratio, 1, rel_tol=1e-8):
        return product
    ways = list(_rescalings(product, ratio))
    # A round ratio only changes the unit, as from metres to feet, and so belongs with the 1000s.
    is_of_units = _is_round(ratio) or _is_round(1 / ratio)
    ways.sort(key=lambda way: (not _is_round(way[1]), (way[0] % 1000 == 0) != is_of_units))
    if ways:
        return ways[0][2]
    if ratio < 1:
        return call("/", product, _tidied(1 / ratio))
    return call("*", _tidied(ratio), product)


def _has_constant(product: Tree) -> bool:
    return any(type(factor) is float for factor in operands(product, _PRODUCT))


def _power_of(tree: Call) -> float | None:
    if tree.operation == "**" and not names(tree.arguments[1]):
        return float(compute(tree.arguments[1], {}))
    return _ROOTS.get(tree.operation)


class Conversion:
    def __init__(self, system: str, units_of: Mapping[str, str]) -> None:
        self.system, self.units_of = system, units_of

    def size(self, tree: Tree) -> float:
        """Return the size of the unit that the tree has once its names are in the sheet's."""
        if isinstance(tree, str):
            return shown_unit(self.units_of.get(tree, "1"), self.system)[0]
        if isinstance(tree, Quantity):
            return shown_unit(tree.unit, self.system)[0]
        if not isinstance(tree, Call):
            return 1.0
        operation, parts = tree
        if operation in _PRODUCT:
            first, second = map(self.size, parts)
            return first * second if operation == "*" else first / second
        if operation in _ALIKE:
            return self.common_size(operands(tree, _ALIKE))
        if operation == "where":
            return self.common_size([*parts[1:]])
        power = _power_of(tree)
        return 1.0 if power is None else self.size(parts[0]) ** power

    def common_size(self, terms: list[Tree]) -> float:
        """A term with no constant to take up a change sets the unit, as fc does in fc − 28."""
        terms = [term for term in terms if term != 0.0]
        rigid = [term for term in terms if not _has_constant(term)]
        plain = [term for term in terms if type(term) is float]
        return self.size([*rigid, *plain, *terms, 1.0][0])

    def _in_own_unit(self, tree: Tree) -> Tree:
        if isinstance(tree, Quantity):
            return _tidied(tree / self.size(tree))
        if not isinstance(tree, Call):
            return tree
        operation, parts = tree
        if operation in _PRODUCT or _power_of(tree) is not None:
            return call(operation, *map(self._in_own_unit, parts))
        if operation in (*_ALIKE, "where"):
            return self._in_unit(tree, self.size(tree))
        size = self.common_size([*parts]) if operation in COMPARISONS else 1.0
        return call(operation, *(self._in_unit(part, size) for part in parts))

    def _in_unit(self, tree: Tree, size: float) -> Tree:
        if isinstance(tree, Call):
            operation, parts = tree
            if operation in _ALIKE:
                return call(operation, *(self._in_unit(part, size) for part in parts))
            if operation == "where":
                branches = (self._in_unit(part, size) for part in parts[1:])
                return call(operation, self._in_own_unit(parts[0]), *branches)
            if operation == "sqrt" and _has_constant(parts[0]):
                return call(operation, self._in_unit(parts[0], size**2))
        return _times(without_ones(self._in_own_unit(tree)), self.size(tree) / size)

    def formula(self, tree: Tree, size: float = 1.0) -> Tree:
        """Return the tree that gives the same amount, in a unit of that size."""
        return without_ones(self._in_unit(tree, size))
