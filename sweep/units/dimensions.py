"""Units that expressions can multiply and compare, with money and carbon among their dimensions."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from sweep.errors import InputError
from sweep.units.parsing import parse_unit, unknown_unit

GRAVITY = 9.80665  # N/kg, the standard value
FORCE, LENGTH, MASS, ANGLE, CARBON = "N", "mm", "kg", "degree", "kgCO2e"
Powers = tuple[tuple[str, float], ...]  # of those, and of each currency

_CURRENCIES = {"EUR": "€", "USD": "$", "GBP": "£", "INR": "₹", "RUB": "₽", "KRW": "₩", "UAH": "₴"}
_CAPITALS = "KSI|PSI|KSF|PSF|PCF|KLF|PLF|MPA|KPA|GPA|KNM|NMM|KIP|LBF|LBS|KGF|DEG|PCT|RAD|KSC|TON"
_MONEY = re.compile(rf"(?P<prefix>[kM]?)(?P<symbol>[$€£¥₹₽₩₴]|\b(?!{_CAPITALS})[A-Z]{{3}}\b)")
_CARBON = re.compile(r"(?P<prefix>kg|g|t|lb)[ _·*]?CO[2₂](?:[ _-]?eq?\.?)?")
_PREFIXES = {"": 1.0, "k": 1e3, "M": 1e6, "kg": 1.0, "g": 1e-3, "t": 1e3, "lb": 0.45359237}
_SUPERSCRIPTS = {1: "", 2: "²", 3: "³", 4: "⁴"}


def _powers(by_base: Mapping[str, float]) -> Powers:
    """Thirds are rounded, so that three of them are 1."""
    tidy = {base: round(power * 720720) / 720720 for base, power in by_base.items()}
    return tuple(sorted((base, power) for base, power in tidy.items() if power))


@dataclass(frozen=True)
class Unit:
    powers: Powers = ()
    size: float = 1.0  # in the base units
    words: str = field(default="", compare=False)  # as the user would know it, if they do

    def __mul__(self, other: "Unit") -> "Unit":
        powers = dict(self.powers)
        for base, power in other.powers:
            powers[base] = powers.get(base, 0) + power
        words = "" if self.powers and other.powers else (self if self.powers else other).words
        return Unit(_powers(powers), self.size * other.size, words)

    def __pow__(self, exponent: float) -> "Unit":
        powers = _powers({base: power * exponent for base, power in self.powers})
        return Unit(powers, self.size**exponent)

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    @property
    def as_weight(self) -> "Unit":
        """With each mass in it taken as its weight."""
        return self * Unit(((FORCE, 1), (MASS, -1)), GRAVITY) ** dict(self.powers).get(MASS, 0)

    def factor_to(self, other: "Unit") -> float | None:
        """None between kinds. A mass may stand for its weight, as in t/m³ for a load."""
        mine, theirs = (
            (self, other) if self.powers == other.powers else (self.as_weight, other.as_weight)
        )
        return float(f"{mine.size / theirs.size:.15g}") if mine.powers == theirs.powers else None

    @property
    def usual(self) -> "Unit":
        """The project's unit of this kind, or else a product of kN, m, kg and the like."""
        if self.powers in _OF_KIND:
            return _OF_KIND[self.powers]
        if any(abs(power) not in _SUPERSCRIPTS for _, power in self.powers):
            return Unit(self.powers, 1.0, "·".join(f"{base}^{n:.3g}" for base, n in self.powers))
        above, below = list[str](), list[str]()
        for base, power in sorted(self.powers, key=lambda pair: pair[0] == LENGTH):
            symbol = {FORCE: "kN", LENGTH: "m"}.get(base, base) + _SUPERSCRIPTS[int(abs(power))]
            (above if power > 0 else below).append(symbol)
        size = math.prod(1e3**power for base, power in self.powers if base in (FORCE, LENGTH))
        return Unit(self.powers, size, "/".join(["·".join(above) or "1", *below]))

    def __str__(self) -> str:
        return self.words or self.usual.words


def _of(words: str, size: float, **powers: float) -> tuple[str, Unit]:
    return words, Unit(_powers(powers), size, words)


# Written out, so that a study in the project's units does not wait for pint to load.
PROJECT = dict(
    [
        _of("1", 1.0),
        _of("degree", 1.0, degree=1),
        _of("mm", 1.0, mm=1),
        _of("mm²", 1.0, mm=2),
        _of("mm³", 1.0, mm=3),
        _of("mm⁴", 1.0, mm=4),
        _of("MPa", 1.0, N=1, mm=-2),
        _of("kN", 1e3, N=1),
        _of("kN·m", 1e6, N=1, mm=1),
        _of("kN/m", 1.0, N=1, mm=-1),
        _of("1/mm", 1.0, mm=-1),
        _of("kg/m³", 1e-9, kg=1, mm=-3),
        _of("kN/m³", 1e-6, N=1, mm=-3),
    ]
)
PURE = PROJECT["1"]
_OF_KIND = {unit.powers: unit for unit in PROJECT.values()}


def _physical(text: str) -> Unit:
    parsed = parse_unit(text)
    if not parsed.is_everyday:
        raise unknown_unit(text)
    root = dict((1.0 * parsed.root_units).unit_items())
    newtons, angle = -root.get("second", 0) / 2, root.get("radian", 0)
    masses, lengths = root.get("gram", 0) - newtons, root.get("meter", 0) - newtons
    size = parsed.size * 1e-3 ** (masses + newtons) * 1e3**lengths * math.degrees(1) ** angle
    return Unit(_powers({FORCE: newtons, LENGTH: lengths, MASS: masses, ANGLE: angle}), size)


@lru_cache(maxsize=512)
def unit_named(text: str) -> Unit:
    """Return the unit that is written so. Each currency is a dimension of its own."""
    if text in PROJECT:
        return PROJECT[text]
    found, rest = PURE, text
    for pattern in (_CARBON, _MONEY):
        while match := pattern.search(rest):
            base = (
                _CURRENCIES.get(match["symbol"], match["symbol"]) if pattern is _MONEY else CARBON
            )
            power = -1 if re.search("/| per ", rest[: match.start()]) else 1
            found *= Unit(((base, 1),), _PREFIXES[match["prefix"]]) ** power
            rest = f"{rest[: match.start()]}1{rest[match.end() :]}"
    try:
        found *= _physical(rest)
    except InputError as error:
        raise InputError(str(error).replace(repr(rest), repr(text))) from None
    return Unit(found.powers, found.size, text)


def is_known(text: str) -> bool:
    try:
        unit_named(text)
    except InputError:
        return False
    return True


def factor_between(unit: str, to: str) -> float | None:
    """None if they are of unlike kinds, or one is unknown."""
    return unit_named(unit).factor_to(unit_named(to)) if is_known(unit) and is_known(to) else None
