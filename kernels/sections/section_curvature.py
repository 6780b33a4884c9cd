"""The moment of any section at a given curvature."""

from typing import NamedTuple

from kernels import laws
from kernels import quantities as q
from kernels.declaration import Equations, Input, Output, Step, model
from kernels.planes import Plane
from kernels.sections.core import columns, loading, plane_steps, shapes
from kernels.sections.core.section import built, lowest_steel, section_space

STEPS: Equations = [
    *laws.UNFACTORED_STEPS,
    Step("eps_top", clause="the least that carries N, which is the loading branch"),
    Step("kappa", "abs(curvature)", "1/mm"),
    Step("c", "eps_top / kappa", "mm"),
    *plane_steps.UNFACTORED,
]


class SectionCurvatureOutputs(NamedTuple):
    M: float
    Mx: float
    My: float
    c: float
    eps_top: float
    eps_s: float
    Ag: float
    Ast: float
    fault: int


@model(
    source="Plane sections, with the chosen concrete law",
    inputs={
        "curvature": Input("1/mm", "curvature; a negative one compresses the other side"),
        **loading.INPUTS,
    },
    outputs={
        "M": Output("kN·m", "moment in the direction theta"),
        "Mx": Output("kN·m", "moment that compresses the top"),
        "My": Output("kN·m", "moment that compresses the right"),
        "c": columns.c,
        "eps_top": Output("1", "greatest strain of the concrete"),
        "eps_s": columns.STRAINS["eps_s"],
        **columns.SIZES,
    },
    requires=shapes.REQUIRES,
    valid={**loading.VALID, **q.STEEL_IS_UNBROKEN},
    no_solution="the concrete is past its ultimate strain, or the section cannot carry N",
    typical={"fc": 35, "N": 500, "curvature": 1e-05, "fy": 500, **shapes.TYPICAL},
    notes=loading.NOTES.but(
        equations=STEPS,
        checked=(
            "Rectangles and T-sections match `moment_curvature` to 1e-7, for every law.",
            "Polygons with tendons match a sum over fibres to 1e-4, for curvatures of either sign.",
        ),
    ),
)
def section_curvature(
    geometry: shapes.Geometry,
    curvature: float,
    N: float,
    theta: float,
    materials: loading.Unfactored,
) -> SectionCurvatureOutputs:
    """Moment of any section at a given curvature, of either sign, and axial force."""
    section, size = built(geometry, section_space()), abs(curvature)
    sign, turn = (-1.0, 180.0) if curvature < 0 else (1.0, 0.0)
    bending = loading.bending_of(section, materials, N, theta + turn)
    m, sin, cos = bending.materials, bending.sin, bending.cos
    yielded = -max(m.fy / m.Es, m.fp / m.Ep)
    eps_top = loading.first_balance(bending, Plane(yielded, size), Plane(m.eps_cu, size)).eps_top
    _, along, across = loading.forces_at(bending, Plane(eps_top, size))
    return SectionCurvatureOutputs(
        M=sign * along * 1e-6,
        Mx=(along * cos - across * sin) * 1e-6,
        My=(along * sin + across * cos) * 1e-6,
        c=eps_top / size,
        eps_top=eps_top,
        eps_s=size * (bending.top - lowest_steel(section, sin, cos)[0]) - eps_top,
        Ag=section.Ac,
        Ast=section.As,
        fault=bending.fault,
    )
