"""Two layers of bars, and their neutral axis where the concrete's force is linear in its depth."""

import math
from typing import NamedTuple

from kernels.declaration import Equations, Step
from kernels.jit import inlined
from kernels.numerics.elementary import choose, clamp, given_or
from kernels.steps import only

NEUTRAL_AXIS_STEP = Step("c", unit="mm", clause="the neutral axis")


def layer_steps(eps_top: str, fy: str = "fy", may_be_plain: bool = False) -> Equations:
    """The strain and the stress of each layer, from c, and the bottom layer's force T."""
    bottom: Equations = [
        Step("eps_s", f"{eps_top} * (d - c) / c", clause="plane sections"),
        Step("fs", f"clip(Es * eps_s, -{fy}, {fy})", "MPa", "elastic-plastic steel"),
        Step("T", "As * fs / 1000", "kN"),
    ]
    if may_be_plain:
        bottom = [*only("As > 0", *bottom), Step("T", "0", "kN", when="As == 0")]
    top = only(
        "As_prime > 0",
        Step("eps_s_prime", f"{eps_top} * (c - d_prime) / c", clause="plane sections"),
        Step("fs_prime", f"clip(Es * eps_s_prime, -{fy}, {fy})", "MPa"),
    )
    return [*bottom, *top]


def top_force_steps(stress: str, about: str) -> Equations:
    """The top layer's force Cs at that stress, and its moment Ms `about` that depth."""
    return [
        *only(
            "As_prime > 0",
            Step("Cs", f"As_prime * {stress} / 1000", "kN", "top bars"),
            Step("Ms", f"Cs * ({about} - d_prime) / 1000", "kN·m"),
        ),
        *only("As_prime == 0", Step("Cs", "0", "kN"), Step("Ms", "0", "kN·m")),
    ]


class Bars(NamedTuple):
    """Two layers of elastic-plastic steel."""

    As: float
    d: float
    As_prime: float
    d_prime: float
    fy: float
    Es: float


class Equilibrium(NamedTuple):
    c: float
    M: float


@inlined
def two_layers(As: float, d: float, As_prime: float, d_prime: float, fy: float, Es: float) -> Bars:
    """The bars, with 0 for an input that was left out: its layer then has no area."""
    return Bars(As, given_or(d, 0.0), As_prime, given_or(d_prime, 0.0), given_or(fy, 0.0), Es)


@inlined
def steel_stress(bars: Bars, strain: float) -> float:
    return clamp(bars.Es * strain, -bars.fy, bars.fy)


@inlined
def _at_yield(
    K: float, E: float, fy: float, f: float, y: float, y_other: float
) -> tuple[float, float]:
    """The concrete's force and the other layer's stress, as the layer at y just reaches f = ±fy.

    Then c = y·E/(E - f). Both are scaled by y·(E - f), which spares the divisions.
    """
    return K * E * y * y, (E - f) * clamp(E * y - y_other * (E - f), -fy * y, fy * y)


@inlined
def neutral_axis(K: float, C0: float, bars: Bars, eps_top: float, has_axial_force: bool) -> float:
    """The c at which K·c + C0 and the bars sum to zero, with the top fibre at eps_top.

    Force rises with c, so its sign at each yield point tells whether that layer yields; what
    is left is one quadratic (Magbool and El-Abbasy, eq. 17 and section 2.4). The bottom bars
    can yield in compression only if C0 holds an axial force.

    A layer is `pulled` if it yields in tension, and `pushed` if it does in compression. There is
    no branch, so that the loop vectorises.
    """
    As, d, As_prime, d_prime, fy, Es = bars
    E = Es * eps_top
    can_be_pushed, pull, push = E > fy, E + fy, E - fy

    # As stands alone in each test, so that the rest is worked out once along an axis of it.
    concrete, of_top = _at_yield(K, E, fy, -fy, d, d_prime)
    bottom_pulled = As * (fy * pull * d) <= concrete + As_prime * of_top + C0 * (pull * d)
    concrete, of_top = _at_yield(K, E, fy, fy, d, d_prime)
    rest = concrete + As_prime * of_top + C0 * (push * d)
    bottom_pushed = As * (-fy * push * d) > choose(can_be_pushed, rest, math.inf)
    bottom_pushed &= has_axial_force
    # When the top bars yield in tension, so do those below them.
    top_pulled = As * (fy * pull) <= K * E * d_prime + (C0 - As_prime * fy) * pull
    concrete, of_bottom = _at_yield(K, E, fy, fy, d_prime, d)
    rest = concrete + (C0 + As_prime * fy) * (push * d_prime)
    top_pushed = As * -of_bottom > choose(can_be_pushed, rest, math.inf)

    # K·c² + B·c - elastic/(4·K) = 0
    top = choose(top_pulled, -As_prime * fy, choose(top_pushed, As_prime * fy, As_prime * E))
    B = As * choose(bottom_pulled, -fy, choose(bottom_pushed, fy, E)) + (C0 + top)
    elastic = choose(bottom_pulled | bottom_pushed, 0.0, As * (4 * K * E * d))
    elastic += choose(top_pulled | top_pushed, 0.0, As_prime * (4 * K * E * d_prime))
    # The subtraction loses a few digits at worst, and this form's division is often hoisted.
    return (math.sqrt(B * B + elastic) - B) * (0.5 / K)


@inlined
def bar_strains(bars: Bars, eps_top: float, c: float) -> tuple[float, float]:
    """eps_s, tension positive, and eps_s_prime, compression positive; 0 for a missing layer."""
    curvature = eps_top / c
    eps_s = curvature * bars.d - eps_top if bars.d > 0 else 0.0
    eps_s_prime = eps_top - curvature * bars.d_prime if bars.d_prime > 0 else 0.0
    return eps_s, eps_s_prime


@inlined
def top_stress(bars: Bars, eps_top: float, c: float) -> float:
    """Compression positive. Where there are no top bars it is some finite number, even at c = 0."""
    E = bars.Es * eps_top
    elastic = E - (E * bars.d_prime) * (1 / c)
    above_yield_in_tension = choose(elastic > -bars.fy, elastic, -bars.fy)
    return choose(above_yield_in_tension < bars.fy, above_yield_in_tension, bars.fy)


@inlined
def top_force(bars: Bars, eps_top: float, c: float) -> float:
    return bars.As_prime * top_stress(bars, eps_top, c)


@inlined
def lower_consistent(whole: Equilibrium, deducted: Equilibrium, c_threshold: float) -> Equilibrium:
    """Chooses between the solutions without and with a deduction for displaced concrete.

    The deduction applies above c_threshold. Its step can leave both consistent, and then the
    lower moment is the safe one.
    """
    whole_holds, deducted_holds = whole.c <= c_threshold, deducted.c > c_threshold
    whole_governs = whole_holds & (whole.M <= deducted.M)  # no branch, to vectorise
    if deducted_holds & (not whole_governs):
        return deducted
    return whole if whole_holds else Equilibrium(math.nan, math.nan)
