"""Shear by the Brazilian code."""

import math

from kernels import load_checks
from kernels import quantities as q
from kernels.codes.sources import MARINHO
from kernels.declaration import Notes, Option, model
from kernels.equations import other_shear as equations
from kernels.jit import inlined
from kernels.numerics.elementary import clamp, given_or, larger_root
from kernels.shear import actions, nbr

E1978, E2014 = range(2)


@inlined
def _stress_without_stirrups(
    d: float, rho: float, fc: float, sigma_cp: float, gamma_c: float
) -> float:
    """VRd1/(b·d), 19.4.1."""
    tau_Rd = 0.175 * nbr.mean_tensile_strength(min(fc, 60.0)) / gamma_c
    k = max(1.6 - 1e-3 * d, 1.0)
    return max(tau_Rd * k * (1.2 + 40 * min(rho, 0.02)) + 0.15 * sigma_cp, 0.0)


@load_checks.checked(load_checks.in_shear("V", "NBR 6118:2014, 17.4.2.1"))
@model(
    source=f"NBR 6118:2014 and 1978, as in {MARINHO}, eqs. 2–3",
    inputs={
        **nbr.INPUTS,
        "edition": Option((1978, 2014), "edition of the code", default=2014),
        "As": q.area("area of tension steel, for a member without stirrups").but(
            optional=True, used_if="Asw == 0 and edition == 2014"
        ),
    },
    outputs={
        "V": actions.V,
        "Vc": actions.Vc.but(description="concrete contribution, where there are stirrups"),
        "Vs": actions.Vs,
        "V_max": actions.V_max,
        "Asw_min": actions.Asw_min,
        "V_design": q.V_design,
    },
    requires=nbr.REQUIRES,
    valid={
        **nbr.VALID,
        "edition == 2014 or fc <= 50": "the 1978 edition ends at 50 MPa",
        "edition == 2014 or Asw > 0": "the Vc of 1978 is for members with stirrups",
        **{f"Asw > 0 or {rule}": reason for rule, reason in actions.PLAUSIBLE_STEEL.items()},
    },
    limits=nbr.LIMITS,
    no_solution=nbr.NO_SOLUTION,
    typical=nbr.TYPICAL,
    notes=Notes(
        equations=equations.NBR6118_SHEAR,
        checked=(
            "A textbook example by Bastos: fc 25, b 140, d 460 gives Vc 49.6 and V_max 279.5 kN.",
            "The formulas written out again and solved for V with SciPy, to 1e-10.",
        ),
        unconfirmed=(
            "The paper gives only Vc for 1978. Its Vs, V_max and limits here are those of 2014, "
            "its cap of 4.5 MPa is recalled, and its end at 50 MPa is ours.",
            "The cap of 60 MPa without stirrups.",
        ),
        departures=("The cube roots in the paper's eqs. 2–3 are scanning errors for brackets.",),
        caveats=(
            *nbr.CAVEATS,
            "Without stirrups, k presumes that over half of As reaches the support.",
        ),
        unchecked_limits=nbr.UNCHECKED_LIMITS,
    ),
)
def nbr6118_shear(
    b: float,
    d: float,
    fc: float,
    N: float,
    h: float,
    e: float,
    a: float,
    Mu: float,
    Asw: float,
    s: float,
    fyw: float,
    gamma_c: float,
    gamma_s: float,
    edition: int,
    As: float,
) -> tuple[float, ...]:
    """Design shear resistance under axial compression, by the Brazilian code."""
    Vc0 = nbr.basic_concrete_shear(b, d, fc, gamma_c)
    Vs, V_max = nbr.stirrup_shear(d, Asw, s, fyw, gamma_s), nbr.strut_shear(b, d, fc, gamma_c)
    if edition == E1978:
        Vc0, V_max = 0.15 * math.sqrt(fc) * b * d, min(V_max, 4.5 * b * d)
    M0, moment = nbr.decompression_moment(N, h, e), Mu * 1e6
    if math.isnan(Mu):
        # V = Vs + Vc0·(1 + M0/(V·a)), unless a limit comes first
        V = min(larger_root(1.0, -(Vs + Vc0), -Vc0 * M0 / a), Vs + 2 * Vc0, V_max)
        moment = V * a if M0 > 0 else math.nan
    Vc = Vc0 * (clamp(1 + M0 / moment, 0.0, 2.0) if M0 != 0 else 1.0)
    V = Vc + Vs
    if (edition == E2014) & (Asw == 0):
        rho, sigma_cp = given_or(As, 0.0) / (b * d), actions.axial_stress(N, b, h)
        V = _stress_without_stirrups(d, rho, fc, sigma_cp, gamma_c) * b * d
    V = min(V, V_max) * 1e-3
    return V, Vc * 1e-3, Vs * 1e-3, V_max * 1e-3, nbr.least_stirrup(b, fc, s, fyw), V
