"""Forces on a rectangular or T-section under a plane of strain. Concrete carries no tension."""

import math
from typing import NamedTuple

from kernels.flexure.bars import Bars, steel_stress
from kernels.jit import compiled, inlined
from kernels.laws import Law, parabolic_integrals, stress, stress_and_integrals
from kernels.numerics.elementary import clamp, given_or

# Across a smaller range of x, differences of the closed-form integrals lose digits.
NARROW = 4e-3
GAUSS = math.sqrt(0.15)


class Section(NamedTuple):
    b: float
    h: float
    overhang: float  # flange width less web width
    hf: float
    peak_stress: float
    law: Law
    bars: Bars


@inlined
def flange(b: float, bf: float, hf: float) -> tuple[float, float]:
    """Overhang and thickness; both are zero for a rectangle."""
    return given_or(bf - b, 0.0), given_or(hf, 0.0)


@inlined
def upside_down(section: Section) -> Section:
    """A flange at the bottom is the full width, less an overhang above it."""
    b, h, overhang, hf, peak_stress, law, bars = section
    turned = Bars(bars.As_prime, h - bars.d_prime, bars.As, h - bars.d, bars.fy, bars.Es)
    return Section(b + overhang, h, -overhang, h - hf, peak_stress, law, turned)


@compiled
def _narrow_strip(law: Law, top: float, span: float) -> tuple[float, float, float]:
    """Three-point Gauss quadrature on each smooth piece."""
    peak = clamp((top - 1) / span, 0.0, 1.0) if span > 0 else 0.0
    neutral = clamp(top / span, 0.0, 1.0) if span > 0 else 1.0
    mean = moment = 0.0
    for start, end in ((0.0, peak), (peak, neutral)):
        if end > start:
            for node, weight in ((0.5 - GAUSS, 5 / 18), (0.5, 8 / 18), (0.5 + GAUSS, 5 / 18)):
                t = start + (end - start) * node
                part = weight * (end - start) * stress(law, top - span * t)
                mean += part
                moment += part * t
    span = max(span, 1e-7)
    return mean, moment, (stress(law, top) - stress(law, top - span)) / span


@inlined
def _strip(law: Law, top: float, span: float) -> tuple[float, float, float]:
    """For x falling from `top` by `span` over a unit depth: the force, its moment about the
    top, and the force's derivative by `top`."""
    if span < NARROW or 0 < top < NARROW:
        return _narrow_strip(law, top, span)
    upper, lower = stress_and_integrals(law, top), stress_and_integrals(law, top - span)
    area, per_span = upper[1] - lower[1], 1 / span
    moment = (top * area - (upper[2] - lower[2])) * per_span * per_span
    return area * per_span, moment, (upper[0] - lower[0]) * per_span


@compiled
def forces(section: Section, eps_top: float, curvature: float) -> tuple[float, float, float]:
    """Axial force [N], moment about mid-depth [N·mm], and the force's derivative by eps_top."""
    b, h, overhang, hf, peak_stress, law, bars = section
    per_eps_0 = 1 / law.eps_0
    N = M = stiffness = 0.0
    for width, depth in ((b, h), (overhang, hf)):
        if width * depth != 0:
            mean, moment, slope = _strip(law, eps_top * per_eps_0, curvature * depth * per_eps_0)
            squash = peak_stress * width * depth
            N += squash * mean
            M += squash * (0.5 * h * mean - depth * moment)
            stiffness += squash * slope * per_eps_0
    for area, depth in ((bars.As, bars.d), (bars.As_prime, bars.d_prime)):
        fs = steel_stress(bars, eps_top - curvature * depth)
        N += area * fs
        M += area * fs * (0.5 * h - depth)
        stiffness += area * bars.Es if abs(fs) < bars.fy else 0.0
    return N, M, stiffness


@inlined
def parabolic_forces(
    section: Section, eps_top: float, curvature: float
) -> tuple[float, float, float]:
    """`forces` with no branch, for a parabolic law and strains that are not narrow."""
    b, h, overhang, hf, peak_stress, law, bars = section
    per_eps_0 = 1 / law.eps_0
    top, slope, depth = eps_top * per_eps_0, curvature * per_eps_0, law.eps_0 / curvature
    upper = parabolic_integrals(law, top)
    web, under = (
        parabolic_integrals(law, top - slope * h),
        parabolic_integrals(law, top - slope * hf),
    )
    s = b * (upper[0] - web[0]) + overhang * (upper[0] - under[0])
    area = b * (upper[1] - web[1]) + overhang * (upper[1] - under[1])
    moment = b * (upper[2] - web[2]) + overhang * (upper[2] - under[2])
    bottom = steel_stress(bars, eps_top - curvature * bars.d)
    upmost = steel_stress(bars, eps_top - curvature * bars.d_prime)
    N = peak_stress * depth * area + bars.As * bottom + bars.As_prime * upmost
    M = peak_stress * depth * (0.5 * h * area - depth * (top * area - moment))
    M += bars.As * bottom * (0.5 * h - bars.d) + bars.As_prime * upmost * (0.5 * h - bars.d_prime)
    elastic = bars.As if abs(bottom) < bars.fy else 0.0
    elastic += bars.As_prime if abs(upmost) < bars.fy else 0.0
    return N, M, peak_stress * depth * per_eps_0 * s + bars.Es * elastic
