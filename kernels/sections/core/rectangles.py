"""The commonest column, with no search: a symmetric rectangle that is bent about one axis.

Its bars lie at evenly spaced levels, so their sums have a closed form. Once it is known which
levels yield, equilibrium is a quadratic in c. Each root gives a better guess at those levels.
"""

import math
from typing import NamedTuple

import numpy as np

from kernels import laws
from kernels.jit import inlined
from kernels.numerics.elementary import clamp, given_or, larger_root, power
from kernels.sections.core import table as t
from kernels.sections.core.materials import Materials
from kernels.sections.core.shapes import RECTANGLE, Geometry, overlap


class Rectangle(NamedTuple):
    """Turned so that its compressed side is the top."""

    b: float
    h: float
    cover: float
    step: float  # between levels
    levels: float
    in_face: float  # bars at the first level and at the last; the others have two
    bar_area: float
    bar_count: float
    fits: bool  # or the section is not of this kind, or has a fault


@inlined
def rectangle_of(inputs: Geometry, angle: float) -> Rectangle:
    it = Geometry(*inputs)
    halves = angle * (1 / 180)
    upright, sideways = angle == 180 * np.rint(halves), angle == 180 * np.floor(halves) + 90
    b, h, in_face, levels = (
        (it.b, it.h, it.n_b, it.n_h) if upright else (it.h, it.b, it.n_h, it.n_b)
    )
    cover, count = it.cover_to_centre, 2 * (in_face + levels) - 4
    area = given_or(it.rho * b * h / count, it.bar_area)
    step, across = (h - 2 * cover) / (levels - 1), (b - 2 * cover) / (in_face - 1)
    fits = (it.section[t.LENGTH] == 0) & (it.shape == RECTANGLE) & (upright | sideways)
    fits &= (given_or(it.n_top, it.n_b) == it.n_b) & (it.n_b > 1) & (count <= t.MOST_STEEL)
    fits &= (abs(angle) < 1e15) & (not overlap(min(step, across), area))
    return Rectangle(b, h, cover, step, levels, in_face, area, count, fits)


@inlined
def _above(it: Rectangle, depth: float) -> tuple[float, float, float]:
    """Sums of 1, y and y² over the bars above that depth. y is in steps from the first level."""
    n = clamp(np.ceil((depth - it.cover) * (1 / it.step)), 0.0, it.levels)
    first, last = (it.in_face - 2 if n > 0 else 0.0), (it.in_face - 2 if n == it.levels else 0.0)
    y = n - 1
    return 2 * n + first + last, (n + last) * y, (n * (2 * n - 1) * (1 / 3) + last * y) * y


@inlined
def _zones(it: Rectangle, m: Materials, c: float) -> tuple[tuple[float, float, float], ...]:
    """The bars that yield in compression, that do not yield in tension, and that displace."""
    share = m.fy / (m.Es * m.eps_cu)
    block = 1 - m.eps_0 / m.eps_cu if m.displaced else 0.0
    return _above(it, c * (1 - share)), _above(it, c * (1 + share)), _above(it, c * block)


@inlined
def _improved(it: Rectangle, m: Materials, K: float, N: float, c: float) -> float:
    pushed, unpulled, displacing = _zones(it, m, c)
    E, elastic = m.Es * m.eps_cu, unpulled[0] - pushed[0]
    level = m.fy * (pushed[0] + unpulled[0] - it.bar_count) - m.displaced * displacing[0]
    depths = it.cover * elastic + it.step * (unpulled[1] - pushed[1])
    return larger_root(K, it.bar_area * (level + E * elastic) - N, -it.bar_area * E * depths)


@inlined
def axial_limits(it: Rectangle, m: Materials, pivot: float) -> tuple[float, float]:
    As, stress = it.bar_area * it.bar_count, 1 - power(max(1 - pivot / m.eps_0, 0.0), m.n)
    return -As * m.fy, m.peak * stress * it.b * it.h + As * (min(m.Es * pivot, m.fy) - m.displaced)


@inlined
def moment_and_axis(it: Rectangle, m: Materials, N: float, share: float) -> tuple[float, float]:
    """M and c, where N is that share of the way from pure tension to the squash load.

    M is NaN unless the levels have settled, the top is at eps_cu, and no other plane may carry N.
    """
    k1, k2 = laws.power_law_factors(m.eps_0, m.eps_cu, m.n)
    K = k1 * m.peak * it.b
    known = (it, m, K, N)
    earlier = _improved(*known, _improved(*known, _improved(*known, (0.15 + 0.9 * share) * it.h)))
    c = _improved(*known, earlier)
    pushed, unpulled, displacing = _zones(it, m, c)

    # A bar's arm is step·(middle − y), and an elastic bar's stress is top − fall·y.
    middle, per_depth = 0.5 * (it.levels - 1), m.Es * m.eps_cu / c
    top, fall = per_depth * (c - it.cover), per_depth * it.step
    count, y, y2 = unpulled[0] - pushed[0], unpulled[1] - pushed[1], unpulled[2] - pushed[2]
    bars = m.fy * (middle * (pushed[0] + unpulled[0]) - pushed[1] - unpulled[1])
    bars += top * (middle * count - y) - fall * (middle * y - y2)
    bars -= m.displaced * (middle * displacing[0] - displacing[1])
    M = K * c * (0.5 * it.h - (1 - k2) * c) + it.bar_area * it.step * bars

    doubt = m.displaced * it.bar_area * it.in_face / K  # how far a level's step in force moves c
    alone = _zones(it, m, c - doubt)[2][0] == _zones(it, m, c + doubt)[2][0]
    within = (c > 1e-6 * it.h) & (c * (1.0 if m.n else k1) <= it.h)
    return M if it.fits & (c == earlier) & within & alone else math.nan, c
