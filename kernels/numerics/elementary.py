"""Elementary functions as plain arithmetic.

A call to the C library stops a loop from vectorising, and its last bit varies between
platforms. These are accurate to about 1e-15 over the ranges that models use.
"""

import math

import numpy as np

from kernels.jit import inlined

_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
_BITS_OF_ROOT_HALF = 0x3FE6A09E667F3BCD
_BITS_OF_INVERSE_CUBE_ROOT = 0x553EF0FF


@inlined
def clamp(x: float, low: float, high: float) -> float:
    x = low if x < low else x
    return high if x > high else x


@inlined
def choose(condition: bool, then: float, otherwise: float) -> float:
    """Both are computed. LLVM cannot hoist a branch out of a loop, nor what follows from it."""
    return then if condition else otherwise


@inlined
def given_or(x: float, otherwise: float) -> float:
    """An input that was left out arrives as NaN."""
    return otherwise if math.isnan(x) else x


@inlined
def log(x: float) -> float:
    """Natural logarithm of a positive normal number, by the series of 2 atanh(s)."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _BITS_OF_ROOT_HALF) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    z = s * s
    tail = 1 / 11 + z * (1 / 13 + z * (1 / 15 + z * (1 / 17 + z * (1 / 19))))
    series = 2 * s * (1 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * (1 / 9 + z * tail)))))
    return choose(x > 0, exponent * _LN2_HIGH + (series + exponent * _LN2_LOW), math.nan)


@inlined
def power(x: float, y: float) -> float:
    """x ** y for x >= 0 and y > 0."""
    t = y * log(x)
    bounded = clamp(given_or(t, 0.0), -700.0, 700.0)
    k = np.floor(bounded * (1 / math.log(2.0)) + 0.5)
    r = (bounded - k * _LN2_HIGH) - k * _LN2_LOW
    tail = 1 / 362880 + r * (1 / 3628800 + r * (1 / 39916800 + r * (1 / 479001600)))
    tail = 1 / 120 + r * (1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * tail)))
    exp_r = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * tail))))
    result = exp_r * np.int64((np.int64(k) + 1023) << 52).view(np.float64)
    return choose(x == 0, 0.0, choose(math.isnan(t), t, result))


@inlined
def sin_degrees(angle: float) -> float:
    """Taylor's series, for angles from -90 to 90."""
    x = angle * (math.pi / 180)
    z = x * x
    tail = 1 - z * (1 / 210) * (1 - z * (1 / 272) * (1 - z * (1 / 342) * (1 - z * (1 / 420))))
    tail = 1 - z * (1 / 72) * (1 - z * (1 / 110) * (1 - z * (1 / 156) * tail))
    return x * (1 - z * (1 / 6) * (1 - z * (1 / 20) * (1 - z * (1 / 42) * tail)))


@inlined
def cos_degrees(angle: float) -> float:
    return sin_degrees(90 - abs(angle))


@inlined
def tan_degrees(angle: float) -> float:
    return sin_degrees(angle) / cos_degrees(angle)


@inlined
def larger_root(A: float, B: float, C: float) -> float:
    """The larger x with A x² + B x + C = 0, for A > 0, free of cancellation."""
    root = math.sqrt(B * B - 4 * A * C)
    return (-2 * C if B > 0 else root - B) / (B + root if B > 0 else 2 * A)


@inlined
def atan_degrees(t: float) -> float:
    """For t from -1 to 1. Two halvings of the angle bring its series to rounding."""
    t = t / (1 + math.sqrt(1 + t * t))
    t = t / (1 + math.sqrt(1 + t * t))
    z = t * t
    tail = 1 / 11 - z * (1 / 13 - z * (1 / 15 - z * (1 / 17 - z * (1 / 19 - z * (1 / 21)))))
    return (
        t * (1 - z * (1 / 3 - z * (1 / 5 - z * (1 / 7 - z * (1 / 9 - z * tail))))) * (720 / math.pi)
    )


@inlined
def cube_root(x: float) -> float:
    """For x >= 0. A third of the exponent gives r within 4% of 1/∛x, and two steps of the series
    of (1 - e)^(-1/3) bring that to rounding, with no division."""
    third = ((np.float64(x).view(np.int64) >> 32) & 0x7FFFFFFF) * 0x55555556 >> 32
    r = float(np.int64((_BITS_OF_INVERSE_CUBE_ROOT - third) << 32).view(np.float64))
    for _ in range(2):
        e = 1 - x * r * (r * r)
        r += r * e * (1 / 3 + e * (2 / 9 + e * (14 / 81 + e * (35 / 243))))
    return choose(x >= 0, x * r * r, math.nan)


@inlined
def cube(x: float) -> float:
    """As a product, which has the same bits in Python as when it is compiled."""
    return x * x * x
