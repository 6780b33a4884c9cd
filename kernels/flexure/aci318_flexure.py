"""Flexure of rectangles and T-sections by ACI 318-19."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import aci318
from kernels.codes.aci318 import BLOCK_STRESS, EPS_CU, EPS_TRANSITION, PHI_TENSION, PHI_TIED
from kernels.codes.sources import MAGBOOL
from kernels.declaration import Equations, Limit, Notes, Option, Output, Proof, Step, model
from kernels.flexure.bars import (
    NEUTRAL_AXIS_STEP,
    Bars,
    Equilibrium,
    bar_strains,
    layer_steps,
    lower_consistent,
    neutral_axis,
    steel_stress,
    top_force,
    top_force_steps,
    top_stress,
    two_layers,
)
from kernels.flexure.layered_section import flange
from kernels.jit import inlined
from kernels.numerics.elementary import clamp, given_or
from kernels.steps import only

LEAST_SLAB_STEEL = 0.0018  # over b·h, 7.6.1.1
ASSUMED_COVER = 50  # mm below the outermost bars, where h is not given
PHI_RISE = PHI_TENSION - PHI_TIED
TO_KNM = 1e-6  # from N·mm

LATER_NAMES = (
    "dt",
    "member",
    "code_units",
    "eps_t",
    "eps_ty",
    "As_min",
    "M_design",
    "Mu",
    "utilisation",
)

_DT = "where(given(dt), dt, d)"
_TENSION_CONTROLLED = f"eps_t >= eps_ty + {EPS_TRANSITION}"


def _ratio_step(name: str, c: str) -> Step:
    """The ratio of yielded tension steel that puts the neutral axis at the depth named `c`."""
    area = f"b * beta_1 * {c} + where(given(bf), (bf - b) * min(beta_1 * {c}, hf), 0)"
    displaced = f"where(deduct_displaced and beta_1 * {c} > d_prime, {BLOCK_STRESS} * fc, 0)"
    stress = f"clip(Es * {EPS_CU} * ({c} - d_prime) / {c}, -fy, fy) - {displaced}"
    force = f"{BLOCK_STRESS} * fc * ({area}) + where(As_prime > 0, As_prime * ({stress}), 0)"
    return Step(name, f"({force}) / (fy * b * d)", clause="the paper's eqs. 11–15")


STEPS: Equations = [
    *aci318.BETA_1_STEPS,
    NEUTRAL_AXIS_STEP,
    Step("a", "beta_1 * c", "mm", "22.2.2.4.1"),
    *layer_steps(f"{EPS_CU}"),
    Step("Cw", f"{BLOCK_STRESS} * fc * b * a / 1000", "kN", "22.2.2.4.1"),
    Step(
        "Cf",
        f"{BLOCK_STRESS} * fc * (bf - b) * min(a, hf) / 1000",
        "kN",
        "the flange",
        when="given(bf)",
    ),
    *top_force_steps(
        f"(fs_prime - where(deduct_displaced and a > d_prime, {BLOCK_STRESS} * fc, 0))", about="d"
    ),
    Proof("Cw + where(given(bf), Cf, 0) + Cs", "T", "kN", "equilibrium"),
    Step(
        "M",
        "(Cw * (d - a / 2) + where(given(bf), Cf * (d - min(a, hf) / 2), 0)) / 1000 + Ms",
        "kN·m",
        "the paper's eq. 18",
    ),
    Step("eps_t", f"{EPS_CU} * ({_DT} - c) / c", clause="at the extreme bars"),
    Step(
        "eps_ty",
        "where(code_units == 'US' and abs(fy - quantity('60 ksi')) < 0.05, 0.002, fy / Es)",
        clause="21.2.2.1",
    ),
    Step(
        "phi",
        f"clip({PHI_TIED} + {PHI_RISE} * (eps_t - eps_ty) / {EPS_TRANSITION}, "
        f"{PHI_TIED}, {PHI_TENSION})",
        clause="table 21.2.2",
    ),
    Step("phi_M", "phi * M", "kN·m"),
    Step("c_b", f"d * {EPS_CU} / ({EPS_CU} + fy / Es)", "mm"),
    _ratio_step("rho_b", "c_b"),
    Step("c_max", f"{_DT} * {EPS_CU} / ({EPS_CU} + eps_ty + {EPS_TRANSITION})", "mm"),
    _ratio_step("rho_max", "c_max"),
    *only(
        f"d_prime > 0 and fy / Es < {EPS_CU}",
        Step("c_cy", f"d_prime * {EPS_CU} / ({EPS_CU} - fy / Es)", "mm"),
        _ratio_step("rho_cy", "c_cy"),
    ),
    *only(
        "member == 'beam'",
        Step(
            "As_min",
            f"max(0.25 * sqrt(fc), 1.4) * b * d / min(fy, {aci318.FY_MAX_SI:g})",
            "mm²",
            "9.6.1.2",
            when="code_units == 'SI'",
        ),
        Step(
            "As_min",
            "max(3 * sqrt(fc * quantity('1 psi')), quantity('200 psi')) * b * d "
            "/ min(fy, quantity('80 ksi'))",
            "mm²",
            "9.6.1.2",
            when="code_units == 'US'",
        ),
    ),
    Step(
        "As_min",
        f"{LEAST_SLAB_STEEL} * b * where(given(h), h, {_DT} + {ASSUMED_COVER})",
        "mm²",
        "7.6.1.1",
        when="member == 'slab'",
    ),
]


class StressBlock(NamedTuple):
    stress: float
    beta1: float
    b: float
    overhang: float  # flange width less web width
    hf: float


@inlined
def _equilibrium(block: StressBlock, bars: Bars, displaced: float) -> Equilibrium:
    """c, and M in kN·m about the bottom bars (eq. 18), less `displaced` in the top bars."""
    stress, beta1, b, overhang, hf = block
    K, flange_force = stress * beta1 * (b + overhang), 0.0
    c = neutral_axis(K, -displaced, bars, EPS_CU, has_axial_force=False)
    if overhang > 0 and beta1 * c > hf:  # the block reaches into the web
        K, flange_force = stress * beta1 * b, stress * overhang * hf
        c = neutral_axis(K, flange_force - displaced, bars, EPS_CU, has_axial_force=False)
    # Each product ends in what depends on c, so that the rest is worked out once along an axis.
    arm = (bars.d - bars.d_prime) * TO_KNM
    M = c * (K * TO_KNM * bars.d - K * TO_KNM * 0.5 * beta1 * c)
    M += (bars.As_prime * arm) * top_stress(bars, EPS_CU, c)
    if displaced:
        M -= displaced * arm
    if overhang > 0:
        M += flange_force * (bars.d - 0.5 * hf) * TO_KNM
    return Equilibrium(c, M)


@inlined
def _balancing_ratio(block: StressBlock, bars: Bars, displaced: float, c: float) -> float:
    """The ratio of yielded tension steel that puts the neutral axis at c (eqs. 11-15)."""
    stress, beta1, b, overhang, hf = block
    force = stress * (b * beta1 * c + overhang * min(beta1 * c, hf)) + top_force(bars, EPS_CU, c)
    return (force - (displaced if beta1 * c > bars.d_prime else 0.0)) / (bars.fy * b * bars.d)


class Aci318FlexureOutputs(NamedTuple):
    M: float
    phi: float
    phi_M: float
    c: float
    eps_s: float
    eps_s_prime: float
    fs: float
    fs_prime: float
    case: float
    rho_b: float
    rho_max: float
    rho_cy: float
    eps_t: float
    eps_ty: float
    As_min: float
    M_design: float


@load_checks.checked(load_checks.in_flexure("phi_M", "ACI 318-19, 9.5.1.1"))
@model(
    source=f"ACI 318-19, as set out by {MAGBOOL}, eqs. 1–18",
    inputs={
        "b": q.b,
        "d": q.d,
        "As": q.As,
        "fc": aci318.fc,
        "fy": aci318.fy,
        "As_prime": q.As_prime,
        "d_prime": q.d_prime,
        "Es": aci318.Es,
        "h": q.h.but(description="overall depth, for a slab's minimum steel", optional=True),
        "bf": q.bf,
        "hf": q.hf,
        "deduct_displaced": Option(
            (False, True),
            "subtract 0.85·fc from the stress of top bars inside the block",
            used_if="given(As_prime)",
        ),
        "dt": q.length("depth of the outermost tension bars, if not d").but(optional=True),
        "member": q.member,
        "code_units": aci318.code_units,
        "Mu": q.Mu,
    },
    outputs={
        "M": Output("kN·m", "nominal moment strength", resistance=True, basis="nominal"),
        "phi": q.phi,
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
        "rho_cy": Output("1", "least steel ratio at which the top bars yield", auxiliary=True),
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
        f"member == 'slab' or {_TENSION_CONTROLLED}": Limit(
            "tension-controlled limit", "ACI 318-19, 9.3.3.1"
        ),
        "member == 'slab' or As >= As_min": Limit("minimum steel", "ACI 318-19, 9.6.1.2"),
        f"member == 'beam' or {_TENSION_CONTROLLED}": Limit(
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
        equations=STEPS,
        checked=(
            "The results match concreteproperties 0.7.0 to 1e-4, in all four yield cases, with "
            "top bars in tension, and for T-sections.",
            "Sixteen values that others quote from design guides and software manuals match to "
            "0.5%.",
        ),
        unconfirmed=("No source confirms the limits for slabs.",),
        unchecked_limits=(
            "Minimum steel is not waived where a third more steel than needed is provided "
            "(9.6.1.3). Nor is b widened for a determinate beam whose flange is in tension "
            "(9.6.1.2).",
            "Minimum depth and deflection (9.3.1), bar spacing, cover, skin steel (9.7.2), "
            "development and the seismic rules of chapter 18 need separate checks.",
        ),
        departures=(
            "We correct two misprints: the inequality after eq. 5 is reversed, and eq. 17 has a "
            "stray A.",
            "The paper reports that this method does not converge on its beams. The method does "
            "have a solution, which is 21 to 38% above the tests.",
            "With `deduct_displaced`, two neutral axes can give equilibrium. We take the lower "
            "moment.",
        ),
        caveats=(
            "The model checks minimum steel and the strain limit. It does not check "
            "serviceability, or that the bars fit.",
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
) -> Aci318FlexureOutputs:
    """Moment strength of a singly or doubly reinforced rectangular or T-section."""
    bars = two_layers(As, d, As_prime, d_prime, fy, Es)
    overhang, hf = flange(b, bf, hf)
    block = StressBlock(BLOCK_STRESS * fc, aci318.beta_1(fc, code_units), b, overhang, hf)
    displaced = block.stress * As_prime if deduct_displaced else 0.0
    found = _equilibrium(block, bars, 0.0)
    if deduct_displaced:
        deducted = _equilibrium(block, bars, displaced)
        found = lower_consistent(found, deducted, bars.d_prime / block.beta1)
    c, M = found

    eps_y = fy * (1 / Es)
    eps_s, eps_s_prime = bar_strains(bars, EPS_CU, c)
    case = (1.0 if eps_s >= eps_y else 3.0) + (0.0 if eps_s_prime >= eps_y else 1.0)  # its flags
    dt = given_or(dt, d)
    eps_t = (EPS_CU * dt) * (1 / c) - EPS_CU
    eps_ty = aci318.yield_strain(fy, Es, code_units)
    phi = clamp(PHI_TIED + (PHI_RISE / EPS_TRANSITION) * (eps_t - eps_ty), PHI_TIED, PHI_TENSION)

    c_balanced = d * EPS_CU / (EPS_CU + eps_y)
    rho_b = _balancing_ratio(block, bars, displaced, c_balanced)
    c_tension_controlled = dt * EPS_CU / (EPS_CU + eps_ty + EPS_TRANSITION)
    rho_max = _balancing_ratio(block, bars, displaced, c_tension_controlled)
    c_top_yields = d_prime * EPS_CU / (EPS_CU - eps_y)
    rho_cy = _balancing_ratio(block, bars, displaced, c_top_yields)
    rho_cy = rho_cy if eps_y < EPS_CU else math.inf
    fs, fs_prime = steel_stress(bars, eps_s), steel_stress(bars, eps_s_prime)
    As_min = aci318.minimum_beam_ratio(fc, fy, code_units) * b * d
    if member == q.SLAB:
        As_min = LEAST_SLAB_STEEL * b * given_or(h, dt + ASSUMED_COVER)
    return Aci318FlexureOutputs(
        M=M,
        phi=phi,
        phi_M=phi * M,
        c=c,
        eps_s=eps_s,
        eps_s_prime=eps_s_prime,
        fs=fs,
        fs_prime=fs_prime,
        case=case,
        rho_b=rho_b,
        rho_max=rho_max,
        rho_cy=rho_cy,
        eps_t=eps_t,
        eps_ty=eps_ty,
        As_min=As_min,
        M_design=phi * M,
    )
