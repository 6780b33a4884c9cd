"""A section that is ready to integrate: checked, wound, and measured from its gross centroid."""

import math
from typing import NamedTuple

from kernels.jit import compiled, inlined, stack_space
from kernels.sections.core import table as t
from kernels.sections.core.shapes import Geometry, fill_named, overlap
from kernels.sections.core.table import HEADER, Floats

table_space = stack_space(t.TABLE_SIZE)
section_space = stack_space(t.TABLE_SIZE, 4 * t.MOST_VERTICES, 4 * t.MOST_STEEL)


class Section(NamedTuple):
    edges: Floats  # x0, y0, x1, y1
    n_edges: int
    R: float  # of a circle, which has no edges
    R_inner: float
    steel: Floats  # x, y, area, prestrain; the tendons follow the bars
    n_bars: int
    n_steel: int
    Ac: float
    As: float  # of the bars
    Ap: float
    xx: float  # the mean of x² over the concrete
    yy: float
    xy: float
    symmetric: bool  # so that any N can be carried with no moment
    fault: int


@inlined
def edge_moments(x0: float, y0: float, x1: float, y1: float) -> tuple[float, ...]:
    """An edge's share of the integrals of 1, x, y, x², y² and x·y, by Green's theorem in dy."""
    dy, both = y1 - y0, x0 * x0 + x0 * x1 + x1 * x1
    return (
        dy * (x0 + x1) * 0.5,
        dy * both * (1 / 6),
        dy * (x0 * (2 * y0 + y1) + x1 * (y0 + 2 * y1)) * (1 / 6),
        dy * (x0 + x1) * (x0 * x0 + x1 * x1) * (1 / 12),
        dy * ((x0 + x1) * (y0 + y1) ** 2 + 2 * (x0 * y0 * y0 + x1 * y1 * y1)) * (1 / 12),
        dy * ((y0 + y1) * (x0 + x1) ** 2 + 2 * (y0 * x0 * x0 + y1 * x1 * x1)) * (1 / 24),
    )


@compiled
def from_table(
    table: Floats, rho: float, apart: float, symmetric: bool, edges: Floats, steel: Floats
) -> Section:
    """`rho`, unless it is NaN, scales the bars. `apart` is the least distance between them."""
    n_edges, n_bars, n_steel = int(table[t.VERTICES]), int(table[t.BARS]), int(table[t.STEEL])
    in_outline, fault = t.wind(table, edges), t.TOO_MANY if math.isnan(apart) else 0
    if not table[t.CHECKED]:
        fault = t.geometry_fault(table, edges, in_outline)[0]
    R, R_inner, xc, yc = table[t.RADIUS], table[t.INNER_RADIUS], 0.0, 0.0
    Ac, xx = math.pi * (R * R - R_inner * R_inner), 0.25 * (R * R + R_inner * R_inner)
    yy, xy = xx, 0.0
    if n_edges:
        x, y = edges[0], edges[1]  # from a vertex, so that a far origin costs no digits
        for k in range(0, 4 * n_edges, 4):
            m = edge_moments(edges[k] - x, edges[k + 1] - y, edges[k + 2] - x, edges[k + 3] - y)
            Ac, xc, yc, xx, yy, xy = (
                Ac + m[0],
                xc + m[1],
                yc + m[2],
                xx + m[3],
                yy + m[4],
                xy + m[5],
            )
        per_area = 1 / Ac
        xc, yc = xc * per_area, yc * per_area
        xx, yy, xy = xx * per_area - xc * xc, yy * per_area - yc * yc, xy * per_area - xc * yc
        xc, yc = xc + x, yc + y
        for k in range(0, 4 * n_edges, 2):
            edges[k], edges[k + 1] = edges[k] - xc, edges[k + 1] - yc
    As, Ap, first = 0.0, 0.0, HEADER + 3 * n_edges
    for k in range(0, 4 * n_steel, 4):
        steel[k], steel[k + 1] = table[first + k] - xc, table[first + k + 1] - yc
        steel[k + 2], steel[k + 3] = table[first + k + 2], table[first + k + 3]
        As, Ap = (As + steel[k + 2], Ap) if k < 4 * n_bars else (As, Ap + steel[k + 2])
        if steel[k + 3] < 0 and not fault:
            fault = t.NEGATIVE_PRESTRAIN
    if rho >= 0 and As > 0:
        for k in range(0, 4 * n_bars, 4):
            steel[k + 2] *= rho * Ac / As
        As = rho * Ac
    if n_bars and not fault and overlap(apart, steel[2]):
        fault = t.OVERLAP
    sizes = (Ac, As, Ap, xx, yy, xy)
    return Section(edges, n_edges, R, R_inner, steel, n_bars, n_steel, *sizes, symmetric, fault)


@inlined
def built(inputs: Geometry, space: tuple[Floats, Floats, Floats]) -> Section:
    """It lives in `space`, which the model takes from `section_space`."""
    geometry = Geometry(*inputs)
    table, apart, symmetric = geometry.section, math.inf, False
    if not table[t.LENGTH]:
        table = space[0]
        apart, symmetric = fill_named(geometry, table)
    return from_table(table, geometry.rho, apart, symmetric, space[1], space[2])


@inlined
def extent(section: Section, sin: float, cos: float) -> tuple[float, float]:
    """The least and the greatest height, in the direction (sin, cos) from the y axis."""
    low, high, edges = -section.R, section.R, section.edges
    for k in range(0, 4 * section.n_edges, 4):
        v = edges[k] * sin + edges[k + 1] * cos
        low, high = v if v < low else low, v if v > high else high
    return low, high


@inlined
def lowest_steel(section: Section, sin: float, cos: float) -> tuple[float, int]:
    """The height and the position of the lowest bar or tendon."""
    low, which, steel = math.inf, -1, section.steel
    for i in range(section.n_steel):
        v = steel[4 * i] * sin + steel[4 * i + 1] * cos
        if v < low and steel[4 * i + 2] > 0:
            low, which = v, i
    return low if which >= 0 else math.nan, which


@inlined
def tendon_fault(fp: float) -> int:
    return t.NO_FP if math.isnan(fp) else 0


@inlined
def fault_of(section: Section, with_tendons: int) -> int:
    """`with_tendons` is the fault, if any, of having tendons."""
    return with_tendons if section.Ap > 0 and not section.fault else section.fault
