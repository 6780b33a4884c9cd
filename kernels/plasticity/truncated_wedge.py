"""The failure load of a truncated wedge."""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.codes.sources import MALIOVANA
from kernels.declaration import Equations, Input, Notes, Output, Proof, Quickly, Step, model
from kernels.jit import compiled, inlined
from kernels.numerics.elementary import atan_degrees, cos_degrees, sin_degrees, tan_degrees
from kernels.numerics.minima import global_minimiser
from kernels.plasticity import criterion, mohr_circle

TIE = 1e-9  # the share by which the second form must be weaker, to govern

STEPS: Equations = [
    *criterion.STEPS,
    Step("case", clause="the weaker of the two mechanisms"),
    Step("theta", unit="degree", clause="the plane that gives the least load"),
    Step("k", clause="the ratio of velocities that gives the least load"),
    Step("t", "tand(theta)"),
    criterion.DISSIPATION_STEP,
    Step(
        "P",
        "D * b * h / (t * cosd(beta) * (1 - k * tand(beta))) / 1000",
        "kN",
        "eq. 1",
        "case == 1",
    ),
    Step(
        "P",
        "D * b * h / ((t - tand(alpha)) * cosd(beta) * (1 + k * tand(beta))) / 1000",
        "kN",
        "eq. 2",
        "case == 2",
    ),
    Step(
        "w",
        "1000 * P / (b * h) * (sind(theta) - where(case == 2, tand(alpha), 0) * cosd(theta))",
        "MPa",
    ),
    Step("sigma", "w * sind(theta + where(case == 1, beta, -beta))", "MPa", "across the plane"),
    Step("tau", "w * cosd(theta + where(case == 1, beta, -beta))", "MPa", "along the plane"),
    Proof("sqrt((sigma - m)**2 / 4 + tau**2)", "B * m", "MPa", "the traction meets the criterion"),
]


class FailureForm(NamedTuple):
    chi: float
    tan_alpha: float  # 0 in the first form
    sin_beta: float  # of −beta in the second form
    cos_beta: float


@inlined
def _unit_traction(t: float, form: FailureForm) -> tuple[float, float, float, float]:
    """sigma and tau per unit of p, and sin and cos of the plane's angle, at t = tan(theta/2)."""
    _, tan_alpha, sin_beta, cos_beta = form
    scale = 1 / (1 + t * t)
    sin, cos = 2 * t * scale, (1 - t * t) * scale
    w = sin - tan_alpha * cos
    return w * (sin * cos_beta + cos * sin_beta), w * (cos * cos_beta - sin * sin_beta), sin, cos


@inlined
def _minus_inverse_load(t: float, form: FailureForm) -> float:
    """-1/p has p's minimum, and stays smooth where p is infinite."""
    sigma, tau, _, _ = _unit_traction(t, form)
    return -criterion.load_factor_inverse(form.chi, sigma, tau)


_weakest_plane = global_minimiser(_minus_inverse_load, inlined(lambda t, form: 1.0))


@compiled
def _searched(first: FailureForm, second: FailureForm, alpha: float) -> tuple[float, float]:
    """tan(theta/2) and the case, by a global search of both forms."""
    t, least = _weakest_plane(0.0, 1.0, math.inf, first)
    t2 = _weakest_plane(tan_degrees(0.5 * alpha), 1.0, least * (1 + TIE), second)[0]
    return (t, 1.0) if math.isnan(t2) else (t2, 2.0)


class TruncatedWedgeOutputs(NamedTuple):
    P: float
    case: float
    theta: float
    k: float


@model(
    source=f"{MALIOVANA}, eqs. 1–2",
    inputs={
        **criterion.INPUTS,
        "h": q.length("depth of the loaded face", 20),
        "alpha": Input("degree", "angle of the wedge", at_least=0, below=90, valid=(None, 45)),
        "beta": Input(
            "degree",
            "angle of the load, negative toward the right-angled corner",
            above=-90,
            below=90,
            valid=(-30, 30),
        ),
    },
    outputs={
        "P": criterion.FAILURE_LOAD,
        "case": Output(
            "1", "failure form", flags=("through_the_obtuse_corner", "through_the_right_angle")
        ),
        "theta": Output("degree", "angle of the slip plane to the straight side"),
        "k": Output("1", "velocity ratio Vx/Vy"),
    },
    requires=criterion.REQUIRES,
    valid=criterion.VALID,
    no_solution="the weakest mechanism lifts the block, which eqs. 1–2 do not admit",
    typical={"fc": 50, "ft": 3.5, "alpha": 30, "beta": 10, "b": 150, "h": 100},
    notes=Notes(
        equations=STEPS,
        checked=(
            "SciPy's minimum of eqs. 1–2 matches to 1e-6, at 2,000 random points over the whole "
            "range.",
            "With α = 30°, the wedge fails in case 1 at β = 0° and in case 2 at β = 20°, as the "
            "paper's specimens W1-30-0 and W1-30-20 did.",
        ),
        unconfirmed=criterion.UNCONFIRMED,
        departures=(
            "The ± in eq. 1 is read as 1 − k·tanβ, with a signed β.",
            "Under a steep load, the weakest mechanism lifts the block (Vy ≤ 0). Eqs. 1–2 then "
            "have no minimum and overrate the load, so the point is `no_solution`. That never "
            "happens inside the valid range.",
        ),
        caveats=(criterion.UPPER_BOUND,),
    ),
)
def truncated_wedge(
    b: float, h: float, fc: float, ft: float, alpha: float, beta: float, quickly: Quickly
) -> TruncatedWedgeOutputs:
    """Failure load of a truncated wedge, the compressed zone above an inclined crack."""
    chi, sin_beta, cos_beta = ft / fc, sin_degrees(beta), cos_degrees(beta)
    first_form = FailureForm(chi, 0.0, sin_beta, cos_beta)
    second_form = FailureForm(chi, tan_degrees(alpha), -sin_beta, cos_beta)
    first = mohr_circle.weakest_plane(chi, 0.0, -beta)
    second = mohr_circle.weakest_plane(chi, alpha, beta)
    t, case = (second.t, 2.0) if second.peak > first.peak * (1 + TIE) else (first.t, 1.0)
    peak = max(first.peak, second.peak)
    is_proven = (first.bound < peak) & (second.bound < peak)  # no branch, to vectorise
    if not is_proven:
        t, case = (math.nan, 1.0) if quickly else _searched(first_form, second_form, alpha)
    form = second_form if case == 2 else first_form
    sigma, tau, sin, cos = _unit_traction(t, form)
    p = 1 / criterion.load_factor_inverse(chi, sigma, tau)
    Vx, Vy = criterion.velocity(chi, p * sigma, p * tau, sin, cos)
    P = p * fc * b * h if Vy > 0 else math.nan
    return TruncatedWedgeOutputs(
        P=P * 1e-3, case=case, theta=90.0 if t == 1 else 2 * atan_degrees(t), k=Vx / Vy
    )
