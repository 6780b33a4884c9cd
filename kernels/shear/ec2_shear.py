"""Shear by Eurocode 2."""

import re

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import annexes, eurocode2
from kernels.codes.annexes import factor, national
from kernels.codes.eurocode2 import limit
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Input, Notes, Option, Output, Step, model
from kernels.shear import actions
from kernels.shear.truss import TIES_STEP
from kernels.steps import closed_form, only

MOST_K = 2  # 6.2.2(1)
MOST_RHO = 0.02  # 6.2.2(1)
MOST_SIGMA_CP = 0.2  # over fcd, 6.2.2(1)
MOST_ALPHA_CW = 1.25  # eq. 6.11bN

_DEPTH = "where(given(d), d, z / 0.9)"


def cot_theta_max(axial: str) -> Input:
    """`axial` is an expression for σcp/fcd. Germany's bound falls as the shear rises, so it is
    taken at the shear that the stirrups carry."""
    friction = f"0.24 * fc**(1 / 3) * (1 - 1.2 * {axial}) * b * s * gamma_s / (Asw * fyw)"
    german = f"clip(1.2 + 1.4 * {axial} + {friction}, 1, 3)"
    return national(factor("greatest cot θ, eq. 6.7N", 2.5, 1, 4), Germany=german)


def _with_stirrups(declared: Input) -> Input:
    return declared.but(used_if=actions.WITH_STIRRUPS)


CONCRETE_FACTORS = {"fc_shear": annexes.fc_shear, "C_Rd_c": national(annexes.C_Rd_c, Germany=0.15)}
_FACTORS = {
    **CONCRETE_FACTORS,
    "v_min_factor": annexes.v_min_factor(_DEPTH),
    "k_axial": national(factor("factor on σcp, 6.2.2(1)", 0.15, 0.05, 0.3), Germany=0.12).but(
        used_if="given(N)"
    ),
    "nu_struts": annexes.nu("fc_shear", Germany="0.75 * min(1, 1.1 - fc / 500)"),
    "cot_theta_min": _with_stirrups(annexes.cot_theta_min),
    "cot_theta_max": _with_stirrups(
        cot_theta_max("where(N != 0, 1000 * N * gamma_c / (b * h * alpha_cc * fc), 0)")
    ),
    "stirrups_min": _with_stirrups(annexes.stirrups_min(eurocode2.FCTM)),
    "stirrup_spacing_max": _with_stirrups(annexes.stirrup_spacing_max),
    "leg_spacing_max": _with_stirrups(
        q.length("greatest spacing of a beam's legs, eq. 9.8N").but(
            default=f"min(0.75 * {_DEPTH}, 600)", valid=(None, 20_000), minor=True
        )
    ),
}
NATIONAL: dict[str, Input | Option] = {**_FACTORS, "annex": annexes.annex}

LATER_NAMES = ("member", "axial_force", "alpha_cw", "V_design", "Vu", "legs", "utilisation")
NAMES_AFTER_VERSION_2 = tuple(NATIONAL)


def recommended(text: str) -> str:
    """The expression, with the recommended value in place of each national one."""
    return re.sub(
        r"\w+",
        lambda word: f"({_FACTORS[word[0]].default})" if word[0] in _FACTORS else word[0],
        text,
    )


def concrete_steps(fc: str) -> Equations:
    """For the concrete strength of that expression."""
    return [
        Step("k", f"min(1 + sqrt(200 / d), {MOST_K})", clause="6.2.2(1)"),
        Step("rho", f"where(given(As), min(As / (b * d), {MOST_RHO}), 0)", clause="6.2.2(1)"),
        Step("v_c", f"C_Rd_c / gamma_c * k * cbrt(100 * rho * {fc})", "MPa", "eq. 6.2a"),
        Step("v_min", f"v_min_factor * k * sqrt(k * {fc})", "MPa", "eq. 6.3N"),
    ]


