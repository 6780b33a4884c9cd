"""Deflection by Eurocode 2, from the mean curvature along the span."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import annexes, eurocode2
from kernels.codes.annexes import factor, national
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Input, LoadCheck, Notes, Output, Step, model
from kernels.jit import compiled, inlined
from kernels.members import ageing, spans
from kernels.members import curvature_integral as integral
from kernels.members.curvature_integral import Beam, Loads, Span
from kernels.members.spans import CANTILEVER, END_SPAN, INTERIOR_SPAN, Layers
from kernels.numerics.elementary import given_or
from kernels.steps import only

WIDE_FLANGE = 0.8  # on the ratio where bf > 3b, 7.4.2(2)
LONG_SPAN = 7000.0  # mm, beyond which partitions lower the ratio, 7.4.2(2)

# K of table 7.4N.
_K = (
    "where(support == 'simple', 1, where(support == 'cantilever', 0.4, "
    "where(support == 'end_span', 1.3, 1.5)))"
)
_IN_ALL = "abs(deflection) * span_ratio / span"
_LATER = "where(partitions, abs(deflection_after) * partition_ratio / span, 0)"
_UNDER_PARTITIONS = eurocode2.failure("deflection under partitions", "7.4.1(5)")
_CHECK = LoadCheck(
    ("w", "w_max"),
    load_checks.strength_limit("deflection", f"{EUROCODE_2}, 7.4.1(4)"),
    f"max({_IN_ALL}, {_LATER})",
    instead={f"{_LATER} > {_IN_ALL}": _UNDER_PARTITIONS},
    shown=("P", "support", "partitions"),
    remark="this check is of deflection alone",
)


def _greatest_moment(w: str, P: str) -> str:
    lift, tilt = "hogging_kept * (share_a + share_b)", "hogging_kept * (share_a - share_b)"
    sagging = f"(1 / 8 - {lift} / 2 + ({tilt})**2 / 2)"
    return (
        f"where(support == 'cantilever', {w} * span**2 / 2e6 + {P} * span / 1000, "
        f"{sagging} * {w} * span**2 / 1e6 + {P} * span / 4000)"
    )


def _curvature(x: str, inertia: str) -> str:
    return (
        f"(1e6 * M / E + eps_cs_used * n * (As * (d - {x}) + As_prime * (d_top - {x}))) / {inertia}"
    )


STEPS: Equations = [
    *ageing.STEPS,
    *spans.SHAPE_STEPS,
    Step("E", "Ec / (1 + creep_used)", "MPa", "eq. 7.20"),
    Step("n", "Es / E"),
    *spans.CRACKED_STEPS,
    Step("x_whole", "(Ac * x_g + S_bars) / (Ac + A_bars)", "mm", "the uncracked centroid"),
    Step(
        "I_whole",
        "Ig + Ac * (x_whole - x_g)**2 + n * (As * (d - x_whole)**2 + As_prime * (d_top "
        "- x_whole)**2)",
        "mm⁴",
    ),
    Step("M_cr", "ft * I_whole / (h - x_whole) / 1e6", "kN·m"),
    Step("hogging_kept", clause="the share of the hogging moments that cracked supports can hold"),
    Step("M", _greatest_moment("w", "P"), "kN·m"),
    Step("M_max", _greatest_moment("w_max", "where(given(P_max), P_max, 0)"), "kN·m"),
    Step("zeta", "where(M_max > M_cr, 1 - beta_load * (M_cr / M_max)**2, 0)", clause="eq. 7.19"),
    Step("kappa_whole", _curvature("x_whole", "I_whole"), "1/mm", "eq. 7.21"),
    Step("kappa_cracked", _curvature("x_cr", "Icr"), "1/mm", "eq. 7.21"),
    Step("curvature", "zeta * kappa_cracked + (1 - zeta) * kappa_whole", "1/mm", "eq. 7.18"),
    Step("deflection", unit="mm", clause="7.4.3(7): such curvatures, integrated along the span"),
    Step(
        "deflection_after",
        unit="mm",
        clause="the deflection, less its value when the partitions were built",
        when="partitions",
    ),
    Step("rho", "As_required / (b * d + b_f * t_f)"),
    Step("rho_prime", "As_prime_required / (b * d + b_f * t_f)"),
    Step("rho_0", "sqrt(fc) / 1000"),
    Step(
        "basic",
        "11 + 1.5 * sqrt(fc) * rho_0 / rho + 3.2 * sqrt(fc) * (rho_0 / rho - 1)**1.5",
        clause="eq. 7.16a",
        when="rho <= rho_0",
    ),
    Step(
        "basic",
        "11 + 1.5 * sqrt(fc) * rho_0 / (rho - rho_prime) + sqrt(fc * rho_prime / rho_0) / 12",
        clause="eq. 7.16b",
        when="rho > rho_0 and rho > rho_prime",
    ),
    Step("by_stress", "500 * As / (fy * As_required)", clause="eq. 7.17"),
    *only(
        "rho <= rho_0 or rho > rho_prime",
        Step(
            "ratio",
            "K_span * basic * where(by_stress > stress_factor_max, stress_factor_max, by_stress) "
            f"* where(b_f > 2 * b, {WIDE_FLANGE}, 1) "
            f"* where(partitions, min(1, {LONG_SPAN:g} / span), 1)",
            clause="7.4.2(2)",
        ),
        Step("span_depth_limit", "where(ratio > span_depth_max, span_depth_max, ratio)"),
    ),
]


class Member(NamedTuple):
    b: float
    h: float
    d: float
    As: float
    As_prime: float
    d_prime: float
    bf: float
    hf: float
    span: float
    support: int
    hogging: float
    hogging_far: float
    As_support: float
    d_support: float
    Ec: float
    Es: float
    ft: float


class RatioRule(NamedTuple):
    fy: float
    As_required: float
    As_prime_required: float
    K_span: float
    stress_factor_max: float
    span_depth_max: float


@inlined
def _flange(member: Member) -> tuple[float, float]:
    """The width of the overhangs, and their thickness."""
    return (member.bf - member.b, member.hf) if member.hf > 0 else (0.0, 0.0)


@compiled
def _span_of(member: Member, loads: Loads, creep: float, eps_cs: float, beta: float) -> Span:
    """`loads` come in kN/m and kN."""
    overhang, hf = _flange(member)
    E, b, h, L = member.Ec / (1 + creep), member.b, member.h, member.span
    layers = Layers(
        b, overhang, hf, h, member.As, member.d, member.As_prime, given_or(member.d_prime, 0.0)
    )
    sagging = hogging = integral.flexible(layers, E, member.Es, member.ft, eps_cs)
    near = far = 0.0
    if member.support >= END_SPAN:
        layers = Layers(
            b + overhang, -overhang, h - hf, h, member.As_support, member.d_support, 0.0, 0.0
        )
        hogging = integral.flexible(layers, E, member.Es, member.ft, eps_cs)
        near, far = member.hogging, member.hogging_far if member.support == INTERIOR_SPAN else 0.0
    moments = Loads(loads.w * L * L, 1e3 * loads.P * L, loads.w_max * L * L, 1e3 * loads.P_max * L)
    return Span(Beam(sagging, hogging, beta), moments, near, far)


@compiled
def _deflected(member: Member, span: Span) -> tuple[float, float]:
    """The deflection, and the share of the hogging moments that goes with it."""
    squared = member.span * member.span
    if member.support == CANTILEVER:
        return squared * integral.tip_deflection(span.beam, span.loads), 1.0
    kept = integral.hogging_kept(span)
    return squared * integral.greatest_deflection(span, kept), kept


@inlined
def _span_depth_limit(member: Member, rule: RatioRule, fc: float, partitions: int) -> float:
    overhang, hf = _flange(member)
    area, root = member.b * member.d + overhang * hf, math.sqrt(fc)
    rho, rho_prime, rho_0 = rule.As_required / area, rule.As_prime_required / area, root / 1000
    basic = math.nan
    if rho <= rho_0:  # eq. 7.16a
        spare = rho_0 / rho - 1
        basic = 11 + 1.5 * root * rho_0 / rho + 3.2 * root * spare * math.sqrt(spare)
    elif rho > rho_prime:  # eq. 7.16b
        basic = 11 + 1.5 * root * rho_0 / (rho - rho_prime) + math.sqrt(fc * rho_prime / rho_0) / 12
    by_stress = 500 * member.As / (rule.fy * rule.As_required)  # eq. 7.17
    ratio = rule.K_span * basic * min(by_stress, given_or(rule.stress_factor_max, math.inf))
    ratio *= WIDE_FLANGE if overhang > 2 * member.b else 1.0
    ratio *= min(1.0, LONG_SPAN / member.span) if partitions else 1.0
    return rule.span_depth_max if ratio > rule.span_depth_max else ratio


class Ec2DeflectionOutputs(NamedTuple):
    deflection: float
    deflection_after: float
    M_cr: float
    zeta: float
    curvature: float
    sigma_s: float
    hogging_kept: float
    span_depth_limit: float
    creep_used: float
    eps_cs_used: float


@load_checks.checked(_CHECK)
@model(
    source=f"{EUROCODE_2}, 7.4",
    inputs={
        **spans.INPUTS,
        "fc": eurocode2.fc,
        "w": spans.line_load("quasi-permanent load, with the member's own weight"),
        "w_max": spans.line_load("greatest service load that the member has carried"),
        "P": spans.point_load("quasi-permanent point load"),
        "P_max": spans.point_load("greatest point load that the member has carried").but(
            default=None, needed_if="P > 0"
        ),
        **ageing.INPUTS,
        "beta_load": Input(
            "1",
            "0.5 for lasting or repeated load, and 1 for one short load",
            default=0.5,
            at_least=0,
            at_most=1,
        ),
        "w_before": spans.line_load("load when the partitions are built").but(
            optional=True, used_if="partitions"
        ),
        "creep_before": Input(
            "1",
            "creep coefficient when the partitions are built",
            default=0,
            at_least=0,
            used_if="partitions and given(w_before)",
        ),
        "Ec": q.Ec.but(default=eurocode2.ECM),
        "ft": q.ft.but(default=eurocode2.FCTM),
        "Es": q.Es,
        "fy": eurocode2.fy.but(default=500),
        "As_required": q.area("tension steel required for strength, for span_depth_limit").but(
            default="As", at_least=None, above=0, per="b"
        ),
        "As_prime_required": q.area(
            "compression steel required for strength, for span_depth_limit"
        ).but(default=0, per="b"),
        "span_ratio": factor("limit on span over deflection, 7.4.1(4)", 250, 100, 2_000),
        "partition_ratio": factor(
            "limit on span over the deflection under partitions, 7.4.1(5)", 500, 200, 3_000
        ).but(used_if="partitions"),
        "K_span": factor("factor for the supports in eq. 7.16", _K, 0.2, 2),
        "stress_factor_max": national(
            factor("cap on the factor of eq. 7.17", None, 0.4, 3), UK=1.5
        ),
        "span_depth_max": national(
            factor("cap on span over depth", None, 4, 100), UK="40 * K_span"
        ),
        "annex": annexes.annex,
    },
    outputs={
        "deflection": Output("mm", "greatest deflection"),
        "deflection_after": Output(
            "mm",
            "deflection after the partitions are built; all of it without w_before",
            auxiliary=True,
        ),
        "M_cr": Output("kN·m", "cracking moment"),
        "zeta": Output("1", "weight of the cracked state, at the greatest moment"),
        "curvature": Output("1/mm", "mean curvature at the greatest moment"),
        "sigma_s": spans.sigma_s,
        "hogging_kept": Output(
            "1", "share of the hogging moments that the supports hold", auxiliary=True
        ),
        "span_depth_limit": Output(
            "1", "greatest span over d by the rule of 7.4.2", auxiliary=True
        ),
        "creep_used": Output("1", "creep coefficient"),
        "eps_cs_used": Output("1", "free shrinkage strain"),
    },
    requires={
        **spans.REQUIRES,
        "w <= w_max": "w_max is the greatest load, so it is at least w",
        "P <= P_max": "P_max is the greatest point load, so it is at least P",
        "not partitions or w_before <= w": "the load when the partitions are built exceeds w",
    },
    valid={
        **spans.VALID,
        "not partitions or creep_before <= creep_used": "creep_before exceeds the final creep",
    },
    limits={f"{_LATER} <= 1": _UNDER_PARTITIONS},
    typical={
        **{"fc": 30, "As": 2000, "span": 7000, "w": 16, "w_max": 26, "b": 300, "h": 600, "d": 500},
        **{"creep": 2, "eps_cs": 0.0004},
    },
    notes=Notes(
        equations=STEPS,
        checked=(
            "The sections, creep and shrinkage match structuralcodes 0.7.2, and eqs. 7.16 to 7.21 "
            "match blue-prints 0.8.0, to 1e-4. Three published values, quoted by others, match to "
            "1%.",
            "Continuous spans and point loads match a beam of many finite elements.",
        ),
        unconfirmed=("No source confirms K = 1.3 and 1.5 for continuous spans.",),
        departures=(
            "Cracks do not heal, so ζ comes from w_max. M_cr is that of the transformed section.",
            "Where cracked supports are too soft to hold the hogging moments, the moments are "
            "lowered until the ends are just fixed.",
            "The member passes or fails by its deflection, never by span_depth_limit, which means "
            "little above 40. A cantilever is also limited to its span over 250.",
        ),
        unchecked_limits=("Strength, cracks, vibration and precamber need separate checks.",),
        caveats=(
            *spans.CAVEATS,
            "With partitions and no w_before, the whole deflection must meet the limit for "
            "partitions. The deflection under w_before excludes shrinkage and point loads, which "
            "is on the safe side.",
        ),
    ),
)
def ec2_deflection(
    geometry: Member,
    fc: float,
    w: float,
    w_max: float,
    P: float,
    P_max: float,
    creep: float,
    eps_cs: float,
    humidity: float,
    age_loaded: float,
    notional_size: float,
    cement: int,
    beta_load: float,
    partitions: int,
    w_before: float,
    creep_before: float,
    rule: RatioRule,
) -> Ec2DeflectionOutputs:
    """Long-term deflection of a beam or a one-way slab by Eurocode 2, and its span over depth."""
    member = Member(*geometry)
    if math.isnan(creep):
        creep = ageing.final_creep(fc, humidity, age_loaded, notional_size, cement)
    if math.isnan(eps_cs):
        eps_cs = ageing.final_shrinkage(fc, humidity, notional_size, cement)
    span = _span_of(member, Loads(w, P, w_max, given_or(P_max, 0.0)), creep, eps_cs, beta_load)
    deflection, kept = _deflected(member, span)
    before = 0.0
    if partitions and w_before > 0:
        early = _span_of(member, Loads(w_before, 0.0, w_before, 0.0), creep_before, 0.0, 1.0)
        before = _deflected(member, early)[0]

    near, far = kept * span.near, kept * span.far
    of_w, of_P = 0.125 - 0.5 * (near + far) + 0.5 * (near - far) * (near - far), 0.25
    if member.support == CANTILEVER:
        of_w, of_P = 0.5, 1.0
    loads, section = span.loads, span.beam.sagging
    M, M_max = of_w * loads.w + of_P * loads.P, of_w * loads.w_max + of_P * loads.P_max
    over_supports = max(near, far) * loads.w_max * span.beam.hogging.stress_per_moment
    return Ec2DeflectionOutputs(
        deflection=deflection,
        deflection_after=deflection - before if partitions else math.nan,
        M_cr=1e-6 * section.M_cr,
        zeta=integral.distribution(section, M_max, beta_load),
        curvature=integral.mean_curvature(section, M, M_max, beta_load),
        sigma_s=max(M_max * section.stress_per_moment, over_supports),
        hogging_kept=kept,
        span_depth_limit=_span_depth_limit(member, RatioRule(*rule), fc, partitions),
        creep_used=creep,
        eps_cs_used=eps_cs,
    )
