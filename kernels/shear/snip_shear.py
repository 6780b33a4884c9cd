"""Shear by the Soviet code."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.declaration import Equations, Limit, Notes, Output, Step, model
from kernels.jit import inlined
from kernels.numerics.elementary import clamp, given_or
from kernels.shear import actions
from kernels.steps import only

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

STEPS: Equations = [
    Step("Q0", "ft * b * d / 1000", "kN"),
    Step("K", "1 + where(N >= 0, min(0.1 * N / Q0, 0.5), max(0.2 * N / Q0, -0.8))", clause="3.31"),
    *only(
        "Asw == 0",
        Step("Vc", "Q0 * min(min(K, 1) * max(1.5 * d / a, 0.6), 2.5)", "kN", "3.32"),
        Step("Vs", "0", "kN"),
    ),
    *only(
        "Asw > 0",
        Step("q_sw", "fyw * Asw / s", "kN/m", "3.31"),
        Step("c_0", "min(sqrt(2000 * K * Q0 * d / q_sw), 2 * d)", "mm", "3.31"),
        Step("c_1", "min(a, d)", "mm", "the steepest section"),
        Step("Q_1", "K * Q0 * max(2 * d / c_1, 0.6) + q_sw * min(c_0, c_1) / 1000", "kN"),
        Step(
            "c_2",
            "where(a > d, max(min(c_0, a), d), min(c_0, a))",
            "mm",
            "the crack of the flattest",
        ),
        Step("Q_2", "K * Q0 * max(2 * d / a, 0.6) + q_sw * c_2 / 1000", "kN"),
        Step("Vc", "K * Q0 * max(2 * d / where(Q_1 < Q_2, c_1, a), 0.6)", "kN", "3.31"),
        Step("Vs", "min(Q_1, Q_2) - Vc", "kN"),
    ),
    *only(
        "given(fc)",
        Step(
            "phi_w1",
            "where(Asw > 0 and given(Ec), min(1 + 5 * Es / Ec * Asw / (b * s), 1.3), 1)",
            clause="3.30",
        ),
        Step("V_max", "0.3 * phi_w1 * (1 - 0.01 * fc) * fc * b * d / 1000", "kN", "3.30"),
    ),
    Step("V", "where(given(fc), min(Vc + Vs, V_max), Vc + Vs)", "kN"),
]


class InclinedSection(NamedTuple):
    Qb: float  # the shear that the concrete carries
    Qsw: float  # and the stirrups


@inlined
def _inclined_section(c: float, d: float, unit: float, qsw: float) -> InclinedSection:
    """The resistance on a section of projection c (3.31). `unit` is K·Rbt·b·d."""
    c0 = min(math.sqrt(PHI_B2 * unit * d / qsw), c, 2 * d)
    return InclinedSection(
        Qb=unit * max(PHI_B2 * d / c, PHI_B3), Qsw=qsw * (max(c0, d) if c > d else c0)
    )


class SnipShearOutputs(NamedTuple):
    V: float
    Vc: float
    Vs: float
    V_max: float


@load_checks.checked(load_checks.in_shear("V", "SNiP 2.03.01-84*, 3.30–3.32", load_checks.AS_GIVEN))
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
    no_solution="the strut formula gives nothing from Rb = 100",
    typical={"ft": 1.2, "a": 1400, "d": 500, "Asw": 157, "b": 300, "fc": 17, "s": 200, "fyw": 285},
    notes=Notes(
        equations=STEPS,
        checked=(
            "A worked example: ft 0.81, b 1000, d 58, a 116 without stirrups gives 35.24 kN.",
            "A numerical search over c, to 1e-9.",
        ),
        unconfirmed=(
            "The lower bound without stirrups, K, the least stirrups that count, qsw ≥ "
            "0.3K·Rbt·b, and all the limits. Qb, its floor and the bounds on c0 were seen in one "
            "student project.",
        ),
        unchecked_limits=(
            "The wider spacing that 5.27 allows in mid-span, the crack between two stirrups "
            "(3.32), and all other detailing. Without h, d stands for it.",
        ),
        caveats=(
            "No partial factor is applied: give design strengths for a design value.",
            "There is no size effect. Compression is ignored without stirrups.",
        ),
    ),
)
def snip_shear(
    b: float,
    d: float,
    a: float,
    ft: float,
    fc: float,
    N: float,
    Asw: float,
    s: float,
    fyw: float,
    Ec: float,
    Es: float,
) -> SnipShearOutputs:
    """Shear resistance on inclined sections, by the Soviet code."""
    unit = ft * b * d
    n = 1e3 * N / unit
    K = 1 + (min(0.1 * n, MOST_PHI_N) if N >= 0 else max(0.2 * n, LEAST_PHI_N))
    Vc = unit * min(min(K, 1.0) * max(PHI_B4 * d / a, PHI_B3), MOST_QB)
    Vs, phi_w1 = 0.0, 1.0
    if Asw > 0:
        # The sum never rises with c, except for the step of c0 just beyond c = d.
        qsw = fyw * Asw / s
        short = _inclined_section(min(a, d), d, K * unit, qsw)
        long = _inclined_section(a, d, K * unit, qsw)
        Vc, Vs = short if short.Qb + short.Qsw < long.Qb + long.Qsw else long
        phi_w1 = clamp(1 + given_or(5 * Es * Asw / (Ec * b * s), 0.0), 1.0, MOST_PHI_W1)
    V_max = STRUT_FACTOR * phi_w1 * (1 - BETA * fc) * fc * b * d
    V = min(Vc + Vs, given_or(V_max, math.inf)) if not V_max <= 0 else math.nan
    return SnipShearOutputs(V=V * 1e-3, Vc=Vc * 1e-3, Vs=Vs * 1e-3, V_max=V_max * 1e-3)
