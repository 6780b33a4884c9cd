"""Stress-strain laws of concrete in compression, and their integrals.

A law is written in x = strain / eps_0 and s = stress / peak stress.
"""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.declaration import Input, Option
from kernels.jit import compiled, inlined
from kernels.numerics.elementary import choose, clamp, given_or, power

NAMES = ("hsc", "dbj43", "hognestad", "ec2")
HSC, DBJ43, HOGNESTAD, EC2 = range(4)
HOGNESTAD_END = 0.0038

_STRAIN = Input("1", above=0, valid=(0.0005, 0.02), optional=True)
INPUTS: dict[str, Input | Option] = {
    "law": Option(NAMES, "stress-strain law of the concrete", default="ec2"),
    "fc": q.fc,
    "fcu": q.fcu.but(
        description="cube strength, for hsc and dbj43", used_if="law == 'hsc' or law == 'dbj43'"
    ),
    "Ec": q.Ec.but(
        description="concrete modulus, for hognestad",
        used_if="law == 'hognestad' and not given(eps_0)",
    ),
    "eps_0": _STRAIN.but(description="strain at the peak, in place of the law's"),
    "eps_cu": _STRAIN.but(description="ultimate strain, in place of the law's"),
}
VALID = {
    "law != 'ec2' or 12 <= fc <= 90": "Eurocode 2 covers C12 to C90",
    "law != 'hognestad' or fc <= 42": "Hognestad's curve is for strengths to 42 MPa",
    "law != 'dbj43' or 100 <= fcu <= 200": "dbj43 is for cube strengths of 100 to 200 MPa",
    "law != 'hsc' or 100 <= fcu <= 200 or (given(eps_0) and given(eps_cu))": (
        "the default strains of hsc are for cube strengths of 100 to 200 MPa"
    ),
}

HSC_STRAINS = (
    "The paper gives no strains for the hsc law. They default to those of dbj43 at the same "
    "cube strength; give eps_0 and eps_cu if you have measured them."
)


class Law(NamedTuple):
    kind: int
    k3: float  # peak stress over fc
    eps_0: float
    eps_cu: float
    n: float  # exponent of the rising branch
    fall: float  # -ds/dx after the peak


@inlined
def dbj43_law(fcu: float) -> Law:
    """Peng and Zhou, eqs. 34-36."""
    excess = fcu - 100
    return Law(DBJ43, 1.0, 0.0025 + excess * 1e-5, 0.0042 - excess * 3e-6, 1.2 - excess * 1e-3, 0.0)


@inlined
def ec2_law(fc: float) -> Law:
    """EN 1992-1-1, table 3.1. Beyond C90 its formulas turn back, so C90's values hold."""
    fck, high = min(fc, 90.0), not fc <= 50
    u = ((90 - fck) * 0.01) ** 4
    eps_c2 = choose(high, 0.002 + 0.000085 * power(fck - 50, 0.53), 0.002)
    eps_cu2, n = choose(high, 0.0026 + 0.035 * u, 0.0035), choose(high, 1.4 + 23.4 * u, 2.0)
    return Law(EC2, 1.0, eps_c2, eps_cu2, n, 0.0)


@inlined
def hognestad_peak_strain(fc: float, Ec: float) -> float:
    """Magbool and El-Abbasy, eq. 23."""
    return 1.62 * fc / Ec


@inlined
def chosen_law(kind: int, fc: float, fcu: float, Ec: float, eps_0: float, eps_cu: float) -> Law:
    if kind == HOGNESTAD:
        eps_0 = given_or(eps_0, hognestad_peak_strain(fc, Ec))
        fall = 0.15 * eps_0 / (HOGNESTAD_END - eps_0) if eps_0 < HOGNESTAD_END else 0.0
        return Law(HOGNESTAD, 0.9, eps_0, given_or(eps_cu, HOGNESTAD_END), 2.0, fall)
    law = ec2_law(fc) if kind == EC2 else dbj43_law(fcu)
    return Law(kind, 1.0, given_or(eps_0, law.eps_0), given_or(eps_cu, law.eps_cu), law.n, 0.0)


@inlined
def softens(law: Law) -> bool:
    return law.kind == HSC or law.fall > 0


