"""The utilisation of a column section under factored actions, by ACI 318-19."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.declaration import Equations, Step, model
from kernels.sections import aci318_column as aci
from kernels.sections.core import columns, plane_steps, shapes
from kernels.sections.core.section import built, fault_of, section_space
from kernels.sections.core.table import NO_TENDONS
from kernels.sections.core.ultimate import column_of, load_factor

STEPS: Equations = [
    *aci.SECTION_STEPS,
    *plane_steps.scaled("nominal strength"),
    Step("utilisation", "max(1 / (phi * k), N / (phi_c * N_cap))", clause="10.5.1.1 and 22.4.2.1"),
]


class Aci318ColumnCheckOutputs(NamedTuple):
    utilisation: float
    phi: float
    c: float
    theta: float
    eps_top: float
    eps_s: float
    Ag: float
    Ast: float
    bar_count: float
    fault: int


@load_checks.checked(columns.load_check("ACI 318-19, 10.5.1.1"))
@model(
    source="ACI 318-19, 10.5.1.1, 21.2, 22.2 and 22.4",
    inputs={**shapes.INPUTS, **columns.ACTIONS, **aci.MATERIALS},
    outputs={
        "utilisation": columns.utilisation,
        "phi": q.phi,
        **columns.STRAINS,
        **columns.SIZES,
        "bar_count": aci.bar_count,
    },
    requires=shapes.REQUIRES,
    valid={**shapes.VALID, **columns.PLAUSIBLE_STEEL},
    limits=aci.STEEL_LIMITS,
    no_solution="the section can carry no part of these actions",
    typical={"fc": 35, "N": 1500, "Mx": 300, "My": 100, "fy": 420, **shapes.TYPICAL},
    notes=aci.NOTES.but(
        equations=STEPS,
        checked=(
            "Actions on the design surface of `aci318_column` give a utilisation of 1, to 1e-7.",
        ),
    ),
)
def aci318_column_check(
    geometry: shapes.Geometry, N: float, Mx: float, My: float, materials: aci.Aci
) -> Aci318ColumnCheckOutputs:
    """Utilisation of any column section under factored actions. Above 1, it fails."""
    section, code = built(geometry, section_space()), aci.Aci(*materials)
    column, fault = column_of(section, *aci.nominal_materials(code)), fault_of(section, NO_TENDONS)
    load, M = columns.as_load(math.nan if fault else N, Mx, My)
    factor, found = load_factor(column, load, M)
    strains = columns.strains_at(column, found)
    phi = aci.phi_at(strains.eps_s, code)
    by_cap = N / (aci.phi_at(0.0, code) * aci.axial_cap(section.Ac, section.As, code))
    utilisation = by_cap if by_cap * phi * factor > 1 else 1 / (phi * factor)
    return Aci318ColumnCheckOutputs(
        utilisation=utilisation,
        phi=phi,
        c=strains.c,
        theta=strains.theta,
        eps_top=strains.eps_top,
        eps_s=strains.eps_s,
        Ag=section.Ac,
        Ast=section.As,
        bar_count=section.n_bars,
        fault=fault,
    )
