"""The weakest plane of a wedge, with no search, so that its loop vectorises.

As the plane turns, its traction runs round a circle through the origin. With φ = 2θ − α − β,
σ ∝ cos ψ − cos φ and τ ∝ sin φ − sin ψ, from ψ = α − β. Newton's method finds where the upper
half of the circle first meets the criterion. The criterion is convex, so the corners of a triangle
round each remaining arc prove that no plane there is weaker.
"""

import math
from typing import NamedTuple

from kernels.jit import inlined
from kernels.numerics.elementary import clamp, cos_degrees, sin_degrees
from kernels.plasticity.criterion import load_factor_inverse

Turn = tuple[float, float]  # a cosine and a sine


class WeakestPlane(NamedTuple):
    peak: float  # of 1/p, or 0 if none is found
    t: float  # tan(θ/2) there
    bound: float  # on 1/p elsewhere


@inlined
def _turned(phi: Turn, by: Turn) -> Turn:
    return phi[0] * by[0] - phi[1] * by[1], phi[1] * by[0] + phi[0] * by[1]


@inlined
def _newton_step(chi: float, psi: Turn, phi: Turn) -> float:
    """Towards the peak of `load_factor_inverse`, in radians. Where it is not concave, uphill."""
    m, R2 = 1 - chi, (1 + chi) ** 2 * (1 / 3)
    A, B, (cos, sin) = m * m + R2, 4 * R2, phi
    sigma, tau = psi[0] - cos, sin - psi[1]
    square = A * sigma * sigma + B * tau * tau
    root, rise = math.sqrt(square), A * sigma * sin + B * tau * cos
    bend = A * (sin * sin + sigma * cos) + B * (cos * cos - tau * sin) - m * cos * root
    bend = bend * square - rise * rise
    return clamp((rise - m * sin * root) * square / max(-bend, 1e-30), -0.5, 0.5)


@inlined
def _improved(chi: float, psi: Turn, phi: Turn) -> Turn:
    t = 0.5 * _newton_step(chi, psi, phi)
    scale = 1 / (1 + t * t)
    return _turned(phi, ((1 - t * t) * scale, 2 * t * scale))


@inlined
def _at(chi: float, psi: Turn, cos: float, sin: float) -> float:
    return load_factor_inverse(chi, psi[0] - cos, sin - psi[1])


@inlined
def _bound_of_arc(chi: float, psi: Turn, end: Turn, alpha: float) -> float:
    """From the corners of a triangle round each half of it. A half spans 90° − α."""
    tan = cos_degrees(alpha) / (1 + sin_degrees(alpha))
    first, second = _turned(psi, (1.0, tan)), _turned(end, (1.0, -tan))
    corners = max(_at(chi, psi, first[0], first[1]), _at(chi, psi, second[0], second[1]))
    return max(corners, _at(chi, psi, end[0], end[1]))


@inlined
def weakest_plane(chi: float, alpha: float, beta: float) -> WeakestPlane:
    """The peak of 1/p. Where the steps do not converge, the bound is for every plane."""
    psi, offset = (
        (cos_degrees(alpha - beta), sin_degrees(alpha - beta)),
        (cos_degrees(alpha + beta), sin_degrees(alpha + beta)),
    )
    start = 42 + 0.95 * (alpha - beta)
    phi = _improved(chi, psi, (sin_degrees(90 - start), cos_degrees(90 - start)))
    phi = _improved(chi, psi, _improved(chi, psi, _improved(chi, psi, phi)))
    phi = _improved(chi, psi, phi)
    found = (
        (abs(_newton_step(chi, psi, phi)) < 1e-10)
        & (phi[1] > 0)
        & ((phi[0] < psi[0]) | (psi[1] < 0))
    )
    cos, sin = _turned(phi, offset)  # of 2θ
    elsewhere = _at(chi, psi, -offset[0], offset[1])  # at θ = 90°
    before = max(_at(chi, psi, 1.0, 0.0), _at(chi, psi, 1.0, psi[1] / (1 + psi[0])))
    beyond = max(_at(chi, psi, -1.0, 0.0), _at(chi, psi, -1.0, offset[1] / (1 + offset[0])))
    elsewhere = max(elsewhere, before if psi[1] < 0 else 0.0, beyond if offset[1] < 0 else 0.0)
    found &= max(abs(alpha - beta), abs(alpha + beta)) < 85
    scale, sin_theta = 0.5 / cos_degrees(alpha), math.sqrt(0.5 * (1 - cos))
    peak = scale * _at(chi, psi, phi[0], phi[1]) if found & (sin > 0) else 0.0
    bound = elsewhere if found else _bound_of_arc(chi, psi, (-offset[0], offset[1]), alpha)
    return WeakestPlane(peak=peak, t=sin_theta / (1 + 0.5 * sin / sin_theta), bound=scale * bound)
