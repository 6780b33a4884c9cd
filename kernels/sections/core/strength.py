"""A column's strength at a force and a direction: in closed form, or else by a search."""

import math
from typing import NamedTuple

import numpy as np

from kernels.jit import inlined
from kernels.sections.core import rectangles
from kernels.sections.core.columns import strains_at
from kernels.sections.core.materials import Materials
from kernels.sections.core.section import built, extent, fault_of, section_space
from kernels.sections.core.shapes import Geometry
from kernels.sections.core.ultimate import Load, column_of, direction, moment_range


class Strength(NamedTuple):
    moments: tuple[float, float, float, float]  # M, Mx, My and M_min, in kN·m
    strains: tuple[float, float, float, float]  # c, theta, eps_top and eps_s
    axial: tuple[float, float]  # N_min and N_max, in kN
    depth: float  # in the moment's direction
    Ac: float
    As: float
    Ap: float
    bar_count: float
    fault: int


@inlined
def _of_rectangle(
    geometry: Geometry, m: Materials, pivot: float, N: float, angle: float
) -> Strength:
    it = rectangles.rectangle_of(geometry, angle)
    N_min, N_max = rectangles.axial_limits(it, m, pivot)
    M, c = rectangles.moment_and_axis(it, m, N, (N - N_min) / (N_max - N_min))
    M, theta = M * 1e-6, angle - 360 * np.floor(angle / 360)
    Mx = M if theta == 0 else (-M if theta == 180 else 0.0)
    My = M if theta == 90 else (-M if theta == 270 else 0.0)
    strains = (c, theta, m.eps_cu, m.eps_cu / c * (it.h - it.cover) - m.eps_cu)
    sizes = (it.h, it.b * it.h, it.bar_area * it.bar_count, 0.0, it.bar_count)
    return Strength((M, Mx, My, 0.0), strains, (N_min * 1e-3, N_max * 1e-3), *sizes, 0)


@inlined
def _of_any_section(
    geometry: Geometry, m: Materials, pivot: float, N: float, angle: float, with_tendons: int
) -> Strength:
    section = built(geometry, section_space())
    column, fault = column_of(section, m, pivot), fault_of(section, with_tendons)
    load = Load(math.nan if fault else N, *direction(angle))
    least, found = moment_range(column, load)
    M, (bottom, top) = found.along * 1e-6, extent(section, load.sin, load.cos)
    moments = (M, M * load.cos, M * load.sin, max(least, 0.0) * 1e-6)
    axial = (column.N_min * 1e-3, column.N_max * 1e-3)
    sizes = (top - bottom, section.Ac, section.As, section.Ap, float(section.n_bars))
    return Strength(moments, strains_at(column, found), axial, *sizes, fault)


@inlined
def strength_of(
    geometry: Geometry,
    materials: tuple[Materials, float],
    N: float,
    angle: float,
    with_tendons: int,
    quickly: int,
) -> Strength:
    """`materials` comes with its pivot."""
    found = _of_rectangle(geometry, *materials, N * 1e3, angle)
    if quickly or not math.isnan(found.moments[0]):
        return found
    return _of_any_section(geometry, *materials, N * 1e3, angle, with_tendons)
