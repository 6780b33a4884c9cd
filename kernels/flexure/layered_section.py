"""Forces on a rectangular or T-section under a plane of strain. Concrete carries no tension."""

import math
from typing import NamedTuple

from kernels import laws
from kernels.declaration import Equations, Proof, Step
from kernels.flexure.bars import Bars, layer_steps, steel_stress, top_force_steps
from kernels.jit import compiled, inlined
from kernels.numerics.elementary import clamp, given_or

# Across a smaller range of strain / eps_0, differences of the closed-form integrals lose digits.
NARROW = 4e-3
# Gauss's three nodes from 0 to 1, each with its weight.
_GAUSS = ((0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18))

DEPTH_STEP = Step("h", "d", "mm", when="not given(h)")


def equilibrium_steps(fy: str) -> Equations:
    """Proves that the gross concrete and the bars carry N, and gives M about mid-depth."""
    return [
        Step("Cc", "sigma / 1000", "kN", "the concrete's force", over="concrete"),
        Step("Mc", "sigma * (h / 2 - z) / 1e6", "kN·m", "about mid-depth", over="concrete"),
        *layer_steps("eps_top", fy),
        *top_force_steps("fs_prime", about="h / 2"),
        Proof("Cc + Cs", "T + N", "kN", "equilibrium"),
        Step("M", "Mc + Ms + T * (d - h / 2) / 1000", "kN·m", "about mid-depth"),
    ]


class LayeredSection(NamedTuple):
    """A rectangle or a T, with two layers of bars."""

    b: float
    h: float
    overhang: float  # flange width less web width
    hf: float
    peak_stress: float
    law: laws.ConcreteLaw
    bars: Bars


class LayeredForces(NamedTuple):
    N: float
    M: float  # about mid-depth, in N·mm
    stiffness: float  # the derivative of N by the top strain


@inlined
def flange(b: float, bf: float, hf: float) -> tuple[float, float]:
    """The flange's overhang and thickness, which are both zero for a rectangle."""
    return given_or(bf - b, 0.0), given_or(hf, 0.0)


@inlined
def upside_down(section: LayeredSection) -> LayeredSection:
    """The section turned over. A flange at the bottom is the full width, less an overhang above."""
    b, h, overhang, hf, peak_stress, law, bars = section
    turned = Bars(bars.As_prime, h - bars.d_prime, bars.As, h - bars.d, bars.fy, bars.Es)
    return LayeredSection(b + overhang, h, -overhang, h - hf, peak_stress, law, turned)


@compiled
def _narrow_strip(law: laws.ConcreteLaw, top: float, span: float) -> tuple[float, float, float]:
    """`_strip` by Gauss's rule, on each side of the depth at which the stress has its peak."""
    peak = clamp((top - 1) / span, 0.0, 1.0) if span > 0 else 0.0
    neutral = clamp(top / span, 0.0, 1.0) if span > 0 else 1.0
    mean = moment = 0.0
    for start, end in ((0.0, peak), (peak, neutral)):
        if end > start:
            for node, weight in _GAUSS:
                depth = start + (end - start) * node
                part = weight * (end - start) * laws.stress(law, top - span * depth)
                mean += part
                moment += part * depth
    span = max(span, 1e-7)
    return mean, moment, (laws.stress(law, top) - laws.stress(law, top - span)) / span


@inlined
def _strip(law: laws.ConcreteLaw, top: float, span: float) -> tuple[float, float, float]:
    """For x falling from `top` by `span` over a unit depth: the force, its moment about the
    top, and the force's derivative by `top`."""
    if span < NARROW or 0 < top < NARROW:
        return _narrow_strip(law, top, span)
    upper, lower = laws.integrals(law, top), laws.integrals(law, top - span)
    area, per_span = upper.area - lower.area, 1 / span
    moment = (top * area - (upper.moment - lower.moment)) * per_span * per_span
    return area * per_span, moment, (upper.s - lower.s) * per_span


@compiled
def forces(section: LayeredSection, eps_top: float, curvature: float) -> LayeredForces:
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
    return LayeredForces(N, M, stiffness)


@inlined
def parabolic_forces(section: LayeredSection, eps_top: float, curvature: float) -> LayeredForces:
    """`forces` with no branch, for a parabolic law and strains that are not narrow."""
    b, h, overhang, hf, peak_stress, law, bars = section
    per_eps_0 = 1 / law.eps_0
    x_top, x_per_depth = eps_top * per_eps_0, curvature * per_eps_0
    depth_per_x = law.eps_0 / curvature
    top = laws.parabolic_integrals(law, x_top)
    bottom = laws.parabolic_integrals(law, x_top - x_per_depth * h)
    under_flange = laws.parabolic_integrals(law, x_top - x_per_depth * hf)
    s = b * (top.s - bottom.s) + overhang * (top.s - under_flange.s)
    area = b * (top.area - bottom.area) + overhang * (top.area - under_flange.area)
    moment = b * (top.moment - bottom.moment) + overhang * (top.moment - under_flange.moment)

    fs = steel_stress(bars, eps_top - curvature * bars.d)
    fs_prime = steel_stress(bars, eps_top - curvature * bars.d_prime)
    N = peak_stress * depth_per_x * area + bars.As * fs + bars.As_prime * fs_prime
    M = peak_stress * depth_per_x * (0.5 * h * area - depth_per_x * (x_top * area - moment))
    M += bars.As * fs * (0.5 * h - bars.d) + bars.As_prime * fs_prime * (0.5 * h - bars.d_prime)
    elastic_area = bars.As if abs(fs) < bars.fy else 0.0
    elastic_area += bars.As_prime if abs(fs_prime) < bars.fy else 0.0
    return LayeredForces(N, M, peak_stress * depth_per_x * per_eps_0 * s + bars.Es * elastic_area)
