"""Operations that behave in compiled code as they do in Python. `faithful` puts them in.

Where Python would raise, these raise too, and the point gets a status.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from numba.core import errors, types
from numba.core.datamodel import models, register_default
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, overload


class Refusal(errors.TypingError):
    """Its text is for the user, between marks that survive Numba's wrapping."""

    def __init__(self, words: str, loc: Any = None) -> None:
        super().__init__(f"«{words}»", loc)


class Choice(types.Integer):
    """The position of an option's choice, which knows the choices."""

    def __init__(self, choices: tuple[Any, ...]) -> None:
        self.choices = choices
        super().__init__("int64", 64, True)  # Numba finds the dtype by this name

    @property
    def key(self) -> Any:
        return repr(self.choices)

    @property
    def mangling_args(self) -> Any:
        return "choice", (self.key,)

    def can_convert_to(self, context: Any, other: Any) -> Any:
        found = context.can_convert(types.int64, other)
        return found and max(found, Conversion.promote)

    def unify(self, context: Any, other: Any) -> Any:
        return context.unify_pairs(types.int64, types.int64 if isinstance(other, Choice) else other)


register_default(Choice)(models.IntegerModel)


def as_choice(choices: tuple[Any, ...]) -> Any:
    @intrinsic
    def typed(context: Any, position: Any) -> Any:
        return Choice(choices)(types.int64), lambda context, builder, signature, args: args[0]

    return typed


def _by_types(choose: Callable[..., Any]) -> Callable[..., Any]:
    """A function of compiled code, for which `choose` gives the body from the arguments' types."""

    def operation(*arguments: Any) -> Any:
        raise NotImplementedError

    operation.__name__ = operation.__qualname__ = choose.__name__
    choose.__annotations__ = {}  # Numba wants those of `choose` and of each body to agree
    overload(operation, prefer_literal=True, jit_options={"forceinline": True})(choose)
    return operation


def _is_text(kind: Any) -> bool:
    if isinstance(kind, types.Tuple):
        return any(map(_is_text, kind.types))
    return isinstance(types.unliteral(getattr(kind, "dtype", kind)), types.UnicodeType)


def _whole(*kinds: Any) -> bool:
    return all(isinstance(kind, types.Integer | types.Boolean) for kind in kinds)


def _real(*kinds: Any) -> bool:
    return all(_whole(kind) or isinstance(kind, types.Float) for kind in kinds)


@_by_types
def compared(x: Any, other: Any) -> Any:
    """One side of a comparison. A choice is its position, unless the other side can be none."""
    if isinstance(x, types.StringLiteral) and isinstance(other, Choice):
        position = [*other.choices, x.literal_value].index(x.literal_value)
        return lambda x, other: position
    if isinstance(x, Choice):
        count = len(x.choices)
        if _is_text(other) and not isinstance(other, types.StringLiteral):
            words = tuple(map(str, x.choices))
            return lambda x, other: words[x]
        if not any(isinstance(choice, str) for choice in x.choices) and not isinstance(
            other, Choice
        ):
            values = tuple(map(float, x.choices))
            if _real(other):
                return lambda x, other: x + 0.0 if 0 <= other < count else values[x]
            if isinstance(other, types.BaseTuple):
                return lambda x, other: x + 0.0 if 0 <= max(other) < count else values[x]
        return lambda x, other: x + 0
    if _real(x) and _is_text(other):
        raise Refusal("a number is compared with text. Compare the option itself with its choice")
    return lambda x, other: x


@_by_types
def plain(x: Any) -> Any:
    """Numba's conversions know its own integers alone."""
    return (lambda x: x + 0) if isinstance(x, Choice) else lambda x: x


def _not_negative(a: int, b: int) -> int:
    if b < 0:
        raise ValueError
    return a**b


def _real_power(a: float, b: float) -> float:
    if (a < 0 and b % 1 > 0) or (a == 0 and b < 0):
        raise ValueError
    return float(a) ** b


def _unannotated(function: Callable[..., Any]) -> Callable[..., Any]:
    function.__annotations__ = {}
    return function


@_by_types
def power(a: Any, b: Any) -> Any:
    """Whole numbers give a float, which neither truncates 10**-2 nor overflows."""
    return _unannotated(_real_power) if _real(a, b) else lambda a, b: a**b


@_by_types
def whole_power(a: Any, b: Any) -> Any:
    """For a model that needs the result as a count or an index."""
    return _unannotated(_not_negative) if _whole(a, b) else lambda a, b: power(a, b)


@_by_types
def require(holds: Any) -> Any:
    def body(holds: bool) -> None:
        if not holds:
            raise ValueError

    return _unannotated(body)


def _domain(holds: Callable[[float], bool]) -> Callable[..., Any]:
    def within(x: Any) -> Any:
        return holds if _real(x) else lambda x: True

    return _by_types(within)


_fits_an_integer = _domain(lambda x: abs(x) < 9e18)
_positive, _a_sine = _domain(lambda x: not x <= 0), _domain(lambda x: not abs(x) > 1)
# What the arguments of each must meet. NaN, an input that was left out, passes through math.
DOMAINS: dict[Any, Callable[..., Any]] = {
    **dict.fromkeys((int, round, math.floor, math.ceil, math.trunc), _fits_an_integer),
    **dict.fromkeys((math.log, math.log2, math.log10), _positive),
    **dict.fromkeys((math.asin, math.acos), _a_sine),
    range: _domain(lambda x: x % 1 == 0),
    math.sqrt: _domain(lambda x: not x < 0),
    math.exp: _domain(lambda x: not 709.782712893384 < x < math.inf),
}
COMPARISONS = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)


@_by_types
def least(a: Any, b: Any) -> Any:
    """Python keeps the first where either is NaN."""
    return lambda a, b: b if b < a else a


@_by_types
def greatest(a: Any, b: Any) -> Any:
    return lambda a, b: b if b > a else a


@_by_types
def as_outputs(returned: Any, count: Any) -> Any:
    """What a model returned, as a tuple. None, from a branch with no `return`, raises."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    kind = returned.type if isinstance(returned, types.Optional) else returned
    found = len(kind) if isinstance(kind, types.BaseTuple) else int(kind != types.none)
    if found != count.literal_value or isinstance(kind, types.List | types.Array):
        what = found if _real(kind) or found != 1 else "a list or an array, and not a tuple"
        raise Refusal(f"it declares {count.literal_value} output(s), but returns {what}")
    if isinstance(returned, types.Optional):
        return lambda returned, count: as_outputs(_present(returned), count)
    if isinstance(kind, types.BaseTuple):
        return lambda returned, count: returned
    return lambda returned, count: (returned,)


def _unwrap(context: Any, value: Any) -> Any:
    def cast(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.cast(builder, arguments[0], value, value.type)

    return value.type(value), cast


_present: Any = intrinsic(_unwrap)
