"""Makes comparisons compare like with like: in one unit, and a load by its size.

Arithmetic works on the numbers as the project holds them, so kN over mm² is a thousandth of the
same stress in MPa. Users have long put in their own factors for that, and those must keep working.
So each value gets a `Measure`, and a conversion is added only where no factor looks like one.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from sweep import units
from sweep.errors import InputError
from sweep.expressions.printing import printed
from sweep.expressions.tree import COMPARISONS, Call, Quantity, Tree, call
from sweep.units import Kind
from sweep.units.dimensions import Unit

PURE: Kind = (0, 0, 0, 0)
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}
_ALIKE = ("+", "-", "min", "max")
# A number beyond this, either way, is no coefficient of a formula.
LIKE_A_CONVERSION = 10**2.5


@dataclass(frozen=True)
class Measure:
    """What is known of a value."""

    tree: Tree  # as it is computed and stored
    compared: Tree  # as it is compared: its sums in one unit, and its loads by their size
    kind: Kind | None = None
    size: float = 1.0  # of its unit, in N, mm, kg and degrees
    numbers: tuple[float, ...] = ()  # the bare numbers in it, which may have units of their own
    factor: float = 1.0  # what those multiply it by
    is_bare: bool = False  # nothing in it has a unit
    has_bare_name: bool = False  # a variable with no unit, which may well be a load
    is_stated: bool = False  # the user has said what kind of unit it has
    is_labelled: bool = False  # the user's own factor has put it in the unit that they state
    is_strength: bool = False
    is_usage: bool = False  # a load over a strength
    carried: Unit | None = None  # its unit, where expressions carry theirs
    mixed: str = ""  # a sum in it whose terms are in different units
    margin: tuple[Tree, Tree] | None = None  # a strength, and the sum of the loads taken from it

    @property
    def unit(self) -> str:
        return units.named(self.kind or PURE, self.size)

    def holds_conversion(self, ratio: float) -> bool:
        """Whether its own numbers look as if they multiply it by that ratio."""
        return _converts(self.numbers, self.factor, ratio)


def _converts(numbers: tuple[float, ...], factor: float, ratio: float) -> bool:
    def is_like(number: float) -> bool:
        exact = any(math.isclose(number, value, rel_tol=0.01) for value in (ratio, 1 / ratio))
        return exact or not 1 / LIKE_A_CONVERSION < number < LIKE_A_CONVERSION

    nearer = 0 < factor < math.inf and abs(math.log(factor / ratio)) < abs(math.log(factor))
    return nearer and any(map(is_like, numbers))


def in_unit(tree: Tree, unit: str, **facts: bool) -> Measure:
    kind, size = units.kind_and_size(unit) or (None, 1.0)
    return Measure(tree, tree, kind, size, **facts)  # type: ignore[arg-type]


def bare(tree: Tree, value: float = 1.0) -> Measure:
    """A number, or a variable of about that value, that was given no unit."""
    size = abs(value) if value and math.isfinite(value) else 1.0
    return Measure(
        tree,
        tree,
        PURE,
        numbers=(size,),
        factor=size,
        is_bare=True,
        has_bare_name=isinstance(tree, str),
    )


def times(tree: Tree, ratio: float) -> Tree:
    if math.isclose(ratio, 1):
        return tree
    return call("*", tree, float(f"{ratio:.15g}"))


def _ratio_of_like(first: Measure, second: Measure) -> float:
    """What brings the second to the first's unit, unless their own numbers do."""
    if (first.is_labelled and second.is_bare) or (second.is_labelled and first.is_bare):
        return 1.0
    ratio = second.size / first.size
    done = _converts(first.numbers + second.numbers, second.factor / first.factor, ratio)
    return 1.0 if done or math.isclose(ratio, 1) else ratio


def _joined(parts: list[Measure]) -> tuple[float, ...]:
    return tuple(dict.fromkeys(number for part in parts for number in part.numbers))


