"""Carries units through an expression, as version 2 of the config does.

It is one pass from tree to tree. Unlike kinds are refused, and each conversion is folded into a
number that the expression already has, or else becomes one product.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from sweep import units
from sweep.errors import InputError, unknown
from sweep.expressions.arrays import compute
from sweep.expressions.printing import as_source
from sweep.expressions.tree import COMPARISONS, Call, Quantity, Text, Tree, call, names
from sweep.units.dimensions import MASS, PROJECT, PURE, Unit, unit_named

ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}
ALIKE = ("+", "-", "min", "max", *COMPARISONS)
DEGREE = PROJECT["degree"]
_A_MASS = ((MASS, 1),)
_GREATEST_POWER = 24


class Carried(NamedTuple):
    tree: Tree
    unit: Unit | None  # None for zero, which is of any kind, and for a choice
    written: Tree

    def __str__(self) -> str:
        kind = f"in {self.unit}" if self.unit and self.unit.powers else "a plain number"
        return f"{as_source(self.written)} is {kind}"


def as_declared(held: str, declared: str) -> Unit:
    """The unit of a value that is held in one unit, and known to the user by another. Pounds are
    a weight, though the project holds lb/ft³ as a density."""
    unit = unit_named(held)
    unit = unit.as_weight if held == "kg/m³" and units.is_customary(declared) else unit
    return Unit(unit.powers, unit.size, declared or held)


def unit_of_quantity(quantity: Quantity) -> Unit:
    stated = units.stated_in(quantity.text)
    return as_declared(quantity.unit, units.typeset(stated[0] if stated else quantity.text))


def _folded_in(tree: Tree, ratio: float) -> Tree | None:
    """The product with the ratio put into one of its own numbers, if it has one."""
    if isinstance(tree, float):
        return float(f"{tree * ratio:.15g}") if tree != math.pi else tree * ratio
    if not (isinstance(tree, Call) and tree.operation in ("*", "/")):
        return None
    operation, (first, second) = tree
    if (last := _folded_in(second, ratio if operation == "*" else 1 / ratio)) is not None:
        return call(operation, first, last)
    earlier = _folded_in(first, ratio)
    return None if earlier is None else call(operation, earlier, second)


def scaled(tree: Tree, ratio: float) -> Tree:
    if ratio == 1:
        return tree
    folded = _folded_in(tree, ratio)
    return call("*", tree, ratio) if folded is None else folded


def _cure(*values: Carried) -> str:
    numbers = [value for value in values if type(value.written) is float]
    others = [value.unit for value in values if value.unit and value.unit.powers]
    if numbers and others:
        return f" Give the number its unit, as in '{as_source(numbers[0].written)} {others[0]}'."
    is_plain = [value for value in values if not (value.unit and value.unit.powers)]
    if is_plain and isinstance(is_plain[0].written, str):
        return f" Give {is_plain[0].written} a unit."
    return ""


def _refuse_a_doubtful_share(*sides: Carried) -> None:
    """Beside a variable in per cent, 0.4 may mean 0.4% or 40%."""
    numbers = [side.written for side in sides if type(side.written) is float and side.written]
    for side in sides:
        if (
            numbers
            and side.unit
            and side.unit.words in ("%", "‰")
            and isinstance(side.written, str)
        ):
            number = as_source(numbers[0])
            raise InputError(
                f"{side.written} is in {side.unit.words}, so a bare {number} is ambiguous. "
                f"Give it its unit, as in '{number} {side.unit.words}'."
            )


class Carrier:
    """`known` holds the unit of each name. One of these serves one expression."""

    def __init__(self, known: Mapping[str, Unit]) -> None:
        self.known = known
        self.ratios: list[float] = []  # of the conversions that it has made
        self.has_weighed = False  # whether it has taken a mass as its weight

    def _converted(self, value: Carried, to: Unit) -> Tree | None:
        ratio = value.unit.factor_to(to) if value.unit else 1.0
        if ratio is None:
            return None
        self.ratios += [ratio] if ratio != 1 else []
        self.has_weighed |= bool(value.unit and value.unit.powers != to.powers)
        return scaled(value.tree, ratio)

    def in_unit(self, value: Carried, to: Unit) -> Tree:
        if (tree := self._converted(value, to)) is not None:
            return tree
        wanted = f"in {to}" if to.powers else "a plain number"
        cure = _cure(value, Carried("", to, "")) if to.powers else ""
        if value.unit and any(power % 1 for _, power in value.unit.powers):
            cure = " An empirical formula strips its unit, as in 4700 * sqrt(fc / 'MPa') * 'MPa'."
        raise InputError(f"{value}, but it must be {wanted}.{cure}")

    def alike(self, first: Carried, second: Carried) -> tuple[Tree, Tree, Unit | None]:
        """Both in one unit: that of the first, unless that is a constant, which converts free."""
        lead = second if not first.unit or (second.unit and not names(first.tree)) else first
        if not lead.unit:
            return first.tree, second.tree, None
        one, other = (self._converted(value, lead.unit) for value in (first, second))
        kinds = {value.unit.powers for value in (first, second) if value.unit}
        if one is None or other is None or (len(kinds) > 1 and _A_MASS in kinds):
            raise InputError(
                f"{first}, and {second}: these are unlike kinds of quantity.{_cure(first, second)}"
            )
        return one, other, lead.unit

    def _plain(self, operation: str, value: Carried) -> Tree:
        if (tree := self._converted(value, PURE)) is None:
            raise InputError(
                f"{operation} takes a plain number, but {value}. Divide it by a unit or a step, "
                f"as in / '{value.unit}'."
            )
        return tree

    def _power(self, tree: Call, base: Carried, exponent: Carried | None) -> Carried:
        powers = [self._plain("an exponent of **", exponent)] if exponent else []
        if base.unit and base.unit.powers and names(Call("", tuple(powers))):
            raise InputError(f"{base}, so its exponent must be a constant.")
        if not (base.unit and base.unit.powers):
            plain = self._plain(tree.operation, base)
            return Carried(call(tree.operation, plain, *powers), PURE, tree)
        power = float(compute(powers[0], {})) if powers else ROOTS[tree.operation]
        if not abs(power) <= _GREATEST_POWER or (
            not 1e-12 < base.unit.size < 1e12 and abs(power) > 4
        ):
            raise InputError(f"{base}, and cannot be raised to {power:g}.")
        return Carried(call(tree.operation, base.tree, *powers), base.unit**power, tree)

    def _of_an_angle(self, tree: Call, angle: Carried) -> Carried:
        operation, is_angle = tree.operation, bool(angle.unit and angle.unit.powers)
        number = self.in_unit(angle, DEGREE) if is_angle else self._plain(operation, angle)
        if operation == "degrees":
            return Carried(number if is_angle else call("degrees", number), DEGREE, tree)
        if operation == "radians":
            return Carried(call("radians", number), PURE, tree)
        return Carried(call(operation, call("radians", number) if is_angle else number), PURE, tree)

    def _leaf(self, leaf: Tree) -> Carried:
        if isinstance(leaf, Quantity):
            return Carried(float(leaf), unit_of_quantity(leaf), leaf)
        if isinstance(leaf, str):
            if leaf not in self.known:
                raise unknown("name", leaf, self.known)
            return Carried(leaf, self.known[leaf], leaf)
        return Carried(leaf, None if leaf == 0 or isinstance(leaf, Text) else PURE, leaf)

    def __call__(self, tree: Tree) -> Carried:
        if not isinstance(tree, Call):
            return self._leaf(tree)
        operation = tree.operation
        if operation == "given":
            return Carried(tree, PURE, tree)
        parts = [self(part) for part in tree.arguments]
        trees, first = tuple(part.tree for part in parts), parts[0]
        if operation in COMPARISONS:
            _refuse_a_doubtful_share(*parts)
        if operation in (*ALIKE, "where"):
            one, other, unit = self.alike(*parts[-2:])
            whole = call(operation, *trees[:-2], one, other)
            return Carried(whole, PURE if operation in COMPARISONS else unit, tree)
        if operation in ("*", "/"):
            left, right = first.unit, parts[1].unit
            unit = left and right and (left * right if operation == "*" else left / right)
            return Carried(Call(operation, trees), unit, tree)
        if operation in ("negative", "abs"):
            return Carried(Call(operation, trees), first.unit, tree)
        if operation in ("and", "or", "not"):
            return Carried(Call(operation, trees), PURE, tree)
        if operation in ("**", *ROOTS):
            return self._power(tree, first, parts[1] if operation == "**" else None)
        if operation in ("sin", "cos", "tan", "radians", "degrees"):
            return self._of_an_angle(tree, first)
        return Carried(call(operation, self._plain(operation, first)), PURE, tree)
