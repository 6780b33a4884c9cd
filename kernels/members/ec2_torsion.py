"""Torsion with shear by Eurocode 2."""

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import annexes, eurocode2
from kernels.codes.eurocode2 import failure, limit
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Input, Notes, Step, model
from kernels.members import torsion
from kernels.shear.actions import PLAUSIBLE_STEEL
from kernels.shear.ec2_shear import CONCRETE_FACTORS, concrete_steps, cot_theta_max
from kernels.steps import closed_form

_SHEAR = failure("shear strength", "6.2.1")
_WALL = "max(b * h / (2 * b + 2 * h), 2 * cover_to_centre)"

LATER_NAMES = ("legs",)


@load_checks.checked(torsion.load_check(f"{EUROCODE_2}, 6.3.2", _SHEAR))
@closed_form
@model(
    source=f"{EUROCODE_2}, 6.3.2",
    inputs={
        "b": q.b,
        "h": q.h,
        "d": q.d,
        "As": q.As,
        "cover_to_centre": q.cover_to_centre,
        "fc": eurocode2.fc,
        "fy": eurocode2.fy,
        **torsion.INPUTS,
        "cot_theta": Input("1", "cotangent of the strut angle", default=1, above=0, valid=(0.5, 4)),
        "gamma_c": annexes.gamma_c,
        "gamma_s": annexes.gamma_s,
        "alpha_cc": annexes.alpha_cc,
        "alpha_ct": annexes.alpha_ct,
        **CONCRETE_FACTORS,
        "v_min_factor": annexes.v_min_factor("d"),
        "nu_struts": annexes.nu("fc_shear", Germany="0.525 * min(1, 1.1 - fc / 500)"),
        "cot_theta_min": annexes.cot_theta_min,
        "cot_theta_max": cot_theta_max("0"),
        "stirrups_min": annexes.stirrups_min(eurocode2.FCTM),
        "stirrup_spacing_max": annexes.stirrup_spacing_max,
        "annex": annexes.annex,
    },
    outputs=torsion.OUTPUTS,
    requires={
        **torsion.REQUIRES,
        "As < b * d": "there is more steel than section",
        f"2 * {_WALL} < min(b, h)": "the equivalent walls overlap",
    },
    valid={**torsion.VALID, **PLAUSIBLE_STEEL},
    limits={
        "Vu <= V_design": _SHEAR,
        "cot_theta_min <= cot_theta <= cot_theta_max": limit("strut angle", "6.2.3(2)"),
        "s <= min((b + h) / 4, stirrup_spacing_max * d, b, h)": limit(
            "stirrup spacing", "9.2.3(3)"
        ),
        "Asw * fyw >= stirrups_min * b * s": limit("minimum stirrups", "9.2.2(5)"),
    },
    typical={
        **{"fc": 30, "Asw": 226, "Asl": 1200, "b": 400, "h": 700, "d": 500, "As": 1500},
        **{"cover_to_centre": 50, "fy": 500, "fyw": 500, "s": 150},
    },
    notes=Notes(
        checked=(
            "The wall, the struts and the steel match eurocodepy, and eqs. 6.26 and 6.30 match "
            "blue-prints 0.8.0, to 1e-5. Three published values, quoted by others, match to 1%.",
        ),
        departures=(
            "The equivalent wall must be thinner than half the shorter side. The code sets no "
            "such bound.",
        ),
        unchecked_limits=(
            "The model leaves out the bars in each corner and at every 350 mm (9.2.3(4)), the "
            "closing of the stirrups, warping and axial force.",
        ),
        caveats=torsion.CAVEATS,
    ),
)
def ec2_torsion() -> Equations:
    """Design torque resistance of a rectangular beam under shear, by Eurocode 2."""
    return [
        Step("fcd", "alpha_cc * min(fc, fc_shear) / gamma_c", "MPa", "3.1.6"),
        *eurocode2.FCTD_STEPS,
        Step("t", _WALL, "mm", "6.3.2(1)"),
        Step("Ak", "(b - t) * (h - t)", "mm²", "6.3.2(1)"),
        Step("uk", "2 * (b + h - 2 * t)", "mm", "6.3.2(3)"),
        Step("z", "0.9 * d", "mm", "6.2.3(1)"),
        *concrete_steps("min(fc, fc_shear)"),
        Step("Vc", "max(v_c, v_min) * b * d / 1000", "kN", "eq. 6.2"),
        Step("Vs", "Asw * fyw / gamma_s / s * z * cot_theta / 1000", "kN", "eq. 6.8"),
        Step(
            "V_max", "nu_struts * fcd * b * z / (cot_theta + 1 / cot_theta) / 1000", "kN", "eq. 6.9"
        ),
        Step("V_design", "min(max(Vc, Vs), V_max)", "kN", "6.2.1"),
        Step(
            "T_struts",
            "2 * Ak * t * max(V_max - Vu, 0) / (b * z) / 1000",
            "kN·m",
            "eqs. 6.29, 6.30",
        ),
        Step("T_links", "Ak * max(Vs - Vu, 0) / z / 1000", "kN·m", "eq. 6.26"),
        Step("T_bars", "2 * Ak * Asl * fy / gamma_s / (uk * cot_theta) / 1e6", "kN·m", "eq. 6.28"),
        Step("T_threshold", "2 * Ak * t * fctd * max(1 - Vu / Vc, 0) / 1e6", "kN·m", "eq. 6.31"),
        torsion.DESIGN_STEP,
    ]
