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

from kernels import quantities as q
from kernels.codes.sources import MALIOVANA
from kernels.declaration import Input, Notes, Output, Quickly, model
from kernels.equations import plasticity as equations
from kernels.jit import inlined
from kernels.numerics.elementary import atan_degrees, given_or, larger_root
from kernels.numerics.minima import global_minimiser
from kernels.plasticity import criterion

Key = tuple[float, float, float, float, float, float]  # chi, 2Bm, gamma, W, U, t at e = 0


@inlined
def _mechanism(t: float, key: Key) -> tuple[float, float, float, float, float]:
    """V, y, e, Vx and Vy, at the point of the ellipse whose half-angle has the tangent t."""
    chi, axis, gamma, W, U, t_straight = key
    scale = axis / (1 + t * t)
    S, tau = 1 + (1 - t * t) * scale, t * scale
    squared = S * S + tau * tau
    constant = min(tau * W * gamma + W * W - S * U, 0.0) if t < t_straight else 0.0
    e = larger_root(squared, squared * gamma + 2 * tau * W, constant) + 0.0
    y = (W + tau * e) / S
    Vx, Vy = criterion.velocity(chi, S - chi, tau, e, y)
    return S * e + tau * y, y, e, Vx, Vy


@inlined
def _load(t: float, key: Key) -> float:
    return _mechanism(t, key)[0]


@inlined
def _admissibility(t: float, key: Key) -> float:
    """Not negative where the kink lies within the key's height, and the key moves out and down."""
    _, y, _, Vx, Vy = _mechanism(t, key)
    return min(Vx, Vy, 1 - y)


_weakest_mechanism = global_minimiser(_load, _admissibility)


@inlined
def _angle(e: float, height: float) -> float:
    return 2 * atan_degrees(e / (math.sqrt(e * e + height * height) + height)) if e > 0 else 0.0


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
        "V": Output("kN", "failure load", resistance=True),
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
        equations=equations.SHEAR_KEY,
        checked=("SciPy on eq. 4, at 2,000 seeded points over the whole range, to 1e-6.",),
        unconfirmed=criterion.UNCONFIRMED,
        departures=(
            "The paper names three moment conditions without writing them out. They amount to "
            "full equilibrium of the key, which we impose.",
            "The least load often lies where both angles are zero. `tensile_share` then tells "
            "where the surface changes.",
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
) -> tuple[float, ...]:
    """Failure load of a plain or reinforced shear key."""
    chi, gamma, T = ft / fc, length / h, As * given_or(fy, 0.0) / (fc * b * h)
    axis, W, U = criterion.major_semi_axis(chi), chi + T, chi + 2 * T * ys
    t_straight = larger_root(W * W + U * (axis - 1), W * gamma * axis, W * W - U * (axis + 1))
    key = (chi, axis, gamma, W, U, t_straight)
    S = abs(1 - 2 * chi) * (1 / 3)
    t = min(math.sqrt((axis + 1 - S) / (axis - 1 + S)), t_straight) if t_straight > 0 else math.nan
    if t > 0 and not _admissibility(t, key) >= 0:
        t = math.nan if quickly else _weakest_mechanism(0.0, t_straight, math.inf, key)[0]
    V, y, e, Vx, Vy = _mechanism(t, key)
    angles = _angle(e, 1 - y), _angle(e, y)
    return V * fc * b * h * 1e-3, V * fc / gamma, V * fc, Vx / Vy, *angles, 1 - y
