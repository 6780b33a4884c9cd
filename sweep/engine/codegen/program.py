"""The program for a point: named values, each computed once, each knowing what it depends on.

Plain loops, solving and searching are all written from it, so sharing, folding of constants and
hoisting are done here alone. No character of a user's text reaches the source.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce

from sweep.expressions.arrays import compute
from sweep.expressions.functions import FUNCTIONS, WHOLE_POWERS
from sweep.expressions.tree import COMPARISONS, CONDITIONS, Call, Tree, folded

ELEMENTARY = ("cube_root", "natural_log", "sin_degrees", "cos_degrees", "tan_degrees")
DEEPEST = 8  # values that are used once are written in place, to this depth
# Rounding settles these, so NumPy folds them to the bits that compiled code would give.
_EXACT = ("+", "-", "*", "/", "negative", "abs", "sqrt", "min", "max", *CONDITIONS)
_TEMPLATES = {
    **{sign: f"({{0}} {sign} {{1}})" for sign in ("+", "-", "*", "/", *COMPARISONS)},
    **{name: f"f_{name}({{0}})" for name in FUNCTIONS},
    **{name: f"{name}({{0}})" for name in ELEMENTARY},
    "positive_power": "positive_power({0}, {1})",
    "power": "f_power({0}, {1})",
    "**": "f_power({0}, {1})",
    "negative": "(-{0})",
    # With no branch, so that the loop vectorises.
    "and": "({0} & {1})",
    "or": "({0} | {1})",
    "not": "(not {0})",
    "where": "pick({0}, {1}, {2})",
}


@dataclass(frozen=True, eq=False)
class Value:
    """`template` is an expression of the `arguments`, or lines that assign to `{self}`. A value
    with no template is a parameter, which the code around the program assigns."""

    symbol: str
    template: str
    arguments: tuple["Operand", ...]
    depends: frozenset[str]  # the loops within which it changes
    is_truth: bool = False

    @property
    def is_statement(self) -> bool:
        return "{self}" in self.template


Operand = Value | float | bool


def is_constant(operand: Operand) -> bool:
    return not isinstance(operand, Value)


def depends(operand: Operand) -> frozenset[str]:
    return operand.depends if isinstance(operand, Value) else frozenset()


def symbol_of(operand: Operand) -> str:
    return operand.symbol if isinstance(operand, Value) else f"({operand!r})"


class Program:
    def __init__(self) -> None:
        self._values: dict[tuple[str, ...], Value] = {}  # each after those that it uses
        self.functions: list[str] = []  # the source of those that its values call
        self.positive: set[Value] = set()  # known to be above zero, so that `Asw > 0` is settled

    def parameter(self, symbol: str, *loops: str) -> Value:
        return self._values.setdefault((symbol,), Value(symbol, "", (), frozenset(loops)))

    def value(
        self, template: str, *arguments: Operand, is_truth: bool = False, loops: Iterable[str] = ()
    ) -> Value:
        """The one value with this template and these arguments."""
        key = (template, *map(symbol_of, arguments))
        if key not in self._values:
            changing = frozenset(loops).union(*map(depends, arguments))
            symbol = f"v{len(self._values)}"
            self._values[key] = Value(symbol, template, arguments, changing, is_truth)
        return self._values[key]

    def number(self, operand: Operand) -> Operand:
        if isinstance(operand, Value):
            return self.value("({0} * 1.0)", operand) if operand.is_truth else operand
        return float(operand)

    def truth(self, operand: Operand) -> Operand:
        if isinstance(operand, Value):
            return operand if operand.is_truth else self.apply("!=", operand, 0.0)
        return bool(operand)

    def _junction(self, operation: str, first: Operand, second: Operand) -> Operand:
        first, second = self.truth(first), self.truth(second)
        for constant, other in ((first, second), (second, first)):
            if is_constant(constant):
                return constant if constant == (operation == "or") else other
        return self.value(_TEMPLATES[operation], first, second, is_truth=True)

    def _choice(self, condition: Operand, then: Operand, otherwise: Operand) -> Operand:
        condition, then, otherwise = (
            self.truth(condition),
            self.number(then),
            self.number(otherwise),
        )
        if is_constant(condition) or symbol_of(then) == symbol_of(otherwise):
            return then if condition else otherwise
        return self.value(_TEMPLATES["where"], condition, then, otherwise)

    def _extreme(self, operation: str, first: Operand, second: Operand) -> Operand:
        """NaN if either is, as in NumPy. Against a constant this is one instruction."""
        is_beyond = self.apply("<" if operation == "min" else ">", second, first)
        return self._choice(
            self.apply("isnan", second), second, self._choice(is_beyond, second, first)
        )

    def apply(self, operation: str, *arguments: Operand) -> Operand:
        """An operation of the expression language. What is constant is decided at once."""
        if operation in ("and", "or"):
            return self._junction(operation, *arguments)
        if operation == "where":
            return self._choice(*arguments)
        operands = list(map(self.truth if operation == "not" else self.number, arguments))
        constants = tuple(float(operand) for operand in operands if not isinstance(operand, Value))
        is_truth = operation in CONDITIONS
        if len(constants) == len(operands) and operation in _EXACT:
            result = float(compute(Call(operation, constants), {}))
            return bool(result) if is_truth else result
        if operation in COMPARISONS and any(constant != constant for constant in constants):
            return operation == "!="
        if operation in COMPARISONS and operands[0] in self.positive and operands[1] == 0.0:
            return operation in (">", ">=", "!=")
        if operation in ("min", "max"):
            return self._extreme(operation, *operands)
        if operation == "**" and isinstance(operands[1], float) and operands[1] in WHOLE_POWERS:
            return self.value(f"({{0}} ** {operands[1]:.0f})", operands[0])
        return self.value(_TEMPLATES[operation], *operands, is_truth=is_truth)

    def all_of(self, *conditions: Operand) -> Operand:
        return reduce(partial(self.apply, "and"), conditions)

    def any_of(self, *conditions: Operand) -> Operand:
        return reduce(partial(self.apply, "or"), conditions)

    def of(self, tree: Tree, scope: Mapping[str, Operand]) -> Operand:
        """The value of a tree, whose names mean what they do in `scope`."""

        def of_leaf(leaf: Tree) -> Operand:
            assert isinstance(leaf, str | float)
            return scope[leaf] if isinstance(leaf, str) else float(leaf)

        return folded(tree, of_leaf, lambda operation, arguments: self.apply(operation, *arguments))

    def _needed(self, roots: Iterable[Operand], known: Collection[Value]) -> list[Value]:
        """In order, the values behind the roots, down to those that are known."""
        needed = {root for root in roots if isinstance(root, Value)}
        for value in reversed(self._values.values()):
            if value in needed and value not in known:
                needed.update(part for part in value.arguments if isinstance(part, Value))
        return [value for value in self._values.values() if value in needed]

    def invariants(self, roots: Sequence[Operand], loop: str) -> list[Value]:
        """The values that the roots take from outside that loop."""
        outside = {value for value in self._values.values() if loop not in value.depends}
        return [value for value in self._needed(roots, outside) if value in outside]

    def lines(self, roots: Sequence[Operand], known: Collection[Value] = ()) -> list[str]:
        """Source after which the symbol of each root holds its value."""
        known = set(known)
        values = [value for value in self._needed(roots, known) if value not in known]
        uses = Counter(part for value in values for part in value.arguments)
        named = {*roots, *(part for value in values if _repeats(value) for part in value.arguments)}
        in_place: dict[Operand, tuple[str, int]] = {}  # the source of each, and its depth
        lines = []
        for value in values:
            if not value.template:
                continue
            parts = [in_place.get(part, (symbol_of(part), 0)) for part in value.arguments]
            source = value.template.format(*(text for text, _ in parts), self=value.symbol)
            depth = 1 + max((depth for _, depth in parts), default=0)
            if value.is_statement:
                lines += source.split("\n")
            elif uses[value] == 1 and value not in named and depth < DEEPEST:
                in_place[value] = source, depth
            else:
                lines.append(f"{value.symbol} = {source}")
        return lines

    def hoisted(self, roots: Sequence[Operand], *loops: str) -> list[list[str]]:
        """The lines that go before nested loops, then those that go in each, from the outermost."""
        if not loops:
            return [self.lines(roots)]
        invariants = self.invariants(roots, loops[-1])
        return [*self.hoisted(invariants, *loops[:-1]), self.lines(roots, invariants)]

    def define(self, header: str, body: Iterable[str], decorator: str = "@internal") -> None:
        self.functions.append(function_source(header, body, decorator))


def _repeats(value: Value) -> bool:
    """Whether its template takes its arguments by their symbols, or more than once."""
    return value.is_statement or value.template.startswith("{0}_")


def listed(items: Iterable[str]) -> str:
    """With a comma after each, so that one alone is a tuple too."""
    return "".join(f"{item}, " for item in items)


def indented(lines: Iterable[str], levels: int = 1) -> list[str]:
    return ["    " * levels + line for line in lines]


def function_source(header: str, body: Iterable[str], decorator: str = "") -> str:
    return "\n".join([decorator, f"def {header}:", *indented(body), "", ""])
