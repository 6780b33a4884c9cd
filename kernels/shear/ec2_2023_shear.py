"""Shear by the second generation of Eurocode 2."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.declaration import Equations, Input, Limit, Notes, Option, Output, Step, model
from kernels.jit import inlined
from kernels.numerics.elementary import power
from kernels.shear import actions
from kernels.shear.truss import TIES_STEP, best_cot_theta, strut_limit
from kernels.steps import only

CODE = "EN 1992-1-1:2023"
FC_REFERENCE = 40  # MPa, above which concrete counts as brittle, 5.1.6
LEAST_D_DG = 16  # mm, the roughness of a crack, 8.2.1(4)
MOST_D_DG = 40.0  # mm, 8.2.1(4)
FC_SMOOTH_CRACKS = 60  # MPa, above which cracks pass through the aggregate, 8.2.1(4)
TAU_MIN_FACTOR = 11  # eq. 8.20
TAU_C_FACTOR = 0.66  # eq. 8.27
LEAST_K_VP = 0.1  # eq. 8.31
MOST_COT_THETA = 2.5  # 8.2.3(4)
NU = 0.5  # the strength of the struts over fcd, eq. 8.44

_ACTIONS_MATTER = "Asw == 0 and (use_a_v or N != 0)"

LATER_NAMES = ("legs", "utilisation")

STEPS: Equations = [
    *only("N != 0 and not given(Mu)", *actions.FAILURE_STEPS),
    *only(
        "Asw == 0",
        Step("d_dg", "min(16 + D_lower * min(1, (60 / fc)**2), 40)", "mm", "8.2.1(4)"),
        Step("tau_min", "11 / gamma_v * sqrt(fc / (fy / gamma_s) * d_dg / d)", "MPa", "eq. 8.20"),
        Step(
            "a_cs",
            "max(where(given(Mu), 1000 * Mu / Vu, a), d)",
            "mm",
            "eq. 8.30",
            "use_a_v or N != 0",
        ),
        Step("a_v", "where(use_a_v, min(sqrt(a_cs * d / 4), d), d)", "mm", "eq. 8.29"),
        Step("k_vp", "where(N != 0, max(1 - N / Vu * d / (3 * a_cs), 0.1), 1)", clause="eq. 8.31"),
        Step(
            "tau_c",
            "0.66 / gamma_v * cbrt(100 * As / (b * d) * fc * d_dg / (k_vp * a_v))",
            "MPa",
            "eq. 8.27",
        ),
        Step("V", "max(tau_c, tau_min) * b * z / 1000", "kN"),
    ),
    TIES_STEP,
    *only(
        "Asw > 0",
        Step("fcd", "min(1, cbrt(40 / fc)) * k_tc * fc / gamma_c", "MPa", "5.1.6"),
        Step("struts", "0.5 * fcd * b * z / 1000", "kN", "eq. 8.44"),
        Step("cot_max", "where(N < 0, max(2.5 + 0.1 * N / Vu, 1), 2.5)", clause="8.2.3(4)"),
        Step(
            "cot_theta",
            "sqrt(clip(struts / ties - 1, 1, cot_max**2))",
            clause="the best within eq. 8.41",
        ),
        Step("V_max", "struts / (cot_theta + 1 / cot_theta)", "kN", "eq. 8.44"),
        Step("V", "min(ties * cot_theta, V_max)", "kN", "eq. 8.42"),
    ),
]


@inlined
def _k_vp_at_failure(C: float, P: float) -> float:
    """V = C / k_vp^⅓ with k_vp = 1 − P/V is the cubic V³ − P·V² = C³.

    Newton's method starts above its root and within half of it, so seven steps reach rounding.
    """
    V = C + P if P >= 0 else min(C, C * math.sqrt(C / -P))
    for _ in range(7):
        V -= (V * V * (V - P) - C * C * C) / (V * (3 * V - 2 * P))
    return 1 - P / V


@inlined
def _flattest_at_failure(ties: float, tension: float) -> float:
    """V = ties·cotθ with cotθ = 2.5 − 0.1·tension/V. Of two roots, the first that a load meets."""
    ratio = tension / ties
    return 1.25 + math.sqrt(max(1.5625 - 0.1 * ratio, 0.0)) if ratio < 15 else 1.0


class Ec2Of2023ShearOutputs(NamedTuple):
    V: float
    V_max: float
    cot_theta: float
    k_vp: float
    V_design: float


@load_checks.checked(load_checks.in_shear("V", f"{CODE}, 8.2.1"))
@model(
    source=f"{CODE}, 8.2.1 to 8.2.3, after the FprEN text",
    inputs={
        "b": q.b,
        "d": q.d,
        "As": q.As.but(needed_if="Asw == 0", used_if="Asw == 0"),
        "fc": q.fck.but(valid=(12, 100)),
        "fy": q.fy.but(needed_if="Asw == 0", used_if="Asw == 0"),
        "D_lower": Input(
            "mm",
            "least upper sieve size of the aggregate",
            default=16,
            at_least=0,
            valid=(8, 64),
            used_if="Asw == 0",
        ),
        "use_a_v": Option(
            (False, True),
            "let a short shear span raise the resistance",
            optional=True,
            used_if="Asw == 0",
        ),
        "a": q.a.but(
            needed_if=f"{_ACTIONS_MATTER} and not given(Mu)",
            used_if="Asw == 0 and (use_a_v or given(N))",
        ),
        "Vu": actions.Vu.but(optional=False, needed_if="given(Mu)"),
        "Mu": actions.Mu.but(used_if="given(N) or (Asw == 0 and use_a_v)"),
        "N": q.N.but(used_if="Asw == 0 or N < 0"),
        **actions.STIRRUPS,
        "z": actions.z,
        "h": q.h.but(description="overall depth, only for checks", optional=True),
        "k_tc": Input(
            "1",
            "long-term factor on fc",
            default=0.85,
            above=0,
            valid=(0.8, 1),
            optional=True,
            used_if=actions.WITH_STIRRUPS,
        ),
        "gamma_v": q.gamma_c.but(
            description="partial factor for shear without stirrups", default=1.4, used_if="Asw == 0"
        ),
        "gamma_c": q.gamma_c.but(used_if=actions.WITH_STIRRUPS),
        "gamma_s": q.gamma_s,
        "member": q.member,
        "legs": actions.legs,
    },
    outputs={
        "V": actions.V,
        "V_max": actions.V_max.but(auxiliary=True, resistance=False),
        "cot_theta": Output("1", "cotangent of the strut angle", auxiliary=True),
        "k_vp": Output("1", "factor on the depth for the axial force", auxiliary=True),
        "V_design": q.V_design,
    },
    requires={
        **q.BARS_INSIDE,
        **actions.STEEL_FITS,
        **actions.STIRRUPS_DEFINED,
        **actions.ONE_FORM_OF_ACTION,
        "z <= d": "the lever arm exceeds d",
    },
    valid={
        **q.HAS_TENSION_STEEL,
        "1000 * abs(N) <= fc * b * where(given(h), h, 1.25 * d)": "the axial stress exceeds fc",
        "Asw > 0 or -1000 * N <= As * fy": "the tension yields the bars",
        **actions.PLAUSIBLE_STEEL,
        **actions.PLAUSIBLE_STIRRUPS,
    },
    limits={
        "(Asw == 0 and member == 'slab') or (Asw > 0 and Asw * fyw >= 0.08 * sqrt(fc) * b * s)": (
            Limit("minimum stirrups", f"{CODE}, 12.2(4)")
        ),
        "Asw == 0 or s <= 0.75 * d": Limit("stirrup spacing", f"{CODE}, table 12.1"),
        f"Asw == 0 or member == 'slab' or {actions.LEG_SPACING} <= min(0.75 * d, 600)": Limit(
            "spacing of legs", f"{CODE}, table 12.1", release=1
        ),
    },
    typical={"fc": 35, "Asw": 157, "d": 500, "b": 300, "s": 200, "fyw": 500},
    notes=Notes(
        equations=STEPS,
        checked=(
            "The results match the clauses of blue-prints 0.8.0 to 1e-6, with and without "
            "stirrups.",
        ),
        unconfirmed=(
            "No source confirms the limits on stirrups or their clause numbers. We take the "
            "limits of 2004.",
        ),
        warnings=actions.uncounted_legs("min(0.75 * d, 600)", "Asw > 0 and member == 'beam'"),
        unchecked_limits=(
            "The spacing of legs is checked only if their number is known.",
            "National annexes, the added tension in the bars, anchorage and all other detailing "
            "are left out.",
            "With stirrups, the ductility class and the struts under high axial compression need "
            "separate checks.",
        ),
        caveats=(
            "With stirrups, V comes from the truss alone, so light stirrups can give a lower V "
            "than no stirrups.",
            "You may set k_tc to 1 for most members that are first loaded after three months.",
            "Axial compression does not flatten the struts, and axial tension does not lower the "
            "minimum resistance.",
        ),
    ),
)
def ec2_2023_shear(
    b: float,
    d: float,
    As: float,
    fc: float,
    fy: float,
    D_lower: float,
    use_a_v: int,
    a: float,
    Vu: float,
    Mu: float,
    N: float,
    Asw: float,
    s: float,
    fyw: float,
    z: float,
    k_tc: float,
    gamma_v: float,
    gamma_c: float,
    gamma_s: float,
) -> Ec2Of2023ShearOutputs:
    """Design shear resistance by Eurocode 2 of 2023, with or without stirrups."""
    at_failure, to_kN = math.isnan(Mu), b * z * 1e-3
    if Asw > 0:  # eqs. 8.41 to 8.44
        ties = actions.stirrup_force(Asw, s, fyw / gamma_s) * z * 1e-3
        struts = NU * min(1.0, power(FC_REFERENCE / fc, 1 / 3)) * k_tc * fc / gamma_c * to_kN
        if at_failure:
            flattest = _flattest_at_failure(ties, -N)
        else:
            flattest = max(MOST_COT_THETA + 0.1 * N / Vu, 1.0)  # 8.2.3(4)
        cot = best_cot_theta(ties, struts, flattest if N < 0 else MOST_COT_THETA)
        V_max = strut_limit(struts, cot)
        V = min(ties * cot, V_max)
        return Ec2Of2023ShearOutputs(V=V, V_max=V_max, cot_theta=cot, k_vp=math.nan, V_design=V)

    d_dg = min(LEAST_D_DG + D_lower * min(1.0, (FC_SMOOTH_CRACKS / fc) ** 2), MOST_D_DG)
    a_cs = max(a if at_failure else (1e3 * Mu / Vu if Mu > 0 else 0.0), d)  # eq. 8.30
    a_v = math.sqrt(a_cs * d / 4) if use_a_v and a_cs < 4 * d else d  # eq. 8.29
    # Eq. 8.27, before the factor for the axial force.
    V0 = TAU_C_FACTOR / gamma_v * power(100 * As / (b * d) * fc * d_dg / a_v, 1 / 3) * to_kN
    k_vp = 1.0
    if N != 0 and V0 > 0:  # eq. 8.31
        stated = 1 - N * d / (3 * max(1e3 * Mu, Vu * d))
        k_vp = max(_k_vp_at_failure(V0, N * d / (3 * a_cs)) if at_failure else stated, LEAST_K_VP)
    V_min = TAU_MIN_FACTOR / gamma_v * math.sqrt(fc * gamma_s / fy * d_dg / d) * to_kN
    V = max(V0 * power(1 / k_vp, 1 / 3), V_min)
    if at_failure and N != 0:  # the minimum may have raised V
        k_vp = max(1 - N * d / (3 * a_cs * V), LEAST_K_VP)
    return Ec2Of2023ShearOutputs(V=V, V_max=math.nan, cot_theta=math.nan, k_vp=k_vp, V_design=V)
