"""Rounds a table's values to a step, in the direction that the user holds to be safe."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

import numpy as np

from sweep.common.text import amount
from sweep.errors import InputError
from sweep.results.display import without_float_noise
from sweep.units import amounts

_DIRECTIONS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "down": np.floor,
    "up": np.ceil,
    "nearest": lambda steps: np.sign(steps) * np.floor(np.abs(steps) + 0.5),
    "towards zero": np.trunc,
    "away from zero": lambda steps: np.sign(steps) * np.ceil(np.abs(steps)),
}
_RULE = re.compile(rf"\s*({'|'.join(_DIRECTIONS)})\s+(\S.*)")
# A value this near a multiple is that multiple, so that noise never costs a whole step.
_NOISE_OF_VALUE, _NOISE_OF_STEP = 1e-10, 1e-6


@dataclass(frozen=True)
class Rounding:
    direction: str
    step: float
    unit: str  # of the step, and of the values as they are shown

    @classmethod
    def read(cls, rule: object, unit: str) -> Self:
        """Read a rule such as "down 0.05 m", for values that are shown in `unit`."""
        match = _RULE.fullmatch(rule) if isinstance(rule, str) else None
        if not match:
            raise InputError(
                f'give a direction and a step, as in "down 0.05 m", not {rule!r}. '
                f"The directions are {', '.join(_DIRECTIONS)}."
            )
        direction, given = match.groups()
        step = without_float_noise(amounts.number(given, unit, name="the step"))
        if not (math.isfinite(step) and step >= 1e-12):
            raise InputError(f"the step must be a finite number of at least 1e-12, not {given}.")
        if step != float(f"{step:.6g}"):
            raise InputError(
                f"a step of {given} is {amount(step, unit, 8)}, whose multiples cannot be printed "
                "exactly. Give a round step in the unit shown, or change that with `units`."
            )
        return cls(direction, step, unit)

    @property
    def decimals(self) -> int:
        """The number that prints every multiple of the step exactly."""
        return max(-int(Decimal(repr(self.step)).normalize().as_tuple().exponent), 0)

    def applied(self, values: np.ndarray) -> np.ndarray:
        with np.errstate(invalid="ignore", over="ignore"):
            steps = values / self.step
            halves = np.round(2 * steps) / 2  # `nearest` turns at these
            noise = np.minimum(_NOISE_OF_VALUE * np.abs(steps), _NOISE_OF_STEP)
            steps = np.where(np.abs(steps - halves) <= noise, halves, steps)
            multiples = _DIRECTIONS[self.direction](steps) * self.step
            return np.round(multiples, self.decimals) + 0.0  # the sum turns -0 into 0

    def in_words(self, name: str, has_negatives: bool) -> str:
        how = "to the nearest" if self.direction == "nearest" else f"{self.direction} to a"
        words = f"{name} is rounded {how} multiple of {amount(self.step, self.unit)}"
        change = {"down": "grows", "up": "shrinks"}.get(self.direction)
        if has_negatives and change:
            return f"{words}, so a negative value {change} in size."
        return f"{words}."
