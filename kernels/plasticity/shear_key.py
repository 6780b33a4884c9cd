"""The failure load of a shear key.

In units of h, b and fc, the failure surface runs from the loaded corner (0, 1) to a kink
(-e, y) and on to (0, 0). The upper part carries ft, and the lower part slips.

Given the traction (σ, τ) on the lower part, with S = σ + χ, W = χ + T and U = χ + 2·T·ys:

    S·y - τ·e = W                horizontal forces
    V = S·e + τ·y                vertical forces
    V·(γ + e) = U - W·y          moments

That is one quadratic in e. Without e and y, it is (W² + V²)·S/(S² + τ²) + γ·V = U, so V rises
with S + τ²/S. On the ellipse that is convex in S, and least at S = |1 − 2χ|/3. Only where this
mechanism is not admissible does a search run along the ellipse.
"""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.codes.sources import MALIOVANA
from kernels.declaration import Equations, Input, Notes, Output, Proof, Quickly, Step, model
from kernels.jit import inlined
from kernels.numerics.elementary import atan_degrees, given_or, larger_root
from kernels.numerics.minima import global_minimiser
from kernels.plasticity import criterion

STEPS: Equations = [
    *criterion.STEPS,
    Step("tensile_share", clause="chosen with beta and k to give the least tau in equilibrium"),
    Step("beta", unit="degree"),
    Step("k"),
    Step("y", "1 - tensile_share"),
    Step("t", "tand(beta)"),
    criterion.DISSIPATION_STEP,
    Step("f_bars", "where(As > 0, As * fy / (b * h), 0)", "MPa"),
    Step("tau", "D * y + ft * (k * (1 - y) + t * y) + f_bars * k", "MPa", "eq. 4"),
    Proof(
        "tau * (length / h + t * y)",
        "ft * (1 - y) + f_bars * (2 * ys - y)",
        "MPa",
        "equilibrium of moments",
    ),
    Step("V", "tau * b * h / 1000", "kN"),
    Step("q", "tau * h / length", "MPa"),
]


class KeyRatios(NamedTuple):
    chi: float
    axis: float  # 2Bm
    gamma: float
    W: float
    U: float
    t_straight: float  # the t at which e = 0


class Mechanism(NamedTuple):
    V: float
    y: float
    e: float
    Vx: float
    Vy: float


@inlined
def _mechanism(t: float, key: KeyRatios) -> Mechanism:
    """The mechanism at the point of the ellipse whose half-angle has the tangent t."""
    chi, axis, gamma, W, U, t_straight = key
    scale = axis / (1 + t * t)
    S, tau = 1 + (1 - t * t) * scale, t * scale
    squared = S * S + tau * tau
    constant = min(tau * W * gamma + W * W - S * U, 0.0) if t < t_straight else 0.0
    e = larger_root(squared, squared * gamma + 2 * tau * W, constant) + 0.0
    y = (W + tau * e) / S
    Vx, Vy = criterion.velocity(chi, S - chi, tau, e, y)
    return Mechanism(V=S * e + tau * y, y=y, e=e, Vx=Vx, Vy=Vy)


@inlined
def _load(t: float, key: KeyRatios) -> float:
    return _mechanism(t, key).V


@inlined
def _admissibility(t: float, key: KeyRatios) -> float:
    """Not negative where the kink lies within the key's height, and the key moves out and down."""
    _, y, _, Vx, Vy = _mechanism(t, key)
    return min(Vx, Vy, 1 - y)


_weakest_mechanism = global_minimiser(_load, _admissibility)


@inlined
def _angle(e: float, height: float) -> float:
    return 2 * atan_degrees(e / (math.sqrt(e * e + height * height) + height)) if e > 0 else 0.0


class ShearKeyOutputs(NamedTuple):
    V: float
    q: float
    tau: float
    k: float
    alpha: float
    beta: float
    tensile_share: float


@model(
    source=f"{MALIOVANA}, eq. 4",
    inputs={
        **criterion.INPUTS,
        "h": q.length("height of the key"),
        "length": q.length("projection of the key", 5),
        "As": q.area("area of the bars that cross the key").but(default=0),
        "fy": q.fy.but(needed_if="As > 0", used_if="given(As)"),
        "ys": Input(
            "1",
            "height of the bars' centroid over h, from the unloaded face",
            default=0.5,
            above=0,
            below=1,
            used_if="given(As)",
        ),
    },
    outputs={
        "V": criterion.FAILURE_LOAD,
        "q": Output("MPa", "bearing stress on the loaded face"),
        "tau": Output("MPa", "mean shear stress"),
        "k": Output("1", "velocity ratio Vx/Vy"),
        "alpha": Output("degree", "angle of the tensile part of the surface"),
        "beta": Output("degree", "angle of the slipping part of the surface"),
        "tensile_share": Output("1", "share of the height that fails in tension"),
    },
    requires={**criterion.REQUIRES, "As < b * h": "there is more steel than section"},
    valid={
        **criterion.VALID,
        "q <= fc": "the loaded face crushes first",
        "length <= h": "a key longer than it is high is a cantilever",
        "As <= 0.1 * b * h": "the steel is over 10% of b·h",
        "As == 0 or As >= 0.0004 * b * h": "As is under 0.04% of b·h, as if given in cm²",
    },
    no_solution="no mechanism is admissible",
    typical={"fc": 50, "ft": 4, "length": 80, "As": 200, "b": 200, "h": 250, "fy": 400},
    notes=Notes(
        equations=STEPS,
        checked=(
            "SciPy's minimum of eq. 4 matches to 1e-6, at 2,000 random points over the whole "
            "range.",
        ),
        unconfirmed=criterion.UNCONFIRMED,
        departures=(
            "The paper names three moment conditions without writing them out. They amount to "
            "full equilibrium of the key, which we impose.",
            "The least load often lies where both angles are zero. `tensile_share` then tells "
            "where the tensile part ends and the slipping part begins.",
        ),
        caveats=(
            criterion.UPPER_BOUND,
            "Bars at one level or two give the same load. The paper measured up to 10% more "
            "with two.",
        ),
    ),
)
def shear_key(
    b: float,
    h: float,
    length: float,
    fc: float,
    ft: float,
    As: float,
    fy: float,
    ys: float,
    quickly: Quickly,
) -> ShearKeyOutputs:
    """Failure load of a plain or reinforced shear key."""
    chi, gamma, T = ft / fc, length / h, As * given_or(fy, 0.0) / (fc * b * h)
    axis, W, U = criterion.major_semi_axis(chi), chi + T, chi + 2 * T * ys
    t_straight = larger_root(W * W + U * (axis - 1), W * gamma * axis, W * W - U * (axis + 1))
    key = KeyRatios(chi, axis, gamma, W, U, t_straight)
    S = abs(1 - 2 * chi) * (1 / 3)
    t = min(math.sqrt((axis + 1 - S) / (axis - 1 + S)), t_straight) if t_straight > 0 else math.nan
    if t > 0 and not _admissibility(t, key) >= 0:
        t = math.nan if quickly else _weakest_mechanism(0.0, t_straight, math.inf, key)[0]
    V, y, e, Vx, Vy = _mechanism(t, key)
    return ShearKeyOutputs(
        V=V * fc * b * h * 1e-3,
        q=V * fc / gamma,
        tau=V * fc,
        k=Vx / Vy,
        alpha=_angle(e, 1 - y),
        beta=_angle(e, y),
        tensile_share=1 - y,
    )
