"""The forces on any section under a plane of strain, along its boundary and with no mesh.

v is the height toward the compressed side, and u runs across. Stress depends on v alone, so by
Green's theorem the force is the integral of u·σ dv round the boundary (Charalampakis and Koumousis
2008). Each edge is split where the law changes branch, and is then exact for every law but hsc.
That law, and circles, take Gauss's rule on each smooth piece, which is good to 1e-5.
"""

import math

import numpy as np

from kernels import laws
from kernels.jit import compiled, inlined
from kernels.numerics.elementary import clamp, sin_degrees
from kernels.sections.core.materials import HSC, QUADRATIC, Materials
from kernels.sections.core.section import Section, edge_moments

Triple = tuple[float, float, float]


def _gauss(points: int) -> tuple[np.ndarray, np.ndarray]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return 0.5 * (nodes + 1), 0.5 * weights


NODES, WEIGHTS = _gauss(12)
FEW_NODES, FEW_WEIGHTS = _gauss(4)


@inlined
def _stress(m: Materials, x: float) -> float:
    """The concrete's stress over its peak, at x = strain / eps_0 from 0 on."""
    if x >= 1:
        return laws.hsc_falling(x) if m.rise == HSC else 1 - m.fall * (x - 1)
    if m.rise == HSC:
        return laws.hsc_rising(x)
    if m.rise == QUADRATIC:
        return laws.parabola(x) if m.n else 0.0
    return 1 - (1 - x) ** m.n


@inlined
def _of_quadratic(a: float, b: float, c: float) -> Triple:
    """The integrals of s, s·τ and s·τ² from 0 to 1, for s = a + b·τ + c·τ²."""
    return (
        a + b * (1 / 2) + c * (1 / 3),
        a * (1 / 2) + b * (1 / 3) + c * (1 / 4),
        a * (1 / 3) + b * (1 / 4) + c * (1 / 5),
    )


@compiled
def _of_curved(m: Materials, x0: float, x1: float) -> Triple:
    """The same for the other laws, from x0 to x1 on one branch."""
    w0, w1 = max(1 - x0, 0.0), max(1 - x1, 0.0)
    if m.rise != HSC and abs(w1 - w0) > 0.05 * max(w0, w1):  # or the differences lose digits
        p0, p1, per_dw = w0 ** (m.n + 1), w1 ** (m.n + 1), 1 / (w1 - w0)
        i0, i1 = (p1 - p0) / (m.n + 1), (p1 * w1 - p0 * w0) / (m.n + 2)
        i2 = (p1 * w1 * w1 - p0 * w0 * w0) / (m.n + 3)
        second = (i2 - w0 * (2 * i1 - w0 * i0)) * per_dw**3
        return 1 - i0 * per_dw, 1 / 2 - (i1 - w0 * i0) * per_dw**2, 1 / 3 - second
    nodes, weights = (NODES, WEIGHTS) if m.rise == HSC else (FEW_NODES, FEW_WEIGHTS)
    m0 = m1 = m2 = 0.0
    for i in range(len(nodes)):
        part = weights[i] * _stress(m, x0 + (x1 - x0) * nodes[i])
        m0, m1, m2 = m0 + part, m1 + part * nodes[i], m2 + part * nodes[i] ** 2
    return m0, m1, m2


@inlined
def _along(means: Triple, u: float, v: float, du: float, dv: float) -> Triple:
    """A piece of an edge's share of the force, and of its moments ΣF·v and ΣF·u."""
    m0, m1, m2 = means
    force, later = u * m0 + du * m1, u * m1 + du * m2
    return dv * force, dv * (v * force + dv * later), 0.5 * dv * (u * force + du * later)


@inlined
def _angle_at(v: float, R: float) -> float:
    return math.copysign(90.0, v) if abs(v) >= R else math.degrees(math.asin(v / R))


@compiled
def _on_disc(
    m: Materials, R: float, neutral: float, at_peak: float, x0: float, dx: float
) -> tuple[float, float]:
    """With v = R·sin φ, which takes the root out of the width."""
    ends = (_angle_at(neutral, R), _angle_at(at_peak, R), 90.0)
    N = M = 0.0
    for piece in range(0 if m.n else 1, 2):
        start, span = ends[piece], ends[piece + 1] - ends[piece]
        for i in range(len(NODES) if span > 0 else 0):
            sin = sin_degrees(start + span * NODES[i])
            x = x0 + dx * R * sin
            s = _stress(m, max(x, 1.0) if piece else clamp(x, 0.0, 1.0))
            part = WEIGHTS[i] * span * (1 - sin * sin) * s
            N, M = N + part, M + part * sin
    scale = R * R * (math.pi / 90)
    return N * scale, M * scale * R


