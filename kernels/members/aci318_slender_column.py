"""A slender column of a non-sway frame, by ACI 318's moment magnifier."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels.codes import aci318
from kernels.codes.aci318 import INCH, US, length, limit
from kernels.declaration import Equations, Input, Notes, Option, Output, Step, model
from kernels.jit import compiled
from kernels.members import slender
from kernels.members.slender import DOUBLE, ROOT_12, Axis, Column
from kernels.sections import aci318_column as aci

STIFFNESS_FACTOR = 0.75  # on Pc, 6.6.4.5.2
MOST_MAGNIFIER = 1.4  # 6.2.5.3
GROSS, WITH_BARS = range(2)

_CLAUSE = "ACI 318-19, 6.6.4.5 and 10.5.1.1"
_HAS_BARS = (
    "given(n_b) or given(n_h) or given(cover_to_centre) or given(bar_area) or stiffness == 'bars'"
)
_k = Input("1", "effective length factor across h", default=1, above=0, at_most=1, valid=(0.5, 1))


def _steps(axis: Axis, ratio: str, M2: str, is_loaded_across: str) -> Equations:
    b, h = axis.width, axis.depth
    magnified = f"max(1, Cm@ / max(1 - N / ({STIFFNESS_FACTOR} * Pc@), 0))"
    is_slender = "slenderness@ > slenderness_limit@"
    formulas = [
        ("slenderness@", f"k@ * length * sqrt(12) / {h}", "1", "6.2.5.2"),
        ("slenderness_limit@", f"min(34 - 12 * {ratio}, 40)", "1", "6.2.5.1"),
        ("Ig@", f"{b} * {h}**3 / 12", "mm⁴", ""),
        (
            "Pc@",
            "pi**2 * where(stiffness == 'bars', 0.2 * Ec * Ig@ + Es * Is@, 0.4 * Ec * Ig@) "
            "/ (1 + beta_dns) / (k@ * length)**2 / 1000",
            "kN",
            "6.6.4.4",
        ),
        ("M_min@", f"N * ({length(15, 0.6)} + 0.03 * {h}) / 1000", "kN·m", "6.6.4.5.4"),
        (
            "Cm@",
            f"where({is_loaded_across} or M_min@ > {M2}, 1, 0.6 + 0.4 * {ratio})",
            "1",
            "6.6.4.5.3",
        ),
        ("magnifier@", f"where({is_slender}, {magnified}, 1)", "1", "6.6.4.5.2"),
        (
            "M_Ed@",
            f"where({is_slender}, magnifier@ * max({M2}, M_min@), {M2})",
            "kN·m",
            "6.6.4.5.1",
        ),
    ]
    return [axis.inertia_step("stiffness == 'bars'"), *axis.steps(formulas)]


STEPS: Equations = [
    Step(
        "q",
        "where(M2 > 0, where(bending == 'double', -M1, M1) / M2, 1)",
        clause="positive in single bending",
    ),
    *_steps(slender.ACROSS_H, "q", "M2", "transverse_load"),
    *_steps(slender.ACROSS_B, "1", "0", "0"),
    *slender.UTILISATION_STEPS,
]


class Method(NamedTuple):
    length: float
    Ec: float
    beta_dns: float
    stiffness: int


class Bent(NamedTuple):
    slenderness: float
    slenderness_limit: float
    Pc: float
    magnifier: float  # infinite where it buckles
    M_Ed: float


@compiled
def _bent(
    column: Column,
    code: aci.Aci,
    method: Method,
    N: float,
    M1: float,
    M2: float,
    k: float,
    is_loaded_across: bool,
) -> Bent:
    """In kN, kN·m and mm. M1 is negative in double bending."""
    ratio, h, buckling_length = M1 / M2 if M2 > 0 else 1.0, column.h, k * method.length
    slenderness, limit = buckling_length * ROOT_12 / h, min(34 - 12 * ratio, 40.0)  # 6.2.5.1
    EIg = method.Ec * column.b * h * h * h / 12
    EI = (
        0.2 * EIg + code.Es * slender.steel_inertia(column)
        if method.stiffness == WITH_BARS
        else 0.4 * EIg
    )  # 6.6.4.4.4
    Pc = 1e-3 * math.pi * math.pi * EI / (1 + method.beta_dns) / (buckling_length * buckling_length)
    if slenderness <= limit:
        return Bent(slenderness, limit, Pc, 1.0, M2)
    M_min = 1e-3 * N * ((0.6 * INCH if code.code_units == US else 15.0) + 0.03 * h)  # 6.6.4.5.4
    Cm = 1.0 if is_loaded_across or M_min > M2 else 0.6 + 0.4 * ratio  # 6.6.4.5.3
    spare = 1 - N / (STIFFNESS_FACTOR * Pc)
    magnifier = max(1.0, Cm / spare) if spare > 0 else math.inf
    return Bent(slenderness, limit, Pc, magnifier, magnifier * max(M2, M_min))


@compiled
def _utilisation(column: Column, code: aci.Aci, N: float, M: float) -> float:
    """It is NaN with no bars, and infinite where the column buckles."""
    if math.isnan(column.bar_area + code.fy):
        return math.nan
    if math.isinf(M):
        return math.inf
    materials, pivot = aci.nominal_materials(code)
    factor, eps_s = slender.section_factor(column, materials, pivot, N, M)
    cap = aci.phi_at(0.0, code) * aci.axial_cap(
        column.b * column.h, slender.steel_area(column), code
    )
    return max(N / cap, 1 / (aci.phi_at(eps_s, code) * factor)) if factor > 0 else math.inf


class Aci318SlenderColumnOutputs(NamedTuple):
    M_Ed: float
    slenderness: float
    slenderness_limit: float
    M_Ed_other: float
    utilisation_main: float
    utilisation_other: float
    Pc: float
    magnifier: float
    magnifier_other: float


@load_checks.checked(
    slender.load_check(_CLAUSE, "beta_dns", "transverse_load", "k_other", needs=("bar_area", "fy"))
)
@model(
    source="ACI 318-19, 6.2.5 and 6.6.4",
    inputs={
        **slender.SIZES,
        **{name: declared.but(needed_if=_HAS_BARS) for name, declared in slender.BARS.items()},
        **aci.MATERIALS,
        "fy": aci318.fy.but(optional=True, used_if=_HAS_BARS),
        "N": slender.N,
        **slender.END_MOMENTS,
        "transverse_load": Option(
            (False, True),
            "whether the column is loaded between its ends; M2 is then its greatest moment",
        ),
        "k": _k,
        "k_other": _k.but(description="effective length factor across b", default="k"),
        "beta_dns": Input("1", "share of N that is sustained", default=0.6, at_least=0, at_most=1),
        "stiffness": Option(("gross", "bars"), "EI by 6.6.4.4.4(a), or with the bars by (b)"),
        "Ec": aci318.Ec,
    },
    outputs={
        **slender.OUTPUTS,
        "Pc": Output("kN", "critical load across h"),
        "magnifier": Output("1", "moment magnifier across h"),
        "magnifier_other": Output(
            "1", "moment magnifier across b; infinite if it buckles", auxiliary=True
        ),
    },
    requires={**slender.REQUIRES, **slender.MOMENTS_IN_ORDER},
    valid=slender.VALID,
    limits={
        "utilisation_other <= 1": slender.other_axis(_CLAUSE),
        f"magnifier <= {MOST_MAGNIFIER}": limit("second-order moment", "6.2.5.3"),
        f"magnifier_other <= {MOST_MAGNIFIER}": limit(
            "second-order moment about the other axis", "6.2.5.3"
        ),
        **aci.steel_limits(slender.AREA_OF_BARS, "b * h", "2 * n_b + 2 * n_h - 4"),
    },
    no_solution="N reaches 0.75·Pc, so the column buckles across h",
    typical={
        **{"fc": 35, "N": 1200, "M2": 200, "length": 4500, "b": 500, "h": 400, "n_b": 3, "n_h": 3},
        **{"cover_to_centre": 60, "bar_area": 491, "fy": 420},
    },
    notes=Notes(
        equations=STEPS,
        checked=(
            "EI and Cm match libdenavit 0.3 to 1e-5. Eight published values, quoted by others, "
            "match to 1%. The utilisation is that of `aci318_column_check`.",
        ),
        unconfirmed=(
            "No source confirms that, under a transverse load, M2 is the greatest moment along "
            "the column.",
            aci318.US_UNCONFIRMED,
        ),
        unchecked_limits=(
            "Whether the frame is non-sway (6.6.4.3), biaxial bending and ties need separate "
            "checks.",
        ),
        caveats=(
            slender.BOTH_AXES,
            "The frame must be non-sway, so k is at most 1. The strength is checked only if you "
            "give the bars and fy.",
            "For lightweight concrete, give Ec.",
        ),
    ),
)
def aci318_slender_column(
    bars: Column,
    materials: aci.Aci,
    settings: Method,
    N: float,
    M1: float,
    M2: float,
    bending: int,
    transverse_load: int,
    k: float,
    k_other: float,
) -> Aci318SlenderColumnOutputs:
    """Magnified moment and utilisation of a slender non-sway column by ACI 318."""
    column, code, method = Column(*bars), aci.Aci(*materials), Method(*settings)
    main = _bent(
        column, code, method, N, -M1 if bending == DOUBLE else M1, M2, k, transverse_load == 1
    )
    other = _bent(slender.turned(column), code, method, N, 0.0, 0.0, k_other, False)
    return Aci318SlenderColumnOutputs(
        M_Ed=main.M_Ed,
        slenderness=main.slenderness,
        slenderness_limit=main.slenderness_limit,
        M_Ed_other=other.M_Ed,
        utilisation_main=_utilisation(column, code, N, main.M_Ed),
        utilisation_other=_utilisation(slender.turned(column), code, N, other.M_Ed),
        Pc=main.Pc,
        magnifier=main.magnifier,
        magnifier_other=other.magnifier,
    )
