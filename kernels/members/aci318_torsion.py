"""Torsion with shear by ACI 318-19."""

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import aci318
from kernels.codes.aci318 import PHI_SHEAR, either, length, limit, stress
from kernels.declaration import Equations, Limit, Notes, Output, Step, model
from kernels.members import torsion
from kernels.steps import closed_form

FLOW_AREA = 0.85  # Ao over Aoh, 22.7.6.1.1

_MOST_FY = stress(420, 60_000)  # table 20.2.2.4(a)
_SHEAR = Limit("shear strength", "ACI 318-19, 9.5.1.1", failure=True)

LATER_NAMES = ("legs",)


@load_checks.checked(torsion.load_check("ACI 318-19, 22.7", _SHEAR))
@closed_form
@model(
    source="ACI 318-19, 22.7, 9.6.4 and 9.7.6",
    inputs={
        "b": q.b,
        "h": q.h,
        "d": q.d,
        "stirrup_cover": q.stirrup_cover,
        "stirrup_diameter": q.stirrup_diameter,
        "fc": aci318.fc,
        "fy": aci318.fy.but(cap=_MOST_FY),
        **torsion.INPUTS,
        "fyw": torsion.INPUTS["fyw"].but(cap=_MOST_FY),
        "lambda_c": aci318.lambda_c,
        "code_units": aci318.code_units,
    },
    outputs={
        **torsion.OUTPUTS,
        "s_max": Output("mm", "greatest spacing of the stirrups", auxiliary=True),
        "Asw_min": Output("mm²", "minimum stirrup area at this spacing", auxiliary=True),
        "Asl_min": Output("mm²", "least longitudinal steel for torsion", auxiliary=True),
    },
    requires={
        **torsion.REQUIRES,
        "2 * (stirrup_cover + stirrup_diameter) < min(b, h)": "the cover leaves no core",
    },
    valid={
        **torsion.VALID,
        # The margin is for nominal areas: a 10M bar has 1.27 times that of a 10 mm circle.
        "Asw <= 1.3 * pi * stirrup_diameter**2 / 2": "Asw is more than two legs of that diameter",
    },
    limits={
        "Vu <= V_design": _SHEAR,
        "s <= s_max": limit("stirrup spacing", "9.7.6.2.2 and 9.7.6.3.3"),
        "Asw >= Asw_min": limit("minimum stirrups", "9.6.4.2"),
        "Asl >= Asl_min": limit("minimum longitudinal steel", "9.6.4.3"),
    },
    typical={
        **{"fc": 30, "Asw": 226, "Asl": 1400, "b": 400, "h": 700, "d": 500, "s": 150},
        **{"stirrup_cover": 40, "stirrup_diameter": 12, "fy": 420, "fyw": 420},
    },
    notes=Notes(
        checked=(
            "The geometry, the threshold and the steel match concretedesignpy, and the shear "
            "matches mento, to 1e-4. Four published values, quoted by others, match to 1%.",
        ),
        unconfirmed=(aci318.US_UNCONFIRMED,),
        unchecked_limits=(
            "The model leaves out the size and spacing of the longitudinal bars (9.7.5), the "
            "closing of the stirrups, the reduction of compatibility torsion (22.7.3) and axial "
            "force.",
        ),
        caveats=(*torsion.CAVEATS, "The struts lie at 45°."),
    ),
)
def aci318_torsion() -> Equations:
    """Design torque strength of a rectangular beam under shear, by ACI 318."""
    phi, inset = PHI_SHEAR, "2 * stirrup_cover - stirrup_diameter"
    return [
        aci318.ROOT_FC_STEP,
        aci318.CAPPED_ROOT_STEP,
        Step("fy_used", f"min(fy, {_MOST_FY})", "MPa", "table 20.2.2.4(a)"),
        Step("fyw_used", f"min(fyw, {_MOST_FY})", "MPa", "table 20.2.2.4(a)"),
        Step("x_o", f"b - {inset}", "mm", "the stirrup's centreline"),
        Step("y_o", f"h - {inset}", "mm", "the stirrup's centreline"),
        Step("Aoh", "x_o * y_o", "mm²"),
        Step("ph", "2 * (x_o + y_o)", "mm"),
        Step("v_u", f"1000 * Vu / ({phi} * b * d)", "MPa"),
        Step("v_c", f"{either(0.17, 2)} * lambda_c * root_fc", "MPa", "table 22.5.5.1(a)"),
        Step("v_s", "Asw * fyw_used / (b * s)", "MPa", "22.5.8.5.3"),
        Step("v_max", f"v_c + {either(0.66, 8)} * root_fc", "MPa", "22.7.7.1"),
        Step("V_design", f"{phi} * min(v_c + v_s, v_max) * b * d / 1000", "kN", "22.5.1"),
        Step(
            "T_struts",
            f"{phi} * 1.7 * Aoh**2 / ph * sqrt(max(v_max**2 - v_u**2, 0)) / 1e6",
            "kN·m",
            "22.7.7.1",
        ),
        Step(
            "T_links",
            f"{phi} * {FLOW_AREA} * Aoh * b * max(v_s - max(v_u - v_c, 0), 0) / 1e6",
            "kN·m",
            "22.7.6.1(a)",
        ),
        Step(
            "T_bars",
            f"{phi} * 2 * {FLOW_AREA} * Aoh * Asl * fy_used / ph / 1e6",
            "kN·m",
            "22.7.6.1(b)",
        ),
        Step(
            "T_threshold",
            f"{phi} * {either(0.083, 1)} * lambda_c * root_fc_capped * (b * h)**2 "
            "/ (2 * b + 2 * h) / 1e6",
            "kN·m",
            "22.7.4.1",
        ),
        torsion.DESIGN_STEP,
        Step(
            "s_shear",
            f"min(d / 2, {length(600, 24)}) "
            f"* where(v_u - v_c > {either(0.33, 4)} * root_fc, 0.5, 1)",
            "mm",
            "table 9.7.6.2.2",
        ),
        Step("s_max", f"min(s_shear, ph / 8, {length(300, 12)})", "mm", "9.7.6.3.3"),
        Step(
            "Asw_min",
            f"max({either(0.062, 0.75)} * root_fc, {stress(0.35, 50)}) * b * s / fyw_used",
            "mm²",
            "9.6.4.2",
        ),
        Step(
            "flow",
            f"1e6 * T_design / ({phi} * 2 * {FLOW_AREA} * Aoh)",
            "kN/m",
            "At·fyw/s, of one leg",
        ),
        Step(
            "Asl_min",
            f"max({either(0.42, 5)} * root_fc * b * h "
            f"- ph * max(flow, {stress(0.175, 25)} * b), 0) / fy_used",
            "mm²",
            "9.6.4.3",
        ),
    ]
