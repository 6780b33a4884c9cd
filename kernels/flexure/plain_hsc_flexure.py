"""Peng and Zhou's procedure for a plain beam."""

from typing import NamedTuple

from kernels import quantities as q
from kernels.codes.sources import PENG_ZHOU
from kernels.declaration import Equations, Notes, Output, Proof, Step, model
from kernels.flexure.cracking_moment import GAMMA_M_PLAIN
from kernels.flexure.hsc_flexure import PAPERS_BLOCK, block_moment
from kernels.numerics.elementary import larger_root

ALPHA, BETA, K = PAPERS_BLOCK

STEPS: Equations = [
    Step(
        "M_cr", f"(0.7 + 120 / h) * {GAMMA_M_PLAIN} * ft * b * h**2 / 6e6", "kN·m", "eqs. 10 and 12"
    ),
    Step("x", unit="mm", clause="the depth of the block"),
    Step("Cc", f"{ALPHA} * fc * b * x / 1000", "kN"),
    Proof(f"Cc * (h / 2 + x * (1 / {BETA} - 1) / 2) / 1000", "M_cr", "kN·m", "eqs. 30–31"),
    Step("k_equilibrium", f"1000 * Cc / (ft * b * (h - x / {BETA}))", clause="eq. 28"),
    Step("Tc", f"{K} * ft * b * (h - x / {BETA}) / 1000", "kN", f"with k lowered to {K}"),
    Step("force_imbalance", "Cc - Tc", "kN", "the paper's result is not in equilibrium"),
    Step("M", f"(Cc * (h - x / 2) - Tc * (h - x / {BETA}) / 2) / 1000", "kN·m", "eq. 32"),
]


class PlainHscFlexureOutputs(NamedTuple):
    M: float
    x: float
    k_equilibrium: float
    force_imbalance: float


@model(
    source=f"{PENG_ZHOU}, eqs. 28–32",
    inputs={"b": q.b, "h": q.h.but(valid=(300, 20_000)), "fc": q.fc, "ft": q.ft},
    outputs={
        "M": Output("kN·m", "moment by eq. 32, not in equilibrium", resistance=True),
        "x": Output("mm", "depth of the compression block"),
        "k_equilibrium": Output("1", "tension block stress over ft for equilibrium"),
        "force_imbalance": Output("kN", "compression minus tension at k = 0.35"),
    },
    requires=q.FT_BELOW_FC,
    valid={"k_equilibrium <= 1": "the tension block is stressed beyond ft"},
    typical={"b": 150, "h": 400, "fc": 123, "ft": 10},
    notes=Notes(
        equations=STEPS,
        checked=(
            "With b = 150, h = 300, fc = 123 and ft = 10.55, x = 11.56 and k = 0.42 match the "
            "paper. M is 33.22 kN·m; the printed 33.24 follows from the rounded x.",
        ),
        departures=(
            "Eq. 29 lacks the square that eq. 32 has; we restore it.",
            "The paper's table 1 gives no dimensions, so its tests cannot be recomputed.",
        ),
        caveats=(
            "This M is not in equilibrium, so design with `hsc_flexure` instead. The paper lowers "
            "the tension factor k at a fixed depth x and calls that a safety margin, but it raises "
            "the moment. For the beam of the paper's example it gives 33.24 kN·m, where "
            "equilibrium gives 24.11 kN·m.",
        ),
    ),
)
def plain_hsc_flexure(b: float, h: float, fc: float, ft: float) -> PlainHscFlexureOutputs:
    """Moment of a plain beam by Peng and Zhou's procedure, which is not in equilibrium."""
    M_cr = (0.7 + 120 / h) * GAMMA_M_PLAIN * ft * b * h * h * (1 / 6)  # eqs. 10 and 12
    force_per_x = ALPHA * fc * b
    x = larger_root(0.5 * force_per_x * (1 / BETA - 1), 0.5 * force_per_x * h, -M_cr)  # eqs. 30-31
    tension_per_k = ft * b * (h - x / BETA)
    # With no zone in tension, a negative resistance marks the point as having no solution.
    M = block_moment(b, h, fc, ft, PAPERS_BLOCK, x) if tension_per_k > 0 else -1.0
    return PlainHscFlexureOutputs(
        M=M * 1e-6,
        x=x,
        k_equilibrium=force_per_x * x / tension_per_k,
        force_imbalance=(force_per_x * x - K * tension_per_k) * 1e-3,
    )
