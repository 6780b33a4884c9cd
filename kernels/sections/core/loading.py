"""Planes of strain on the way to failure, with the neutral axis held in one direction."""

import math
from typing import NamedTuple

from kernels import laws
from kernels import quantities as q
from kernels.declaration import Input, Notes, Option
from kernels.jit import compiled, inlined
from kernels.numerics.crossing import first_crossing_finder
from kernels.planes import Plane
from kernels.sections.core import columns, shapes
from kernels.sections.core.integration import Triple, forces
from kernels.sections.core.materials import TENDONS, Materials, by_law
from kernels.sections.core.section import Section, extent, fault_of, tendon_fault
from kernels.sections.core.ultimate import direction

INPUTS: dict[str, Input | Option] = {
    **shapes.INPUTS,
    "N": q.N,
    "theta": Input(
        "degree", "direction of the compressed side; 0 is the top, and 90 the right", default=0
    ),
    **laws.INPUTS,
    "fy": q.fy,
    "Es": q.Es,
    **TENDONS,
}
VALID = {**shapes.VALID, **laws.VALID, **columns.PLAUSIBLE_STEEL}
NOTES = Notes(
    departures=(laws.HSC_STRAINS,),
    caveats=(
        "The neutral axis keeps its direction, as in a member that is held sideways.",
        "The section is cracked from the start, and neither confinement nor fibres count.",
        columns.CAVEATS[1],
    ),
)


class Unfactored(NamedTuple):
    law: int
    fc: float
    fcu: float
    Ec: float
    eps_0: float
    eps_cu: float
    fy: float
    Es: float
    fp: float
    Ep: float


class Bending(NamedTuple):
    section: Section
    materials: Materials
    N: float
    sin: float
    cos: float
    top: float
    depth: float
    fault: int


@inlined
def bending_of(section: Section, given: Unfactored, N: float, theta: float) -> Bending:
    inputs = Unfactored(*given)
    sin, cos = direction(theta)
    law = laws.chosen_law(inputs.law, inputs.fc, inputs.fcu, inputs.Ec, inputs.eps_0, inputs.eps_cu)
    materials = by_law(law, inputs.fc, inputs.Es, inputs.fy, inputs.Ep, inputs.fp)
    bottom, top = extent(section, sin, cos)
    fault = fault_of(section, tendon_fault(inputs.fp))
    return Bending(section, materials, N * 1e3, sin, cos, top, top - bottom, fault)


@inlined
def forces_at(bending: Bending, plane: Plane) -> Triple:
    """N, and the moments along and across the direction of bending."""
    eps = plane.eps_top - plane.curvature * bending.top
    return forces(
        bending.section, bending.materials, bending.sin, bending.cos, eps, plane.curvature
    )


@inlined
def _along(start: Plane, change: Plane, x: float) -> Plane:
    return Plane(start.eps_top + x * change.eps_top, start.curvature + x * change.curvature)


@compiled
def _excess_force(x: float, args: tuple[Bending, Plane, Plane]) -> float:
    bending, start, change = args
    return forces_at(bending, _along(start, change, x))[0] - bending.N


_first_equilibrium = first_crossing_finder(_excess_force, 1e-12)


@compiled
def first_balance(bending: Bending, start: Plane, end: Plane) -> Plane:
    """The first plane from `start` to `end` that carries N.

    That is the loading branch, where a law softens.
    """
    change = Plane(end.eps_top - start.eps_top, end.curvature - start.curvature)
    args = (bending, start, change)
    x = _first_equilibrium(0.0, 1.0, args) if not bending.fault else math.nan
    x = math.nan if x == 0 and _excess_force(0.0, args) > 1e-9 * abs(bending.N) else x
    return _along(start, change, x)
