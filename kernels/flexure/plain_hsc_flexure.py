"""Peng and Zhou's procedure for a plain beam."""

from kernels import quantities as q
from kernels.codes.sources import PENG_ZHOU
from kernels.declaration import Notes, Output, model
from kernels.equations import flexure as equations
from kernels.flexure.cracking_moment import plastic_factor
from kernels.flexure.hsc_flexure import PENG_ZHOU_BLOCK, block_moment
from kernels.numerics.elementary import larger_root


@model(
    source=f"{PENG_ZHOU}, eqs. 28–32",
    inputs={"b": q.b, "h": q.h.but(valid=(300, 20_000)), "fc": q.fc, "ft": q.ft},
    outputs={
        "M": Output("kN·m", "moment by eq. 32, not in equilibrium", resistance=True),
        "x": Output("mm", "depth of the compression block"),
        "k_equilibrium": Output("1", "tension block stress over ft that balances x"),
        "force_imbalance": Output("kN", "compression less tension at k = 0.35"),
    },
    requires={"ft < fc": "the tensile strength is not below the compressive"},
    valid={"k_equilibrium <= 1": "the tension block is stressed beyond ft"},
    typical={"b": 150, "h": 400, "fc": 123, "ft": 10},
    notes=Notes(
        equations=equations.PLAIN_HSC_FLEXURE,
        checked=(
            "The paper's x 11.56 and k 0.42, on b 150, h 300, fc 123, ft 10.55. M is 33.22; the "
            "printed 33.24 follows from the rounded x.",
        ),
        departures=(
            "Eq. 29 lacks the square that eq. 32 has; we restore it.",
            "The paper's table 1 gives no dimensions, so its tests cannot be recomputed.",
        ),
        caveats=(
            "This M is not in equilibrium. Lowering k at a fixed x raises the moment, though the "
            "paper calls it a safety margin. In equilibrium its beam carries 24.11 kN·m, not "
            "33.24: design with `hsc_flexure`.",
        ),
    ),
)
def plain_hsc_flexure(b: float, h: float, fc: float, ft: float) -> tuple[float, ...]:
    """The paper's own procedure for a plain beam. Its moment is not in equilibrium."""
    alpha, beta, k = PENG_ZHOU_BLOCK
    M_cr = plastic_factor(0.0, h) * ft * b * h * h * (1 / 6)
    force_per_x = alpha * fc * b
    x = larger_root(0.5 * force_per_x * (1 / beta - 1), 0.5 * force_per_x * h, -M_cr)
    tension_per_k = ft * b * (h - x / beta)
    k_equilibrium = force_per_x * x / tension_per_k
    M = block_moment(b, h, fc, ft, alpha, beta, k, x) if tension_per_k > 0 else -1.0
    return M * 1e-6, x, k_equilibrium, (force_per_x * x - k * tension_per_k) * 1e-3