def resistance_steps(fc: str) -> Equations:
    """For the concrete strength of that name."""
    return [
        Step("d", "z / 0.9", "mm", when="not given(d)"),
        Step("fcd", f"alpha_cc * {fc} / gamma_c", "MPa", "3.1.6"),
        Step("sigma_cp", "where(N != 0, 1000 * N / (b * h), 0)", "MPa"),
        *concrete_steps(fc),
        Step("v_N", f"k_axial * min(sigma_cp, {MOST_SIGMA_CP} * fcd)", "MPa", "eq. 6.2"),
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
            "alpha_cw * nu_struts * fcd * b * z / 1000",
            "kN",
            "eq. 6.9",
        ),
        *only("Asw == 0", Step("cot_theta", "1", clause="6.2.1(6)"), Step("Vs", "0", "kN")),
        TIES_STEP,
        *only(
            "Asw > 0",
            Step(
                "cot_theta",
                "sqrt(min(max(struts / ties - 1, cot_theta_min**2), cot_theta_max**2))",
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
        "gamma_c": annexes.gamma_c,
        "gamma_s": annexes.gamma_s.but(used_if=actions.WITH_STIRRUPS),
        "alpha_cc": annexes.alpha_cc_in_shear,
        "member": q.member,
        "axial_force": Option(
            ("unstated", "load", "prestress"),
            "the cause of N; only prestress may raise αcw",
            used_if="given(N)",
        ),
        "Vu": q.Vu,
        "legs": actions.legs,
        **NATIONAL,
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
        "(Asw == 0 and member == 'slab') or (Asw > 0 and Asw * fyw >= stirrups_min * b * s)": (
            limit("minimum stirrups", "9.2.2(5)")
        ),
        f"Asw == 0 or s <= stirrup_spacing_max * {_DEPTH}": limit("stirrup spacing", "9.2.2(6)"),
        "Asw == 0 or member == 'beam' or h >= 200": limit(
            "least depth of a slab with stirrups", "9.3.2(1)"
        ),
        "axial_force != 'unstated' or Asw == 0 or alpha_cw <= 1 or V * alpha_cw <= V_max "
        "or V <= Vc": limit("gain that needs axial_force = prestress", "6.2.3(3)"),
        f"Asw == 0 or member == 'slab' or {actions.LEG_SPACING} <= leg_spacing_max": (
            limit("spacing of legs", "9.2.2(8)", release=1)
        ),
        f"Asw == 0 or member == 'beam' or {actions.LEG_SPACING} <= 1.5 * {_DEPTH}": (
            limit("spacing of legs", "9.3.2(5)", release=1)
        ),
    },
    no_solution="the axial stress reaches fcd",
    typical={"fc": 35, "Asw": 157, "d": 500, "As": 2000, "b": 300, "s": 200, "fyw": 500},
    notes=Notes(
        checked=("The results match structuralcodes 0.7.2 to 1e-9, with and without stirrups.",),
        departures=(
            "If axial_force is unstated, αcw takes its value for prestress, and a V that gains "
            "from it is not permitted. The code recommends αcw = 1 for members that are not "
            "prestressed.",
        ),
        unconfirmed=(
            "No source confirms the minimum depth of a slab with stirrups, which is checked if h "
            "is given, or the spacing of its legs.",
            "No source confirms that V_max also limits Vc (6.2.1(6)). This matters only under a "
            "high axial force.",
        ),
        warnings={
            **actions.TENSION_BEYOND_THE_BARS,
            **actions.uncounted_legs(f"where(member == 'slab', 1.5 * {_DEPTH}, leg_spacing_max)"),
            f"given(Vu) and not given(h) and Asw > 0 and member == 'slab' and {_DEPTH} < 200": (
                "A slab with stirrups must be at least 200 mm deep (9.3.2(1)), and that was not "
                "checked. Give h."
            ),
        },
        unchecked_limits=(
            "The spacing of legs is checked only if their number is known. The added tension in "
            "the bars (6.2.3(7)), anchorage, torsion and column links (9.5.3) need separate "
            "checks.",
        ),
        caveats=(
            "Vc and Vs are not added. If the stirrups give less than Vc, V stays at Vc (6.2.1).",
            "Loads near a support get no enhancement. The concrete is of normal weight.",
        ),
    ),
)
def ec2_shear() -> Equations:
    """Design shear resistance by Eurocode 2, with or without stirrups."""
    return [Step("fck", "min(fc, fc_shear)", "MPa"), *resistance_steps("fck")]
