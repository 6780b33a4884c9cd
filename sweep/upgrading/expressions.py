"""Rewrites an expression of bare numbers as one that carries units, and has the same value.

Without a version, a value is a number in some unit that its author had in mind. `fitted` gives a
tree whose physical value is that number times that unit. Factors that only converted then cancel,
and a constant that had a unit in all but name is given it.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sweep.expressions.arrays import compute
from sweep.expressions.carrying import DEGREE, ROOTS, Carrier, unit_of_quantity
from sweep.expressions.old_factors import is_plain_constant, old_factor
from sweep.expressions.parsing import quantity
from sweep.expressions.printing import as_source
from sweep.expressions.tree import COMPARISONS, Call, Quantity, Text, Tree, call, rewritten
from sweep.units.dimensions import PURE, Unit

_KEEP_THE_UNIT = ("+", "-", "min", "max", "negative", "abs")


class _Factor(NamedTuple):
    tree: Tree
    power: int  # 1 or -1

    @property
    def is_number(self) -> bool:
        return type(self.tree) is float and self.tree != math.pi


def _factors(tree: Tree, power: int = 1) -> Iterator[_Factor]:
    if isinstance(tree, Call) and tree.operation in ("*", "/"):
        first, second = tree.arguments
        yield from _factors(first, power)
        yield from _factors(second, power if tree.operation == "*" else -power)
    elif (
        isinstance(tree, Call)
        and tree.operation == "**"
        and tree.arguments[0] == 10.0
        and is_plain_constant(tree)
    ):
        yield _Factor(float(compute(tree, {})), power)
    else:
        yield _Factor(tree, power)


def _rebuilt(tree: Tree, replacements: Iterator[Tree | None]) -> Tree | None:
    """The product in its own shape, with each factor replaced. None stands for 1."""
    if not (isinstance(tree, Call) and tree.operation in ("*", "/")):
        return next(replacements)
    first, second = (_rebuilt(part, replacements) for part in tree.arguments)
    if second is None or (first is None and tree.operation == "*"):
        return second if first is None else first
    return call(tree.operation, 1.0 if first is None else first, second)


def _thousands(factor: _Factor) -> float:
    """The power of 1,000 in a number such as 8e6."""
    found = 1.0
    while factor.is_number and factor.tree and not float(factor.tree) / found % 1000:  # type: ignore[arg-type]
        found *= 1000
    return found


def _tidy(number: float) -> float:
    return float(f"{number:.14g}")


def _oddness(number: float) -> float:
    return abs(math.log(abs(number))) if number else math.inf


def _amount(number: float, unit: Unit) -> Quantity:
    """That many of the unit, in the usual one of its kind."""
    size = _tidy(number * unit.size / unit.usual.size)
    return quantity(str(unit.usual) if size == 1 else f"{as_source(size)} {unit.usual}")


class Rewriter:
    def __init__(self, seen: Mapping[str, Unit]) -> None:
        """`seen` holds the unit that each name's number was in."""
        self.seen = seen

    def natural(self, tree: Tree) -> Unit:
        """The unit in which the tree's number most simply is."""
        if isinstance(tree, Quantity):
            return unit_of_quantity(tree)
        if not isinstance(tree, Call):
            return self.seen.get(tree, PURE) if isinstance(tree, str) else PURE
        operation, parts = tree
        if operation in (*_KEEP_THE_UNIT, "where"):
            terms = sorted(
                parts[operation == "where" :],
                key=lambda term: sum(f.is_number for f in _factors(term)),
            )
            units = [self.natural(term) for term in terms]
            return next((unit for unit in units if unit.powers), units[0])
        if operation in ("*", "/"):
            found, has_units = PURE, False
            for factor in _factors(tree):
                unit = self.natural(factor.tree)
                found *= (unit / Unit((), _thousands(factor))) ** factor.power
                has_units |= unit != PURE
            return found if has_units else PURE
        if operation == "degrees":
            return DEGREE
        exponent = self._exponent(tree)
        return self._base(parts[0], exponent) ** exponent if exponent else PURE

    def implied(self, name: str, tree: Tree, unit: Unit) -> Unit | None:
        """The unit that a name must be in, if it is a factor of a term of a tree in that unit."""
        if isinstance(tree, Call) and tree.operation in _KEEP_THE_UNIT:
            return next(
                filter(None, (self.implied(name, part, unit) for part in tree.arguments)), None
            )
        factors = list(_factors(tree))
        if [factor.power for factor in factors if factor.tree == name] != [1]:
            return None
        for factor in factors:
            if factor.tree != name:
                unit /= (self.natural(factor.tree) / Unit((), _thousands(factor))) ** factor.power
        return unit

    def _exponent(self, tree: Call) -> float:
        if tree.operation == "**" and is_plain_constant(tree.arguments[1]):
            return float(compute(tree.arguments[1], {}))
        return ROOTS.get(tree.operation, 0.0)

    def _base(self, base: Tree, exponent: float) -> Unit:
        """A root of a stress is empirical, so its base becomes a plain number."""
        unit = self.natural(base)
        return PURE if any(power % 1 for _, power in (unit**exponent).powers) else unit

    def _condition(self, tree: Tree) -> Tree:
        if not isinstance(tree, Call) or tree.operation == "given":
            return tree
        operation, parts = tree
        if operation in ("and", "or", "not"):
            return Call(operation, tuple(map(self._condition, parts)))
        if operation not in COMPARISONS:
            return self.fitted(tree, self.natural(tree))
        if any(isinstance(part, Text) for part in parts):
            return tree
        unit = self.natural(Call("+", parts))
        return Call(operation, tuple(self.fitted(part, unit) for part in parts))

    def _factor(self, tree: Tree) -> Tree:
        """In its natural unit."""
        if not isinstance(tree, Call):
            return tree
        operation, parts = tree
        if operation in (*_KEEP_THE_UNIT, "where"):
            return self.fitted(tree, self.natural(tree))
        if operation in ("and", "or", "not", "given", *COMPARISONS):
            return self._condition(tree)
        if exponent := self._exponent(tree):
            return call(
                operation, self.fitted(parts[0], self._base(parts[0], exponent)), *parts[1:]
            )
        if operation in ("sin", "cos", "tan") and getattr(parts[0], "operation", "") == "radians":
            return call(operation, self._factor(parts[0]))
        is_angle = operation == "radians" and self.natural(parts[0]).powers == DEGREE.powers
        return Call(
            operation, tuple(self.fitted(part, DEGREE if is_angle else PURE) for part in parts)
        )

    def _product(self, tree: Tree, unit: Unit) -> Tree:
        factors, missing = list(_factors(tree)), unit
        new: list[Tree | None] = []
        for factor in factors:
            thousands = _thousands(factor)
            missing /= (self.natural(factor.tree) / Unit((), thousands)) ** factor.power
            new.append(factor.tree / thousands if factor.is_number else self._factor(factor.tree))  # type: ignore[operator]
        numbers = {
            i: number
            for i, number in enumerate(new)
            if factors[i].is_number and isinstance(number, float)
        }
        last = self._placed(missing, numbers, [factor.power for factor in factors], new)
        is_idle = [type(part) is float and part == 1 and len(new) > 1 for part in new]
        product = _rebuilt(
            tree, (None if idle else part for part, idle in zip(new, is_idle, strict=True))
        )
        product = 1.0 if product is None else product
        return product if last is None else call("*" if last.power > 0 else "/", product, last.tree)

    def _placed(
        self, missing: Unit, numbers: Mapping[int, float], powers: list[int], new: list[Tree | None]
    ) -> _Factor | None:
        """Puts what a product lacks into one of its numbers, or returns it as a further factor."""
        if not missing.powers:
            if _tidy(missing.size) == 1:
                return None
            if not numbers:
                power = 1 if missing.size > 1 else -1
                return _Factor(_tidy(missing.size**power), power)
            changed = {
                i: _tidy(number * missing.size ** powers[i]) for i, number in numbers.items()
            }
            best = min(
                changed,
                key=lambda i: _oddness(changed[i]) - _oddness(numbers[i]) - (numbers[i] == 1),
            )
            new[best] = changed[best]
            return None
        power = -1 if "/" in str(missing.usual) and "/" not in str((missing**-1).usual) else 1
        if own := [i for i in numbers if powers[i] == power]:
            best = max(own, key=lambda i: _oddness(numbers[i]))
            new[best] = _amount(numbers[best], missing**power)
            return None
        return _Factor(_amount(1.0, missing**power), power)

    def fitted(self, tree: Tree, unit: Unit) -> Tree:
        if type(tree) is float and tree == 0:
            return tree
        if isinstance(tree, Call) and tree.operation in _KEEP_THE_UNIT:
            return Call(tree.operation, tuple(self.fitted(part, unit) for part in tree.arguments))
        if isinstance(tree, Call) and tree.operation == "where":
            condition, *terms = tree.arguments
            return call(
                "where", self._condition(condition), *(self.fitted(term, unit) for term in terms)
            )
        return self._product(tree, unit)

    def with_meant_numbers_quoted(
        self, tree: Tree, written: Tree, unit: Unit, is_stated: bool
    ) -> Tree:
        """A number that survives unchanged is no conversion, so version 2 need not warn of it."""
        carrier = Carrier(self.seen)
        carrier.in_unit(carrier(tree), unit)
        number = old_factor(tree, carrier, is_stated)
        if number is None or not _holds(written, number) or not _holds(tree, number):
            return tree

        def quoted(part: Tree) -> Tree | None:
            return quantity(as_source(number)) if type(part) is float and part == number else None

        return self.with_meant_numbers_quoted(rewritten(tree, quoted), written, unit, is_stated)


def _holds(tree: Tree, number: float) -> bool:
    if isinstance(tree, Call):
        return any(_holds(part, number) for part in tree.arguments)
    return type(tree) is float and tree == number
