"""Concrete and steel as the integrator takes them. Compression is positive."""

from typing import NamedTuple

from kernels import laws
from kernels import quantities as q
from kernels.declaration import Input, Option
from kernels.jit import inlined
from kernels.numerics.elementary import given_or

QUADRATIC, POWER, HSC = range(3)
TENDONS: dict[str, Input | Option] = {
    "fp": Input(
        "MPa",
        "tendons' proof strength",
        above=0,
        valid=(800, 2_400),
        optional=True,
        used_if="given(section)",
    ),
    "Ep": q.Es.but(
        description="tendons' modulus, if not 195,000",
        default=None,
        optional=True,
        used_if="given(section)",
    ),
}


class Materials(NamedTuple):
    """The concrete rises from a strain of 0 to `eps_0`, and is a straight line beyond."""

    rise: int
    eps_0: float
    eps_cu: float
    peak: float
    n: float  # the exponent of the rise; 0 for a block, which has no stress below eps_0
    fall: float  # the share of the peak that each further eps_0 loses
    displaced: float  # what a bar loses beyond eps_0
    Es: float
    fy: float
    Ep: float
    fp: float


@inlined
def by_law(
    law: laws.ConcreteLaw, fc: float, Es: float, fy: float, Ep: float, fp: float
) -> Materials:
    rise = HSC if law.kind == laws.HSC else (QUADRATIC if law.n == 2 else POWER)
    concrete = (rise, law.eps_0, law.eps_cu, law.k3 * fc, law.n, law.fall, 0.0)
    return Materials(*concrete, Es, fy, given_or(Ep, 195_000.0), given_or(fp, 0.0))


@inlined
def by_block(stress: float, beta1: float, deduct: bool, Es: float, fy: float) -> Materials:
    """ACI 318-19, 22.2.2."""
    concrete = (QUADRATIC, (1 - beta1) * 0.003, 0.003, stress, 0.0, 0.0, stress if deduct else 0.0)
    return Materials(*concrete, Es, fy, 0.0, 0.0)
