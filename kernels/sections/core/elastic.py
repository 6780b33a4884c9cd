"""The plane of strain of a cracked section of linear materials."""

import math

from kernels.jit import compiled, inlined
from kernels.numerics.roots import MOST_STEPS
from kernels.sections.core.integration import Triple, zone_above
from kernels.sections.core.section import Section

Matrix = tuple[float, float, float, float, float, float]  # over 1, x, y, x², y² and x·y


@inlined
def _times(K: Matrix, e: Triple) -> Triple:
    return (
        K[0] * e[0] + K[1] * e[1] + K[2] * e[2],
        K[1] * e[0] + K[3] * e[1] + K[5] * e[2],
        K[2] * e[0] + K[5] * e[1] + K[4] * e[2],
    )


@inlined
def _dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _plus(a: Triple, share: float, b: Triple) -> Triple:
    return a[0] + share * b[0], a[1] + share * b[1], a[2] + share * b[2]


@inlined
def _sum(a: Matrix, share: float, b: Matrix) -> Matrix:
    first = _plus((a[0], a[1], a[2]), share, (b[0], b[1], b[2]))
    return (*first, *_plus((a[3], a[4], a[5]), share, (b[3], b[4], b[5])))


@compiled
def _solved(K: Matrix, f: Triple) -> Triple:
    x, y = K[1] / K[0], K[2] / K[0]
    xx, yy, xy = K[3] - x * K[1], K[4] - y * K[2], K[5] - x * K[2]
    fx, fy, determinant = f[1] - x * f[0], f[2] - y * f[0], xx * yy - xy * xy
    per_x, per_y = (yy * fx - xy * fy) / determinant, (xx * fy - xy * fx) / determinant
    return f[0] / K[0] - x * per_x - y * per_y, per_x, per_y


@inlined
def slope_of(e: Triple) -> Triple:
    """The curvature, and the sine and cosine of its direction."""
    curvature = math.hypot(e[1], e[2])
    return (curvature, e[1] / curvature, e[2] / curvature) if curvature > 0 else (0.0, 0.0, 1.0)


@compiled
def _compressed(section: Section, e: Triple) -> Matrix:
    curvature, s, c = slope_of(e)
    A, Su, Sv, Iuu, Ivv, Iuv = zone_above(section, s, c, -e[0] / max(curvature, 1e-30))
    xx, yy = (
        c * c * Iuu + 2 * s * c * Iuv + s * s * Ivv,
        s * s * Iuu - 2 * s * c * Iuv + c * c * Ivv,
    )
    return A, c * Su + s * Sv, c * Sv - s * Su, xx, yy, s * c * (Ivv - Iuu) + (c * c - s * s) * Iuv


@compiled
def cracked_plane(section: Section, Ec: float, Es: float, Ep: float, actions: Triple) -> Triple:
    """The strain at the centroid, and its slopes in x and y, under N, ΣF·x and ΣF·y.

    Newton's method on the energy, which is convex. A step is halved until the energy falls.
    """
    steel, f, bars = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), actions, section.steel
    for k in range(0, 4 * section.n_steel, 4):
        x, y, stiffness = bars[k], bars[k + 1], bars[k + 2] * (Es if k < 4 * section.n_bars else Ep)
        steel = _sum(steel, stiffness, (1.0, x, y, x * x, y * y, x * y))
        f = _plus(f, stiffness * bars[k + 3], (1.0, x, y))
    gross = (1.0, 0.0, 0.0, section.xx, section.yy, section.xy)
    uncracked = _sum(steel, Ec * section.Ac, gross)
    e = _solved(uncracked, f)
    size, K = _dot(e, f), _sum(steel, Ec, _compressed(section, e))
    for _ in range(MOST_STEPS):
        excess = _plus(_times(K, e), -1.0, f)
        if _dot(excess, _solved(uncracked, excess)) <= 1e-22 * size:
            return e
        # Bars in one line, with no concrete compressed, would leave K singular.
        step, share = _solved(_sum(K, 1e-10, uncracked), excess), 1.0
        energy = 0.5 * _dot(e, _times(K, e)) - _dot(e, f)
        while share > 1e-14:
            trial = _plus(e, -share, step)
            K = _sum(steel, Ec, _compressed(section, trial))
            if 0.5 * _dot(trial, _times(K, trial)) - _dot(trial, f) <= energy + 1e-11 * abs(energy):
                break
            share *= 0.5
        e = trial
    return math.nan, math.nan, math.nan
