"""A column's strength at a force and a direction: in closed form, or else by a search."""

import math
from typing import NamedTuple

import numpy as np

from kernels.jit import inlined
from kernels.sections.core import rectangles
from kernels.sections.core.columns import Strains, strains_at
from kernels.sections.core.materials import Materials
from kernels.sections.core.section import built, extent, fault_of, section_space
from kernels.sections.core.shapes import Geometry
from kernels.sections.core.ultimate import DirectedLoad, column_of, direction, moment_range


class Strength(NamedTuple):
    """In kN, kN·m and mm."""

    M: float
    Mx: float
    My: float
    M_min: float
    strains: Strains
    N_min: float
    N_max: float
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
    rectangle = rectangles.rectangle_of(geometry, angle)
    N_min, N_max = rectangles.axial_limits(rectangle, m, pivot)
    M, c = rectangles.moment_and_axis(rectangle, m, N, (N - N_min) / (N_max - N_min))
    M, theta = M * 1e-6, angle - 360 * np.floor(angle / 360)
    Mx = M if theta == 0 else (-M if theta == 180 else 0.0)
    My = M if theta == 90 else (-M if theta == 270 else 0.0)
    eps_s = m.eps_cu / c * (rectangle.h - rectangle.cover) - m.eps_cu
    return Strength(
        M=M,
        Mx=Mx,
        My=My,
        M_min=0.0,
        strains=Strains(c=c, theta=theta, eps_top=m.eps_cu, eps_s=eps_s),
        N_min=N_min * 1e-3,
        N_max=N_max * 1e-3,
        depth=rectangle.h,
        Ac=rectangle.b * rectangle.h,
        As=rectangle.bar_area * rectangle.bar_count,
        Ap=0.0,
        bar_count=rectangle.bar_count,
        fault=0,
    )


@inlined
def _of_any_section(
    geometry: Geometry, m: Materials, pivot: float, N: float, angle: float, with_tendons: int
) -> Strength:
    section = built(geometry, section_space())
    column, fault = column_of(section, m, pivot), fault_of(section, with_tendons)
    load = DirectedLoad(math.nan if fault else N, *direction(angle), 0.0)
    least, found = moment_range(column, load)
    M, (bottom, top) = found.along * 1e-6, extent(section, load.sin, load.cos)
    return Strength(
        M=M,
        Mx=M * load.cos,
        My=M * load.sin,
        M_min=max(least, 0.0) * 1e-6,
        strains=strains_at(column, found),
        N_min=column.N_min * 1e-3,
        N_max=column.N_max * 1e-3,
        depth=top - bottom,
        Ac=section.Ac,
        As=section.As,
        Ap=section.Ap,
        bar_count=float(section.n_bars),
        fault=fault,
    )


@inlined
def strength_of(
    geometry: Geometry,
    materials: tuple[Materials, float],
    N: float,
    angle: float,
    with_tendons: int,
    quickly: int,
) -> Strength:
    """The strength under N in kN. `materials` comes with the strain at its pivot."""
    found = _of_rectangle(geometry, *materials, N * 1e3, angle)
    if quickly or not math.isnan(found.M):
        return found
    return _of_any_section(geometry, *materials, N * 1e3, angle, with_tendons)
