"""Punching by the Model Code 2010, at its second level of approximation."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.declaration import Equations, Input, Notes, Output, Step, model
from kernels.jit import inlined
from kernels.members import punching
from kernels.members.punching import by_position

INTERIOR, EDGE, CORNER = range(3)
RADIUS_OVER_SPAN = 0.22  # rs, 7.3.5.4
MOST_K_PSI = 0.6  # eq. 7.3-63
LEAST_K_DG = 0.75  # eq. 7.3-62
SMOOTH_CRACKS = 70  # MPa, above which the aggregate counts as 0, 7.3.5.3
LONGEST_SIDE = 3  # over d, 7.3.5.2
NEWTON_STEPS = 7  # from a start within 16% of the root, they give every digit

_STRIP = f"{1.5 * RADIUS_OVER_SPAN:g} * span"  # eq. 7.3-76
_CHECK = punching.load_check("Model Code 2010, 7.3.5", "dg", absent={})


def _of_sides(c1: str, c2: str) -> str:
    sides = by_position(f"2 * ({c1} + {c2})", f"{c2} + 2 * {c1}", f"{c1} + {c2}")
    return f"where(given(D), pi * D, {sides})"


STEPS: Equations = [
    Step(
        "arcs",
        by_position("2 * pi", "pi", "pi / 2"),
        clause="the total angle of the perimeter's rounded corners",
    ),
    Step("b1", f"{_of_sides('min(c1, 3 * d)', 'min(c2, 3 * d)')} + arcs * d / 2", "mm", "7.3.5.2"),
    Step(
        "area",
        f"where(given(D), pi * D**2 / 4, c1 * c2) + {_of_sides('c1', 'c2')} * d / 2 + arcs "
        f"* d**2 / 8",
        "mm²",
    ),
    Step("b0", "b1 / (1 + e / sqrt(4 * area / pi))", "mm", "eqs. 7.3-58 and 7.3-59"),
    Step("fyd", "fy / gamma_s", "MPa"),
    Step("m_R", "rho * fyd * d**2 * (1 - rho * fyd * gamma_c / (2 * fc)) / 1000", "kN"),
    Step(
        "share",
        by_position(
            "1 / 8 + e / (2 * b_s)", "max(1 / 4, 1 / 8 + e / b_s)", "max(1 / 2, 1 / 8 + e / b_s)"
        ),
        clause="eqs. 7.3-71 to 7.3-74: the strip's moment over V",
    ),
    Step("V_flex", "m_R / share", "kN"),
    Step("psi", clause="the rotation at which the slab fails"),
    Step(
        "k_dg",
        f"max(32 / (16 + where(fc > {SMOOTH_CRACKS}, 0, dg)), {LEAST_K_DG})",
        clause="eq. 7.3-62",
    ),
    Step("k_psi", f"min(1 / (1.5 + 0.9 * k_dg * psi * d), {MOST_K_PSI})", clause="eq. 7.3-63"),
    Step("V_design", "min(k_psi * sqrt(fc) / gamma_c * b0 * d / 1000, V_flex)", "kN", "eq. 7.3-61"),
    Step(
        "psi",
        f"1.5 * {RADIUS_OVER_SPAN} * span * fyd / (d * Es) * (V_design / V_flex)**1.5",
        clause="eq. 7.3-75",
    ),
]


@inlined
def _along_sides(position: int, c1: float, c2: float) -> float:
    return (1 if position == CORNER else 2) * c1 + (2 if position == INTERIOR else 1) * c2


@inlined
def _root_of_load(K: float, a: float) -> float:
    """The u at which u²·(1.5 + a·u³) = K. That is convex, so Newton's method closes from above."""
    u = min(math.sqrt(K / 1.5), (K / a) ** 0.2)
    for _ in range(NEWTON_STEPS):
        cubic = a * u * u * u
        u -= (u * u * (1.5 + cubic) - K) / (u * (3 + 5 * cubic))
    return u


class Mc2010PunchingOutputs(NamedTuple):
    V_design: float
    V_flex: float
    b0: float
    psi: float


