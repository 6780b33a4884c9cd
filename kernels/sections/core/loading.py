"""Planes of strain on the way to failure, with the neutral axis held in one direction."""

import math
from typing import NamedTuple

from kernels import laws
from kernels import quantities as q
from kernels.declaration import Input, Notes, Option
from kernels.jit import compiled, inlined
from kernels.numerics.crossing import first_crossing_finder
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
    it, (sin, cos) = Unfactored(*given), direction(theta)
    law = laws.chosen_law(it.law, it.fc, it.fcu, it.Ec, it.eps_0, it.eps_cu)
    materials, (bottom, top) = (
        by_law(law, it.fc, it.Es, it.fy, it.Ep, it.fp),
        extent(section, sin, cos),
    )
    fault = fault_of(section, tendon_fault(it.fp))
    return Bending(section, materials, N * 1e3, sin, cos, top, top - bottom, fault)


@inlined
def forces_at(it: Bending, eps_top: float, curvature: float) -> Triple:
    return forces(it.section, it.materials, it.sin, it.cos, eps_top - curvature * it.top, curvature)


@compiled
def _excess_force(x: float, args: tuple[Bending, float, float, float, float]) -> float:
    it, eps_top, eps_per_x, curvature, curvature_per_x = args
    return forces_at(it, eps_top + x * eps_per_x, curvature + x * curvature_per_x)[0] - it.N


_first_equilibrium = first_crossing_finder(_excess_force, 1e-12)


@compiled
def first_balance(
    it: Bending, start: tuple[float, float], end: tuple[float, float]
) -> tuple[float, float]:
    """The first (top strain, curvature) from `start` to `end` that carries N. That is the loading
    branch, where a law softens."""
    args = (it, start[0], end[0] - start[0], start[1], end[1] - start[1])
    x = _first_equilibrium(0.0, 1.0, args) if not it.fault else math.nan
    x = math.nan if x == 0 and _excess_force(0.0, args) > 1e-9 * abs(it.N) else x
    return start[0] + x * args[2], start[1] + x * args[4]
