"""What the models of a joint in shear share."""

from kernels import quantities as q
from kernels.declaration import Input, LoadCheck
from kernels.load_checks import strength_limit

Ac = Input("mm²", "area of the joint", above=0, valid=(5_000, None))
As = q.area("area of the bars that cross the joint")
alpha = Input(
    "degree",
    "angle of the bars to the joint; the shear must stretch them",
    default=90,
    above=0,
    at_most=90,
    valid=(10, None),
)
N = q.N.but(description="force across the joint, compression positive")
Vu = q.Vu.but(description="design shear along the joint; the sign is ignored")

REQUIRES = {"As < Ac": "there is more steel than joint"}
VALID = {
    "1000 * N <= fc * Ac": "the stress across the joint exceeds fc",
    "As <= 0.1 * Ac": "the steel is over 10% of the joint",
}


def load_check(clause: str, *shown: str) -> LoadCheck:
    limit = strength_limit("shear strength of the joint", clause)
    return LoadCheck(("Vu",), limit, "abs(Vu) / V_design", shown=("N", "surface", *shown))
