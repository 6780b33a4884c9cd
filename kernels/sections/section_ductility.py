"""The curvatures of any section at first yield and at failure."""

import math
from typing import NamedTuple

from kernels import laws
from kernels.declaration import Equations, Input, Output, Step, model
from kernels.jit import compiled
from kernels.planes import Plane
from kernels.sections.core import columns, loading, plane_steps, shapes
from kernels.sections.core.section import built, lowest_steel, section_space

CRUSHES_AFTER_YIELD, CRUSHES_FIRST, STEEL_BREAKS = 1.0, 2.0, 3.0  # the flags of `failure`


STEPS: Equations = [
    *laws.UNFACTORED_STEPS,
    Step(
        "curvature_y",
        unit="1/mm",
        clause="where the farthest bar or tendon yields; or at failure, if sooner",
    ),
    Step(
        "curvature_u", unit="1/mm", clause="where the concrete reaches eps_cu, or any steel eps_su"
    ),
    Step("c", unit="mm", clause="the neutral axis at failure"),
    Step("kappa", "curvature_u", "1/mm"),
    Step("eps_top", "kappa * c"),
    *plane_steps.UNFACTORED,
    Step("ductility", "curvature_u / curvature_y"),
]


@compiled
def _first_break(bending: loading.Bending, eps_su: float) -> Plane:
    """The plane at which steel first breaks, or NaN if it never does.

    A tendon has used some of its strain, and so may break before a bar that lies lower.
    """
    section, eps_cu, steel = bending.section, bending.materials.eps_cu, bending.section.steel
    lowest = lowest_steel(section, bending.sin, bending.cos)[1]
    first = Plane(math.nan, math.nan)
    for i in range(section.n_steel):
        if i == lowest or (i >= section.n_bars and steel[4 * i + 2] > 0):
            depth = bending.top - (steel[4 * i] * bending.sin + steel[4 * i + 1] * bending.cos)
            spare = eps_su - steel[4 * i + 3]
            found = loading.first_balance(
                bending, Plane(-spare, 0.0), Plane(eps_cu, (eps_cu + spare) / depth)
            )
            if found.curvature < first.curvature or math.isnan(first.curvature):
                first = found
    return first


class SectionDuctilityOutputs(NamedTuple):
    ductility: float
    curvature_y: float
    curvature_u: float
    M_yield: float
    M: float
    c: float
    failure: float
    Ag: float
    Ast: float
    fault: int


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
        equations=STEPS,
        checked=(
            "The results match the closed forms for a singly reinforced rectangle, and a search "
            "along `section_curvature`, to 1e-8.",
        ),
    ),
)
def section_ductility(
    geometry: shapes.Geometry, N: float, theta: float, eps_su: float, materials: loading.Unfactored
) -> SectionDuctilityOutputs:
    """Yield and ultimate curvatures of any section, and their ratio."""
    section = built(geometry, section_space())
    bending = loading.bending_of(section, materials, N, theta)
    m = bending.materials
    height, lowest = lowest_steel(section, bending.sin, bending.cos)
    d = bending.top - height
    prestrain = section.steel[4 * lowest + 3] if lowest >= 0 else math.nan
    eps_y = (m.fy / m.Es if lowest < section.n_bars else m.fp / m.Ep) - prestrain
    # Each search turns the plane about the steel, from uniform tension to a crushed top.
    balanced = Plane(m.eps_cu, (m.eps_cu + eps_y) / d)
    at_yield = loading.first_balance(bending, Plane(-eps_y, 0.0), balanced)
    ultimate, failure = _first_break(bending, eps_su), STEEL_BREAKS
    if math.isnan(ultimate.eps_top):
        both_fail = Plane(m.eps_cu, (m.eps_cu + eps_su - prestrain) / d)
        ultimate = loading.first_balance(bending, both_fail, Plane(m.eps_cu, 0.0))
        failure = CRUSHES_AFTER_YIELD
    if math.isnan(at_yield.eps_top) and ultimate.curvature <= balanced.curvature:
        at_yield, failure = ultimate, CRUSHES_FIRST
    return SectionDuctilityOutputs(
        ductility=ultimate.curvature / at_yield.curvature,
        curvature_y=at_yield.curvature,
        curvature_u=ultimate.curvature,
        M_yield=loading.forces_at(bending, at_yield)[1] * 1e-6,
        M=loading.forces_at(bending, ultimate)[1] * 1e-6,
        c=ultimate.eps_top / ultimate.curvature,
        failure=failure,
        Ag=section.Ac,
        Ast=section.As,
        fault=bending.fault,
    )
