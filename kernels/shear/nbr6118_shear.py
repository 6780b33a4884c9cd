"""Shear by the Brazilian code."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import nbr6118
from kernels.codes.sources import MARINHO
from kernels.declaration import Equations, Notes, Option, Step, model
from kernels.numerics.elementary import clamp, given_or, larger_root
from kernels.shear import actions, nbr
from kernels.steps import only

E1978, E2014 = range(2)

LATER_NAMES = ("member", "Asw_min", "V_design", "legs", "utilisation")

STEPS: Equations = [
    *nbr.STEPS,
    Step(
        "Vc0",
        "0.15 * sqrt(fc) * b * d / 1000",
        "kN",
        "eq. 2 replaces the value above",
        "edition == 1978",
    ),
    Step("V_max", "where(edition == 1978, min(V_struts, 4.5 * b * d / 1000), V_struts)", "kN"),
    *only(
        "Asw > 0 or edition == 1978",
        *only("M0 != 0 and not given(Mu)", *nbr.FAILURE_STEPS),
        Step("Vc", "Vc0 * where(M0 != 0, clip(1 + M0 / Mu, 0, 2), 1)", "kN", "eqs. 2 and 3"),
        Step("V", "min(Vc + Vs, V_max)", "kN", "17.4.2.1"),
    ),
    *only(
        "Asw == 0 and edition == 2014",
        Step(
            "tau_Rd",
            "0.25 * 0.7 * min(fctm, 2.12 * log(1 + 0.11 * 60)) / gamma_c",
            "MPa",
            "19.4.1, to 60 MPa",
        ),
        Step("rho", "where(given(As), min(As / (b * d), 0.02), 0)"),
        Step("sigma_cp", "where(N != 0, 1000 * N / (b * h), 0)", "MPa"),
        Step(
            "v",
            "max(tau_Rd * max(1.6 - d / 1000, 1) * (1.2 + 40 * rho) + 0.15 * sigma_cp, 0)",
            "MPa",
            "19.4.1",
        ),
        Step("V", "min(v * b * d / 1000, V_max)", "kN"),
    ),
]


class Nbr6118ShearOutputs(NamedTuple):
    V: float
    Vc: float
    Vs: float
    V_max: float
    Asw_min: float
    V_design: float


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
        equations=STEPS,
        checked=(
            "A textbook example by Bastos matches: fc = 25, b = 140 and d = 460 give Vc = 49.6 kN "
            "and V_max = 279.5 kN.",
            "A second implementation, solved for V with SciPy, matches to 1e-10.",
        ),
        unconfirmed=(
            "For the 1978 edition, the paper gives only Vc. We take Vs, V_max and the limits from "
            "2014. No source confirms the cap of 4.5 MPa, and the end of the range at 50 MPa is "
            "our choice.",
            "No source confirms the cap of 60 MPa on fc without stirrups.",
        ),
        departures=(
            "Our scan of Marinho's paper shows cube roots in eqs. 2–3. We read them as brackets.",
        ),
        caveats=(
            *nbr.CAVEATS,
            "Without stirrups, the size factor k presumes that over half of As reaches the "
            "support.",
        ),
        warnings=nbr.WARNINGS,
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
) -> Nbr6118ShearOutputs:
    """Design shear resistance under axial compression, by the Brazilian code."""
    Vc0 = nbr6118.basic_concrete_shear(b, d, fc, gamma_c)
    Vs = nbr.stirrup_shear(d, Asw, s, fyw, gamma_s)
    V_max = nbr6118.strut_shear(b, d, fc, gamma_c)
    if edition == E1978:
        Vc0 = nbr6118.VC0_FACTOR_1978 * math.sqrt(fc) * b * d
        V_max = min(V_max, nbr6118.MOST_STRESS_1978 * b * d)
    M0, moment = nbr.decompression_moment(N, h, e), Mu * 1e6
    if math.isnan(Mu):
        # V = Vs + Vc0·(1 + M0/(V·a)), unless a limit comes first
        V = min(larger_root(1.0, -(Vs + Vc0), -Vc0 * M0 / a), Vs + 2 * Vc0, V_max)
        moment = V * a if M0 > 0 else math.nan
    Vc = Vc0 * (clamp(1 + M0 / moment, 0.0, 2.0) if M0 != 0 else 1.0)
    V = Vc + Vs
    if (edition == E2014) & (Asw == 0):
        rho, sigma_cp = given_or(As, 0.0) / (b * d), actions.axial_stress(N, b, h)
        V = nbr6118.stress_without_stirrups(d, rho, fc, sigma_cp, gamma_c) * b * d
    V = min(V, V_max) * 1e-3
    return Nbr6118ShearOutputs(
        V=V,
        Vc=Vc * 1e-3,
        Vs=Vs * 1e-3,
        V_max=V_max * 1e-3,
        Asw_min=nbr6118.least_stirrup(b, fc, s, fyw),
        V_design=V,
    )
