"""What the column models share: their actions, and how they report a failure."""

import math
from typing import NamedTuple

from kernels.declaration import Input, Limit, LoadCheck, Output
from kernels.jit import inlined
from kernels.load_checks import strength_limit
from kernels.sections.core.section import lowest_steel
from kernels.sections.core.ultimate import ColumnSection, DirectedLoad, Failure, plane

angle = Input(
    "degree", "direction of the moment; 0 compresses the top, and 90 the right", default=0
)
ACTIONS = {
    "N": Input("kN", "design axial force, compression positive", default=0),
    "Mx": Input("kN·m", "design moment that compresses the top", default=0),
    "My": Input("kN·m", "design moment that compresses the right", default=0),
}
utilisation = Output("1", "actions over design strength; above 1 fails", usage=True)
theta = Output(
    "degree", "direction of the compressed side, normal to the neutral axis", auxiliary=True
)
c = Output("mm", "neutral axis depth, from the most compressed fibre", auxiliary=True)
STRAINS = {
    "c": c,
    "theta": theta,
    "eps_top": Output("1", "greatest strain of the concrete", auxiliary=True),
    "eps_s": Output("1", "strain at the farthest bar or tendon, tension positive", auxiliary=True),
}
SIZES = {
    "Ag": Output("mm²", "gross area of the concrete", auxiliary=True),
    "Ast": Output("mm²", "area of all the bars", auxiliary=True),
}
NO_SOLUTION = "the section cannot carry N with a moment in this direction"
PLAUSIBLE_STEEL = {
    "Ast <= 0.15 * Ag": "the steel is over 15% of the section",
    "Ast == 0 or Ast >= 0.0002 * Ag": "the steel is under 0.02% of the section",
    "not given(section) or Ag >= 10000": "the section is under 100 by 100 mm, as if given in cm",
}
NEEDS_A_MOMENT = {"M_min <= 0": "the section carries this N only with a moment from M_min to M"}
CAVEATS = (
    "This is the strength of the section. Slenderness and second-order moments are not applied.",
    "N acts at the centroid of the gross concrete, and moments are about it.",
)


def load_check(clause: str, instead: dict[str, Limit] | None = None) -> LoadCheck:
    limit = strength_limit("strength of the section", clause)
    return LoadCheck(
        tuple(ACTIONS),
        limit,
        instead=instead or {},
        shown=tuple(ACTIONS),
        remark="slenderness is not checked",
    )


def moments(description: str, basis: str) -> dict[str, Output]:
    M = Output("kN·m", description, resistance=True, least="M_min").but(basis=basis)
    part = M.but(resistance=False, auxiliary=True, least=None, signed=True)
    return {
        "M": M,
        "Mx": part.but(description="part of M that compresses the top"),
        "My": part.but(description="part of M that compresses the right"),
        "M_min": part.but(description="least moment with which the section carries N"),
    }


@inlined
def bearing(sin: float, cos: float) -> float:
    """The angle of that direction, from 0 to 360 degrees."""
    angle = math.degrees(math.atan2(sin, cos))
    return angle + 360 if angle < -1e-9 else (0.0 if angle < 1e-9 else angle)


class Strains(NamedTuple):
    """The outputs that `STRAINS` declares."""

    c: float
    theta: float
    eps_top: float
    eps_s: float


@inlined
def strains_at(column: ColumnSection, found: Failure) -> Strains:
    eps_top, curvature, top = plane(column, found.t, found.sin, found.cos)
    depth = top - lowest_steel(column.section, found.sin, found.cos)[0]
    return Strains(
        c=eps_top / curvature,
        theta=bearing(found.sin, found.cos),
        eps_top=eps_top,
        eps_s=curvature * depth - eps_top,
    )


@inlined
def as_load(N: float, Mx: float, My: float) -> tuple[DirectedLoad, float]:
    """The load of actions in kN and kN·m, and the size of its moment in N·mm."""
    M = math.hypot(Mx, My)
    return DirectedLoad(N * 1e3, My / M if M else 0.0, Mx / M if M else 1.0, 0.0), M * 1e6
