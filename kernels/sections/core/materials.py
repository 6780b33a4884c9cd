"""Concrete and steel as the integrator takes them. Compression is positive."""

from typing import NamedTuple

from kernels import laws
from kernels import quantities as q
from kernels.codes.aci318 import EPS_CU
from kernels.declaration import Input, Option
from kernels.jit import inlined
from kernels.numerics.elementary import given_or

QUADRATIC, POWER, HSC = range(3)
DEFAULT_EP = 195_000.0  # MPa, of strand; EN 1992-1-1:2004, 3.3.6(3)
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
    """Concrete of that law and strength, with elastic-plastic bars and tendons."""
    return Materials(
        rise=HSC if law.kind == laws.HSC else (QUADRATIC if law.n == 2 else POWER),
        eps_0=law.eps_0,
        eps_cu=law.eps_cu,
        peak=law.k3 * fc,
        n=law.n,
        fall=law.fall,
        displaced=0.0,
        Es=Es,
        fy=fy,
        Ep=given_or(Ep, DEFAULT_EP),
        fp=given_or(fp, 0.0),
    )


@inlined
def by_block(stress: float, beta1: float, deduct: bool, Es: float, fy: float) -> Materials:
    """The stress block of ACI 318-19, 22.2.2, with no tendons."""
    return Materials(
        rise=QUADRATIC,
        eps_0=(1 - beta1) * EPS_CU,
        eps_cu=EPS_CU,
        peak=stress,
        n=0.0,
        fall=0.0,
        displaced=stress if deduct else 0.0,
        Es=Es,
        fy=fy,
        Ep=0.0,
        fp=0.0,
    )
