"""The moment of any section at a given curvature."""

from kernels.declaration import Input, Output, model
from kernels.equations import sections as equations
from kernels.sections.core import columns, loading, shapes
from kernels.sections.core.section import built, lowest_steel, section_space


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
    valid={**loading.VALID, "eps_s <= 0.1": "the steel is strained beyond 10%"},
    no_solution="the concrete is past its ultimate strain, or the section cannot carry N",
    typical={"fc": 35, "N": 500, "curvature": 1e-05, "fy": 500, **shapes.TYPICAL},
    notes=loading.NOTES.but(
        equations=equations.SECTION_CURVATURE,
        checked=(
            "`moment_curvature` on rectangles and T-sections, for every law, to 1e-7.",
            "A sum over fibres on polygons with tendons, in either sign, to 1e-4.",
        ),
    ),
)
def section_curvature(
    geometry: shapes.Geometry,
    curvature: float,
    N: float,
    theta: float,
    materials: loading.Unfactored,
) -> tuple[float, ...]:
    """Moment of any section at a given curvature, of either sign, and axial force."""
    section, sign, size = (
        built(geometry, section_space()),
        -1.0 if curvature < 0 else 1.0,
        abs(curvature),
    )
    it = loading.bending_of(section, materials, N, theta + 180 * (curvature < 0))
    m = it.materials
    yielded = -max(m.fy / m.Es, m.fp / m.Ep)
    eps_top = loading.first_balance(it, (yielded, size), (m.eps_cu, size))[0]
    _, Mv, Mu = loading.forces_at(it, eps_top, size)
    Mx, My = Mv * it.cos - Mu * it.sin, Mv * it.sin + Mu * it.cos
    eps_s = size * (it.top - lowest_steel(section, it.sin, it.cos)[0]) - eps_top
    state = (eps_top / size, eps_top, eps_s, section.Ac, section.As)
    return (sign * Mv * 1e-6, Mx * 1e-6, My * 1e-6, *state, it.fault)
