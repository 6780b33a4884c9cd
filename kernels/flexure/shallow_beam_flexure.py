"""Magbool and El-Abbasy's method for shallow beams."""

import math
from typing import NamedTuple

from kernels import laws, load_checks
from kernels import quantities as q
from kernels.codes import aci318
from kernels.codes.sources import MAGBOOL
from kernels.declaration import Equations, Input, Limit, Notes, Option, Output, Proof, Step, model
from kernels.flexure.bars import (
    NEUTRAL_AXIS_STEP,
    Bars,
    Equilibrium,
    bar_strains,
    layer_steps,
    lower_consistent,
    neutral_axis,
    top_force,
    top_force_steps,
    two_layers,
)
from kernels.jit import inlined
from kernels.laws import HOGNESTAD_K3
from kernels.numerics.elementary import given_or
from kernels.steps import only

DENSITY, ACI318, ACI363 = range(3)

MEAN_STRESS = 0.6  # of the parabola up to its peak, over fc; eq. 24
RESULTANT_DEPTH = 3 / 8  # over c, eq. 25
PHI = 0.65  # the paper's conclusions

LATER_NAMES = ("phi", "phi_M", "M_design", "Mu", "utilisation")

STEPS: Equations = [
    *only(
        "not given(Ec)",
        Step("Ec", "0.043 * density**1.5 * sqrt(fc)", "MPa", "eq. 19", when="modulus == 'density'"),
        Step("Ec", "4700 * sqrt(fc)", "MPa", "eq. 20", when="modulus == 'aci318'"),
        Step("Ec", "3300 * sqrt(fc) + 7000", "MPa", "eq. 21", when="modulus == 'aci363'"),
    ),
    Step("eps_0", laws.HOGNESTAD_EPS_0, clause="eq. 23"),
    NEUTRAL_AXIS_STEP,
    *layer_steps("eps_0"),
    Step("Cc", f"{MEAN_STRESS} * fc * b * c / 1000", "kN", "eq. 24"),
    *top_force_steps(f"(fs_prime - where(c > d_prime, {HOGNESTAD_K3} * fc, 0))", about="d"),
    Proof("Cc + Cs", "T", "kN", "equilibrium"),
    Step("M", "Cc * (d - 3 * c / 8) / 1000 + Ms", "kN·m", "eq. 25"),
    Step("phi_M", f"{PHI} * M", "kN·m", "the paper's phi, also where the steel yields"),
    Step("P", "2000 * M / a", "kN", "the total of two point loads", when="given(a)"),
]


@inlined
def _modulus(formula: int, fc: float, density: float) -> float:
    if formula == DENSITY:
        return 0.043 * density * math.sqrt(density * fc)  # eq. 19
    if formula == ACI318:
        return 4700 * math.sqrt(fc)  # eq. 20
    return 3300 * math.sqrt(fc) + 7000  # eq. 21


@inlined
def _equilibrium(K: float, bars: Bars, eps_0: float, displaced: float) -> Equilibrium:
    """c, and M about the bottom bars (eqs. 24-25), where the concrete's force is K·c."""
    c = neutral_axis(K, -displaced, bars, eps_0, has_axial_force=False)
    Cs = top_force(bars, eps_0, c) - displaced
    return Equilibrium(c, K * c * (bars.d - RESULTANT_DEPTH * c) + Cs * (bars.d - bars.d_prime))


class ShallowBeamFlexureOutputs(NamedTuple):
    M: float
    c: float
    eps_0: float
    eps_s: float
    eps_s_prime: float
    P: float
    phi: float
    phi_M: float
    M_design: float


