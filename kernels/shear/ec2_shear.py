"""Shear by Eurocode 2."""

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import eurocode2
from kernels.codes.eurocode2 import limit
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Notes, Option, Output, Step, model
from kernels.shear import actions
from kernels.shear.truss import TIES_STEP
from kernels.steps import closed_form, only

C_RD_C = 0.18  # times 1/gamma_c, 6.2.2(1)
K1_AXIAL = 0.15  # the share of sigma_cp that adds to the resistance, 6.2.2(1)
MOST_K = 2  # 6.2.2(1)
MOST_RHO = 0.02  # 6.2.2(1)
MOST_SIGMA_CP = 0.2  # over fcd, 6.2.2(1)
V_MIN_FACTOR = 0.035  # eq. 6.3N
NU_FACTOR = 0.6  # the strength of cracked concrete, eq. 6.6N
MOST_COT_THETA = 2.5  # eq. 6.7N
MOST_ALPHA_CW = 1.25  # eq. 6.11bN

_DEPTH = "where(given(d), d, z / 0.9)"

LATER_NAMES = ("member", "axial_force", "alpha_cw", "V_design", "Vu", "legs", "utilisation")


def resistance_steps(fc: str) -> Equations:
    """For the concrete strength of that name."""
    return [
        Step("d", "z / 0.9", "mm", when="not given(d)"),
        Step("fcd", f"alpha_cc * {fc} / gamma_c", "MPa", "3.1.6"),
        Step("sigma_cp", "where(N != 0, 1000 * N / (b * h), 0)", "MPa"),
        Step("k", f"min(1 + sqrt(200 / d), {MOST_K})", clause="6.2.2(1)"),
        Step("rho", f"where(given(As), min(As / (b * d), {MOST_RHO}), 0)", clause="6.2.2(1)"),
        Step("v_c", f"{C_RD_C} / gamma_c * k * cbrt(100 * rho * {fc})", "MPa", "eq. 6.2a"),
        Step("v_min", f"{V_MIN_FACTOR} * k * sqrt(k * {fc})", "MPa", "eq. 6.3N"),
        Step("v_N", f"{K1_AXIAL} * min(sigma_cp, {MOST_SIGMA_CP} * fcd)", "MPa", "eq. 6.2"),
        Step("Vc", "max(max(v_c, v_min) + v_N, 0) * b * d / 1000", "kN", "eq. 6.2"),
        Step("alpha_cw", "1", clause="6.2.3(3)", when="N <= 0 or axial_force == 'load'"),
        Step(
            "alpha_cw",
            f"min(1 + sigma_cp / fcd, {MOST_ALPHA_CW}, 2.5 * (1 - sigma_cp / fcd))",
            clause="eq. 6.11N",
            when="N > 0 and axial_force != 'load'",
        ),
        Step(
            "struts",
            f"alpha_cw * {NU_FACTOR} * (1 - {fc} / 250) * fcd * b * z / 1000",
            "kN",
            "eqs. 6.6N and 6.9",
        ),
        *only("Asw == 0", Step("cot_theta", "1", clause="6.2.1(6)"), Step("Vs", "0", "kN")),
        TIES_STEP,
        *only(
            "Asw > 0",
            Step(
                "cot_theta",
                f"sqrt(clip(struts / ties - 1, 1, {MOST_COT_THETA}**2))",
                clause="the best within eq. 6.7N",
            ),
            Step("Vs", "ties * cot_theta", "kN", "eq. 6.8"),
        ),
        Step("V_max", "struts * cot_theta / (1 + cot_theta**2)", "kN", "eq. 6.9"),
        Step("V", "min(max(Vc, Vs), V_max)", "kN", "6.2.1 and 6.2.3(3)", "sigma_cp < fcd"),
        Step("V_design", "V", "kN"),
    ]


@load_checks.checked(load_checks.in_shear("V", f"{EUROCODE_2}, 6.2.1"))
@closed_form
@model(
    source=f"{EUROCODE_2}, 6.2.2 and 6.2.3",
    inputs={
        "b": q.b,
        "d": q.d.but(needed_if="Asw == 0 or not given(z)"),
        "As": q.As.but(needed_if="Asw == 0"),
        "fc": eurocode2.fc,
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
def ec2_shear() -> Equations:
    """Design shear resistance by Eurocode 2, with or without stirrups."""
    return resistance_steps("fc")
