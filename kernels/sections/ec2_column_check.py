"""The utilisation of any section under design actions, by Eurocode 2."""

import math

from kernels.declaration import Output, model
from kernels.equations import sections as equations
from kernels.jit import compiled, inlined
from kernels.sections import columns, shapes
from kernels.sections import ec2_column as ec2
from kernels.sections.section import built, extent, fault_of, section_space, tendon_fault
from kernels.sections.ultimate import Column, Load, column_of, direction, load_factor


@inlined
def _least_moment(column: Column, load: Load) -> float:
    bottom, top = extent(column.section, load.sin, load.cos)
    return load.N * ec2.least_eccentricity(top - bottom)


@compiled
def _at_least_eccentricity(column: Column, load: Load, M: float) -> float:
    """The worst utilisation with e0 about either axis, if the actions' eccentricity is below it."""
    worst = 0.0
    if M < _least_moment(column, load):
        for quarter in range(4):
            turned = Load(load.N, *direction(90.0 * quarter))
            factor = load_factor(column, turned, _least_moment(column, turned))[0]
            worst = max(worst, 1 / factor if factor > 0 else math.inf)
    return worst


@model(
    source=ec2.ec2_column.source,
    inputs={**shapes.INPUTS, **columns.ACTIONS, **ec2.MATERIALS},
    outputs={
        "utilisation": columns.utilisation,
        "utilisation_e0": Output(
            "1",
            "utilisation at the minimum eccentricity; 0 if the actions exceed it",
            auxiliary=True,
        ),
        **columns.STRAINS,
        **ec2.AREAS,
    },
    requires=shapes.REQUIRES,
    valid={**shapes.VALID, **columns.PLAUSIBLE_STEEL},
    limits={"utilisation_e0 <= 1": ec2.ECCENTRICITY, **ec2.STEEL_LIMITS},
    no_solution="the section can carry no part of these actions",
    typical={"fc": 35, "N": 1500, "Mx": 300, "My": 100, "fy": 500, **shapes.TYPICAL},
    notes=ec2.NOTES.but(
        equations=equations.EC2_COLUMN_CHECK,
        checked=("Actions on the surface of `ec2_column` give 1, to 1e-7.",),
        caveats=(*ec2.NOTES.caveats, columns.OVERLOAD),
    ),
)
def ec2_column_check(
    geometry: shapes.Geometry, N: float, Mx: float, My: float, materials: ec2.Ec2
) -> tuple[float, ...]:
    """Utilisation of any section under design actions. Above 1, it fails."""
    section, code = built(geometry, section_space()), ec2.Ec2(*materials)
    column = column_of(section, *ec2.design_materials(code))
    fault = fault_of(section, tendon_fault(code.fp))
    load, M = columns.as_load(math.nan if fault else N, Mx, My)
    factor, found = load_factor(column, load, M)
    utilisations = (1 / factor, _at_least_eccentricity(column, load, M))
    areas = (section.Ac, section.As, section.Ap)
    return (*utilisations, *columns.strains_at(column, found), *areas, fault)
