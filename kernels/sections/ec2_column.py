"""The design resistance of any section by Eurocode 2."""

from typing import NamedTuple

from kernels import laws
from kernels import quantities as q
from kernels.codes.eurocode2 import ECCENTRICITY, limit
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Input, Notes, Option, Output, Quickly, model
from kernels.equations import sections as equations
from kernels.jit import inlined
from kernels.sections.core import columns, shapes
from kernels.sections.core.materials import TENDONS, Materials, by_law
from kernels.sections.core.section import tendon_fault
from kernels.sections.core.strength import strength_of

MATERIALS: dict[str, Input | Option] = {
    "fc": q.fc.but(description="characteristic cylinder strength", valid=(12, 90)),
    "fy": q.fy.but(valid=(200, 700)),
    "Es": q.Es,
    **TENDONS,
    "gamma_c": q.gamma_c,
    "gamma_s": q.gamma_s,
    "alpha_cc": q.alpha_cc,
}
AREAS = {**columns.SIZES, "Ap": Output("mm²", "area of the tendons", auxiliary=True)}
_LEAST_BARS = limit("least number of bars", "9.5.2(4)", release=1)
STEEL_LIMITS = {
    "Ast + Ap >= max(100 * N * gamma_s / fy, 0.002 * Ag)": limit(
        "minimum column steel", "9.5.2(2)"
    ),
    "Ast <= 0.04 * Ag": limit("maximum column steel", "9.5.2(3)"),
    "given(section) or shape != 'circle' or n_bars >= 4": _LEAST_BARS,
    "given(section) or shape != 'rectangle' or (n_b >= 2 and n_top >= 2)": _LEAST_BARS,
}
NOTES = Notes(
    equations=equations.EC2_COLUMN,
    checked=(
        "structuralcodes 0.7.2, to 1e-4: rectangles, circles, tubes, polygons, holes and tendons. "
        "It has no pivot, so that region is checked against a sum over fibres, to 1e-4.",
    ),
    unconfirmed=("The steel limits of 9.5.2.",),
    unchecked_limits=(
        "The limits are those of a column, whatever the section. A beam's (9.2.1.1 and 5.5) are "
        "in `ec2_flexure`. Tendons count toward the minimum steel.",
        "Links, bar sizes and spacing, slenderness (5.8), the stresses of prestress (5.10), "
        "national annexes, and the seismic rules of EN 1998.",
    ),
    caveats=(*columns.CAVEATS, "Tendons are bonded, and their prestrain is that after all losses."),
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
    """With the strain at the pivot."""
    law, fcd = laws.ec2_law(ec2.fc), ec2.alpha_cc * ec2.fc / ec2.gamma_c
    materials = by_law(law, fcd, ec2.Es, ec2.fy / ec2.gamma_s, ec2.Ep, ec2.fp / ec2.gamma_s)
    return materials, min(law.eps_0, law.eps_cu)


@inlined
def least_eccentricity(depth: float) -> float:
    return max(depth * (1 / 30), 20.0)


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
) -> tuple[float, ...]:
    """Design moment resistance of any section, at a given axial force and direction."""
    ec2 = Ec2(*materials)
    it = strength_of(geometry, design_materials(ec2), N, angle, tendon_fault(ec2.fp), quickly)
    sizes = (least_eccentricity(it.depth), it.Ac, it.As, it.Ap)
    return (*it.moments, it.moments[0], *it.strains, *it.axial, *sizes, it.fault)
