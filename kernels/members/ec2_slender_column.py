"""A slender column by Eurocode 2's method of nominal curvature."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import annexes, eurocode2
from kernels.codes.annexes import factor, national
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Input, Notes, Option, Output, Step, model
from kernels.jit import compiled
from kernels.members import slender
from kernels.members.slender import DOUBLE, ROOT_12, Axis, Column
from kernels.numerics.elementary import clamp, given_or
from kernels.sections.ec2_column import Ec2, design_materials

N_BALANCED = 0.4  # n at the greatest moment, eq. 5.36
C_USUAL, C_CONSTANT_MOMENT = 10.0, 8.0  # 5.8.8.2(4)

_CLAUSE = f"{EUROCODE_2}, 5.8.8 and 6.1"
_N = "1000 * N * gamma_c / (alpha_cc * fc * b * h)"


def _steps(axis: Axis, M1: str, M2: str, c: str) -> Equations:
    h = axis.depth
    formulas = [
        ("ei@", "theta_0 * alpha_h * l0@ / 2", "mm", "eq. 5.2"),
        ("M01@", f"{M1} + N * ei@ / 1000", "kN·m", ""),
        ("M02@", f"{M2} + N * ei@ / 1000", "kN·m", ""),
        ("slenderness@", f"l0@ * sqrt(12) / {h}", "1", "eq. 5.14"),
        ("rm@", f"where(braced and {M2} > N * ei@ / 1000, M01@ / M02@, 1)", "1", "5.8.3.1(1)"),
        (
            "slenderness_limit@",
            "where(slenderness_max > 0, slenderness_max, "
            "20 * sqrt((1 + 2 * omega) / n) * (1.7 - rm@) / (1 + 0.2 * creep))",
            "1",
            "eq. 5.13N",
        ),
        ("d@", f"{h} / 2 + sqrt(Is@ / Ast)", "mm", "eq. 5.35"),
        ("K_phi@", "max(1, 1 + (0.35 + fc / 200 - slenderness@ / 150) * creep)", "1", "eq. 5.37"),
        ("e2@", f"Kr * K_phi@ * fyd / (Es * 0.45 * d@) * l0@**2 / {c}", "mm", "eq. 5.34"),
        (
            "M_second@",
            "where(slenderness@ > slenderness_limit@, N * e2@ / 1000, 0)",
            "kN·m",
            "eq. 5.33",
        ),
        (
            "M0e@",
            "where(braced, max(0.6 * M02@ + 0.4 * M01@, 0.4 * M02@), M02@)",
            "kN·m",
            "eq. 5.32",
        ),
        (
            "M_Ed@",
            f"max(M02@, M0e@ + M_second@, abs(M01@) + M_second@ / 2, N * max({h} / 30, 20) / 1000)",
            "kN·m",
            "eq. 5.31 and 6.1(4)",
        ),
    ]
    return [axis.inertia_step(), *axis.steps(formulas)]


STEPS: Equations = [
    eurocode2.FCD_STEP,
    Step("fyd", "fy / gamma_s", "MPa", "3.2.7"),
    Step("Ast", slender.AREA_OF_BARS, "mm²"),
    Step("n", "1000 * N / (b * h * fcd)"),
    Step("omega", "Ast * fyd / (b * h * fcd)"),
    Step("Kr", f"min(1, (1 + omega - n) / (1 + omega - {N_BALANCED}))", clause="eq. 5.36"),
    Step("alpha_h", "clip(2 / sqrt(length / 1000), alpha_h_min, 1)", clause="5.2(5)"),
    Step(
        "c",
        "where(given(c_curvature), c_curvature, "
        f"where(M1 == M2 and M2 > 0 and bending == 'single', {C_CONSTANT_MOMENT:g}, {C_USUAL:g}))",
        clause="5.8.8.2(4)",
    ),
    *_steps(slender.ACROSS_H, "where(bending == 'double', -M1, M1)", "M2", "c"),
    *_steps(
        slender.ACROSS_B, "0", "0", f"where(c_curvature < {C_USUAL:g}, c_curvature, {C_USUAL:g})"
    ),
    *slender.UTILISATION_STEPS,
]


class Method(NamedTuple):
    length: float
    braced: int
    creep: float
    theta_0: float
    alpha_h_min: float
    slenderness_max: float


class Bent(NamedTuple):
    slenderness: float
    slenderness_limit: float
    M_second: float
    M_Ed: float
    utilisation: float


@compiled
def _bent(
    column: Column, code: Ec2, method: Method, N: float, M1: float, M2: float, l0: float, c: float
) -> Bent:
    """In kN, kN·m and mm. M1 is negative in double bending."""
    fcd, fyd = code.alpha_cc * code.fc / code.gamma_c, code.fy / code.gamma_s
    As, squash = slender.steel_area(column), column.b * column.h * fcd
    n, omega = 1e3 * N / squash, As * fyd / squash
    alpha_h = clamp(2 / math.sqrt(1e-3 * method.length), method.alpha_h_min, 1.0)  # 5.2(5)
    M_imperfect = 1e-3 * N * method.theta_0 * alpha_h * 0.5 * l0  # eq. 5.2
    M01, M02 = M1 + M_imperfect, M2 + M_imperfect
    slenderness = l0 * ROOT_12 / column.h
    rm = M01 / M02 if method.braced and M2 > M_imperfect else 1.0
    limit = 20 * math.sqrt((1 + 2 * omega) / n) * (1.7 - rm) / (1 + 0.2 * method.creep)  # eq. 5.13N
    limit = given_or(method.slenderness_max, limit)

    M_second = 0.0
    if slenderness > limit:
        d = 0.5 * column.h + math.sqrt(slender.steel_inertia(column) / As)  # eq. 5.35
        Kr = min(1.0, (1 + omega - n) / (1 + omega - N_BALANCED))  # eq. 5.36
        K_phi = max(1.0, 1 + (0.35 + code.fc / 200 - slenderness / 150) * method.creep)  # eq. 5.37
        M_second = 1e-3 * N * Kr * K_phi * fyd / (code.Es * 0.45 * d) * l0 * l0 / c  # eq. 5.33
    M0e = max(0.6 * M02 + 0.4 * M01, 0.4 * M02) if method.braced else M02  # eq. 5.32
    M_Ed = max(
        M02,
        M0e + M_second,
        abs(M01) + 0.5 * M_second,
        1e-3 * N * eurocode2.least_eccentricity(column.h),
    )
    if not n < 1 + omega:
        return Bent(slenderness, limit, math.nan, math.nan, math.nan)
    materials, pivot = design_materials(code)
    return Bent(
        slenderness,
        limit,
        M_second,
        M_Ed,
        1 / slender.section_factor(column, materials, pivot, N, M_Ed)[0],
    )


class Ec2SlenderColumnOutputs(NamedTuple):
    M_Ed: float
    slenderness: float
    slenderness_limit: float
    M_Ed_other: float
    utilisation_main: float
    utilisation_other: float
    M_second: float


@load_checks.checked(slender.load_check(_CLAUSE, "braced", "l0", "l0_other"))
@model(
    source=f"{EUROCODE_2}, 5.2, 5.8.3, 5.8.8 and 6.1",
    inputs={
        **slender.SIZES,
        **slender.BARS,
        "fc": eurocode2.fc,
        "fy": eurocode2.fy,
        "N": slender.N,
        **slender.END_MOMENTS,
        "creep": eurocode2.effective_creep,
        "braced": Option((False, True), "whether the column is held against sway", default=True),
        "l0": q.span.but(description="effective length across h", default="length"),
        "l0_other": q.span.but(description="effective length across b", default="l0"),
        "c_curvature": factor(
            "c of 5.8.8.2(4); the default is 10, or 8 under a constant moment", None, 8, 12
        ),
        "Es": q.Es,
        "gamma_c": annexes.gamma_c,
        "gamma_s": annexes.gamma_s,
        "alpha_cc": annexes.alpha_cc,
        "theta_0": factor("basic inclination, 5.2(5)", 0.005, 0.002, 0.02),
        "alpha_h_min": national(
            Input("1", "least αh, 5.2(5)", default=2 / 3, at_least=0, at_most=1), Germany=0
        ),
        "slenderness_max": national(
            factor("slenderness limit, if not that of eq. 5.13N", None, 1, 1_000),
            Germany=f"max(25, 16 / sqrt({_N}))",
        ),
        **annexes.COLUMN_STEEL,
        "annex": annexes.annex,
    },
    outputs={
        **slender.OUTPUTS,
        **{
            name: slender.OUTPUTS[name].but(auxiliary=False)
            for name in ("utilisation_main", "utilisation_other")
        },
        "M_second": Output("kN·m", "nominal second-order moment across h"),
    },
    requires={
        **slender.REQUIRES,
        **slender.MOMENTS_IN_ORDER,
        "braced or (given(l0) and l0 >= length)": (
            "an unbraced column needs l0, of at least its length"
        ),
    },
    valid={
        **slender.VALID,
        "min(l0, l0_other) >= length / 2": "l0 is shorter than that of a column with fixed ends",
    },
    limits={
        "utilisation_other <= 1": slender.other_axis(_CLAUSE),
        **eurocode2.column_steel_limits(slender.AREA_OF_BARS, "b * h"),
    },
    no_solution="N reaches the squash load",
    typical={
        **{"fc": 35, "N": 1500, "M2": 120, "length": 5000, "b": 450, "h": 400, "n_b": 3, "n_h": 3},
        **{"cover_to_centre": 50, "bar_area": 491, "fy": 500, "creep": 1.5},
    },
    notes=Notes(
        equations=STEPS,
        checked=(
            "Eqs. 5.1, 5.2, 5.13N and 5.31 to 5.37 match blue-prints 0.8.0 to 1e-5. Eight "
            "published values, quoted by others, match to 1%. The utilisation is that of "
            "`ec2_column_check`.",
        ),
        unconfirmed=(
            "No source confirms that each axis may be checked alone without the conditions of "
            "5.8.9.",
        ),
        departures=(
            "The moment ratio rm is 1 unless M2 exceeds the moment from the imperfection. M_Ed is "
            "also at least |M01| + M_second/2.",
        ),
        unchecked_limits=(
            "Biaxial bending (5.8.9), links and the sway of the whole frame need separate checks.",
        ),
        caveats=(slender.BOTH_AXES, "The column takes no transverse load."),
    ),
)
def ec2_slender_column(
    bars: Column,
    settings: Method,
    fc: float,
    fy: float,
    Es: float,
    gamma_c: float,
    gamma_s: float,
    alpha_cc: float,
    N: float,
    M1: float,
    M2: float,
    bending: int,
    l0: float,
    l0_other: float,
    c_curvature: float,
) -> Ec2SlenderColumnOutputs:
    """Design moment and utilisation of a slender column by Eurocode 2's nominal curvature."""
    column, method = Column(*bars), Method(*settings)
    code = Ec2(fc, fy, Es, math.nan, math.nan, gamma_c, gamma_s, alpha_cc)
    M1 = -M1 if bending == DOUBLE else M1
    c = given_or(c_curvature, C_CONSTANT_MOMENT if M1 == M2 > 0 else C_USUAL)
    main = _bent(column, code, method, N, M1, M2, l0, c)
    c_other = min(given_or(c_curvature, C_USUAL), C_USUAL)
    other = _bent(slender.turned(column), code, method, N, 0.0, 0.0, l0_other, c_other)
    return Ec2SlenderColumnOutputs(
        M_Ed=main.M_Ed,
        slenderness=main.slenderness,
        slenderness_limit=main.slenderness_limit,
        M_Ed_other=other.M_Ed,
        utilisation_main=main.utilisation,
        utilisation_other=other.utilisation,
        M_second=main.M_second,
    )
