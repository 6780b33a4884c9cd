"""Shear by the Soviet code."""

from kernels import load_checks
from kernels import quantities as q
from kernels.declaration import Equations, Limit, Notes, Output, Step, model
from kernels.shear import actions
from kernels.steps import closed_form, only

# For heavy concrete.
STRUT_FACTOR = 0.3  # 3.30
BETA = 0.01  # the loss of φb1 for each MPa of Rb, 3.30
MOST_PHI_W1 = 1.3  # the struts' gain from the stirrups, 3.30
PHI_B2 = 2  # 3.31
PHI_B3 = 0.6  # the least Qb over Rbt·b·d, 3.31
MOST_PHI_N = 0.5  # in compression, 3.31
LEAST_PHI_N = -0.8  # in tension, 3.31
PHI_B4 = 1.5  # 3.32
MOST_QB = 2.5  # over Rbt·b·d, 3.32

_DEPTH = "where(given(h), h, d)"
_GREATEST_SPACING = f"where({_DEPTH} <= 450, min({_DEPTH} / 2, 150), min({_DEPTH} / 3, 500))"
_PHI_N = "clip(100 * N / (ft * b * d), 0, 0.5)"
_STIRRUPS_COUNT = f"Asw == 0 or fyw * Asw / s >= 0.3 * (1 + {_PHI_N}) * ft * b"

LATER_NAMES = ("member", "utilisation")


