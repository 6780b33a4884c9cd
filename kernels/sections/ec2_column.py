"""The design resistance of any section by Eurocode 2."""

from typing import NamedTuple

from kernels import laws
from kernels import quantities as q
from kernels.codes import annexes, eurocode2
from kernels.codes.eurocode2 import ECCENTRICITY, limit
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Input, Notes, Option, Output, Quickly, Step, model
from kernels.jit import inlined
from kernels.sections.core import columns, plane_steps, shapes
from kernels.sections.core.materials import TENDONS, Materials, by_law
from kernels.sections.core.section import tendon_fault
from kernels.sections.core.strength import strength_of

MATERIALS: dict[str, Input | Option] = {
    "fc": eurocode2.fc,
    "fy": eurocode2.fy,
    "Es": q.Es,
    **TENDONS,
    "gamma_c": annexes.gamma_c,
    "gamma_s": annexes.gamma_s,
    "alpha_cc": annexes.alpha_cc,
    **annexes.COLUMN_STEEL,
    "annex": annexes.annex,
}
NAMES_AFTER_VERSION_2 = (*annexes.COLUMN_STEEL, "annex")
AREAS = {**columns.SIZES, "Ap": Output("mm²", "area of the tendons", auxiliary=True)}
_LEAST_BARS = limit("least number of bars", "9.5.2(4)", release=1)
STEEL_LIMITS = {
    **eurocode2.column_steel_limits("Ast", "Ag", " + Ap"),
    "given(section) or shape != 'circle' or n_bars >= 4": _LEAST_BARS,
    "given(section) or shape != 'rectangle' or (n_b >= 2 and n_top >= 2)": _LEAST_BARS,
}

SECTION_STEPS: Equations = [
    *eurocode2.DESIGN_LAW_STEPS,
    *plane_steps.AREAS,
    *plane_steps.PLANE_AT_FAILURE,
    *plane_steps.forces(
        "clip(Es * eps, -fyd, fyd)",
        f"clip({plane_steps.EP} * (eps - prestrain), -fp / gamma_s, fp / gamma_s)",
    ),
]
STEPS: Equations = [
    *SECTION_STEPS,
    *plane_steps.MOMENT,
    Step("e0", unit="mm", clause="6.1(4): a thirtieth of the depth, and at least 20 mm"),
]

NOTES = Notes(
    equations=STEPS,
    checked=(
        "Rectangles, circles, tubes, polygons, holes and tendons match structuralcodes 0.7.2 to "
        "1e-4. That library omits the code's strain pivot, so wholly compressed sections are "
        "checked by a sum over fibres, to 1e-4.",
    ),
    unconfirmed=("No source confirms the steel limits of 9.5.2.",),
    unchecked_limits=(
        "The limits are those of a column, whatever the section. `ec2_flexure` checks those of a "
        "beam (9.2.1.1 and 5.5). Tendons count toward the minimum steel.",
        "Links, bar sizes and spacing, slenderness (5.8), stresses from prestress (5.10) and the "
        "seismic rules of EN 1998 need separate checks.",
    ),
    caveats=(
        *columns.CAVEATS,
        "Tendons are bonded, and their prestrain is the value after all losses.",
    ),
)


class Ec2(NamedTuple):
    fc: float
    fy: float
    Es: float
    fp: float
    Ep: float
    gamma_c: float
    gamma_s: float
    alpha_cc: float


@inlined
def design_materials(ec2: Ec2) -> tuple[Materials, float]:
    """The materials of 3.1.7, 3.2.7 and 3.3.6, and the strain at the pivot."""
    law, fcd = laws.ec2_law(ec2.fc), ec2.alpha_cc * ec2.fc / ec2.gamma_c
    materials = by_law(law, fcd, ec2.Es, ec2.fy / ec2.gamma_s, ec2.Ep, ec2.fp / ec2.gamma_s)
    return materials, eurocode2.pivot_strain(law)


class Ec2ColumnOutputs(NamedTuple):
    M: float
    Mx: float
    My: float
    M_min: float
    M_design: float
    c: float
    theta: float
    eps_top: float
    eps_s: float
    N_min: float
    N_max: float
    e0: float
    Ag: float
    Ast: float
    Ap: float
    fault: int


@model(
    source=f"{EUROCODE_2}, 3.1.7, 3.2.7, 3.3.6 and 6.1",
    inputs={**shapes.INPUTS, "N": q.N, "angle": columns.angle, **MATERIALS},
    outputs={
        **columns.moments("design moment resistance", "design"),
        "M_design": q.M_design.but(least="M_min"),
        **columns.STRAINS,
        "N_min": Output("kN", "design resistance in pure tension", auxiliary=True),
        "N_max": Output("kN", "design squash load", auxiliary=True),
        "e0": Output("mm", "minimum eccentricity", auxiliary=True),
        **AREAS,
    },
    requires=shapes.REQUIRES,
    valid={**shapes.VALID, **columns.PLAUSIBLE_STEEL, **columns.NEEDS_A_MOMENT},
    limits={"1000 * M >= N * e0": ECCENTRICITY, **STEEL_LIMITS},
    no_solution=columns.NO_SOLUTION,
    typical={"fc": 35, "N": 1500, "fy": 500, **shapes.TYPICAL},
    notes=NOTES.but(
        caveats=(
            *NOTES.caveats,
            "The minimum eccentricity is checked in this direction only. To check design actions, "
            "use `ec2_column_check`.",
        )
    ),
)
def ec2_column(
    geometry: shapes.Geometry, N: float, angle: float, materials: Ec2, quickly: Quickly
) -> Ec2ColumnOutputs:
    """Design moment resistance of any section, at a given axial force and direction."""
    ec2 = Ec2(*materials)
    strength = strength_of(geometry, design_materials(ec2), N, angle, tendon_fault(ec2.fp), quickly)
    strains = strength.strains
    return Ec2ColumnOutputs(
        M=strength.M,
        Mx=strength.Mx,
        My=strength.My,
        M_min=strength.M_min,
        M_design=strength.M,
        c=strains.c,
        theta=strains.theta,
        eps_top=strains.eps_top,
        eps_s=strains.eps_s,
        N_min=strength.N_min,
        N_max=strength.N_max,
        e0=eurocode2.least_eccentricity(strength.depth),
        Ag=strength.Ac,
        Ast=strength.As,
        Ap=strength.Ap,
        fault=strength.fault,
    )
