"""Packs arrays into text for the page. `static/stored.js` unpacks them.

A number is rounded here, once, and travels as an integer that grows with it. Neighbours on a grid
then differ by little, and their differences compress well.
"""

import base64
import zlib

import numpy as np

DIGITS = 5
_LEAST_MANTISSA = 10 ** (DIGITS - 1)
_PER_DECADE = 9 * _LEAST_MANTISSA
_LEAST_EXPONENT = -300
_INFINITE, _MISSING = 2**30, 2**30 + 1
_NOISE = 2e-9  # a ratio this near 1 is 1, as for the verdict
FORMAT = {
    "leastMantissa": _LEAST_MANTISSA,
    "perDecade": _PER_DECADE,
    "leastPower": _LEAST_EXPONENT - (DIGITS - 1),
    "infinite": _INFINITE,
    "missing": _MISSING,
}


def _rounded(values: np.ndarray) -> np.ndarray:
    is_ordinary = np.isfinite(values) & (np.abs(values) >= 10.0**_LEAST_EXPONENT)
    sizes = np.where(is_ordinary, np.abs(values), 1.0)
    exponents = np.floor(np.log10(sizes))
    mantissas = np.rint(sizes / 10.0 ** (exponents - (DIGITS - 1)))
    # A mantissa that rounds up to the next decade gives that decade's first code.
    codes = (exponents - _LEAST_EXPONENT) * _PER_DECADE + mantissas - _LEAST_MANTISSA + 1
    codes = np.where(is_ordinary, codes, np.where(np.isinf(values), _INFINITE, 0))
    return np.where(np.isnan(values), _MISSING, np.copysign(codes, values)).astype(np.int32)


def number_codes(values: np.ndarray, unity: float | None = None) -> np.ndarray:
    """Return a code for each number. A ratio stays on its own side of `unity`, such as 100%."""
    values = np.asarray(values, float)
    codes = _rounded(values)
    if unity is not None:
        reads_as_unity = codes == _rounded(np.array(unity))
        codes += reads_as_unity & (values > unity * (1 + _NOISE))
        codes -= reads_as_unity & (values < unity * (1 - _NOISE))
    return codes


def packed(codes: np.ndarray) -> str:
    """Return the differences between the integers, a byte at a time, deflated and in Base64."""
    steps = np.diff(codes.astype(np.int32).ravel(), prepend=np.int32(0))
    folded = (steps << 1) ^ (steps >> 31)  # so that a small negative step has no high bytes
    planes = folded.astype("<i4").view(np.uint8).reshape(-1, 4).T
    return base64.b64encode(zlib.compress(planes.tobytes())).decode("ascii")