@load_checks.checked(_CHECK)
@model(
    source="fib Model Code 2010, 7.3.5",
    inputs={
        **punching.COLUMN,
        "rho": punching.rho,
        "fc": q.fck.but(valid=(12, 120)),
        "fy": q.fy,
        "Es": q.Es,
        "span": q.span.but(description="the longer span of the slab"),
        "e": Input(
            "mm",
            "eccentricity of the reaction from the perimeter's centroid",
            at_least=0,
            valid=(2, None),
        ),
        "dg": q.dg,
        "b_s": q.length("width of the support strip").but(
            default=by_position(_STRIP, f"min({_STRIP}, c2 + 2 * c1)", f"min({_STRIP}, c1 + c2)"),
            used_if="e != 0",
        ),
        "gamma_c": q.gamma_c,
        "gamma_s": q.gamma_s,
        "Vu": punching.Vu,
    },
    outputs={
        "V_design": punching.V_design,
        "V_flex": Output(
            "kN", "reaction at which the support strip yields", resistance=True, basis="design"
        ),
        "b0": Output("mm", "perimeter that resists shear"),
        "psi": Output("1", "rotation of the slab at failure, in radians"),
    },
    requires={
        **punching.REQUIRES,
        "rho * fy / gamma_s < fc / gamma_c": "the concrete cannot balance this much steel",
    },
    typical={
        "d": 220,
        "rho": 0.01,
        "fc": 30,
        "span": 7000,
        "c1": 400,
        "c2": 400,
        "fy": 500,
        "e": 100,
    },
    notes=Notes(
        equations=STEPS,
        checked=(
            "The strip's moment, the rotation and the failure criterion match structuralcodes "
            "0.7.2 to 1e-5.",
        ),
        unconfirmed=(
            "No source confirms the strip's resistance m_R, the bounds on b_s at edges and "
            "corners, that a side counts only up to 3d, or that the aggregate size counts as 0 "
            "above 70 MPa.",
        ),
        departures=("We limit V_design to V_flex.",),
        unchecked_limits=(
            "Openings, integrity steel and the ratio of the spans (0.5 to 2) need separate checks.",
        ),
        caveats=("The slab has no shear steel, and its moments are not redistributed.",),
    ),
)
def mc2010_punching(
    position: int,
    c1: float,
    c2: float,
    D: float,
    d: float,
    rho: float,
    fc: float,
    fy: float,
    Es: float,
    span: float,
    e: float,
    dg: float,
    b_s: float,
    gamma_c: float,
    gamma_s: float,
) -> Mc2010PunchingOutputs:
    """Design punching resistance by Model Code 2010, which depends on the slab's rotation."""
    arcs = math.pi * (2.0 if position == INTERIOR else (1.0 if position == EDGE else 0.5))
    if math.isnan(D):
        column, around = c1 * c2, _along_sides(position, c1, c2)
        counted = _along_sides(position, min(c1, LONGEST_SIDE * d), min(c2, LONGEST_SIDE * d))
    else:
        column, around, counted = 0.25 * math.pi * D * D, math.pi * D, math.pi * D
    area = column + 0.5 * around * d + 0.125 * arcs * d * d
    b0 = (counted + 0.5 * arcs * d) / (1 + e / math.sqrt(4 * area / math.pi))

    fyd = fy / gamma_s
    m_R = rho * fyd * d * d * (1 - rho * fyd * gamma_c / (2 * fc))
    if position == INTERIOR:
        V_flex = m_R / (0.125 + 0.5 * e / b_s)
    else:
        V_flex = m_R / max(0.25 if position == EDGE else 0.5, 0.125 + e / b_s)

    psi_at_yield = 1.5 * RADIUS_OVER_SPAN * span * fyd / (d * Es)
    k_dg = max(32 / (16 + (0.0 if fc > SMOOTH_CRACKS else dg)), LEAST_K_DG)
    K = math.sqrt(fc) / gamma_c * b0 * d / V_flex
    u = _root_of_load(K, 0.9 * k_dg * psi_at_yield * d)
    share = math.nan if math.isnan(u) else min(u * u, MOST_K_PSI * K, 1.0)
    return Mc2010PunchingOutputs(
        V_design=1e-3 * share * V_flex,
        V_flex=1e-3 * V_flex,
        b0=b0,
        psi=psi_at_yield * share * math.sqrt(share),
    )
