"""Shear by the truss of Model Code 1990."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes.sources import MARINHO
from kernels.declaration import Equations, Input, Limit, Notes, Output, Step, model
from kernels.numerics.elementary import power, tan_degrees
from kernels.shear import actions
from kernels.shear.truss import best_cot_theta, strut_limit

STRUT_STRENGTH = 0.6  # fcd2 over (1 − fc/250)·fcd, 6.2.2.2
MOST_COT_THETA = 1 / math.tan(math.radians(18.4))  # 6.3.3.1
LEAST_STIRRUPS = 0.06  # Asw·fyw/(b·s) over fc^⅔, which is 0.2·fctm, 6.3.3.1

LATER_NAMES = ("Asw_min", "V_design", "Vu", "utilisation")

STEPS: Equations = [
    Step(
        "ties",
        "where(Asw > 0, Asw * fyw / gamma_s * z / s / 1000, 0)",
        "kN",
        "the stirrups' force along z",
    ),
    Step("struts", "0.6 * (1 - fc / 250) * fc / gamma_c * b * z / 1000", "kN"),
    Step(
        "cot_theta",
        "sqrt(clip(struts / ties - 1, 1, 1 / tand(18.4)**2))",
        "1",
        "the best from 18.4° to 45°",
        "not given(theta)",
    ),
    Step("cot_theta", "1 / tand(theta)", when="given(theta)"),
    Step("V_max", "struts / (cot_theta + 1 / cot_theta)", "kN"),
    Step("V", "min(ties * cot_theta, V_max)", "kN", "eq. 4"),
    Step("Vs", "min(ties, struts / 2, V)", "kN", "V at 45°"),
    Step("Vc", "V - Vs", "kN", "eq. 5"),
    Step("Asw_min", "0.2 * 0.3 * fc**(2/3) * b * s / fyw", "mm²", "6.3.3.1", "Asw > 0"),
]


class Mc90ShearOutputs(NamedTuple):
    V: float
    Vc: float
    Vs: float
    V_max: float
    cot_theta: float
    Asw_min: float
    V_design: float


@load_checks.checked(load_checks.in_shear("V", "Model Code 1990, 6.3.3"))
@model(
    source=f"CEB-FIP Model Code 1990, as in {MARINHO}, eqs. 4–5",
    inputs={
        "b": q.b,
        "d": q.d.but(needed_if="not given(z)"),
        "z": actions.z,
        "fc": q.fck.but(valid=(12, 80)),
        **actions.STIRRUPS,
        "theta": Input(
            "degree",
            "strut angle, in place of the best",
            above=0,
            below=90,
            valid=(18.4, 45),
            optional=True,
        ),
        "h": q.h.but(description="overall depth, only checked against d", optional=True),
        "gamma_c": q.gamma_c,
        "gamma_s": q.gamma_s,
        "Vu": q.Vu,
    },
    outputs={
        "V": actions.V,
        "Vc": actions.Vc.but(description="concrete contribution, V less V at 45°"),
        "Vs": actions.Vs,
        "V_max": actions.V_max,
        "cot_theta": Output("1", "cotangent of the strut angle"),
        "Asw_min": actions.Asw_min,
        "V_design": q.V_design,
    },
    requires={**q.BARS_INSIDE, **actions.STIRRUPS_DEFINED, **actions.LEVER_ARM_FITS},
    valid={
        "Asw > 0": "the truss needs stirrups",
        **actions.PLAUSIBLE_STIRRUPS,
        **actions.PLAUSIBLE_LEVER_ARM,
    },
    limits={
        "Asw > 0 and Asw >= Asw_min": Limit("minimum stirrups", "Model Code 1990, 6.3.3.1"),
        "Asw == 0 or s <= min(0.75 * where(given(d), d, z / 0.9), 800)": Limit(
            "stirrup spacing", "Model Code 1990, 6.3.3.1"
        ),
    },
    typical={"fc": 35, "s": 200, "d": 500, "Asw": 157, "b": 300, "fyw": 500},
    notes=Notes(
        equations=STEPS,
        checked=("A numerical search over θ, to 1e-7.",),
        unconfirmed=(
            "The strut limit. Eurocode 2 and implementations of NBR 6118 have the same "
            "expression; we found no excerpt of the Model Code itself.",
            "Both limits, for the same reason.",
        ),
        unchecked_limits=("The closer spacings of 9.2.2.2, and all other detailing.",),
        departures=("The cube root in the paper's eq. 5 is a scanning error for brackets.",),
        caveats=("Axial force has no effect in this model.",),
    ),
)
def mc90_shear(
    b: float,
    z: float,
    fc: float,
    Asw: float,
    s: float,
    fyw: float,
    theta: float,
    gamma_c: float,
    gamma_s: float,
) -> Mc90ShearOutputs:
    """Design shear resistance by the plastic truss of Model Code 1990."""
    ties = actions.stirrup_force(Asw, s, fyw / gamma_s)
    struts = STRUT_STRENGTH * (1 - 0.004 * fc) * fc * b / gamma_c
    if math.isnan(theta):
        cot = best_cot_theta(ties, struts, MOST_COT_THETA)
    else:
        cot = tan_degrees(90 - theta)
    limit = strut_limit(struts, cot)
    V = min(ties * cot, limit)
    Vs = min(ties, 0.5 * struts, V)
    to_kN = z * 1e-3
    return Mc90ShearOutputs(
        V=V * to_kN,
        Vc=(V - Vs) * to_kN,
        Vs=Vs * to_kN,
        V_max=limit * to_kN,
        cot_theta=cot,
        Asw_min=LEAST_STIRRUPS * power(fc, 2 / 3) * b * s / fyw,
        V_design=V * to_kN,
    )
