"""The strength of any column section by ACI 318-19."""

from typing import NamedTuple

from kernels import quantities as q
from kernels.codes import aci318
from kernels.declaration import Input, Limit, Notes, Option, Output, Quickly, model
from kernels.equations import sections as equations
from kernels.jit import inlined
from kernels.numerics.elementary import clamp
from kernels.sections.core import columns, shapes
from kernels.sections.core.materials import Materials, by_block
from kernels.sections.core.strength import strength_of
from kernels.sections.core.table import NO_TENDONS

SPIRAL = 1
MATERIALS: dict[str, Input | Option] = {
    "fc": q.fc.but(valid=(17, 140)),
    "fy": q.fy.but(valid=(200, 690)),
    "Es": aci318.Es,
    "transverse": Option(("tied", "spiral"), "transverse steel"),
    "deduct_displaced": Option(
        (False, True), "take 0.85·fc off bars inside the block", default=True
    ),
    "code_units": aci318.code_units,
}
phi = Output("1", "strength reduction factor", auxiliary=True)
bar_count = Output("1", "number of bars", auxiliary=True)
STEEL_LIMITS = {
    "Ast >= 0.01 * Ag": Limit("minimum column steel", "ACI 318-19, 10.6.1.1"),
    "Ast <= 0.08 * Ag": Limit("maximum column steel", "ACI 318-19, 10.6.1.1"),
    "bar_count >= where(transverse == 'spiral', 6, 4)": Limit(
        "least number of bars", "ACI 318-19, 10.7.3.1"
    ),
}
NOTES = Notes(
    equations=equations.ACI318_COLUMN,
    checked=(
        "concreteproperties 0.7.0, to 1e-4: rectangles, circles and tubes.",
        "A sum over fibres under biaxial bending, to 1e-6.",
        "StructurePoint's tied column of 16 by 16 in, seen second-hand, to 0.1%.",
    ),
    unconfirmed=("The cap of 550 MPa in P0, and the least number of bars.",),
    unchecked_limits=(
        "Ties and spirals (10.7.6), bar spacing, splices, slenderness (6.2.5), and the seismic "
        "rules of chapter 18. Three bars in a triangular tie count as too few.",
    ),
    caveats=(
        *columns.CAVEATS,
        "With deduct_displaced, the force drops as a bar enters the block, so two planes can "
        "carry one N there. Either may be found; in our tests their moments differ by under 0.1%.",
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
    """With the strain of the squash load."""
    beta1 = aci318.beta_1(aci.fc, aci.code_units)
    return by_block(0.85 * aci.fc, beta1, aci.deduct_displaced == 1, aci.Es, aci.fy), 0.003


@inlined
def phi_at(eps_t: float, aci: Aci) -> float:
    """Table 21.2.2. With no bars, the section is compression-controlled."""
    least = 0.75 if aci.transverse == SPIRAL else 0.65
    share = clamp((eps_t - aci.fy / aci.Es) * (1 / 0.003), 0.0, 1.0)
    return least + (0.9 - least) * share if share > 0 else least


@inlined
def axial_cap(Ag: float, Ast: float, aci: Aci) -> float:
    """22.4.2, in kN."""
    fy = min(aci.fy, 80_000 * aci318.PSI if aci.code_units == aci318.US else 550.0)
    P0 = 0.85 * aci.fc * (Ag - Ast) + fy * Ast
    return (0.85e-3 if aci.transverse == SPIRAL else 0.8e-3) * P0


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
        "phi": phi,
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
            "N is nominal, so phi_M belongs with phi_N, and there is no M_design at N. To check "
            "factored actions, use `aci318_column_check`.",
        )
    ),
)
def aci318_column(
    geometry: shapes.Geometry, N: float, angle: float, materials: Aci, quickly: Quickly
) -> tuple[float, ...]:
    """Nominal moment strength of any column section, at a given axial force and direction."""
    aci = Aci(*materials)
    it = strength_of(geometry, nominal_materials(aci), N, angle, NO_TENDONS, quickly)
    eps_s, cap = it.strains[3], axial_cap(it.Ac, it.As, aci)
    phi, fs = phi_at(eps_s, aci), clamp(aci.Es * eps_s, -aci.fy, aci.fy)
    state = (phi, phi * it.moments[0], phi * N, *it.strains, fs)
    axial = (*it.axial, cap, phi_at(0.0, aci) * cap)
    return (*it.moments, *state, *axial, it.Ac, it.As, it.bar_count, it.fault)
