"""Marinho and Moreno's shear under compression."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import nbr6118
from kernels.codes.sources import MARINHO
from kernels.declaration import Equations, Input, Notes, Output, Step, model
from kernels.jit import inlined
from kernels.numerics.elementary import clamp
from kernels.shear import actions, nbr
from kernels.steps import only

ROOT_2 = math.sqrt(2)

LATER_NAMES = ("member", "Asw_min", "V_design", "legs", "utilisation")

STEPS: Equations = [
    *nbr.STEPS,
    Step("V_max", "V_struts", "kN"),
    *only("M0 != 0 and not given(Mu)", *nbr.FAILURE_STEPS),
    Step(
        "kappa", "where(M0 != 0, M0 / (service_ratio * Mu), 0)", clause="the degree of compression"
    ),
    Step("Vc", "Vc0 * min(max(1 + kappa, 0)**2, 2)", "kN", "eqs. 6–7"),
    Step("V", "min(Vc + Vs, V_max)", "kN"),
]


@inlined
def _newton_step(V: float, Vs: float, Vc0: float, m: float) -> float:
    """A better V, by a step of Newton's method on V = Vs + Vc0·(1 + m/V)²."""
    return V - V * (V * V * (V - Vs) - Vc0 * (V + m) ** 2) / (V**3 + 2 * Vc0 * m * (V + m))


@inlined
def _shear_at_failure(Vs: float, Vc0: float, m: float) -> float:
    """With kappa = m/V. Below the cap, m/V < 0.42 and the equation is nearly linear, so four
    steps from the cap reach rounding error."""
    V = Vs + 2 * Vc0
    m = min(m, (ROOT_2 - 1) * V)
    V = _newton_step(_newton_step(V, Vs, Vc0, m), Vs, Vc0, m)
    return _newton_step(_newton_step(V, Vs, Vc0, m), Vs, Vc0, m)


class CompressionDegreeShearOutputs(NamedTuple):
    V: float
    Vc: float
    Vs: float
    V_max: float
    kappa: float
    Asw_min: float
    V_design: float


@load_checks.checked(load_checks.in_shear("V", "NBR 6118:2014, 17.4.2.1"))
@model(
    source=f"{MARINHO}, eqs. 6–7",
    inputs={
        **nbr.INPUTS,
        "fc": q.fck.but(valid=(15, 85)),
        "service_ratio": Input(
            "1", "service moment over Mu", default=1, above=0, valid=(0.3, 1), used_if="given(N)"
        ),
    },
    outputs={
        "V": actions.V,
        "Vc": actions.Vc,
        "Vs": actions.Vs,
        "V_max": actions.V_max,
        "kappa": Output("1", "degree of compression", auxiliary=True),
        "Asw_min": actions.Asw_min,
        "V_design": q.V_design,
    },
    requires=nbr.REQUIRES,
    valid={**nbr.VALID, "Asw > 0": "the proposal is for members with stirrups"},
    limits=nbr.LIMITS,
    no_solution=nbr.NO_SOLUTION,
    typical=nbr.TYPICAL,
    notes=Notes(
        equations=STEPS,
        checked=(
            "A second implementation, solved for V with SciPy, matches to 1e-10. The paper prints "
            "no result to check against.",
        ),
        departures=(
            "The formula for N_nec is missing from our copy of the paper. By its definition, "
            "N_nec = M/(h/6 + e) at the service moment, so κ = N/N_nec = M0/M.",
        ),
        caveats=("The proposal rests on seven beams of 85 MPa, all with stirrups.", *nbr.CAVEATS),
        warnings=nbr.WARNINGS,
        unchecked_limits=nbr.UNCHECKED_LIMITS,
    ),
)
def compression_degree_shear(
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
    service_ratio: float,
) -> CompressionDegreeShearOutputs:
    """Design shear resistance that grows with the degree of compression."""
    Vc0 = nbr6118.basic_concrete_shear(b, d, fc, gamma_c)
    Vs = nbr.stirrup_shear(d, Asw, s, fyw, gamma_s)
    V_max = nbr6118.strut_shear(b, d, fc, gamma_c)
    M0, moment = nbr.decompression_moment(N, h, e), Mu * 1e6
    if math.isnan(Mu):
        V = min(_shear_at_failure(Vs, Vc0, M0 / (service_ratio * a)), V_max)
        moment = V * a if M0 > 0 else math.nan
    kappa = M0 / (service_ratio * moment) if M0 != 0 else 0.0
    Vc = Vc0 * clamp(1 + kappa, 0.0, ROOT_2) ** 2
    V = min(Vc + Vs, V_max) * 1e-3
    return CompressionDegreeShearOutputs(
        V=V,
        Vc=Vc * 1e-3,
        Vs=Vs * 1e-3,
        V_max=V_max * 1e-3,
        kappa=kappa,
        Asw_min=nbr6118.least_stirrup(b, fc, s, fyw),
        V_design=V,
    )
