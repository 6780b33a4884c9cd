"""Magbool and El-Abbasy's method for shallow beams."""

import math

from kernels import load_checks
from kernels import quantities as q
from kernels.codes.sources import MAGBOOL
from kernels.declaration import Input, Limit, Notes, Option, Output, model
from kernels.equations import flexure as equations
from kernels.flexure.bars import (
    Bars,
    bar_strains,
    lower_consistent,
    neutral_axis,
    steel_stress,
    two_layers,
)
from kernels.jit import inlined
from kernels.laws import hognestad_peak_strain
from kernels.numerics.elementary import given_or

DENSITY, ACI318, ACI363 = range(3)
PHI = 0.65  # the paper's conclusions


@inlined
def _modulus(formula: int, fc: float, density: float) -> float:
    """Eqs. 19, 20 and 21."""
    if formula == DENSITY:
        return 0.043 * density * math.sqrt(density * fc)
    return 4700 * math.sqrt(fc) if formula == ACI318 else 3300 * math.sqrt(fc) + 7000


@inlined
def _solve(K: float, bars: Bars, eps_0: float, displaced: float) -> tuple[float, float]:
    """c, and M about the bottom bars (eqs. 24-25)."""
    c = neutral_axis(K, -displaced, bars, eps_0, False)
    top_force = bars.As_prime * steel_stress(bars, bar_strains(bars, eps_0, c)[1]) - displaced
    return c, K * c * (bars.d - 0.375 * c) + top_force * (bars.d - bars.d_prime)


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
            ("density", "aci318", "aci363"), "Ec by eq. 19, 20 or 21", used_if="not given(Ec)"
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
            description="concrete modulus, in place of the formula's", default=None, optional=True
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
        "phi": Output("1", "strength reduction factor", auxiliary=True),
        "phi_M": q.M_design,
        "M_design": q.M_design,
    },
    requires={**q.TWO_LAYERS, **q.RECTANGLE_STEEL_FITS},
    valid={**q.HAS_TENSION_STEEL, **q.BUILDABLE},
    limits={
        "eps_s >= fy / Es": Limit(
            "compression-controlled beam, not recommended", "Magbool and El-Abbasy, conclusions"
        ),
        "As * min(fy, 550) >= max(0.25 * sqrt(fc), 1.4) * b * d": Limit(
            "minimum steel", "ACI 318-19, 9.6.1.2"
        ),
    },
    typical={"fc": 25, "As_prime": 235, "d": 221, "As": 760, "b": 100, "fy": 500, "d_prime": 23},
    notes=Notes(
        equations=equations.SHALLOW_BEAM_FLEXURE,
        checked=(
            "The paper's beams give 37.66, 40.35 and 54.60 kN·m; it prints 38.39, 40.27 and "
            "54.45. Four of its six steel strains agree within 0.5%.",
        ),
        departures=(
            "The paper states neither d nor d'. We take 221 and 18 plus half a bar, which fit "
            "best. B1's printed top strain fits d' = 13 instead, and B3's printed strains are not "
            "in equilibrium.",
            "0.9·fc comes off the top bars only when they are in compression. Where that gives "
            "two roots, we take the lower moment.",
        ),
        caveats=(
            "The method rests on three over-reinforced beams, 250 mm deep, of one concrete.",
            "Such beams crush without warning, even with as much top steel as bottom steel. The "
            "paper finds them uneconomical, and they are not recommended unless unavoidable.",
        ),
        unchecked_limits=("All other limits of ACI 318. `aci318_flexure` checks its own.",),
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
) -> tuple[float, ...]:
    """Moment strength of a shallow beam that fails when its concrete reaches peak stress."""
    bars = two_layers(As, d, As_prime, d_prime, fy, Es)
    eps_0 = hognestad_peak_strain(fc, given_or(Ec, _modulus(modulus, fc, density)))
    K = 0.6 * fc * b
    c, M = lower_consistent(
        _solve(K, bars, eps_0, 0.0), _solve(K, bars, eps_0, 0.9 * fc * As_prime), bars.d_prime
    )
    eps_s, eps_s_prime = bar_strains(bars, eps_0, c)
    phi_M = PHI * M * 1e-6
    return M * 1e-6, c, eps_0, eps_s, eps_s_prime, 2e-3 * M / a, PHI, phi_M, phi_M
