"""Shear along a joint between concretes cast at different times, by Eurocode 2."""

from kernels import load_checks
from kernels.codes import annexes, eurocode2
from kernels.codes.eurocode2 import limit
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Notes, Option, Output, Step, model
from kernels.members import joints
from kernels.steps import closed_form, only

# c and μ of each surface, 6.2.5(2).
SURFACES = {
    "very_smooth": (0.025, 0.5),
    "smooth": (0.2, 0.6),
    "rough": (0.4, 0.7),
    "indented": (0.5, 0.9),
}
MOST_SIGMA_N = 0.6  # over fcd, 6.2.5(1)
LEAST_ALPHA = 45  # degrees, 6.2.5(1)
_GERMAN_NU = (
    "min(where(surface == 'indented' or surface == 'rough', 0.5, 0.2), 0.6 * (1 - fc / 250))"
)


@load_checks.checked(joints.load_check(f"{EUROCODE_2}, 6.2.5", "dynamic"))
@closed_form
@model(
    source=f"{EUROCODE_2}, 6.2.5",
    inputs={
        "Ac": joints.Ac,
        "fc": eurocode2.fc.but(description="characteristic strength of the weaker concrete"),
        "surface": Option(tuple(SURFACES), "surface of the joint"),
        "As": joints.As.but(default=0),
        "fy": eurocode2.fy.but(needed_if="As > 0", used_if="given(As)"),
        "alpha": joints.alpha.but(used_if="given(As)"),
        "N": joints.N,
        "dynamic": Option((False, True), "whether the load is fatigue or dynamic, which halves c"),
        "Vu": joints.Vu,
        "gamma_c": annexes.gamma_c,
        "gamma_s": annexes.gamma_s.but(used_if="given(As)"),
        "alpha_cc": annexes.alpha_cc,
        "alpha_ct": annexes.alpha_ct,
        "nu_struts": annexes.nu(Germany=_GERMAN_NU),
        "annex": annexes.annex,
    },
    outputs={
        "V_design": Output("kN", "design shear resistance", resistance=True, basis="design"),
        "V_max": Output("kN", "limit set by the concrete", auxiliary=True, basis="design"),
    },
    requires=joints.REQUIRES,
    valid=joints.VALID,
    limits={f"As == 0 or alpha >= {LEAST_ALPHA}": limit("angle of the bars", "6.2.5(1)")},
    typical={"fc": 30, "As": 1500, "Ac": 300_000, "fy": 500},
    notes=Notes(
        checked=(
            "Eq. 6.25 matches blue-prints 0.8.0 to 1e-5, with strengths from structuralcodes.",
        ),
        unconfirmed=(
            "We use the values of c from the corrigendum. Earlier printings give larger values.",
        ),
        unchecked_limits=(
            "The anchorage of the bars on both sides and the joint's preparation need separate "
            "checks.",
        ),
        caveats=(
            "N is the least force that acts together with the shear. Any tension makes c zero, so "
            "the resistance drops suddenly at N = 0.",
        ),
    ),
)
def ec2_interface_shear() -> Equations:
    """Design shear resistance of a construction joint by Eurocode 2."""
    by_surface = [
        step
        for surface, (c, mu) in SURFACES.items()
        for step in only(
            f"surface == '{surface}'",
            Step("c_surface", f"{c}", clause="6.2.5(2)"),
            Step("mu", f"{mu}", clause="6.2.5(2)"),
        )
    ]
    return [
        eurocode2.FCD_STEP,
        *eurocode2.FCTD_STEPS,
        *by_surface,
        Step("c_used", "where(N < 0, 0, where(dynamic, 0.5, 1) * c_surface)", clause="6.2.5(5)"),
        Step("V_bond", "c_used * fctd * Ac / 1000", "kN", "eq. 6.25"),
        Step("V_friction", f"mu * min(N, {MOST_SIGMA_N} * fcd * Ac / 1000)", "kN", "eq. 6.25"),
        Step(
            "V_bars",
            "where(As > 0, As * fy / gamma_s * (mu * sind(alpha) + cosd(alpha)) / 1000, 0)",
            "kN",
            "eq. 6.25",
        ),
        Step("V_max", "0.5 * nu_struts * fcd * Ac / 1000", "kN", "eq. 6.25"),
        Step("V_design", "clip(V_bond + V_friction + V_bars, 0, V_max)", "kN", "eq. 6.25"),
    ]
