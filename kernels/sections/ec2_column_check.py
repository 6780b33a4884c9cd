"""The utilisation of any section under design actions, by Eurocode 2."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels.codes import eurocode2
from kernels.codes.eurocode2 import ECCENTRICITY
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Output, Step, model
from kernels.jit import compiled, inlined
from kernels.sections import ec2_column as ec2
from kernels.sections.core import columns, plane_steps, shapes
from kernels.sections.core.section import built, extent, fault_of, section_space, tendon_fault
from kernels.sections.core.ultimate import (
    ColumnSection,
    DirectedLoad,
    column_of,
    direction,
    load_factor,
)

NAMES_AFTER_VERSION_2 = ec2.NAMES_AFTER_VERSION_2

STEPS: Equations = [
    *ec2.SECTION_STEPS,
    *plane_steps.scaled("resistance"),
    Step("utilisation_e0", clause="6.1(4): under N at e0 about each axis alone"),
    Step("utilisation", "max(1 / k, utilisation_e0)"),
]


@inlined
def _least_moment(column: ColumnSection, load: DirectedLoad) -> float:
    bottom, top = extent(column.section, load.sin, load.cos)
    return load.N * eurocode2.least_eccentricity(top - bottom)


@compiled
def _at_least_eccentricity(
    column: ColumnSection, N: float, Mx: float, My: float, mirrored: bool
) -> float:
    """The worst utilisation under N at e0 about one axis alone, either way. In N and N·mm.

    Where the section is `mirrored` about both axes, one way is enough, and a moment above N·e0
    about that axis is already the worse case.
    """
    worst, has_eccentricity = 0.0, False
    for quarter in range(2):
        load = DirectedLoad(N, *direction(90.0 * quarter), 0.0)
        has_eccentricity |= abs(My if quarter else Mx) >= _least_moment(column, load)
    for quarter in range(2 if mirrored else 4):
        load = DirectedLoad(N, *direction(90.0 * quarter), 0.0)
        least = _least_moment(column, load)
        if not (mirrored and abs(My if quarter else Mx) >= least):
            factor = load_factor(column, load, least)[0]
            if factor > 0:
                worst = max(worst, 1 / factor)
            elif not has_eccentricity:  # a prestressed section may need the moment that it has
                worst = math.inf
    return worst


class Ec2ColumnCheckOutputs(NamedTuple):
    utilisation: float
    utilisation_e0: float
    c: float
    theta: float
    eps_top: float
    eps_s: float
    Ag: float
    Ast: float
    Ap: float
    fault: int


@load_checks.checked(
    columns.load_check(f"{EUROCODE_2}, 6.1", {"0 < utilisation <= utilisation_e0": ECCENTRICITY})
)
@model(
    source=ec2.ec2_column.source,
    inputs={**shapes.INPUTS, **columns.ACTIONS, **ec2.MATERIALS},
    outputs={
        "utilisation": columns.utilisation,
        "utilisation_e0": Output(
            "1",
            "utilisation at the minimum eccentricity about one axis; 0 if that cannot govern",
            auxiliary=True,
        ),
        **columns.STRAINS,
        **ec2.AREAS,
    },
    requires=shapes.REQUIRES,
    valid={**shapes.VALID, **columns.PLAUSIBLE_STEEL},
    limits={"utilisation_e0 <= 1": ECCENTRICITY, **ec2.STEEL_LIMITS},
    no_solution="the section can carry no part of these actions",
    typical={"fc": 35, "N": 1500, "Mx": 300, "My": 100, "fy": 500, **shapes.TYPICAL},
    notes=ec2.NOTES.but(
        equations=STEPS,
        checked=(
            "Actions on the design surface of `ec2_column` give a utilisation of 1, to 1e-7.",
        ),
        caveats=(
            *ec2.NOTES.caveats,
            "The strains belong to the given actions, even where the minimum eccentricity governs.",
        ),
    ),
)
def ec2_column_check(
    geometry: shapes.Geometry, N: float, Mx: float, My: float, materials: ec2.Ec2
) -> Ec2ColumnCheckOutputs:
    """Utilisation of any section under design actions. Above 1, it fails."""
    section, code = built(geometry, section_space()), ec2.Ec2(*materials)
    column = column_of(section, *ec2.design_materials(code))
    fault = fault_of(section, tendon_fault(code.fp))
    load, M = columns.as_load(math.nan if fault else N, Mx, My)
    factor, found = load_factor(column, load, M)
    mirrored = section.symmetric and (section.R == 0 or section.n_bars % 2 == 0)
    at_e0 = 0.0
    if load.N > 0:
        at_e0 = _at_least_eccentricity(column, load.N, Mx * 1e6, My * 1e6, mirrored)
    strains = columns.strains_at(column, found)
    return Ec2ColumnCheckOutputs(
        utilisation=at_e0 if at_e0 > 1 / factor else 1 / factor,
        utilisation_e0=at_e0,
        c=strains.c,
        theta=strains.theta,
        eps_top=strains.eps_top,
        eps_s=strains.eps_s,
        Ag=section.Ac,
        Ast=section.As,
        Ap=section.Ap,
        fault=fault,
    )
