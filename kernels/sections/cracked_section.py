"""Service stresses in any cracked section."""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.declaration import Equations, Input, Notes, Output, Step, model
from kernels.numerics.elementary import given_or
from kernels.sections.core import columns, plane_steps, shapes
from kernels.sections.core.elastic import cracked_plane, slope_of
from kernels.sections.core.materials import DEFAULT_EP, TENDONS
from kernels.sections.core.section import built, extent, section_space
from kernels.sections.core.ultimate import direction

STEPS: Equations = [
    Step("sigma", "Ec * max(eps, 0)", "MPa", "no tension", over="law"),
    plane_steps.DIRECTION,
    Step("c", unit="mm", clause="the neutral axis"),
    Step("curvature", unit="1/mm"),
    Step("kappa", "curvature", "1/mm"),
    Step("eps_top", "kappa * c"),
    *plane_steps.forces("Es * eps", f"{plane_steps.EP} * (eps - prestrain)"),
    *plane_steps.balancing("N", "Ms * cosd(angle)", "Ms * sind(angle)"),
    Step("sigma_c", "Ec * max(eps_top, 0)", "MPa"),
    Step("sigma_s_min", unit="MPa", clause="the least of sigma_bar"),
]


class CrackedSectionOutputs(NamedTuple):
    sigma_c: float
    sigma_s_min: float
    sigma_s_max: float
    sigma_p: float
    c: float
    theta: float
    curvature: float
    Ag: float
    Ast: float
    fault: int


@model(
    source="Plane sections, with linear materials and no concrete in tension",
    inputs={
        **shapes.INPUTS,
        "N": q.N,
        "Ms": Input("kN·m", "service moment"),
        "angle": columns.angle,
        "fc": q.fc.but(
            description="concrete strength, for the default Ec and to flag high stress",
            optional=True,
        ),
        "Ec": q.Ec.but(needed_if="1", valid=(3_000, 80_000)),
        "Es": q.Es,
        "Ep": TENDONS["Ep"],
        "fy": q.fy.but(
            description="steel yield strength, only to flag bars that would yield", optional=True
        ),
    },
    outputs={
        "sigma_c": Output("MPa", "greatest stress of the concrete"),
        "sigma_s_min": Output(
            "MPa", "least stress of the bars, negative in tension", auxiliary=True
        ),
        "sigma_s_max": Output("MPa", "greatest stress of the bars", auxiliary=True),
        "sigma_p": Output(
            "MPa", "least stress of the tendons, negative in tension", auxiliary=True
        ),
        "c": columns.c,
        "theta": columns.theta,
        "curvature": Output("1/mm", "curvature"),
        **columns.SIZES,
    },
    requires=shapes.REQUIRES,
    valid={
        **shapes.VALID,
        **columns.PLAUSIBLE_STEEL,
        "max(-sigma_s_min, sigma_s_max) <= where(given(fy), fy, 600)": "the bars would yield",
        "sigma_c <= where(given(fc), 0.8 * fc, 70)": "the concrete is far from linear",
        "sigma_p >= -1700": "the tendons would have yielded",
    },
    no_solution="no compressed zone can balance these actions",
    typical={"Ms": 250, "N": 500, "Ec": 30_000, **shapes.TYPICAL},
    notes=Notes(
        equations=STEPS,
        checked=(
            "Rectangles, circles and polygons match structuralcodes 0.7.2 to 1e-5, in any "
            "direction.",
            "Example 3.1 of Warner et al., quoted by others, matches to 0.6%.",
        ),
        caveats=(
            "The section is taken as cracked under any tension. For creep, give an effective Ec.",
            "No code's limit on service stresses is checked.",
            columns.CAVEATS[1],
        ),
    ),
)
def cracked_section(
    geometry: shapes.Geometry, N: float, Ms: float, angle: float, Ec: float, Es: float, Ep: float
) -> CrackedSectionOutputs:
    """Service stresses in any cracked section, under axial force and a moment in any direction."""
    section = built(geometry, section_space())
    sin, cos = direction(angle)
    Ep = given_or(Ep, DEFAULT_EP)
    plane = cracked_plane(section, Ec, Es, Ep, (N * 1e3, Ms * 1e6 * sin, Ms * 1e6 * cos))
    eps_centre, eps_per_x, eps_per_y = plane
    curvature, sin, cos = slope_of(plane)
    eps_top, steel = eps_centre + curvature * extent(section, sin, cos)[1], section.steel
    least = most = tendon = math.nan
    for k in range(0, 4 * section.n_steel, 4):
        x, y, area, prestrain = steel[k], steel[k + 1], steel[k + 2], steel[k + 3]
        strain = eps_centre + eps_per_x * x + eps_per_y * y - prestrain
        if area > 0 and k < 4 * section.n_bars:
            least = least if least < strain else strain
            most = most if most > strain else strain
        elif area > 0:
            tendon = tendon if tendon < strain else strain
    return CrackedSectionOutputs(
        sigma_c=Ec * (0.0 if eps_top < 0 else eps_top),
        sigma_s_min=Es * least,
        sigma_s_max=Es * most,
        sigma_p=Ep * tendon,
        c=eps_top / curvature,
        theta=columns.bearing(sin, cos),
        curvature=curvature,
        Ag=section.Ac,
        Ast=section.As,
        fault=section.fault,
    )
