"""The factors of the compression block."""

from typing import NamedTuple

from kernels import laws
from kernels import quantities as q
from kernels.codes.sources import PENG_ZHOU
from kernels.declaration import Equations, Notes, Output, Step, model
from kernels.numerics.elementary import given_or

_FC_HAS_EFFECT = (
    "law == 'ec2' or (law == 'dbj43' and not given(fcu)) "
    "or (law == 'hognestad' and not given(eps_0)) "
    "or (law == 'hsc' and not given(fcu) and not (given(eps_0) and given(eps_cu)))"
)

STEPS: Equations = [
    *laws.chosen_law_steps(hognestad_eps_cu="eps_0"),
    Step("eps_top", "eps_cu"),
    Step("kappa", "eps_cu", clause="over a zone of unit depth and width"),
    Step("k1", "s", clause="eqs. 18–22", over="concrete"),
    Step("k2", "s * (1 - z) / k1", clause="eqs. 18–22", over="concrete"),
    Step("beta", "2 * (1 - k2)", clause="eq. 25"),
    Step("alpha", "k1 / beta", clause="eq. 26"),
]


class StressBlockOutputs(NamedTuple):
    k1: float
    k2: float
    alpha: float
    beta: float
    k3: float


@model(
    source=f"{PENG_ZHOU}, eqs. 18–26",
    inputs={**laws.INPUTS, "fc": q.fc.but(needed_if=_FC_HAS_EFFECT, used_if=_FC_HAS_EFFECT)},
    outputs={
        "k1": Output("1", "mean stress over the peak stress", resistance=True),
        "k2": Output("1", "height of the resultant above the neutral axis, over c"),
        "alpha": Output("1", "stress of the equivalent block over the peak stress"),
        "beta": Output("1", "depth of the equivalent block over c"),
        "k3": Output("1", "peak stress over fc"),
    },
    valid=laws.VALID,
    typical={"fc": 60, "eps_cu": 0.0035},
    notes=Notes(
        equations=STEPS,
        checked=(
            "At fcu = 184.48, the dbj43 law gives alpha = 0.8621 and beta = 0.6953. The paper "
            "prints 0.86 and 0.70.",
            "Numerical integration of every law matches to 1e-10.",
        ),
        departures=(
            "The paper's alpha = 0.89 and beta = 0.81 for the hsc law cannot be reproduced: no "
            "ratio eps_cu/eps_0 gives alpha above 0.87. A ratio of 1.4 gives 0.7702 and 0.8081.",
            laws.HSC_STRAINS,
            "Eq. 13 has a stray y, which we drop.",
        ),
        caveats=(
            "Unless eps_cu is given, the hognestad law ends at its peak, as in "
            "`shallow_beam_flexure`. Its k1 and alpha multiply 0.9·fc, not fc.",
        ),
    ),
)
def stress_block(
    law: int, fc: float, fcu: float, Ec: float, eps_0: float, eps_cu: float
) -> StressBlockOutputs:
    """Factors of the compression block, by integrating a stress-strain law."""
    if law == laws.HOGNESTAD:  # it ends at its peak, as in the shallow-beam method
        eps_cu = given_or(eps_cu, given_or(eps_0, laws.hognestad_peak_strain(fc, Ec)))
    concrete = laws.chosen_law(law, fc, fcu, Ec, eps_0, eps_cu)
    k1, k2 = laws.block_factors(concrete)
    alpha, beta = laws.equivalent_block(k1, k2)
    return StressBlockOutputs(k1=k1, k2=k2, alpha=alpha, beta=beta, k3=concrete.k3)
