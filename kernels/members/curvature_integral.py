"""The deflection of a span from its mean curvature, by EN 1992-1-1:2004, 7.4.3(7).

Moments and curvatures are positive in sagging. Places are shares of the span.
"""

import math
from typing import NamedTuple

import numpy as np

from kernels.jit import compiled, inlined
from kernels.members.spans import Elastic, Layers, cracked, uncracked
from kernels.numerics.roots import root_finder

NODES, WEIGHTS = (tuple(map(float, column)) for column in np.polynomial.legendre.leggauss(10))


class Flexible(NamedTuple):
    """A section that is bent one way. Each state curves by M·flexibility + shrinkage."""

    M_cr: float
    uncracked_flexibility: float
    uncracked_shrinkage: float
    cracked_flexibility: float
    cracked_shrinkage: float
    stress_per_moment: float  # of the bars, in a crack


@inlined
def _shrinkage(section: Elastic, n: float, eps_cs: float) -> float:
    return eps_cs * n * section.S / section.inertia  # eq. 7.21


@compiled
def flexible(layers: Layers, E: float, Es: float, ft: float, eps_cs: float) -> Flexible:
    n = Es / E
    whole, split = uncracked(layers, n), cracked(layers, n)
    return Flexible(
        M_cr=ft * whole.inertia / (layers.h - whole.x),
        uncracked_flexibility=1 / (E * whole.inertia),
        uncracked_shrinkage=_shrinkage(whole, n, eps_cs),
        cracked_flexibility=1 / (E * split.inertia),
        cracked_shrinkage=_shrinkage(split, n, eps_cs),
        stress_per_moment=n * (layers.d - split.x) / split.inertia,
    )


@inlined
def distribution(section: Flexible, M_max: float, beta: float) -> float:
    """ζ of eq. 7.19, after the greatest moment that the section has carried."""
    ratio = section.M_cr / M_max
    return 1 - beta * ratio * ratio if M_max > section.M_cr else 0.0


@inlined
def mean_curvature(section: Flexible, M: float, M_max: float, beta: float) -> float:
    """Eq. 7.18."""
    zeta = distribution(section, M_max, beta)
    whole = M * section.uncracked_flexibility + section.uncracked_shrinkage
    return whole + zeta * (M * section.cracked_flexibility + section.cracked_shrinkage - whole)


class Parabola(NamedTuple):
    """A moment of c0 + c1·x + c2·x²."""

    c0: float
    c1: float
    c2: float


@inlined
def _at(moment: Parabola, x: float) -> float:
    return moment.c0 + x * (moment.c1 + x * moment.c2)


@compiled
def _next_crossing(moment: Parabola, level: float, x: float, end: float) -> float:
    """The first place after x at which the moment equals the level, or else the end."""
    c0 = moment.c0 - level
    discriminant = moment.c1 * moment.c1 - 4 * moment.c2 * c0
    if not discriminant > 0:
        return end
    half_sum = -0.5 * (moment.c1 + math.copysign(math.sqrt(discriminant), moment.c1))
    for root in (c0 / half_sum, half_sum / moment.c2 if moment.c2 else end):
        if x + 1e-12 < root < end:
            end = root
    return end


class Beam(NamedTuple):
    sagging: Flexible
    hogging: Flexible
    beta: float


@compiled
def integrals(beam: Beam, M: Parabola, M_max: Parabola, end: float) -> tuple[float, float]:
    """∫κ·dx and ∫κ·x·dx from 0 to `end`, in pieces that are cut where κ jumps."""
    rotation, first_moment, x = 0.0, 0.0, 0.0
    while x < end:
        cut = _next_crossing(M, 0.0, x, end)
        cut = _next_crossing(M_max, beam.sagging.M_cr, x, cut)
        cut = _next_crossing(M_max, -beam.hogging.M_cr, x, cut)
        half = 0.5 * (cut - x)
        sign = 1.0 if _at(M, x + half) >= 0 else -1.0
        section = beam.sagging if sign > 0 else beam.hogging
        for i in range(len(NODES)):
            at = x + half * (1 + NODES[i])
            kappa = mean_curvature(section, sign * _at(M, at), sign * _at(M_max, at), beam.beta)
            rotation += sign * half * WEIGHTS[i] * kappa
            first_moment += sign * half * WEIGHTS[i] * kappa * at
        x = cut
    return rotation, first_moment


