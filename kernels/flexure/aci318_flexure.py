"""Flexure of rectangles and T-sections by ACI 318-19."""

import math

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import aci318
from kernels.codes.sources import MAGBOOL
from kernels.declaration import Limit, Notes, Option, Output, model
from kernels.equations import flexure as equations
from kernels.flexure.bars import (
    Bars,
    bar_strains,
    lower_consistent,
    neutral_axis,
    steel_stress,
    two_layers,
)
from kernels.flexure.section import flange
from kernels.jit import inlined
from kernels.numerics.elementary import clamp, given_or

EPS_CU, SLAB = 0.003, 1
Block = tuple[float, float, float, float, float]  # stress, beta1, b, overhang, hf


@inlined
def _solve(block: Block, bars: Bars, displaced: float) -> tuple[float, float]:
    """c, and M about the bottom bars (eq. 18), with `displaced` taken off the top bars' force."""
    stress, beta1, b, overhang, hf = block
    K, flange_force = stress * beta1 * (b + overhang), 0.0
    c = neutral_axis(K, -displaced, bars, EPS_CU, False)
    if overhang > 0 and beta1 * c > hf:
        K, flange_force = stress * beta1 * b, stress * overhang * hf
        c = neutral_axis(K, flange_force - displaced, bars, EPS_CU, False)
    top_force = bars.As_prime * steel_stress(bars, bar_strains(bars, EPS_CU, c)[1]) - displaced
    M = K * c * (bars.d - 0.5 * beta1 * c) + top_force * (bars.d - bars.d_prime)
    return c, M + flange_force * (bars.d - 0.5 * hf) if overhang > 0 else M


@inlined
def _balancing_ratio(block: Block, bars: Bars, displaced: float, c: float) -> float:
    """The ratio of yielded tension steel that puts the neutral axis at c (eqs. 11-15)."""
    stress, beta1, b, overhang, hf = block
    force = stress * (b * beta1 * c + overhang * min(beta1 * c, hf))
    force += bars.As_prime * steel_stress(bars, bar_strains(bars, EPS_CU, c)[1])
    return (force - (displaced if beta1 * c > bars.d_prime else 0.0)) / (bars.fy * b * bars.d)


