"""The failure of a rectangle or a T under axial force, where its stress block is no rectangle's.

That is so where the neutral axis lies in a T's web, or below the section. The planes are those of
EN 1992-1-1:2004, figure 6.1. Forces are in N, and moments in N·mm about mid-depth.
"""

import math
from typing import NamedTuple

from kernels.codes import eurocode2
from kernels.flexure.bars import Bars, steel_stress
from kernels.flexure.layered_section import LayeredSection, forces, upside_down
from kernels.jit import compiled, inlined
from kernels.numerics.elementary import choose
from kernels.numerics.roots import root_finder
from kernels.planes import Plane, ultimate_plane


class UltimateState(NamedTuple):
    M: float
    eps_top: float
    curvature: float


@inlined
def _plane(t: float, section: LayeredSection) -> Plane:
    return ultimate_plane(t, section.h, section.law.eps_cu, eurocode2.pivot_strain(section.law))


@compiled
def _excess_force(t: float, args: tuple[LayeredSection, float]) -> float:
    section, N = args
    eps_top, curvature = _plane(t, section)
    return forces(section, eps_top, curvature).N - N


_find_plane = root_finder(_excess_force, 1e-12)


@compiled
def by_search(section: LayeredSection, N: float, low: float) -> UltimateState:
    """The state that carries N with its neutral axis at least low·h deep, or NaN."""
    args = (section, N)
    high, at_high = 1.0, _excess_force(1.0, args)
    if at_high < 0:  # the whole section is compressed
        low, at_low = high, at_high
        high, at_high = 2.0, _excess_force(2.0, args)
    else:
        at_low = _excess_force(low, args)
    # The closed form and the integrals can differ by rounding where they meet.
    t = low if at_low >= 0 else _find_plane(low, at_low, high, at_high, args)
    if math.isnan(t):
        return UltimateState(t, t, t)
    eps_top, curvature = _plane(t, section)
    return UltimateState(forces(section, eps_top, curvature).M, eps_top, curvature)


class _Turning(NamedTuple):
    """How a compressed rectangle changes as its plane turns by s = 2 − t from uniform strain."""

    A: float  # the concrete lacks A·s² of its squash load
    spare: float  # that squash load, less N
    start: float  # the elastic stress of any bar at s = 0
    bottom_rate: float  # that stress's derivative by s, in the bottom bars
    top_rate: float


@inlined
def _has_yielded(rate: float, turning: _Turning, bars: Bars) -> bool:
    """Whether the layer whose stress changes at that rate has yielded at equilibrium."""
    A, spare, start, bottom_rate, top_rate = turning
    s = max((bars.fy - start) / rate, 0.0)  # at which it just yields
    bottom = bars.As * min(start + bottom_rate * s, bars.fy)
    top = bars.As_prime * min(start + top_rate * s, bars.fy)
    turns_further = bottom + top - A * s * s > -spare
    return turns_further == (rate >= 0)


@inlined
def about_the_pivot(section: LayeredSection, N: float) -> UltimateState:
    """As `by_search`, in closed form, for a rectangle that is all compressed, under a parabola.

    The force is concave in s, so its sign at each yield point leaves one quadratic. There is no
    branch, so that the loop vectorises.
    """
    b, h, _, _, fcd, law, bars = section
    As, d, As_prime, d_prime, fy, Es = bars
    eps_top_rate, curvature_rate = law.eps_cu - law.eps_0, law.eps_cu / h
    below_pivot = h * law.eps_0 / law.eps_cu
    turning = _Turning(
        A=fcd * b * below_pivot * (1 / 3),
        spare=fcd * b * h - N,
        start=Es * law.eps_0,
        bottom_rate=Es * (eps_top_rate - curvature_rate * d),
        top_rate=Es * (eps_top_rate - curvature_rate * d_prime),
    )
    A, spare, start, bottom_rate, top_rate = turning
    bottom_yields = _has_yielded(bottom_rate, turning, bars)
    top_yields = _has_yielded(top_rate, turning, bars)

    # A layer's force is F + dF·s.
    F_bottom = As * choose(bottom_yields, fy, start)
    dF_bottom = As * choose(bottom_yields, 0.0, bottom_rate)
    F_top = As_prime * choose(top_yields, fy, start)
    dF_top = As_prime * choose(top_yields, 0.0, top_rate)
    B = dF_bottom + dF_top
    s = (B + math.sqrt(B * B + 4 * A * (spare + F_bottom + F_top))) * (0.5 / A)
    is_below_squash = spare + (As + As_prime) * min(fy, start) > 0
    s = choose(is_below_squash, s, math.nan)

    M = s * s * (A * (0.5 * h - 0.25 * below_pivot)) + (F_top + dF_top * s) * (0.5 * h - d_prime)
    M -= (F_bottom + dF_bottom * s) * (d - 0.5 * h)
    return UltimateState(M, law.eps_0 + eps_top_rate * s, curvature_rate * s)


@inlined
def _squash_moment(section: LayeredSection) -> float:
    bars, h, hf = section.bars, section.h, section.hf
    steel = bars.As_prime * (0.5 * h - bars.d_prime) - bars.As * (bars.d - 0.5 * h)
    concrete = section.peak_stress * section.overhang * hf * 0.5 * (h - hf)
    return concrete + steel * steel_stress(bars, section.law.eps_0)


@inlined
def carried_centrally(section: LayeredSection, K: float, k2: float) -> float:
    """A force that needs no moment: a rectangle's with the neutral axis at its top, or else 0.

    K is the concrete's force over c, and k2 is that of `laws.block_factors`.
    """
    bars, h, curvature = section.bars, section.h, section.law.eps_cu / section.h
    bottom = bars.As * steel_stress(bars, curvature * bars.d)
    top = bars.As_prime * steel_stress(bars, curvature * bars.d_prime)
    hogs = bottom * (bars.d - 0.5 * h) >= top * (0.5 * h - bars.d_prime) - K * h * h * (k2 - 0.5)
    return choose(hogs & (section.overhang == 0), bottom + (top + K * h), 0.0)


@inlined
def least_moment(section: LayeredSection, N: float, N_central: float, quickly: int) -> float:
    """The moment without which the section cannot carry N, or 0.

    It is the resistance the other way up, where that is negative. Quick proofs that none is needed
    spare most points the search. N_central is that of `carried_centrally`.
    """
    bars, h = section.bars, section.h
    if N < 0:  # the two layers may be able to share a central pull
        share = (0.5 * h - bars.d_prime) / (bars.d - bars.d_prime)
        bottom, top = -N * share, -N * (1 - share)
        if 0 <= bottom <= bars.As * bars.fy and 0 <= top <= bars.As_prime * bars.fy:
            return 0.0
    elif (N <= N_central) | (_squash_moment(section) <= 0):  # a greater force needs none
        return 0.0
    if quickly:
        return math.nan
    M = -by_search(upside_down(section), N, 1e-9).M
    rounding = 1e-9 * section.peak_stress * section.b * h * h
    return M if M > rounding else 0.0