class Loads(NamedTuple):
    """As moments: w·L² and P·L, now and at their greatest."""

    w: float
    P: float
    w_max: float
    P_max: float


class Span(NamedTuple):
    beam: Beam
    loads: Loads
    near: float  # the hogging moment at each support, over w·L²
    far: float


@compiled
def _from_support(span: Span, end: float) -> tuple[float, float]:
    """`integrals` from the near support, to midspan at most."""
    loads, slope = span.loads, 0.5 + span.near - span.far
    M = Parabola(-span.near * loads.w, slope * loads.w + 0.5 * loads.P, -0.5 * loads.w)
    M_max = Parabola(
        -span.near * loads.w_max, slope * loads.w_max + 0.5 * loads.P_max, -0.5 * loads.w_max
    )
    return integrals(span.beam, M, M_max, end)


@inlined
def _mirrored(span: Span) -> Span:
    return Span(span.beam, span.loads, span.far, span.near)


class Shape(NamedTuple):
    near_slope: float  # downward into the span, over L
    far_slope: float
    middle_slope: float  # downward toward the far support
    middle: float  # the deflection there, over L²


@compiled
def _shape(span: Span) -> Shape:
    near_turn, near_moment = _from_support(span, 0.5)
    far_turn, far_moment = near_turn, near_moment
    if span.near != span.far:
        far_turn, far_moment = _from_support(_mirrored(span), 0.5)
    tilt = far_moment - near_moment
    return Shape(near_turn + tilt, far_turn - tilt, tilt, 0.5 * (near_moment + far_moment))


@inlined
def _with_hogging(span: Span, share: float) -> Span:
    return Span(span.beam, span.loads, share * span.near, share * span.far)


@compiled
def _turn_at_supports(share: float, span: Span) -> float:
    """The work of the hogging moments on the ends' slopes. It is 0 where the ends are fixed."""
    shape = _shape(_with_hogging(span, share))
    return span.near * shape.near_slope + span.far * shape.far_slope


_find_fixity = root_finder(_turn_at_supports, 1e-11)


@compiled
def hogging_kept(span: Span) -> float:
    """The share of the hogging moments that cracked supports can hold.

    Were the moments imposed, less steel there would curve the span upward, and so flatter it.
    """
    if not max(span.near, span.far) * span.loads.w_max > span.beam.hogging.M_cr:
        return 1.0
    at_whole = _turn_at_supports(1.0, span)
    if at_whole >= 0:
        return 1.0
    at_none = _turn_at_supports(0.0, span)
    return _find_fixity(0.0, at_none, 1.0, at_whole, span) if at_none > 0 else 0.0


@compiled
def _slope(x: float, args: tuple[Span, float]) -> float:
    span, at_support = args
    return at_support - _from_support(span, x)[0]


_find_lowest = root_finder(_slope, 1e-7)


@compiled
def greatest_deflection(span: Span, share: float) -> float:
    """Over L², with that share of the hogging moments."""
    span = _with_hogging(span, share)
    shape = _shape(span)
    if shape.middle_slope == 0:
        return shape.middle
    args = (
        (span, shape.near_slope) if shape.middle_slope < 0 else (_mirrored(span), shape.far_slope)
    )
    at_quarter = _slope(0.25, args)
    x = (
        _find_lowest(0.25, at_quarter, 0.5, -abs(shape.middle_slope), args)
        if at_quarter >= 0
        else 0.25
    )
    turn, first_moment = _from_support(args[0], x)
    return max(shape.middle, (args[1] - turn) * x + first_moment)


@compiled
def tip_deflection(beam: Beam, loads: Loads) -> float:
    """Of a cantilever, over L². Its section is the beam's sagging one, the other way up."""
    M, M_max = Parabola(0.0, loads.P, 0.5 * loads.w), Parabola(0.0, loads.P_max, 0.5 * loads.w_max)
    return integrals(beam, M, M_max, 1.0)[1]