@inlined
def _power_law_integrals(n: float, x: float, u_n: float) -> tuple[float, float]:
    """Of s = 1 - u^n with u = 1 - x, from 0 to x <= 1. u_n is u^n."""
    u = 1 - x
    first, second = (1 - u_n * u) / (n + 1), (1 - u_n * u * u) / (n + 2)
    return x - first, 0.5 * x * x - first + second


@inlined
def _hsc_falling_primitives(x: float) -> tuple[float, float]:
    """Of x/D and x²/D, with D = 10x² - 19x + 10."""
    of_one = 2 / math.sqrt(39.0) * math.atan((20 * x - 19) / math.sqrt(39.0))
    of_x = 0.05 * math.log(10 * (x - 1) ** 2 + x) + 0.95 * of_one
    return of_x, 0.1 * x + 1.9 * of_x - of_one


@inlined
def stress_and_integrals(law: Law, x: float) -> tuple[float, float, float]:
    """s(x), with the integrals of s and of s·x from 0 to x, split at the peak."""
    if x <= 0:
        return 0.0, 0.0, 0.0
    rise = min(x, 1.0)
    if law.kind == HSC:
        r5 = rise**5
        s = rise * (1.2 - 0.2 * r5)
        area, moment = rise * rise * (0.6 - r5 * (0.2 / 7)), rise**3 * (0.4 - 0.025 * r5)
        if x > 1:
            end, start = _hsc_falling_primitives(x), _hsc_falling_primitives(1.0)
            return x / (10 * (x - 1) ** 2 + x), area + end[0] - start[0], moment + end[1] - start[1]
        return s, area, moment
    u = 1 - rise
    if law.n == 2:
        s, area = 1 - u * u, rise * rise * (1 - rise * (1 / 3))
        moment = rise**3 * (2 / 3 - 0.25 * rise)
    else:
        u_n = u**law.n if u > 0 else 0.0
        s = 1 - u_n
        area, moment = _power_law_integrals(law.n, rise, u_n)
    past = x - rise
    if law.fall * past > 1:  # the falling line has reached zero stress
        past = 1 / law.fall
    lost = law.fall * past
    area += past * (1 - 0.5 * lost)
    moment += past * (1 + 0.5 * past - lost * (0.5 + past * (1 / 3)))
    return s - lost, area, moment


@compiled
def stress(law: Law, x: float) -> float:
    return stress_and_integrals(law, x)[0]


@inlined
def block_factors(law: Law) -> tuple[float, float]:
    """k1, the mean stress over the peak, and k2, the resultant's height above the neutral axis
    over that axis's depth (Peng and Zhou, eqs. 18-22)."""
    x = law.eps_cu / law.eps_0
    _, area, moment = stress_and_integrals(law, x)
    return area / x, moment / (area * x)


@inlined
def power_law_factors(law: Law) -> tuple[float, float]:
    """`block_factors` of a law that rises as a power and then stays level, with no branch."""
    x = law.eps_cu / law.eps_0
    rise = min(x, 1.0)
    area, moment = _power_law_integrals(law.n, rise, power(1 - rise, law.n))
    area, moment = area + (x - rise), moment + 0.5 * (x * x - rise * rise)
    return area / x, moment / (area * x)


@inlined
def parabolic_integrals(law: Law, x: float) -> tuple[float, float, float]:
    """`stress_and_integrals` of a law that rises as a parabola, with no branch."""
    rise = clamp(x, 0.0, 1.0)
    past = clamp(x - 1, 0.0, 1 / max(law.fall, 1e-300))
    lost = law.fall * past
    area = rise * rise * (1 - rise * (1 / 3)) + past * (1 - 0.5 * lost)
    moment = rise**3 * (2 / 3 - 0.25 * rise) + past * (
        1 + 0.5 * past - lost * (0.5 + past * (1 / 3))
    )
    return rise * (2 - rise) - lost, area, moment


@inlined
def equivalent_block(k1: float, k2: float) -> tuple[float, float]:
    """alpha and beta (Peng and Zhou, eqs. 25-26)."""
    beta = 2 * (1 - k2)
    return k1 / beta, beta