@compiled
def forces(
    section: Section, m: Materials, sin: float, cos: float, eps: float, curvature: float
) -> Triple:
    """N, ΣF·v and ΣF·u, where the strain is eps + curvature·v and curvature is not negative."""
    radius, per_eps_0 = 1 / max(curvature, 1e-30), 1 / m.eps_0
    neutral, at_peak = -eps * radius, (m.eps_0 - eps) * radius
    x0, dx, edges = eps * per_eps_0, curvature * per_eps_0, section.edges
    N = Mv = Mu = 0.0
    for k in range(0, 4 * section.n_edges, 4):
        va, vb = edges[k] * sin + edges[k + 1] * cos, edges[k + 2] * sin + edges[k + 3] * cos
        if va == vb or (va <= neutral and vb <= neutral):
            continue
        ua = edges[k] * cos - edges[k + 1] * sin
        slope = (edges[k + 2] * cos - edges[k + 3] * sin - ua) / (vb - va)
        v0, v1 = clamp(va, neutral, at_peak), clamp(vb, neutral, at_peak)
        if v0 != v1 and m.n:
            x, span = x0 + dx * v0, dx * (v1 - v0)
            means = _of_quadratic(laws.parabola(x), 2 * span * (1 - x), -span * span)
            means = means if m.rise == QUADRATIC else _of_curved(m, x, x + span)
            part = _along(means, ua + slope * (v0 - va), v0, slope * (v1 - v0), v1 - v0)
            N, Mv, Mu = N + part[0], Mv + part[1], Mu + part[2]
        v0, v1 = va if va > at_peak else at_peak, vb if vb > at_peak else at_peak
        if v0 != v1:
            x, span = x0 + dx * v0, dx * (v1 - v0)
            means = _of_quadratic(1 - m.fall * (x - 1), -m.fall * span, 0.0)
            means = _of_curved(m, x, x + span) if m.rise == HSC else means
            part = _along(means, ua + slope * (v0 - va), v0, slope * (v1 - v0), v1 - v0)
            N, Mv, Mu = N + part[0], Mv + part[1], Mu + part[2]
    if section.R > 0:
        N, Mv = _on_disc(m, section.R, neutral, at_peak, x0, dx)
        if section.R_inner > 0:
            hole = _on_disc(m, section.R_inner, neutral, at_peak, x0, dx)
            N, Mv = N - hole[0], Mv - hole[1]
    steel, F, Fx, Fy = section.steel, 0.0, 0.0, 0.0
    per_x, per_y = curvature * sin, curvature * cos
    for k in range(0, 4 * section.n_bars, 4):
        strain = eps + per_x * steel[k] + per_y * steel[k + 1]
        stress = clamp(m.Es * strain, -m.fy, m.fy) - (m.displaced if strain > m.eps_0 else 0.0)
        force = stress * steel[k + 2]
        F, Fx, Fy = F + force, Fx + force * steel[k], Fy + force * steel[k + 1]
    for k in range(4 * section.n_bars, 4 * section.n_steel, 4):
        strain = eps + per_x * steel[k] + per_y * steel[k + 1] - steel[k + 3]
        force = clamp(m.Ep * strain, -m.fp, m.fp) * steel[k + 2]
        F, Fx, Fy = F + force, Fx + force * steel[k], Fy + force * steel[k + 1]
    return m.peak * N + F, m.peak * Mv + Fx * sin + Fy * cos, m.peak * Mu + Fx * cos - Fy * sin


@inlined
def _segment(R: float, neutral: float) -> tuple[float, float, float, float]:
    """The integrals of 1, v, u² and v² over a disc above that height."""
    cos = clamp(neutral / R, -1.0, 1.0) if R > 0 else 1.0
    half, sin = math.acos(cos), math.sqrt(1 - cos * cos)
    area, bend = half - sin * cos, sin**3 * cos
    return (
        R * R * area,
        R**3 * sin**3 * (2 / 3),
        R**4 * (area - bend * (2 / 3)) / 4,
        R**4 * (area + 2 * bend) / 4,
    )


@compiled
def zone_above(section: Section, sin: float, cos: float, neutral: float) -> tuple[float, ...]:
    """The integrals of 1, u, v, u², v² and u·v over the concrete above that height.

    A linear law needs no more: they are its stiffness, and give its forces.
    """
    outer, hole, edges = (
        _segment(section.R, neutral),
        _segment(section.R_inner, neutral),
        section.edges,
    )
    A, Sv, Iuu, Ivv = outer[0] - hole[0], outer[1] - hole[1], outer[2] - hole[2], outer[3] - hole[3]
    Su = Iuv = 0.0
    for k in range(0, 4 * section.n_edges, 4):
        va, vb = edges[k] * sin + edges[k + 1] * cos, edges[k + 2] * sin + edges[k + 3] * cos
        v0, v1 = max(va, neutral), max(vb, neutral)
        if v0 != v1:
            ua = edges[k] * cos - edges[k + 1] * sin
            slope = (edges[k + 2] * cos - edges[k + 3] * sin - ua) / (vb - va)
            m = edge_moments(ua + slope * (v0 - va), v0, ua + slope * (v1 - va), v1)
            A, Su, Sv = A + m[0], Su + m[1], Sv + m[2]
            Iuu, Ivv, Iuv = Iuu + m[3], Ivv + m[4], Iuv + m[5]
    return A, Su, Sv, Iuu, Ivv, Iuv