@load_checks.checked(load_checks.in_flexure("phi_M", "ACI 318-19, 9.5.1.1"))
@model(
    source=f"ACI 318-19, as set out by {MAGBOOL}, eqs. 1–18",
    inputs={
        "b": q.b,
        "d": q.d,
        "As": q.As,
        "fc": q.fc.but(valid=(17, 140)),
        "fy": q.fy.but(valid=(200, 690)),
        "As_prime": q.As_prime,
        "d_prime": q.d_prime,
        "Es": aci318.Es,
        "h": q.h.but(description="overall depth, for a slab's minimum steel", optional=True),
        "bf": q.bf,
        "hf": q.hf,
        "deduct_displaced": Option(
            (False, True), "take 0.85·fc off top bars inside the block", used_if="given(As_prime)"
        ),
        "dt": q.length("depth of the outermost tension bars, if not d").but(optional=True),
        "member": q.member,
        "code_units": aci318.code_units,
        "Mu": q.Mu,
    },
    outputs={
        "M": Output("kN·m", "nominal moment strength", resistance=True, basis="nominal"),
        "phi": Output("1", "strength reduction factor", auxiliary=True),
        "phi_M": q.M_design,
        "c": q.c,
        "eps_s": q.eps_s,
        "eps_s_prime": q.eps_s_prime,
        "fs": Output("MPa", "stress of the bottom bars, tension positive", auxiliary=True),
        "fs_prime": Output("MPa", "stress of the top bars, compression positive", auxiliary=True),
        "case": Output(
            "1",
            "yield case",
            auxiliary=True,
            flags=("both_yield", "tension_steel_yields", "top_steel_yields", "neither_yields"),
        ),
        "rho_b": Output("1", "balanced steel ratio", auxiliary=True),
        "rho_max": Output("1", "largest steel ratio with phi 0.9", auxiliary=True),
        "rho_cy": Output("1", "least steel ratio that yields the top bars", auxiliary=True),
        "eps_t": Output("1", "strain of the outermost tension bars", auxiliary=True),
        "eps_ty": Output("1", "yield strain, for phi", auxiliary=True),
        "As_min": q.As_min,
        "M_design": q.M_design,
    },
    requires={
        **q.TWO_LAYERS,
        **q.FLANGE,
        **q.STEEL_FITS,
        "hf <= d": "the flange reaches below the bars",
        "d <= dt <= h": "the outermost bars lie above d, or below the section",
    },
    limits={
        "member == 'slab' or eps_t >= eps_ty + 0.003": Limit(
            "tension-controlled limit", "ACI 318-19, 9.3.3.1"
        ),
        "member == 'slab' or As >= As_min": Limit("minimum steel", "ACI 318-19, 9.6.1.2"),
        "member == 'beam' or eps_t >= eps_ty + 0.003": Limit(
            "tension-controlled limit", "ACI 318-19, 7.3.3.1"
        ),
        "member == 'beam' or As >= As_min": Limit("minimum steel", "ACI 318-19, 7.6.1.1"),
    },
    valid={
        **q.HAS_TENSION_STEEL,
        **q.BUILDABLE,
        **q.FLANGE_IS_COMPRESSED,
        "given(h) or dt <= 1.5 * d": "dt is over 1.5·d, so give h as well",
    },
    typical={"fc": 35, "As_prime": 600, "d": 500, "As": 3000, "b": 300, "fy": 500, "d_prime": 50},
    notes=Notes(
        equations=equations.ACI318_FLEXURE,
        checked=(
            "concreteproperties 0.7.0, to 1e-4: all four yield cases, top bars in tension, "
            "and T-sections.",
            "Sixteen values from design guides and software manuals, seen second-hand, to 0.5%.",
        ),
        unconfirmed=("The limits of slabs.",),
        unchecked_limits=(
            "The relief from minimum steel where a third more than needed is provided (9.6.1.3), "
            "and the wider b of a determinate beam whose flange is in tension (9.6.1.2).",
            "Least depth and deflection (9.3.1), bar spacing and cover, skin steel (9.7.2), "
            "development, and the seismic rules of chapter 18.",
        ),
        departures=(
            "The inequality after eq. 5 is printed backwards, and eq. 17 has a stray A.",
            "The paper reports that this method does not converge on its beams. It has a "
            "solution, 21 to 38% above the tests.",
            "With `deduct_displaced` there can be two roots; we take the lower moment.",
        ),
        caveats=(
            "The limits checked are minimum steel and the strain limit. That the bars fit, and "
            "serviceability, are not checked.",
            "In `case`, top bars in tension count as not yielding. rho_cy is NaN without d_prime, "
            "and infinite for steel that cannot yield at a strain of 0.003.",
        ),
    ),
)
def aci318_flexure(
    b: float,
    d: float,
    As: float,
    fc: float,
    fy: float,
    As_prime: float,
    d_prime: float,
    Es: float,
    bf: float,
    hf: float,
    deduct_displaced: int,
    h: float,
    dt: float,
    member: int,
    code_units: int,
) -> tuple[float, ...]:
    """Moment strength of a singly or doubly reinforced rectangular or T-section."""
    bars = two_layers(As, d, As_prime, d_prime, fy, Es)
    overhang, hf = flange(b, bf, hf)
    beta1 = aci318.beta_1(fc, code_units)
    block = (0.85 * fc, beta1, b, overhang, hf)
    displaced = 0.85 * fc * As_prime if deduct_displaced else 0.0
    c, M = _solve(block, bars, 0.0)
    if deduct_displaced:
        c, M = lower_consistent((c, M), _solve(block, bars, displaced), bars.d_prime / beta1)

    eps_y = fy * (1 / Es)
    eps_s, eps_s_prime = bar_strains(bars, EPS_CU, c)
    dt = given_or(dt, d)
    eps_t, eps_ty = EPS_CU / c * dt - EPS_CU, aci318.yield_strain(fy, Es, code_units)
    phi = clamp(0.65 + (0.25 / 0.003) * (eps_t - eps_ty), 0.65, 0.9)  # table 21.2.2
    case = (1.0 if eps_s >= eps_y else 3.0) + (0.0 if eps_s_prime >= eps_y else 1.0)
    rho_b = _balancing_ratio(block, bars, displaced, d * EPS_CU / (EPS_CU + eps_y))
    rho_max = _balancing_ratio(block, bars, displaced, dt * EPS_CU / (EPS_CU + eps_ty + 0.003))
    rho_cy = _balancing_ratio(block, bars, displaced, d_prime * EPS_CU / (EPS_CU - eps_y))
    rho_cy = rho_cy if eps_y < EPS_CU else math.inf
    fs, fs_prime = steel_stress(bars, eps_s), steel_stress(bars, eps_s_prime)
    M *= 1e-6
    As_min = aci318.minimum_beam_ratio(fc, fy, code_units) * b * d
    if member == SLAB:
        As_min = 0.0018 * b * given_or(h, dt + 50)
    strength, steel = (M, phi, phi * M, c), (eps_s, eps_s_prime, fs, fs_prime, case)
    return (*strength, *steel, rho_b, rho_max, rho_cy, eps_t, eps_ty, As_min, phi * M)
