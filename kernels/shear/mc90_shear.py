"""Shear by the truss of Model Code 1990."""

from kernels import load_checks
from kernels import quantities as q
from kernels.codes.sources import MARINHO
from kernels.declaration import Equations, Input, Limit, Notes, Output, Step, model
from kernels.shear import actions
from kernels.shear.truss import TIES_STEP
from kernels.steps import closed_form

STRUT_STRENGTH = 0.6  # fcd2 over (1 − fc/250)·fcd, 6.2.2.2
LEAST_THETA = 18.4  # degrees, 6.3.3.1
LEAST_STIRRUPS = 0.06  # Asw·fyw/(b·s) over fc^⅔, which is 0.2·fctm, 6.3.3.1

LATER_NAMES = ("Asw_min", "V_design", "Vu", "utilisation")


@load_checks.checked(load_checks.in_shear("V", "Model Code 1990, 6.3.3"))
@closed_form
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
            "strut angle; by default, the angle that gives the greatest V",
            above=0,
            below=90,
            valid=(LEAST_THETA, 45),
            optional=True,
        ),
        "h": q.h.but(description="overall depth, only checked against d", optional=True),
        "gamma_c": q.gamma_c,
        "gamma_s": q.gamma_s,
        "Vu": q.Vu,
    },
    outputs={
        "V": actions.V,
        "Vc": actions.Vc.but(description="concrete contribution, V minus V at 45°"),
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
        checked=("A numerical search over θ matches to 1e-7.",),
        unconfirmed=(
            "We found no excerpt of the Model Code for the strut limit. Eurocode 2 and "
            "implementations of NBR 6118 have the same expression.",
            "The minimum stirrups and the maximum spacing are unconfirmed for the same reason.",
        ),
        unchecked_limits=(
            "The closer spacings of 9.2.2.2 and all other detailing need separate checks.",
        ),
        departures=(
            "Our scan of Marinho's paper shows a cube root in eq. 5. We read it as brackets.",
        ),
        caveats=("Axial force has no effect in this model.",),
    ),
)
def mc90_shear() -> Equations:
    """Design shear resistance by the plastic truss of Model Code 1990."""
    return [
        TIES_STEP,
        Step("ties", "0", "kN", when="Asw == 0"),
        Step("struts", f"{STRUT_STRENGTH} * (1 - fc / 250) * fc / gamma_c * b * z / 1000", "kN"),
        Step(
            "cot_theta",
            f"sqrt(clip(struts / ties - 1, 1, 1 / tand({LEAST_THETA})**2))",
            clause=f"the best from {LEAST_THETA}° to 45°",
            when="not given(theta)",
        ),
        Step("cot_theta", "tand(90 - theta)", when="given(theta)"),
        Step("V_max", "struts * cot_theta / (1 + cot_theta**2)", "kN"),
        Step("V", "min(ties * cot_theta, V_max)", "kN", "eq. 4"),
        Step("Vs", "min(ties, struts / 2, V)", "kN", "V at 45°"),
        Step("Vc", "V - Vs", "kN", "eq. 5"),
        Step(
            "Asw_min",
            f"{LEAST_STIRRUPS} * fc**(2/3) * b / fyw * s",
            "mm²",
            "6.3.3.1",
            "given(s) and given(fyw)",
        ),
        Step("V_design", "V", "kN"),
    ]
