"""Immediate and long-term deflection by ACI 318."""

from kernels import load_checks
from kernels.codes import aci318
from kernels.codes.aci318 import either
from kernels.declaration import (
    Equations,
    Input,
    Limit,
    LoadCheck,
    Notes,
    Option,
    Output,
    Step,
    model,
)
from kernels.members import spans
from kernels.members.spans import CONTINUOUS
from kernels.steps import closed_form, only

# The span over the greatest deflection, table 24.2.2.
LIVE_RATIO = "where(use == 'roof', 180, 360)"
LATER_RATIO = "where(partitions, 480, 240)"

_BY_LIVE = f"deflection_live * {LIVE_RATIO} / span"
_BY_LATER = f"deflection_after * {LATER_RATIO} / span"
_LIVE = Limit("deflection under live load", "ACI 318-19, table 24.2.2", failure=True)
_CHECK = LoadCheck(
    ("w_dead",),
    load_checks.strength_limit("long-term deflection", "ACI 318-19, table 24.2.2"),
    f"max({_BY_LIVE}, {_BY_LATER})",
    instead={f"{_BY_LIVE} > {_BY_LATER}": _LIVE},
    shown=("w_live", "P_dead", "P_live", "support", "partitions", "cracked_by", "lambda_c"),
    remark="this check is of deflection alone",
)
_HAS_LIVE_LOAD = "w_live > 0 or P_live > 0"


def _effective_inertia(M: str, M_cr: str, Icr: str) -> str:
    """Table 24.2.3.5, and eq. 24.2.3.5a of 2014."""
    ratio = f"({M_cr} / {M})"
    of_2019 = (
        f"where(2 * {M_cr} >= 3 * {M}, Ig, {Icr} / (1 - (2 * {ratio} / 3)**2 * (1 - {Icr} / Ig)))"
    )
    of_2014 = f"where({M_cr} >= {M}, Ig, {Icr} + {ratio}**3 * (Ig - {Icr}))"
    return f"min(where(edition == 2019, {of_2019}, {of_2014}), Ig)"


def _stiffness_steps(case: str) -> Equations:
    """The moments under the loads w_CASE and P_CASE, and the inertia that they leave."""
    w, P, M, Ie = (f"{name}_{case}" for name in ("w", "P", "M", "Ie"))
    wL2 = f"{w} * span**2 / 1e6"
    at_supports = [
        _effective_inertia(f"({share} * {wL2})", "M_cr_support", "Icr_support")
        for share in ("share_a", "where(support == 'end_span', share_a, share_b)")
    ]
    return [
        Step(M, f"{wL2} / 2 + {P} * span / 1000", "kN·m", when="support == 'cantilever'"),
        Step(M, f"sagging * {wL2} + {P} * span / 4000", "kN·m", when="support != 'cantilever'"),
        Step(Ie, _effective_inertia(M, "M_cr", "Icr"), "mm⁴", "24.2.3.5"),
        Step(Ie, f"{Ie} / 2 + ({' + '.join(at_supports)}) / 4", "mm⁴", "24.2.3.6", CONTINUOUS),
    ]


def _deflection_step(case: str) -> Step:
    inertia = f"where(cracked_by == 'total_load', Ie_total, Ie_{case})"
    load = f"k_w * w_{case} * span + k_P * 1000 * P_{case}"
    return Step(f"delta_{case}", f"({load}) * span**3 / (Ec * {inertia})", "mm")


