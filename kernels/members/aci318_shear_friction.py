"""Shear friction by ACI 318-19."""

from kernels import load_checks
from kernels.codes import aci318
from kernels.codes.aci318 import PHI_SHEAR, stress
from kernels.declaration import Equations, Notes, Option, Output, Step, model
from kernels.members import joints
from kernels.steps import closed_form

FRICTION = {"smooth": 0.6, "steel": 0.7, "rough": 1.0, "monolithic": 1.4}  # table 22.9.4.2
MOST_LIGHTWEIGHT_LAMBDA = 0.85  # table 22.9.4.2

_IS_INTERLOCKED = "lambda_c >= 1 and (surface == 'rough' or surface == 'monolithic')"


@load_checks.checked(joints.load_check("ACI 318-19, 22.9.3.1", "lambda_c"))
@closed_form
@model(
    source="ACI 318-19, 22.9",
    inputs={
        "Ac": joints.Ac,
        "fc": aci318.fc.but(description="strength of the weaker concrete"),
        "surface": Option(tuple(FRICTION), "surface of the joint"),
        "As": joints.As,
        "fy": aci318.fy.but(cap=stress(420, 60_000)),
        "alpha": joints.alpha,
        "N": joints.N.but(
            description="permanent compression across the joint, or factored tension"
        ),
        "lambda_c": aci318.lambda_c,
        "code_units": aci318.code_units,
        "Vu": joints.Vu,
    },
    outputs={
        "V_design": Output("kN", "design shear strength", resistance=True, basis="design"),
        "V_max": Output("kN", "greatest nominal strength", auxiliary=True, basis="nominal"),
        "mu": Output("1", "coefficient of friction", auxiliary=True),
    },
    requires=joints.REQUIRES,
    valid=joints.VALID,
    typical={"fc": 30, "As": 1500, "Ac": 300_000, "fy": 420},
    notes=Notes(
        checked=(
            "μ, the upper limits and bars at right angles to the joint match concretedesignpy to "
            "1e-5. Inclined bars, N and lightweight concrete were checked only by our own second "
            "calculation.",
        ),
        unconfirmed=(
            "No source confirms the rule for tension across the joint.",
            aci318.US_UNCONFIRMED,
        ),
        unchecked_limits=(
            "The anchorage of the bars on both sides (22.9.5) and the roughening need separate "
            "checks.",
        ),
        caveats=(
            "Compression counts only if it is permanent (22.9.4.5). Tension uses up part of the "
            "bars' strength (22.9.4.6).",
        ),
    ),
)
def aci318_shear_friction() -> Equations:
    """Design strength in shear friction by ACI 318."""
    return [
        *(
            Step("mu_normal", f"{mu}", clause="table 22.9.4.2", when=f"surface == '{surface}'")
            for surface, mu in FRICTION.items()
        ),
        Step(
            "mu",
            f"mu_normal * where(lambda_c < 1, min(lambda_c, {MOST_LIGHTWEIGHT_LAMBDA}), 1)",
            clause="table 22.9.4.2",
        ),
        Step("fy_used", f"min(fy, {stress(420, 60_000)})", "MPa", "table 20.2.2.4(a)"),
        Step("T_tension", f"max(-N, 0) / ({PHI_SHEAR} * sind(alpha))", "kN", "22.9.4.6"),
        Step("T_bars", "max(As * fy_used / 1000 - T_tension, 0)", "kN"),
        Step(
            "V_friction",
            "T_bars * (mu * sind(alpha) + cosd(alpha)) + mu * max(N, 0)",
            "kN",
            "22.9.4.3 and 22.9.4.5",
        ),
        Step(
            "v_max",
            f"min(0.2 * fc, where({_IS_INTERLOCKED}, "
            f"min({stress(3.3, 480)} + 0.08 * fc, {stress(11, 1600)}), {stress(5.5, 800)}))",
            "MPa",
            "table 22.9.4.4",
        ),
        Step("V_max", "v_max * Ac / 1000", "kN"),
        Step("V_design", f"{PHI_SHEAR} * min(V_friction, V_max)", "kN", "table 21.2.1"),
    ]