@load_checks.checked(load_checks.in_flexure("phi_M", "Magbool and El-Abbasy, conclusions"))
@model(
    source=f"{MAGBOOL}, eqs. 19–25",
    inputs={
        "b": q.b,
        "d": q.d,
        "As": q.As,
        "fc": q.fc.but(valid=(10, 42)),
        "fy": q.fy,
        "As_prime": q.As_prime,
        "d_prime": q.d_prime,
        "Es": q.Es,
        "h": q.h.but(description="overall depth, only checked against d", optional=True),
        "modulus": Option(
            ("density", "aci318", "aci363"),
            "formula for Ec: eq. 19, 20 or 21",
            used_if="not given(Ec)",
        ),
        "density": Input(
            "kg/m³",
            "concrete density",
            default=2500,
            above=0,
            valid=(1440, 2560),
            used_if="modulus == 'density' and not given(Ec)",
        ),
        "Ec": q.Ec.but(
            description="concrete modulus; overrides the formula", default=None, optional=True
        ),
        "a": q.a.but(optional=True),
        "Mu": q.Mu,
    },
    outputs={
        "M": Output("kN·m", "nominal moment strength", resistance=True, basis="nominal"),
        "c": q.c,
        "eps_0": Output("1", "concrete strain at failure"),
        "eps_s": q.eps_s,
        "eps_s_prime": q.eps_s_prime,
        "P": Output("kN", "total four-point load; NaN without a", auxiliary=True, basis="nominal"),
        "phi": q.phi,
        "phi_M": q.M_design,
        "M_design": q.M_design,
    },
    requires={**q.TWO_LAYERS, **q.RECTANGLE_STEEL_FITS},
    valid={**q.HAS_TENSION_STEEL, **q.BUILDABLE},
    limits={
        "eps_s >= fy / Es": Limit(
            "compression-controlled beam, not recommended", "Magbool and El-Abbasy, conclusions"
        ),
        f"As * min(fy, {aci318.FY_MAX_SI:g}) >= max(0.25 * sqrt(fc), 1.4) * b * d": Limit(
            "minimum steel", "ACI 318-19, 9.6.1.2"
        ),
    },
    typical={"fc": 25, "As_prime": 235, "d": 221, "As": 760, "b": 100, "fy": 500, "d_prime": 23},
    notes=Notes(
        equations=STEPS,
        checked=(
            "The paper's beams give 37.66, 40.35 and 54.60 kN·m, where it prints 38.39, 40.27 and "
            "54.45. Four of its six steel strains agree within 0.5%.",
        ),
        departures=(
            "The paper states neither d nor d'. We take d = 221 mm, and d' = 18 mm plus half a "
            "bar, which fit best. The printed top strain of beam B1 fits d' = 13 mm instead, and "
            "the printed strains of B3 are not in equilibrium.",
            "We subtract 0.9·fc from the stress of the top bars only when they are in "
            "compression. Where that gives two solutions, we take the lower moment.",
        ),
        caveats=(
            "The method rests on three over-reinforced beams, 250 mm deep, of one concrete.",
            "Such beams crush without warning, even with as much top steel as bottom steel. The "
            "paper finds them uneconomical, and they are not recommended unless unavoidable.",
        ),
        unchecked_limits=(
            "No other limit of ACI 318 is checked. `aci318_flexure` checks more of them.",
        ),
    ),
)
def shallow_beam_flexure(
    b: float,
    d: float,
    As: float,
    fc: float,
    fy: float,
    As_prime: float,
    d_prime: float,
    Es: float,
    modulus: int,
    density: float,
    Ec: float,
    a: float,
) -> ShallowBeamFlexureOutputs:
    """Moment strength of a shallow beam that fails when its concrete reaches peak stress."""
    bars = two_layers(As, d, As_prime, d_prime, fy, Es)
    eps_0 = laws.hognestad_peak_strain(fc, given_or(Ec, _modulus(modulus, fc, density)))
    K = MEAN_STRESS * fc * b
    whole = _equilibrium(K, bars, eps_0, 0.0)
    deducted = _equilibrium(K, bars, eps_0, HOGNESTAD_K3 * fc * As_prime)
    c, M = lower_consistent(whole, deducted, bars.d_prime)
    eps_s, eps_s_prime = bar_strains(bars, eps_0, c)
    phi_M = PHI * M * 1e-6
    return ShallowBeamFlexureOutputs(
        M=M * 1e-6,
        c=c,
        eps_0=eps_0,
        eps_s=eps_s,
        eps_s_prime=eps_s_prime,
        P=2e-3 * M / a,
        phi=PHI,
        phi_M=phi_M,
        M_design=phi_M,
    )