def _by_size(load: Measure, strength: Measure) -> Tree:
    """No strength meets a load merely because that is negative."""
    may_be_load = load.kind in (strength.kind, None) or bool(load.numbers)
    if not (strength.is_strength and may_be_load) or load.is_strength:
        return load.compared
    return abs(load.compared) if type(load.compared) is float else call("abs", load.compared)


class Measurer:
    """`known` holds the measure of each name.

    A bare number is in the project's unit of its kind if it is compared with a value of a stated
    unit, or with `every_unit`, with any expression. A comparison of unlike kinds is refused, or
    with `lenient`, put among the `doubts`.
    """

    def __init__(
        self, known: Mapping[str, Measure], every_unit: bool = False, lenient: bool = False
    ) -> None:
        self.known, self.every_unit, self.lenient = known, every_unit, lenient
        self.doubts: list[str] = []

    def __call__(self, tree: Tree) -> Measure:
        if isinstance(tree, Quantity):
            return in_unit(tree, tree.unit)
        if isinstance(tree, float):
            return bare(tree, tree)
        if not isinstance(tree, Call) or tree.operation == "given":
            return (self.known.get(tree) if isinstance(tree, str) else None) or Measure(tree, tree)
        operation, parts = tree.operation, [self(part) for part in tree.arguments]
        if operation in COMPARISONS:
            comparison = self._comparison(tree, *parts)
            return Measure(comparison, comparison)
        found = Measure(
            Call(operation, tuple(part.tree for part in parts)),
            Call(operation, tuple(part.compared for part in parts)),
            has_bare_name=any(part.has_bare_name for part in parts),
            mixed=next((part.mixed for part in parts if part.mixed), ""),
        )
        if operation in (*_ALIKE, "where"):
            return _of_alike(found, operation, parts)
        if operation in ("*", "/"):
            return _of_product(found, operation, *parts)
        if operation in ("negative", "abs"):
            strength = parts[0].is_strength and operation == "abs"
            same = replace(parts[0], tree=found.tree, compared=found.compared)
            return replace(same, is_strength=strength, margin=None)
        power = tree.arguments[1] if operation == "**" else _ROOTS.get(operation)
        return _of_power(found, parts[0], power) if isinstance(power, float) else found

    def _in_project_unit(self, value: Measure, other: Measure) -> float:
        """For a value that is compared with something whose unit cannot be told."""
        size = units.project_size(value.kind) if value.kind and not value.has_bare_name else None
        ratio = value.size / size if size else 1.0
        if (
            value.is_bare
            or value.is_labelled
            or math.isclose(ratio, 1)
            or value.holds_conversion(ratio)
        ):
            return 1.0
        if not other.is_bare and other.holds_conversion(1 / ratio):
            return 1.0
        if value.is_stated or self.every_unit:
            return ratio
        if other.is_bare and other.tree != 0.0 and not other.holds_conversion(1 / ratio):
            self.doubts.append(
                f"{printed(value.tree)} is in {value.unit}, and so is {printed(other.tree)}, which "
                "it is compared with. To compare in another unit, write as in quantity('2 MPa')."
            )
        return 1.0

    def ratio(self, first: Measure, second: Measure) -> float:
        """What brings the second to the unit of the first."""
        if first.kind is not None and first.kind == second.kind:
            return _ratio_of_like(first, second)
        if None not in (first.kind, second.kind) and not first.numbers + second.numbers:
            unlike = (
                f"{printed(first.tree)} is in {first.unit}, and {printed(second.tree)} in "
                f"{second.unit}. They cannot be compared."
            )
            if not self.lenient:
                raise InputError(unlike)
            self.doubts.append(unlike)
            return 1.0
        return self._in_project_unit(second, first) / self._in_project_unit(first, second)

    def against(self, value: Measure, demand: Measure) -> Tree:
        """The demand as it is to be compared with the value."""
        ratio = self.ratio(value, demand)
        return times(_by_size(replace(demand, kind=None), value), ratio)

    def _comparison(self, tree: Call, first: Measure, second: Measure) -> Tree:
        if tree.operation in ("==", "!="):
            return call(tree.operation, first.tree, times(second.tree, self.ratio(first, second)))
        return call(tree.operation, _by_size(first, second), self.against(first, second))


