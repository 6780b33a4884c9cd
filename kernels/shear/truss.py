"""The variable-angle truss with vertical stirrups. Forces are per length of lever arm."""

import math

from kernels.declaration import Step
from kernels.jit import inlined
from kernels.numerics.elementary import clamp

TIES_STEP = Step(
    "ties", "Asw * (fyw / gamma_s * z / s / 1000)", "kN", "the stirrups' force along z", "Asw > 0"
)


@inlined
def best_cot_theta(ties: float, struts: float, most: float) -> float:
    """Where the stirrups and the struts fail together, held to the code's range."""
    return math.sqrt(clamp(struts / ties - 1, 1.0, most * most)) if ties > 0 else most


@inlined
def strut_limit(struts: float, cot_theta: float) -> float:
    """The shear that crushes the struts at that angle."""
    return struts * cot_theta / (1 + cot_theta * cot_theta)
