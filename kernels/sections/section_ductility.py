"""The curvatures of any section at first yield and at failure."""

import math

from kernels.declaration import Input, Output, model
from kernels.equations import sections as equations
from kernels.jit import compiled
from kernels.sections.core import columns, loading, shapes
from kernels.sections.core.section import built, lowest_steel, section_space


@compiled
def _first_break(bending: loading.Bending, eps_su: float) -> tuple[float, float]:
    """The top strain and the curvature at which steel first breaks, or NaN if it never does.

    A tendon has used some of its strain, and so may break before a bar that lies lower.
    """
    section, eps_cu, steel = bending.section, bending.materials.eps_cu, bending.section.steel
    lowest, first = lowest_steel(section, bending.sin, bending.cos)[1], (math.nan, math.nan)
    for i in range(section.n_steel):
        if i == lowest or (i >= section.n_bars and steel[4 * i + 2] > 0):
            depth = bending.top - (steel[4 * i] * bending.sin + steel[4 * i + 1] * bending.cos)
            spare = eps_su - steel[4 * i + 3]
            found = loading.first_balance(
                bending, (-spare, 0.0), (eps_cu, (eps_cu + spare) / depth)
            )
            if found[1] < first[1] or math.isnan(first[1]):
                first = found
    return first


@model(
    source="Plane sections, with the chosen concrete law",
    inputs={
        **loading.INPUTS,
        "eps_su": Input(
            "1", "strain at which the steel breaks", default=0.075, above=0, valid=(0.01, 0.2)
        ),
    },
    outputs={
        "ductility": Output("1", "ultimate curvature over that at first yield"),
        "curvature_y": Output("1/mm", "curvature at first yield"),
        "curvature_u": Output("1/mm", "ultimate curvature"),
        "M_yield": Output("kN·m", "moment at first yield"),
        "M": Output("kN·m", "moment at the ultimate curvature"),
        "c": columns.c,
        "failure": Output(
            "1",
            "how the section fails",
            flags=("concrete_crushes_after_yield", "concrete_crushes_first", "steel_breaks"),
        ),
        **columns.SIZES,
    },
    requires=shapes.REQUIRES,
    valid=loading.VALID,
    no_solution="the section has no steel, or N alone yields or crushes it",
    typical={"fc": 35, "N": 500, "fy": 500, **shapes.TYPICAL},
    notes=loading.NOTES.but(
        equations=equations.SECTION_DUCTILITY,
        checked=(
            "The closed forms of a singly reinforced rectangle, and a search along "
            "`section_curvature`, to 1e-8.",
        ),
    ),
)
def section_ductility(
    geometry: shapes.Geometry, N: float, theta: float, eps_su: float, materials: loading.Unfactored
) -> tuple[float, ...]:
    """Yield and ultimate curvatures of any section, and their ratio."""
    section = built(geometry, section_space())
    it = loading.bending_of(section, materials, N, theta)
    m, (height, which) = it.materials, lowest_steel(section, it.sin, it.cos)
    d, prestrain = it.top - height, section.steel[4 * which + 3] if which >= 0 else math.nan
    eps_y = (m.fy / m.Es if which < section.n_bars else m.fp / m.Ep) - prestrain
    # Each search turns the plane about the steel, from uniform tension to a crushed top.
    at_yield = (m.eps_cu + eps_y) / d
    yielding = loading.first_balance(it, (-eps_y, 0.0), (m.eps_cu, at_yield))
    last, failure = _first_break(it, eps_su), 3.0
    if math.isnan(last[0]):
        at_break = (m.eps_cu + eps_su - prestrain) / d
        last, failure = loading.first_balance(it, (m.eps_cu, at_break), (m.eps_cu, 0.0)), 1.0
    if math.isnan(yielding[0]) and last[1] <= at_yield:
        yielding, failure = last, 2.0
    moments = (loading.forces_at(it, *yielding)[1] * 1e-6, loading.forces_at(it, *last)[1] * 1e-6)
    curvatures = (last[1] / yielding[1], yielding[1], last[1])
    return (*curvatures, *moments, last[0] / last[1], failure, section.Ac, section.As, it.fault)
