"""Declarations that shear models share: the actions at the section, and stirrups."""

from kernels import quantities as q
from kernels.declaration import Equations, Input, Output, Step
from kernels.jit import inlined

Vu = Input("kN", "design shear; Vu and Mu together replace a", unsigned=True, optional=True)
Mu = Input("kN·m", "moment at the section", unsigned=True, optional=True)
# For models that see the actions only through their ratio.
SHEAR_SPAN = {
    "Vu": Vu,
    "Mu": Mu.but(used_if="given(Vu)"),
    "a": q.a.but(default="1000 * Mu / Vu", needed_if="1"),
}
WITH_STIRRUPS = "given(Asw)"
STIRRUPS = {
    "Asw": q.Asw,
    "s": q.s.but(used_if=WITH_STIRRUPS),
    "fyw": q.fyw.but(used_if=WITH_STIRRUPS),
}
legs = Input(
    "1",
    "number of legs of a stirrup; Asw written as 2Ø10 also sets it",
    at_least=1,
    whole=True,
    optional=True,
    used_if=WITH_STIRRUPS,
    counts="Asw",
)
# The outer legs are taken to lie 50 mm from the faces, and the others evenly between them.
_BETWEEN_OUTER_LEGS = "b - 100"
LEG_SPACING = f"({_BETWEEN_OUTER_LEGS}) / max(legs - 1, 1)"
h = q.h.but(needed_if="N != 0")
z = q.length("lever arm", 20).but(default="0.9 * d")

V = Output("kN", "shear resistance", resistance=True, basis="design")
Vc = V.but(description="concrete contribution")
Vs = V.but(description="stirrup contribution")
V_max = V.but(description="limit set by the struts")
Asw_min = Output("mm²", "minimum stirrup area at this spacing", auxiliary=True)

ONE_FORM_OF_ACTION = {"not (given(a) and given(Mu))": "give either a, or Vu and Mu"}
STIRRUPS_DEFINED = {
    "Asw == 0 or (s > 0 and fyw > 0)": "stirrups need a spacing and a strength",
    "Asw == 0 or Asw < b * s": "the stirrup area is not less than b·s",
}
# A ratio in per cent, taken for a fraction, gives a hundred times the steel.
PLAUSIBLE_STIRRUPS = {"Asw == 0 or Asw <= 0.1 * b * s": "the stirrups are over 10% of b·s"}
PLAUSIBLE_STEEL = {"As <= 0.1 * b * d": "As is over 10% of b·d", **q.NOT_IN_CM2}
LEVER_ARM_FITS = {
    "z <= d": "the lever arm exceeds d",
    "z < h": "the lever arm is deeper than the beam",
}
# Where z alone is given, d is taken as z/0.9.
PLAUSIBLE_LEVER_ARM = {"given(d) or z <= 0.9 * h": "z is over 0.9·h, so give d as well"}
STEEL_FITS = {"As < b * d": "there is more steel than section"}
BELOW_SQUASH = {"1000 * abs(N) <= fc * b * h": "the axial stress exceeds fc"}
# As is the steel of one face. Both faces together, at 600 MPa, are a generous bound.
TENSION_BEYOND_THE_BARS = {
    "As > 0 and 1000 * N + 1200 * As < 0": (
        "The tension N is more than the bars can carry. A check of shear does not cover that."
    )
}


def uncounted_legs(greatest_spacing: str, applies: str = "Asw > 0") -> dict[str, str]:
    """The warning for a check in which two legs would be too far apart, and no count is given."""
    is_wide = f"{_BETWEEN_OUTER_LEGS} > {greatest_spacing}"
    return {
        f"given(Vu) and not given(legs) and {applies} and {is_wide}": (
            "The spacing of the stirrups' legs was not checked, and so wide a member may need "
            "more than two. Give legs, or write Asw as a set of bars, such as 4Ø10."
        )
    }


FAILURE_STEPS: Equations = [
    Step("V", unit="kN"),
    Step("Vu", "V", "kN", "the shear that equals the resistance that it leaves"),
]


def nominal(output: Output) -> Output:
    return output.but(basis="nominal")


@inlined
def stirrup_force(Asw: float, s: float, fyw: float) -> float:
    """Yield force per length of beam [N/mm]."""
    return Asw * fyw / s if Asw > 0 else 0.0


@inlined
def axial_stress(N: float, b: float, h: float) -> float:
    """MPa, from N in kN; h may be absent without axial force."""
    return 1e3 * N / (b * h) if N != 0 else 0.0
