"""What the models of Eurocode 2, and of the codes that follow it, share."""

from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Limit
from kernels.jit import inlined
from kernels.numerics.elementary import choose, log, power


def limit(name: str, clause: str, release: int = 0) -> Limit:
    return Limit(name, f"{EUROCODE_2}, {clause}", release=release)


def failure(name: str, clause: str) -> Limit:
    return Limit(name, f"{EUROCODE_2}, {clause}", failure=True)


ECCENTRICITY = failure("minimum eccentricity", "6.1(4)")


@inlined
def mean_tensile_strength(fc: float) -> float:
    """fctm of table 3.1."""
    return choose(fc <= 50, 0.3 * power(fc, 2 / 3), 2.12 * log(1 + 0.1 * (fc + 8)))
