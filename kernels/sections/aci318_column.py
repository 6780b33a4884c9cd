"""The strength of any column section by ACI 318-19."""

from typing import NamedTuple

from kernels import quantities as q
from kernels.codes import aci318
from kernels.codes.aci318 import limit
from kernels.declaration import Equations, Input, Limit, Notes, Option, Output, Quickly, Step, model
from kernels.jit import inlined
from kernels.numerics.elementary import clamp
from kernels.sections.core import columns, plane_steps, shapes
from kernels.sections.core.materials import Materials, by_block
from kernels.sections.core.strength import strength_of
from kernels.sections.core.table import NO_TENDONS

TIED, SPIRAL = range(2)
MATERIALS: dict[str, Input | Option] = {
    "fc": aci318.fc,
    "fy": aci318.fy,
    "Es": aci318.Es,
    "transverse": Option(("tied", "spiral"), "transverse steel"),
    "deduct_displaced": Option(
        (False, True), "subtract 0.85·fc from the stress of bars inside the block", default=True
    ),
    "code_units": aci318.code_units,
}
bar_count = Output("1", "number of bars", auxiliary=True)


def steel_limits(Ast: str, Ag: str, bars: str) -> dict[str, Limit]:
    """For those expressions of the two areas and of the number of bars."""
    return {
        f"{Ast} >= {aci318.LEAST_COLUMN_STEEL} * {Ag}": limit("minimum column steel", "10.6.1.1"),
        f"{Ast} <= {aci318.MOST_COLUMN_STEEL} * {Ag}": limit("maximum column steel", "10.6.1.1"),
        f"{bars} >= where(transverse == 'spiral', 6, 4)": limit("least number of bars", "10.7.3.1"),
    }


STEEL_LIMITS = steel_limits("Ast", "Ag", "bar_count")

SECTION_STEPS: Equations = [
    *aci318.BETA_1_STEPS,
    Step("eps_0", "0.003 * (1 - beta_1)", clause="the strain at the foot of the block"),
    Step("sigma", "where(eps > eps_0, 0.85 * fc, 0)", "MPa", "22.2.2.4.1", over="law"),
    *plane_steps.AREAS,
    *plane_steps.PLANE_AT_FAILURE,
    *plane_steps.forces("clip(Es * eps, -fy, fy) - where(deduct_displaced, sigma, 0)"),
    Step("eps_s", clause="the strain of the farthest bar"),
    Step("phi_c", "where(transverse == 'spiral', 0.75, 0.65)", clause="table 21.2.2"),
    Step(
        "phi",
        "phi_c + (0.9 - phi_c) * clip((eps_s - fy / Es) / 0.003, 0, 1)",
        "1",
        "table 21.2.2",
        "Ast > 0",
    ),
    Step("phi", "phi_c", when="Ast == 0"),
    Step("fy_max", "where(code_units == 'US', quantity('80 ksi'), 550)", "MPa", "22.4.2.1"),
    Step(
        "P0",
        "(0.85 * fc * (Ag - Ast) + min(fy, fy_max) * Ast) / 1000",
        "kN",
        "22.4.2.2",
    ),
    Step("N_cap", "where(transverse == 'spiral', 0.85, 0.8) * P0", "kN", "table 22.4.2.1"),
]
STEPS: Equations = [
    *SECTION_STEPS,
    *plane_steps.MOMENT,
    Step("phi_M", "phi * M", "kN·m"),
    Step("phi_N", "phi * N", "kN"),
]

NOTES = Notes(
    equations=STEPS,
    checked=(
        "Rectangles, circles and tubes match concreteproperties 0.7.0 to 1e-4.",
        "Biaxial bending matches a sum over fibres to 1e-6.",
        "StructurePoint's tied column of 16 by 16 in, quoted by others, matches to 0.1%.",
    ),
    unconfirmed=(
        "No source confirms the cap of 550 MPa on fy in P0, or the minimum number of bars.",
    ),
    unchecked_limits=(
        "Ties and spirals (10.7.6), bar spacing, splices, slenderness (6.2.5) and the seismic "
        "rules of chapter 18 need separate checks. Three bars in a triangular tie count as too "
        "few.",
    ),
    caveats=(
        *columns.CAVEATS,
        "With deduct_displaced, the force drops as a bar enters the block, so two strain planes "
        "can carry the same N. The solver may find either. Their moments mostly differ by under "
        "0.1%, and at worst by about 1%.",
    ),
)


class Aci(NamedTuple):
    fc: float
    fy: float
    Es: float
    transverse: int
    deduct_displaced: int
    code_units: int


