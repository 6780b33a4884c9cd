"""The moment at a given curvature."""

import math
from typing import NamedTuple

from kernels import laws
from kernels import quantities as q
from kernels.declaration import Equations, Input, Notes, Output, Quickly, Step, model
from kernels.flexure.bars import neutral_axis, two_layers
from kernels.flexure.layered_section import (
    DEPTH_STEP,
    NARROW,
    LayeredSection,
    equilibrium_steps,
    flange,
    forces,
    parabolic_forces,
)
from kernels.jit import compiled, inlined
from kernels.numerics.crossing import first_crossing_finder
from kernels.numerics.elementary import given_or
from kernels.numerics.roots import MOST_STEPS

STEPS: Equations = [
    *laws.UNFACTORED_STEPS,
    DEPTH_STEP,
    Step("eps_top", clause="the least that carries N, which is the loading branch"),
    Step("kappa", "curvature", "1/mm"),
    Step("c", "eps_top / kappa", "mm"),
    *equilibrium_steps("fy"),
]


@compiled
def _excess_force(eps_top: float, args: tuple[LayeredSection, float, float]) -> float:
    section, curvature, N = args
    return forces(section, eps_top, curvature).N - N


_first_equilibrium = first_crossing_finder(_excess_force, 1e-12)


@inlined
def _starting_strain(section: LayeredSection, curvature: float, N: float) -> float:
    """A first top strain, from a block that is three quarters full at the peak strain."""
    eps_0 = section.law.eps_0
    K = 0.75 * section.peak_stress * (section.b + section.overhang)
    return min(curvature * neutral_axis(K, -N, section.bars, eps_0, has_axial_force=True), eps_0)


@compiled
def _by_newton(
    section: LayeredSection, curvature: float, N: float, high: float
) -> tuple[float, float]:
    """The top strain and the moment, where force rises with strain up to `high`.

    Takes Newton's steps, and bisects whenever one would leave the bracket. Gives NaN if N is not
    reached.
    """
    low, bracketed = -section.bars.fy / section.bars.Es, False
    eps_top = min(_starting_strain(section, curvature, N), high)
    last_step = math.inf
    for _ in range(MOST_STEPS):
        force, M, stiffness = forces(section, eps_top, curvature)
        if force == N:
            return eps_top, M
        if force > N:
            high, bracketed = eps_top, True
        elif eps_top >= high:
            break
        else:
            low = eps_top
        step = (N - force) / stiffness
        if abs(step) <= 1e-11 * abs(eps_top) or (bracketed and high - low <= 1e-17):
            return eps_top, M
        if not bracketed and not eps_top + step < high:
            step = high - eps_top
        elif not low < eps_top + step < high or (bracketed and abs(step) > 0.7 * last_step):
            step = 0.5 * (low + high) - eps_top
        eps_top, last_step = eps_top + step, abs(step)
    return math.nan, math.nan


@inlined
def _improved(section: LayeredSection, curvature: float, N: float, eps_top: float) -> float:
    """The top strain after one of Newton's steps."""
    force, _, stiffness = parabolic_forces(section, eps_top, curvature)
    return max(eps_top + (N - force) / stiffness, 0.25 * eps_top)


@inlined
def _in_five_steps(
    section: LayeredSection, curvature: float, N: float, high: float
) -> tuple[float, float]:
    """As `_by_newton`, for a parabolic law. Gives NaN where it has not converged by then.

    It has no loop and no branch, so that the loop over the points vectorises.
    """
    eps_top = _starting_strain(section, curvature, N)
    eps_top = _improved(section, curvature, N, eps_top)
    eps_top = _improved(section, curvature, N, eps_top)
    eps_top = _improved(section, curvature, N, eps_top)
    eps_top = _improved(section, curvature, N, eps_top)
    eps_top = _improved(section, curvature, N, eps_top)
    force, M, stiffness = parabolic_forces(section, eps_top, curvature)
    is_wide = min(eps_top, curvature * section.h) >= NARROW * section.law.eps_0
    has_settled = is_wide & (eps_top <= high) & (abs(N - force) <= 1e-11 * eps_top * stiffness)
    return (eps_top, M) if has_settled else (math.nan, math.nan)