@load_checks.checked(_CHECK)
@closed_form
@model(
    source="ACI 318-19 and ACI 318-14, 24.2",
    inputs={
        **spans.INPUTS,
        "fc": aci318.fc,
        "w_dead": spans.line_load("dead load, with the member's own weight"),
        "w_live": spans.line_load("live load").but(default=0),
        "P_dead": spans.point_load("dead point load"),
        "P_live": spans.point_load("live point load"),
        "sustained": Input(
            "1",
            "share of the live load that is sustained",
            at_least=0,
            at_most=1,
            needed_if=_HAS_LIVE_LOAD,
            used_if="given(w_live) or given(P_live)",
        ),
        "xi": Input(
            "1",
            "long-term factor ξ: 1, 1.2, 1.4 and 2 at 3, 6, 12 and 60 months",
            default=2,
            at_least=0,
            valid=(0.5, 3),
        ),
        "use": Option(
            ("floor", "roof"),
            "use of the member, which sets the limit under live load",
            used_if=_HAS_LIVE_LOAD,
        ),
        "cracked_by": Option(
            ("own_load", "total_load"),
            "the load that sets Ie; total_load is for a member that was cracked early",
            used_if=_HAS_LIVE_LOAD,
        ),
        "lambda_c": aci318.lambda_c,
        "Ec": aci318.Ec,
        "Es": aci318.Es,
        "fy": aci318.fy.but(
            default=420, description="yield strength, to flag bars that would yield"
        ),
        "edition": Option((2019, 2014), "edition of the code"),
        "code_units": aci318.code_units,
    },
    outputs={
        "deflection": Output("mm", "greatest deflection, with the long-term part"),
        "deflection_live": Output("mm", "immediate deflection under the live load"),
        "deflection_after": Output("mm", "long-term plus live-load deflection"),
        "M_cr": Output("kN·m", "cracking moment"),
        "Icr": Output("mm⁴", "inertia of the cracked section"),
        "Ie": Output("mm⁴", "effective inertia under the total load"),
        "sigma_s": spans.sigma_s,
    },
    requires={**spans.REQUIRES, **aci318.LIGHTWEIGHT_NEEDS_EC},
    valid=spans.VALID,
    limits={f"{_BY_LIVE} <= 1": _LIVE},
    typical={"fc": 30, "As": 2000, "span": 7000, "w_dead": 20, "b": 300, "h": 600, "d": 500},
    notes=Notes(
        checked=(
            "Ig and Icr match structuralcodes 0.7.2, and Ie matches bmcs-cross-section, to 1e-5. "
            "Nine published values, quoted by others, match to 1%.",
            "Continuous spans and point loads match a beam of many finite elements.",
        ),
        unconfirmed=(
            "No source confirms that ρ′ of a T-section is taken over the flange's width.",
            "No source confirms how Ie is averaged in a continuous span.",
            aci318.US_UNCONFIRMED,
        ),
        departures=(
            "Both limits of table 24.2.2 apply, whether or not anything is attached.",
            "Where the two hogging moments differ, we give the greatest deflection along the span.",
            "A hogging moment counts only up to w·span²/8, and a span never deflects less than it "
            "would with fixed ends.",
        ),
        unchecked_limits=(
            "Strength, the minimum depths of 9.3.1, ponding, vibration and cracks need separate "
            "checks.",
        ),
        caveats=(
            *spans.CAVEATS,
            "The live load lies on every span at once, unless you lower `hogging` and "
            "`hogging_far` to allow for unloaded spans.",
        ),
    ),
)
def aci318_deflection() -> Equations:
    """Immediate and long-term deflection of a beam or a one-way slab by ACI 318."""
    cases = ("total", "dead", "sustained")
    in_support = "max(share_a, share_b) * w_total * span**2"
    return [
        *spans.SHAPE_STEPS,
        Step("share_a", "min(share_a, 1 / 8)", clause="no more than at a fixed end"),
        Step("share_b", "min(share_b, 1 / 8)", clause="no more than at a fixed end"),
        aci318.ROOT_FC_STEP,
        Step("n", "Es / Ec"),
        *spans.CRACKED_STEPS,
        Step("fr", f"{either(0.62, 7.5)} * lambda_c * root_fc", "MPa", "19.2.3.1"),
        Step("M_cr", "fr * Ig / (h - x_g) / 1e6", "kN·m", "24.2.3.5"),
        *only(
            CONTINUOUS,
            *spans.CRACKED_SUPPORT_STEPS,
            Step("M_cr_support", "fr * Ig / x_g / 1e6", "kN·m", "24.2.3.5"),
        ),
        Step("lasting", f"where({_HAS_LIVE_LOAD}, sustained, 0)"),
        Step("w_total", "w_dead + w_live", "kN/m"),
        Step("P_total", "P_dead + P_live", "kN"),
        Step("w_sustained", "w_dead + lasting * w_live", "kN/m"),
        Step("P_sustained", "P_dead + lasting * P_live", "kN"),
        Step(
            "middle", "1 / 8 - (share_a + share_b) / 2", clause="the moment at midspan over w·span²"
        ),
        Step("sagging", "middle + (share_a - share_b)**2 / 2", clause="as a share of w·span²"),
        *only("support == 'cantilever'", Step("k_w", "1 / 8"), Step("k_P", "1 / 3")),
        *only(
            "support != 'cantilever'",
            Step(
                "off_centre",
                "min(((share_a - share_b) / 24)**2 / (2 * middle), abs(share_a - share_b) / 48)",
            ),
            Step("k_w", "max(5 / 384 - (share_a + share_b) / 16 + off_centre, 1 / 384)"),
            Step("k_P", "1 / 48"),
        ),
        *(step for case in cases for step in _stiffness_steps(case)),
        *map(_deflection_step, cases),
        Step("Ie", "Ie_total", "mm⁴"),
        Step(
            "creeping",
            "delta_sustained * xi / (1 + 50 * As_prime / ((b + b_f) * d))",
            "mm",
            "24.2.4.1",
        ),
        Step("deflection", "delta_total + creeping", "mm"),
        Step("deflection_live", "delta_total - delta_dead", "mm"),
        Step("deflection_after", "deflection_live + creeping", "mm", "table 24.2.2"),
        Step("sigma_span", "n * 1e6 * M_total * (d - x_cr) / Icr", "MPa"),
        Step("sigma_s", "sigma_span", "MPa", when=f"not {CONTINUOUS}"),
        Step(
            "sigma_s",
            f"max(sigma_span, n * {in_support} * (d_support - x_cr_support) / Icr_support)",
            "MPa",
            when=CONTINUOUS,
        ),
    ]
