"""The moment at a given curvature."""

import math

from kernels import laws
from kernels import quantities as q
from kernels.declaration import Input, Notes, Output, Quickly, model
from kernels.equations import flexure as equations
from kernels.flexure.bars import neutral_axis, two_layers
from kernels.flexure.section import NARROW, Section, flange, forces, parabolic_forces
from kernels.jit import compiled, inlined
from kernels.numerics.crossing import first_crossing_finder
from kernels.numerics.roots import MOST_STEPS


@compiled
def _excess_force(eps_top: float, args: tuple[Section, float, float]) -> float:
    return forces(args[0], eps_top, args[1])[0] - args[2]


_first_equilibrium = first_crossing_finder(_excess_force, 1e-12)


@inlined
def _starting_strain(section: Section, curvature: float, N: float) -> float:
    """From the neutral axis of a block that is three quarters full at the peak strain."""
    law = section.law
    K = 0.75 * section.peak_stress * (section.b + section.overhang)
    return min(curvature * neutral_axis(K, -N, section.bars, law.eps_0, True), law.eps_0)


@compiled
def _newton(section: Section, curvature: float, N: float, high: float) -> tuple[float, float]:
    """Top strain and moment where force rises with strain up to `high`; NaN if N is not reached.

    Newton's steps, with bisection whenever one would leave the bracket.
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
def _step(section: Section, curvature: float, N: float, eps_top: float) -> float:
    force, _, stiffness = parabolic_forces(section, eps_top, curvature)
    return max(eps_top + (N - force) / stiffness, 0.25 * eps_top)


@inlined
def _in_five_steps(
    section: Section, curvature: float, N: float, high: float
) -> tuple[float, float]:
    """As `_newton`, with no loop, for a parabolic law. NaN where it has not converged by then."""
    it = (section, curvature, N)
    eps_top = _step(*it, _step(*it, _starting_strain(*it)))
    eps_top = _step(*it, _step(*it, _step(*it, eps_top)))
    force, M, stiffness = parabolic_forces(section, eps_top, curvature)
    wide = min(eps_top, curvature * section.h) >= NARROW * section.law.eps_0
    settled = wide & (eps_top <= high) & (abs(N - force) <= 1e-11 * eps_top * stiffness)
    return (eps_top, M) if settled else (math.nan, math.nan)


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
        "given(h) or hf <= d": "the flange reaches below the bars",
    },
    valid={
        **laws.VALID,
        **q.HAS_TENSION_STEEL,
        **q.BUILDABLE,
        "eps_s <= 0.1": "the steel is strained beyond 10%",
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
        equations=equations.MOMENT_CURVATURE,
        checked=(
            "OpenSees fibre sections for every law, with axial force and flanges, to 2e-4.",
            "Adaptive quadrature with a scan for the first root, to 1e-7.",
        ),
        departures=(laws.HSC_STRAINS,),
        caveats=(
            "The section is cracked from the start, and fibres that unload retrace their curve.",
            "The curve ends at eps_cu, which is 0.0038 for hognestad.",
            "M is a response, not a resistance: under axial force an unsymmetric section has a "
            "moment about mid-depth, of either sign, at zero curvature.",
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
) -> tuple[float, ...]:
    """Moment at a given curvature and axial force, for a rectangular or T-section."""
    h, N = d if math.isnan(h) else h, N * 1e3
    concrete = laws.chosen_law(law, fc, fcu, Ec, eps_0, eps_cu)
    overhang, hf = flange(b, bf, hf)
    bars = two_layers(As, d, As_prime, d_prime, fy, Es)
    section = Section(b, h, overhang, hf, concrete.k3 * fc, concrete, bars)

    # Force rises with the top strain until a softening law passes its peak, and after that
    # for as long as the bottom of each part is in tension.
    rising_to = concrete.eps_cu
    if laws.softens(concrete):
        rising_to = min(rising_to, max(concrete.eps_0, curvature * (hf if overhang > 0 else h)))
    eps_top = M = math.nan
    if (concrete.n == 2) & (concrete.kind != laws.HSC):
        eps_top, M = _in_five_steps(section, curvature, N, rising_to)
    if not quickly and math.isnan(M) and N >= -(As + As_prime) * fy:
        eps_top, M = _newton(section, curvature, N, rising_to)
        if math.isnan(M) and rising_to < concrete.eps_cu:
            eps_top = _first_equilibrium(rising_to, concrete.eps_cu, (section, curvature, N))
            M = forces(section, eps_top, curvature)[1]
    return M * 1e-6, eps_top / curvature, eps_top, curvature * d - eps_top
