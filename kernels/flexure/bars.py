"""The neutral axis, in closed form, where the concrete's force is linear in its depth c."""

import math
from typing import NamedTuple

from kernels.jit import inlined
from kernels.numerics.elementary import choose, clamp, given_or


class Bars(NamedTuple):
    """Two layers of elastic-plastic steel."""

    As: float
    d: float
    As_prime: float
    d_prime: float
    fy: float
    Es: float


@inlined
def two_layers(As: float, d: float, As_prime: float, d_prime: float, fy: float, Es: float) -> Bars:
    """Inputs that were left out belong to a layer with no area."""
    return Bars(As, given_or(d, 0.0), As_prime, given_or(d_prime, 0.0), given_or(fy, 0.0), Es)


@inlined
def steel_stress(bars: Bars, strain: float) -> float:
    return clamp(bars.Es * strain, -bars.fy, bars.fy)


@inlined
def _balancing(K: float, E: float, fy: float, f: float, y: float, y2: float) -> tuple[float, float]:
    """The concrete's force, and the stress at depth y2, when the bars at y just reach f = ±fy.

    Then c = y·E/(E - f). Both are scaled by y·(E - f), which spares the divisions.
    """
    return K * E * y * y, (E - f) * clamp(E * y - y2 * (E - f), -fy * y, fy * y)


@inlined
def neutral_axis(K: float, C0: float, bars: Bars, eps_top: float, axial: bool) -> float:
    """c at which K·c + C0 and the bars sum to zero, with the top fibre at eps_top.

    Force rises with c, so its sign at each yield point tells whether that layer yields; what
    is left is one quadratic (Magbool and El-Abbasy, eq. 17 and section 2.4). The bottom bars
    can yield in compression only if C0 holds an `axial` force.
    """
    As, d, As_prime, d_prime, fy, Es = bars
    E = Es * eps_top
    can_yield, pull, push = E > fy, E + fy, E - fy
    # As stands alone in each test, so that the rest is worked out once along an axis of it.
    concrete, top = _balancing(K, E, fy, -fy, d, d_prime)
    pulled = As * (fy * pull * d) <= concrete + As_prime * top + C0 * (pull * d)
    concrete, top = _balancing(K, E, fy, fy, d, d_prime)
    pushed = As * (-fy * push * d) > concrete + As_prime * top + C0 * (push * d)
    pushed &= axial & can_yield
    # When the top bars yield in tension, so do those below them.
    top_pulled = As * (fy * pull) <= K * E * d_prime + (C0 - As_prime * fy) * pull
    concrete, bottom = _balancing(K, E, fy, fy, d_prime, d)
    top_pushed = As * -bottom > concrete + (C0 + As_prime * fy) * (push * d_prime)
    top_pushed &= can_yield
    top = choose(top_pulled, -As_prime * fy, choose(top_pushed, As_prime * fy, As_prime * E))
    B = As * choose(pulled, -fy, choose(pushed, fy, E)) + (C0 + top)
    elastic = choose(pulled | pushed, 0.0, As * (4 * K * E * d))
    elastic += choose(top_pulled | top_pushed, 0.0, As_prime * (4 * K * E * d_prime))
    # The subtraction loses a few digits at worst, and this form's division is often hoisted.
    return (math.sqrt(B * B + elastic) - B) * (0.5 / K)


@inlined
def bar_strains(bars: Bars, eps_top: float, c: float) -> tuple[float, float]:
    """Bottom (tension positive) and top (compression positive); 0 for a layer with no depth."""
    curvature = eps_top / c
    bottom = curvature * bars.d - eps_top if bars.d > 0 else 0.0
    return bottom, eps_top - curvature * bars.d_prime if bars.d_prime > 0 else 0.0


@inlined
def lower_consistent(
    whole: tuple[float, float], deducted: tuple[float, float], c_threshold: float
) -> tuple[float, float]:
    """Choose between the solutions (c, M) without and with the displaced concrete.

    The deduction applies above c_threshold. Its step can leave both consistent, and then the
    lower moment is the safe one.
    """
    whole_holds, deducted_holds = whole[0] <= c_threshold, deducted[0] > c_threshold
    if deducted_holds & (not (whole_holds & (whole[1] <= deducted[1]))):
        return deducted
    return whole if whole_holds else (math.nan, math.nan)