@inlined
def nominal_materials(aci: Aci) -> tuple[Materials, float]:
    """The materials of 22.2, and the strain under the squash load."""
    beta1 = aci318.beta_1(aci.fc, aci.code_units)
    stress = aci318.BLOCK_STRESS * aci.fc
    return by_block(stress, beta1, aci.deduct_displaced == 1, aci.Es, aci.fy), aci318.EPS_CU


@inlined
def phi_at(eps_t: float, aci: Aci) -> float:
    """phi of table 21.2.2. With no bars, the section is compression-controlled."""
    least = aci318.PHI_SPIRAL if aci.transverse == SPIRAL else aci318.PHI_TIED
    share = clamp((eps_t - aci.fy / aci.Es) * (1 / aci318.EPS_TRANSITION), 0.0, 1.0)
    return least + (aci318.PHI_TENSION - least) * share if share > 0 else least


@inlined
def axial_cap(Ag: float, Ast: float, aci: Aci) -> float:
    """The greatest nominal N that 22.4.2 allows, in kN."""
    fy = min(aci.fy, aci318.FY_MAX_US if aci.code_units == aci318.US else aci318.FY_MAX_SI)
    P0 = aci318.BLOCK_STRESS * aci.fc * (Ag - Ast) + fy * Ast
    share = aci318.AXIAL_CAP_SPIRAL if aci.transverse == SPIRAL else aci318.AXIAL_CAP_TIED
    return share * 1e-3 * P0


class Aci318ColumnOutputs(NamedTuple):
    M: float
    Mx: float
    My: float
    M_min: float
    phi: float
    phi_M: float
    phi_N: float
    c: float
    theta: float
    eps_top: float
    eps_s: float
    fs: float
    N_min: float
    N_max: float
    N_cap: float
    phi_N_cap: float
    Ag: float
    Ast: float
    bar_count: float
    fault: int


@model(
    source="ACI 318-19, 21.2, 22.2 and 22.4",
    inputs={
        **shapes.INPUTS,
        "N": q.N.but(description="nominal axial force, compression positive"),
        "angle": columns.angle,
        **MATERIALS,
    },
    outputs={
        **columns.moments("nominal moment strength", "nominal"),
        "phi": q.phi,
        "phi_M": q.M_design.but(description="design moment strength, at the design force phi_N"),
        "phi_N": Output("kN", "design axial force", auxiliary=True, basis="design", signed=True),
        **columns.STRAINS,
        "fs": Output("MPa", "stress of the farthest bar, tension positive", auxiliary=True),
        "N_min": Output("kN", "nominal strength in pure tension", auxiliary=True),
        "N_max": Output("kN", "nominal squash load", auxiliary=True),
        "N_cap": Output("kN", "greatest nominal N that the code allows", auxiliary=True),
        "phi_N_cap": Output("kN", "greatest design N that the code allows", auxiliary=True),
        **columns.SIZES,
        "bar_count": bar_count,
    },
    requires=shapes.REQUIRES,
    valid={**shapes.VALID, **columns.PLAUSIBLE_STEEL, **columns.NEEDS_A_MOMENT},
    limits={"N <= N_cap": Limit("axial cap", "ACI 318-19, 22.4.2.1"), **STEEL_LIMITS},
    no_solution=columns.NO_SOLUTION,
    typical={"fc": 35, "N": 2000, "fy": 420, **shapes.TYPICAL},
    notes=NOTES.but(
        caveats=(
            *NOTES.caveats,
            "N is nominal, so phi_M is the design moment at the force phi_N, not at N. To check "
            "factored actions, use `aci318_column_check`.",
        )
    ),
)
def aci318_column(
    geometry: shapes.Geometry, N: float, angle: float, materials: Aci, quickly: Quickly
) -> Aci318ColumnOutputs:
    """Nominal moment strength of any column section, at a given axial force and direction."""
    aci = Aci(*materials)
    strength = strength_of(geometry, nominal_materials(aci), N, angle, NO_TENDONS, quickly)
    strains = strength.strains
    N_cap = axial_cap(strength.Ac, strength.As, aci)
    phi = phi_at(strains.eps_s, aci)
    return Aci318ColumnOutputs(
        M=strength.M,
        Mx=strength.Mx,
        My=strength.My,
        M_min=strength.M_min,
        phi=phi,
        phi_M=phi * strength.M,
        phi_N=phi * N,
        c=strains.c,
        theta=strains.theta,
        eps_top=strains.eps_top,
        eps_s=strains.eps_s,
        fs=clamp(aci.Es * strains.eps_s, -aci.fy, aci.fy),
        N_min=strength.N_min,
        N_max=strength.N_max,
        N_cap=N_cap,
        phi_N_cap=phi_at(0.0, aci) * N_cap,
        Ag=strength.Ac,
        Ast=strength.As,
        bar_count=strength.bar_count,
        fault=strength.fault,
    )
