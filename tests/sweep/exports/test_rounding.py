import math
from fractions import Fraction

import numpy as np
import pytest

import sweep
from sweep.exports.rounding import Rounding

EXACT = {
    "down": math.floor,
    "up": math.ceil,
    "towards zero": math.trunc,
    "away from zero": lambda steps: math.ceil(steps) if steps > 0 else math.floor(steps),
    "nearest": lambda steps: math.trunc(steps + Fraction(1 if steps > 0 else -1, 2)),
}


@pytest.mark.parametrize("direction", EXACT)
@pytest.mark.parametrize("step", ["0.05", "0.1", "0.0001", "0.125", "25", "25.4"])
def test_rounding_agrees_with_exact_fractions_despite_noise(direction, step):
    random = np.random.default_rng(1)
    counts = [Fraction(int(tenths), 10) for tenths in random.integers(-9000, 9000, 400)]
    values = np.array([float(count * Fraction(step)) for count in counts])
    values *= 1 + random.uniform(-1e-14, 1e-14, values.size)
    expected = [float(EXACT[direction](count) * Fraction(step)) for count in counts]
    assert Rounding.read(f"{direction} {step} m", "m").applied(values).tolist() == expected


def test_a_value_just_short_of_a_multiple_goes_down_and_zero_has_no_sign():
    found = Rounding.read("down 5 cm", "m").applied(np.array([5.9999999, np.nan, np.inf]))
    np.testing.assert_array_equal(found, [5.95, np.nan, np.inf])
    assert str(Rounding.read("up 1", "m").applied(np.array([-0.2]))[0]) == "0.0"


@pytest.mark.parametrize(
    "rule, message",
    [
        (0.05, "a direction and a step"),
        ("down", "a direction and a step"),
        ("floor 1", "directions are down"),
        ("up 0", "at least"),
        ("up -1 m", "at least"),
        ("up 5 kN", "wrong kind of unit"),
        ("up 0.05 m", "cannot be printed exactly"),
    ],
)
def test_a_bad_rule_is_refused(rule, message):
    with pytest.raises(sweep.InputError, match=message):
        Rounding.read(rule, "ft")