class BySize(Measurer):
    """For a tree whose units are already settled: it only takes loads by their size."""

    def ratio(self, first: Measure, second: Measure) -> float:
        return 1.0


def _margin(
    operation: str, first: Measure, second: Measure, ratios: list[float]
) -> tuple[Tree, Tree] | None:
    """In `M - MD - ML`, the two loads together meet the strength by their size."""
    if second.is_strength or type(second.compared) is float or operation != "-":
        return None
    load = times(second.compared, ratios[1])
    if first.margin:
        strength, earlier = (times(part, ratios[0]) for part in first.margin)
        return strength, call("+", earlier, load)
    if _by_size(second, first) != second.compared:
        return times(first.compared, ratios[0]), load
    return None


def _of_alike(found: Measure, operation: str, parts: list[Measure]) -> Measure:
    """Of terms that must share a unit. A bare number among them takes that of the others."""
    condition, terms = (parts[:1], parts[1:]) if operation == "where" else ([], parts)
    first, second = terms
    lead = max(terms, key=lambda term: (not term.is_bare, not term.numbers))
    is_alike = first.kind is not None and first.kind == second.kind
    ratios = [_ratio_of_like(lead, term) if is_alike else 1.0 for term in terms]
    compared = [first.compared, second.compared]
    if operation == "-":
        compared = [_by_size(first, second), _by_size(second, first)]
    converted = (times(*pair) for pair in zip(compared, ratios, strict=True))
    whole = Call(operation, (*(part.tree for part in condition), *converted))
    if margin := _margin(operation, first, second, ratios):
        whole = call("-", margin[0], call("abs", margin[1]))
    if ratios != [1.0, 1.0]:
        units_of_terms = f"{first.unit} and {second.unit}"
        found = replace(found, mixed=f"{printed(found.tree)} mixes {units_of_terms}")
    numbers = _joined([term for term in terms if term.tree != 0.0])
    is_certain = first.kind == second.kind or bool(numbers) or 0.0 in (first.tree, second.tree)
    return replace(
        lead,
        tree=found.tree,
        compared=whole,
        margin=margin,
        kind=lead.kind if is_certain and None not in (first.kind, second.kind) else None,
        numbers=numbers,
        has_bare_name=found.has_bare_name,
        is_strength=operation != "-" and any(term.is_strength for term in terms),
        is_usage=operation != "-" and any(term.is_usage for term in terms),
        mixed=found.mixed,
    )


def _of_product(found: Measure, operation: str, first: Measure, second: Measure) -> Measure:
    sign = 1 if operation == "*" else -1
    kind = None
    if first.kind is not None and second.kind is not None:
        kind = tuple(a + sign * b for a, b in zip(first.kind, second.kind, strict=True))
    is_usage = sign < 0 and second.is_strength and not first.is_strength
    compared = found.compared
    if sign < 0:
        compared = call("/", _by_size(first, second), _by_size(second, first))
    return replace(
        found,
        compared=compared,
        kind=kind,
        size=min(max(first.size * second.size**sign, 1e-100), 1e100),
        numbers=_joined([first, second]),
        factor=min(max(first.factor * second.factor**sign, 1e-100), 1e100),
        is_bare=first.is_bare and second.is_bare,
        is_stated=(first.is_stated and second.is_bare) or (second.is_stated and first.is_bare),
        is_labelled=first.is_labelled or second.is_labelled,
        is_strength=first.is_strength != second.is_strength and not is_usage,
        is_usage=is_usage or (first.is_usage and second.is_bare) or (sign > 0 and second.is_usage),
    )


def _of_power(found: Measure, base: Measure, power: float) -> Measure:
    if base.kind is None or abs(power) > 9 or not 1e-30 < base.factor * base.size < 1e30:
        return found
    return replace(
        found,
        kind=tuple(exponent * power for exponent in base.kind),
        size=base.size**power,
        numbers=base.numbers,
        factor=base.factor**power,
        is_bare=base.is_bare,
    )