@load_checks.checked(load_checks.in_shear("V", "SNiP 2.03.01-84*, 3.30–3.32", load_checks.AS_GIVEN))
@closed_form
@model(
    source="SNiP 2.03.01-84*, 3.30–3.32",
    inputs={
        "b": q.b,
        "d": q.d,
        **actions.SHEAR_SPAN,
        "ft": q.ft.but(description="tensile strength Rbt, as given"),
        "fc": q.fc.but(
            description="prism strength Rb, as given",
            valid=(6, 50),
            needed_if="Asw > 0",
            differs="the prism strength Rb, with no conversion and no partial factor",
        ),
        "N": q.N,
        **actions.STIRRUPS,
        "Ec": q.Ec.but(
            description="concrete modulus; without it, φw1 = 1",
            default=None,
            optional=True,
            used_if=actions.WITH_STIRRUPS,
        ),
        "Es": q.Es.but(used_if="given(Asw) and given(Ec)"),
        "h": q.h.but(description="overall depth, only for checks", optional=True),
        "member": q.member,
    },
    outputs={
        "V": actions.nominal(actions.V),
        "Vc": actions.nominal(actions.Vc),
        "Vs": actions.nominal(actions.Vs),
        "V_max": Output("kN", "limit set by the struts; NaN without fc", auxiliary=True),
    },
    requires={
        **q.BARS_INSIDE,
        **actions.STIRRUPS_DEFINED,
        "ft < fc": "the tensile strength is not below the compressive",
        "abs(a * Vu - 1000 * Mu) <= Mu": "a differs from Mu/Vu",
    },
    valid={
        "1000 * abs(N) <= where(given(fc), fc, 20 * ft) * b * where(given(h), h, 1.1 * d)": (
            "the axial stress exceeds the concrete's strength"
        ),
        _STIRRUPS_COUNT: "the stirrups are too light to count",
        **actions.PLAUSIBLE_STIRRUPS,
    },
    limits={
        f"Asw > 0 or member == 'slab' or {_DEPTH} <= 150": Limit(
            "stirrups in beams", "SNiP 2.03.01-84*, 5.26"
        ),
        _STIRRUPS_COUNT: Limit("minimum stirrups", "SNiP 2.03.01-84*, 3.31"),
        f"Asw == 0 or s <= {_GREATEST_SPACING}": (
            Limit("stirrup spacing near supports", "SNiP 2.03.01-84*, 5.27")
        ),
    },
    no_solution="the strut formula gives no strength where Rb is 100 MPa or more",
    typical={"ft": 1.2, "a": 1400, "d": 500, "Asw": 157, "b": 300, "fc": 17, "s": 200, "fyw": 285},
    notes=Notes(
        checked=(
            "A worked example matches: ft = 0.81, b = 1000, d = 58 and a = 116 give 35.24 kN "
            "without stirrups.",
            "A numerical search over c matches to 1e-9.",
        ),
        unconfirmed=(
            "No source confirms the lower bound without stirrups, the factor K for axial force, "
            "the lightest stirrups that count (qsw ≥ 0.3K·Rbt·b), or any code limit.",
            "The concrete's share Qb, its lower bound and the bounds on the crack's length c0 "
            "rest on one student's public program.",
        ),
        unchecked_limits=(
            "The model leaves out the wider spacing that 5.27 allows in mid-span, the crack "
            "between two stirrups (3.32) and all other detailing. Without h, the limits use d "
            "instead.",
        ),
        caveats=(
            "No partial factor is applied: give design strengths for a design value.",
            "There is no size effect. Compression is ignored without stirrups.",
        ),
    ),
)
def snip_shear() -> Equations:
    """Shear resistance on inclined sections, by the Soviet code."""
    return [
        Step("Q0", "ft * b * d / 1000", "kN"),
        Step(
            "K",
            f"1 + clip(where(N >= 0, 0.1, 0.2) * N / Q0, {LEAST_PHI_N}, {MOST_PHI_N})",
            clause="3.31",
            when="N != 0",
        ),
        Step("K", "1", clause="3.31", when="N == 0"),
        *only(
            "Asw == 0",
            Step(
                "Vc",
                f"Q0 * min(min(K, 1) * max({PHI_B4} * d / a, {PHI_B3}), {MOST_QB})",
                "kN",
                "3.32",
            ),
            Step("Vs", "0", "kN"),
        ),
        # The sum never rises with the section's length c, except for the step of c_0 beyond c = d.
        *only(
            "Asw > 0",
            Step("q_sw", "fyw / s * Asw", "kN/m", "3.31"),
            Step("c_0", f"min(sqrt(1000 * {PHI_B2} * K * Q0 * d / q_sw), 2 * d)", "mm", "3.31"),
            Step("c_1", "min(a, d)", "mm", "the steepest section"),
            Step("Qb_1", f"K * Q0 * max({PHI_B2} * d / c_1, {PHI_B3})", "kN", "3.31"),
            Step("Qsw_1", "q_sw * min(c_0, c_1) / 1000", "kN"),
            Step(
                "c_2",
                "where(a > d, max(min(c_0, a), d), min(c_0, a))",
                "mm",
                "the crack within the flattest section",
            ),
            Step("Qb_2", f"K * Q0 * max({PHI_B2} * d / a, {PHI_B3})", "kN", "3.31"),
            Step("Qsw_2", "q_sw * c_2 / 1000", "kN"),
            Step(
                "Vc", "where(Qb_1 + Qsw_1 < Qb_2 + Qsw_2, Qb_1, Qb_2)", "kN", "the weaker section"
            ),
            Step("Vs", "where(Qb_1 + Qsw_1 < Qb_2 + Qsw_2, Qsw_1, Qsw_2)", "kN"),
        ),
        Step("V", "Vc + Vs", "kN", when="not given(fc)"),
        *only(
            "given(fc)",
            Step(
                "phi_w1",
                f"where(Asw > 0, min(1 + 5 * Es / (Ec * b * s) * Asw, {MOST_PHI_W1}), 1)",
                clause="3.30",
                when="given(Ec)",
            ),
            Step("phi_w1", "1", clause="3.30", when="not given(Ec)"),
            Step(
                "V_max",
                f"{STRUT_FACTOR} * phi_w1 * (1 - {BETA} * fc) * fc * b * d / 1000",
                "kN",
                "3.30",
            ),
            Step("V", "min(Vc + Vs, V_max)", "kN", when="V_max > 0"),
        ),
    ]
