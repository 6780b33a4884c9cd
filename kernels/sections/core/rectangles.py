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
    geometry = Geometry(*inputs)
    halves = angle * (1 / 180)
    upright, sideways = angle == 180 * np.rint(halves), angle == 180 * np.floor(halves) + 90
    b, h, in_face, levels = (
        (geometry.b, geometry.h, geometry.n_b, geometry.n_h)
        if upright
        else (geometry.h, geometry.b, geometry.n_h, geometry.n_b)
    )
    cover, count = geometry.cover_to_centre, 2 * (in_face + levels) - 4
    area = given_or(geometry.rho * b * h / count, geometry.bar_area)
    step, across = (h - 2 * cover) / (levels - 1), (b - 2 * cover) / (in_face - 1)
    fits = (geometry.section[t.LENGTH] == 0) & (geometry.shape == RECTANGLE) & (upright | sideways)
    fits &= (
        (given_or(geometry.n_top, geometry.n_b) == geometry.n_b)
        & (geometry.n_b > 1)
        & (count <= t.MOST_STEEL)
    )
    fits &= (abs(angle) < 1e15) & (not overlap(min(step, across), area))
    return Rectangle(b, h, cover, step, levels, in_face, area, count, fits)


class BarSums(NamedTuple):
    """Sums of 1, y and y² over some of the bars. y is in steps from the first level."""

    bars: float
    y: float
    y2: float


@inlined
def _above(rect: Rectangle, depth: float) -> BarSums:
    n = clamp(np.ceil((depth - rect.cover) * (1 / rect.step)), 0.0, rect.levels)
    first, last = (
        (rect.in_face - 2 if n > 0 else 0.0),
        (rect.in_face - 2 if n == rect.levels else 0.0),
    )
    y = n - 1
    return BarSums(
        bars=2 * n + first + last, y=(n + last) * y, y2=(n * (2 * n - 1) * (1 / 3) + last * y) * y
    )


@inlined
def _zones(rect: Rectangle, m: Materials, c: float) -> tuple[BarSums, BarSums, BarSums]:
    """The bars that yield in compression, that do not yield in tension, and that displace."""
    share = m.fy / (m.Es * m.eps_cu)
    block = 1 - m.eps_0 / m.eps_cu if m.displaced else 0.0
    return _above(rect, c * (1 - share)), _above(rect, c * (1 + share)), _above(rect, c * block)


@inlined
def _improved(rect: Rectangle, m: Materials, K: float, N: float, c: float) -> float:
    """The c that carries N, if the bars that yield are those at this c."""
    pushed, unpulled, displacing = _zones(rect, m, c)
    E, elastic = m.Es * m.eps_cu, unpulled.bars - pushed.bars
    level = m.fy * (pushed.bars + unpulled.bars - rect.bar_count) - m.displaced * displacing.bars
    depths = rect.cover * elastic + rect.step * (unpulled.y - pushed.y)
    return larger_root(K, rect.bar_area * (level + E * elastic) - N, -rect.bar_area * E * depths)


@inlined
def axial_limits(rect: Rectangle, m: Materials, pivot: float) -> tuple[float, float]:
    """The strength in pure tension, and the squash load."""
    As, stress = rect.bar_area * rect.bar_count, 1 - power(max(1 - pivot / m.eps_0, 0.0), m.n)
    return -As * m.fy, m.peak * stress * rect.b * rect.h + As * (
        min(m.Es * pivot, m.fy) - m.displaced
    )


@inlined
def moment_and_axis(rect: Rectangle, m: Materials, N: float, share: float) -> tuple[float, float]:
    """M and c, where N is that share of the way from pure tension to the squash load.

    M is NaN unless the levels have settled, the top is at eps_cu, and no other plane may carry N.
    """
    k1, k2 = laws.power_law_factors(m.eps_0, m.eps_cu, m.n)
    K = k1 * m.peak * rect.b
    known = (rect, m, K, N)
    earlier = _improved(*known, _improved(*known, _improved(*known, (0.15 + 0.9 * share) * rect.h)))
    c = _improved(*known, earlier)
    pushed, unpulled, displacing = _zones(rect, m, c)

    # A bar's arm is step·(middle − y), and an elastic bar's stress is top − fall·y.
    middle, per_depth = 0.5 * (rect.levels - 1), m.Es * m.eps_cu / c
    top, fall = per_depth * (c - rect.cover), per_depth * rect.step
    count, y, y2 = unpulled.bars - pushed.bars, unpulled.y - pushed.y, unpulled.y2 - pushed.y2
    bars = m.fy * (middle * (pushed.bars + unpulled.bars) - pushed.y - unpulled.y)
    bars += top * (middle * count - y) - fall * (middle * y - y2)
    bars -= m.displaced * (middle * displacing.bars - displacing.y)
    M = K * c * (0.5 * rect.h - (1 - k2) * c) + rect.bar_area * rect.step * bars

    doubt = (
        m.displaced * rect.bar_area * rect.in_face / K
    )  # how far a level's step in force moves c
    alone = _zones(rect, m, c - doubt)[2].bars == _zones(rect, m, c + doubt)[2].bars
    within = (c > 1e-6 * rect.h) & (c * (1.0 if m.n else k1) <= rect.h)
    return M if rect.fits & (c == earlier) & within & alone else math.nan, c
