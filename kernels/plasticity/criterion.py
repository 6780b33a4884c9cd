"""The Balandin-Geniev criterion in plane stress, on a slip plane. Stresses are in units of fc.

Minimising the bracket of Maliovana's eqs. 1-4 over k puts the traction on the ellipse
((σ - m)/2Bm)² + (τ/Bm)² = 1, with m = 1 - χ. The velocity is normal to that ellipse.
"""

import math

from kernels import quantities as q
from kernels.declaration import Equations, Output, Step
from kernels.jit import inlined

INPUTS = {"b": q.length("thickness"), "fc": q.fc, "ft": q.ft}
REQUIRES = q.FT_BELOW_FC
VALID = {"0.03 <= ft / fc <= 0.2": "ft/fc is outside 0.03 to 0.2, the range of concrete"}

UNCONFIRMED = (
    "The geometry is derived from the paper's equations, because our copy lacks its figures and "
    "test values. No result is checked against a published number.",
)
UPPER_BOUND = "Rigid-plastic theory gives an upper bound, with no effectiveness or safety factor."
FAILURE_LOAD = Output("kN", "failure load", resistance=True, basis="bound")


STEPS: Equations = [
    Step("chi", "ft / fc"),
    Step("m", "fc - ft", "MPa"),
    Step("B", "sqrt((1 + chi / (1 - chi)**2) / 3)", clause="the Balandin–Geniev criterion"),
]
DISSIPATION_STEP = Step(
    "D", "m * (2 * B * sqrt((k - t)**2 + (k * t + 1)**2 / 4) - (k - t))", "MPa", "on the slip plane"
)


@inlined
def major_semi_axis(chi: float) -> float:
    """2Bm, the semi-axis of the ellipse along σ."""
    return math.sqrt((4 / 3) * (1 - chi + chi * chi))


@inlined
def load_factor_inverse(chi: float, sigma: float, tau: float) -> float:
    """How many times (sigma, tau) exceeds the traction of that direction on the ellipse."""
    m, R2 = 1 - chi, (1 + chi) ** 2 * (1 / 3)
    return (math.sqrt((m * m + R2) * sigma * sigma + 4 * R2 * tau * tau) - m * sigma) / R2


@inlined
def velocity(chi: float, sigma: float, tau: float, sin: float, cos: float) -> tuple[float, float]:
    """(Vx, Vy), to scale, across a plane at that angle to the y axis; k = Vx/Vy."""
    closing, sliding = sigma - (1 - chi), 4 * tau
    return sliding * sin - closing * cos, sliding * cos + closing * sin
