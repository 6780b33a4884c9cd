"""Shear by Eurocode 2."""

import math

from kernels import load_checks
from kernels import quantities as q
from kernels.codes.eurocode2 import limit
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Notes, Option, Output, model
from kernels.equations import european_shear as equations
from kernels.jit import inlined
from kernels.numerics.elementary import given_or, power
from kernels.shear import actions
from kernels.shear.truss import best_cot_theta, strut_limit

LOAD = 1
_DEPTH = "where(given(d), d, z / 0.9)"


@inlined
def _stress_without_stirrups(
    b: float, d: float, As: float, fc: float, sigma_cp: float, gamma_c: float
) -> float:
    """Eqs. 6.2a, 6.2b and 6.3N."""
    k = min(1 + math.sqrt(200 / d), 2.0)
    rho = min(As / (b * d), 0.02)
    v_min = 0.035 * k * math.sqrt(k * fc)
    return max(max(0.18 / gamma_c * k * power(100 * rho * fc, 1 / 3), v_min) + 0.15 * sigma_cp, 0.0)


@inlined
def _alpha_cw(ratio: float) -> float:
    """Eqs. 6.11aN to 6.11cN, at ratio = sigma_cp / fcd."""
    return 1.0 if ratio <= 0 else min(1 + ratio, 1.25, 2.5 * (1 - ratio))


@inlined
def resistances(
    b: float,
    d: float,
    As: float,
    fc: float,
    sigma: float,
    Asw: float,
    ties: float,
    z: float,
    gamma_c: float,
    alpha_cc: float,
    axial_force: int,
) -> tuple[float, ...]:
    """The model's outputs, from the axial stress and the stirrups' design force per length."""
    d, As, fcd = given_or(d, z * (1 / 0.9)), given_or(As, 0.0), alpha_cc * fc / gamma_c
    Vc = _stress_without_stirrups(b, d, As, fc, min(sigma, 0.2 * fcd), gamma_c) * b * d
    alpha_cw = 1.0 if axial_force == LOAD else _alpha_cw(sigma / fcd)
    struts = alpha_cw * 0.6 * (1 - 0.004 * fc) * fcd * b
    cot = best_cot_theta(ties, struts, 2.5) if Asw > 0 else 1.0
    Vs, V_max = ties * z * cot, strut_limit(struts, cot) * z
    V = min(max(Vc, Vs), V_max) * 1e-3 if sigma < fcd else math.nan  # 6.2.1(6)
    return V, Vc * 1e-3, Vs * 1e-3, V_max * 1e-3, cot, alpha_cw, V


@load_checks.checked(load_checks.in_shear("V", f"{EUROCODE_2}, 6.2.1"))
@model(
    source=f"{EUROCODE_2}, 6.2.2 and 6.2.3",
    inputs={
        "b": q.b,
        "d": q.d.but(needed_if="Asw == 0 or not given(z)"),
        "As": q.As.but(needed_if="Asw == 0"),
        "fc": q.fc.but(description="characteristic cylinder strength", valid=(12, 90)),
        "N": q.N,
        "h": actions.h,
        **actions.STIRRUPS,
        "z": actions.z,
        "gamma_c": q.gamma_c,
        "gamma_s": q.gamma_s.but(used_if=actions.WITH_STIRRUPS),
        "alpha_cc": q.alpha_cc,
        "member": q.member,
        "axial_force": Option(
            ("unstated", "load", "prestress"),
            "the cause of N; only prestress may raise αcw",
            used_if="given(N)",
        ),
        "Vu": q.Vu,
        "legs": actions.legs,
    },
    outputs={
        "V": actions.V,
        "Vc": actions.V.but(description="resistance without stirrups, VRd,c"),
        "Vs": actions.V.but(description="resistance of the stirrups, VRd,s"),
        "V_max": actions.V_max,
        "cot_theta": Output("1", "cotangent of the strut angle; 1 without stirrups"),
        "alpha_cw": Output("1", "factor on the struts for the axial stress", auxiliary=True),
        "V_design": q.V_design,
    },
    requires={
        **q.BARS_INSIDE,
        **actions.STEEL_FITS,
        **actions.STIRRUPS_DEFINED,
        **actions.LEVER_ARM_FITS,
    },
    valid={
        **q.HAS_TENSION_STEEL,
        **actions.BELOW_SQUASH,
        **actions.PLAUSIBLE_STEEL,
        **actions.PLAUSIBLE_STIRRUPS,
        **actions.PLAUSIBLE_LEVER_ARM,
    },
    limits={
        "(Asw == 0 and member == 'slab') or (Asw > 0 and Asw * fyw >= 0.08 * sqrt(fc) * b * s)": (
            limit("minimum stirrups", "9.2.2(5)")
        ),
        f"Asw == 0 or s <= 0.75 * {_DEPTH}": limit("stirrup spacing", "9.2.2(6)"),
        "Asw == 0 or member == 'beam' or h >= 200": limit(
            "least depth of a slab with stirrups", "9.3.2(1)"
        ),
        "axial_force != 'unstated' or Asw == 0 or alpha_cw <= 1 or V * alpha_cw <= V_max "
        "or V <= Vc": limit("gain that needs axial_force = prestress", "6.2.3(3)"),
        f"Asw == 0 or member == 'slab' or {actions.LEG_SPACING} <= min(0.75 * {_DEPTH}, 600)": (
            limit("spacing of legs", "9.2.2(8)", release=1)
        ),
        f"Asw == 0 or member == 'beam' or {actions.LEG_SPACING} <= 1.5 * {_DEPTH}": (
            limit("spacing of legs", "9.3.2(5)", release=1)
        ),
    },
    no_solution="the axial stress reaches fcd",
    typical={"fc": 35, "Asw": 157, "d": 500, "As": 2000, "b": 300, "s": 200, "fyw": 500},
    notes=Notes(
        equations=equations.EC2_SHEAR,
        checked=("structuralcodes 0.7.2, to 1e-9, with and without stirrups.",),
        departures=(
            "Where axial_force is unstated, αcw is that of prestress, and a V that gains by it is "
            "not permitted. The code recommends 1 for members that are not prestressed.",
        ),
        unconfirmed=(
            "The least depth of a slab with stirrups, which is checked if h is given, and the "
            "spacing of its legs.",
            "That V_max also bounds Vc (6.2.1(6)). It matters only under great axial force.",
        ),
        warnings=actions.TENSION_BEYOND_THE_BARS,
        unchecked_limits=(
            "National annexes: the limits are the recommended ones.",
            "The spacing of legs whose number is not known, the added tension in the bars "
            "(6.2.3(7)), anchorage, torsion, and the links of columns (9.5.3).",
        ),
        caveats=(
            "Vc and Vs do not add. Stirrups that give less than Vc leave V at Vc (6.2.1).",
            "Loads near a support get no enhancement. The concrete is of normal weight.",
        ),
    ),
)
def ec2_shear(
    b: float,
    d: float,
    As: float,
    fc: float,
    N: float,
    h: float,
    Asw: float,
    s: float,
    fyw: float,
    z: float,
    gamma_c: float,
    gamma_s: float,
    alpha_cc: float,
    axial_force: int,
) -> tuple[float, ...]:
    """Design shear resistance by Eurocode 2, with or without stirrups."""
    sigma, ties = actions.axial_stress(N, b, h), actions.stirrup_force(Asw, s, fyw / gamma_s)
    return resistances(b, d, As, fc, sigma, Asw, ties, z, gamma_c, alpha_cc, axial_force)