class MomentCurvatureOutputs(NamedTuple):
    M: float
    c: float
    eps_top: float
    eps_s: float


@model(
    source="Plane sections, with the chosen concrete law",
    inputs={
        "curvature": Input("1/mm", "curvature, compressing the top face", at_least=0),
        "b": q.b,
        "h": q.h.but(needed_if="N != 0"),
        "d": q.d,
        "As": q.As,
        "fy": q.fy,
        **laws.INPUTS,
        "N": q.N,
        "As_prime": q.As_prime,
        "d_prime": q.d_prime,
        "Es": q.Es,
        "bf": q.bf,
        "hf": q.hf,
    },
    outputs={
        "M": Output("kN·m", "moment about mid-depth"),
        "c": q.c,
        "eps_top": Output("1", "strain of the top fibre"),
        "eps_s": q.eps_s,
    },
    requires={
        **q.TWO_LAYERS,
        **q.FLANGE,
        **q.STEEL_FITS,
        **q.FLANGE_ABOVE_THE_BARS,
    },
    valid={
        **laws.VALID,
        **q.HAS_TENSION_STEEL,
        **q.BUILDABLE,
        **q.STEEL_IS_UNBROKEN,
    },
    no_solution="the concrete is past its ultimate strain, or the section cannot carry N",
    typical={
        "fc": 35,
        "As": 1500,
        "N": 300,
        "curvature": 1e-05,
        "b": 300,
        "h": 500,
        "d": 450,
        "fy": 500,
    },
    notes=Notes(
        equations=STEPS,
        checked=(
            "OpenSees fibre sections match to 2e-4 for every law, with axial force and flanges.",
            "A separate solver, which integrates numerically and scans for the first equilibrium, "
            "matches to 1e-7.",
        ),
        departures=(laws.HSC_STRAINS,),
        caveats=(
            "The section is cracked from the start. Material that unloads goes back along its "
            "loading curve.",
            "The curve ends at eps_cu, which is 0.0038 for hognestad.",
            "M is a response, not a resistance. Under axial force, an unsymmetric section has a "
            "moment about mid-depth, of either sign, even at zero curvature.",
        ),
    ),
)
def moment_curvature(
    curvature: float,
    b: float,
    h: float,
    d: float,
    As: float,
    fy: float,
    law: int,
    fc: float,
    fcu: float,
    Ec: float,
    eps_0: float,
    eps_cu: float,
    N: float,
    As_prime: float,
    d_prime: float,
    Es: float,
    bf: float,
    hf: float,
    quickly: Quickly,
) -> MomentCurvatureOutputs:
    """Moment at a given curvature and axial force, for a rectangular or T-section."""
    h, N = given_or(h, d), N * 1e3
    concrete = laws.chosen_law(law, fc, fcu, Ec, eps_0, eps_cu)
    overhang, hf = flange(b, bf, hf)
    bars = two_layers(As, d, As_prime, d_prime, fy, Es)
    section = LayeredSection(b, h, overhang, hf, concrete.k3 * fc, concrete, bars)

    # Force rises with the top strain until a softening law passes its peak, and after that
    # for as long as the bottom of each part is in tension.
    rising_to = concrete.eps_cu
    if laws.softens(concrete):
        rising_to = min(rising_to, max(concrete.eps_0, curvature * (hf if overhang > 0 else h)))
    eps_top = M = math.nan
    if (concrete.n == 2) & (concrete.kind != laws.HSC):
        eps_top, M = _in_five_steps(section, curvature, N, rising_to)
    if not quickly and math.isnan(M) and N >= -(As + As_prime) * fy:
        eps_top, M = _by_newton(section, curvature, N, rising_to)
        if math.isnan(M) and rising_to < concrete.eps_cu:
            eps_top = _first_equilibrium(rising_to, concrete.eps_cu, (section, curvature, N))
            M = forces(section, eps_top, curvature).M
    return MomentCurvatureOutputs(
        M=M * 1e-6, c=eps_top / curvature, eps_top=eps_top, eps_s=curvature * d - eps_top
    )
