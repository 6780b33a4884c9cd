"""Stress-strain laws of concrete in compression: their inputs, Steps, stresses and integrals.

A law is written in x = strain / eps_0 and s = stress / peak stress.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from kernels import quantities as q
from kernels.declaration import Equations, Input, Option, Step, TitledOption
from kernels.jit import compiled, inlined
from kernels.numerics.elementary import choose, clamp, given_or, power
from kernels.steps import only

HSC, DBJ43, HOGNESTAD, EC2 = range(4)
TITLES = {
    "hsc": "High-strength law",
    "dbj43": "DBJ 43/T 325",
    "hognestad": "Hognestad",
    "ec2": "Eurocode 2",
}

HOGNESTAD_K3 = 0.9  # the peak stress over fc; Magbool and El-Abbasy, eq. 22
HOGNESTAD_PEAK = 1.62  # the peak's strain over fc/Ec; Magbool and El-Abbasy, eq. 23
HOGNESTAD_END = 0.0038  # the strain at which the falling line ends, as in the fkit library
HOGNESTAD_LOSS = 0.15  # the share of the peak that it has lost by then

_STRAIN = Input("1", above=0, valid=(0.0005, 0.02), optional=True)
INPUTS: dict[str, Input | Option] = {
    "law": TitledOption(
        tuple(TITLES), "stress-strain law of the concrete", default="ec2", titles=TITLES
    ),
    "fc": q.fc,
    "fcu": q.fcu.but(
        description="cube strength, for hsc and dbj43", used_if="law == 'hsc' or law == 'dbj43'"
    ),
    "Ec": q.Ec.but(
        description="concrete modulus, for hognestad",
        used_if="law == 'hognestad' and not given(eps_0)",
    ),
    "eps_0": _STRAIN.but(description="strain at the peak; overrides the law's value"),
    "eps_cu": _STRAIN.but(description="ultimate strain; overrides the law's value"),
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

_FCK = "min(fc, 90)"
EC2_FORMULAS = {  # EN 1992-1-1, table 3.1
    "n": f"where(fc <= 50, 2, 1.4 + 23.4 * ((90 - {_FCK}) / 100)**4)",
    "eps_0": f"where(fc <= 50, 0.002, 0.002 + 0.000085 * ({_FCK} - 50)**0.53)",
    "eps_cu": f"where(fc <= 50, 0.0035, 0.0026 + 0.035 * ((90 - {_FCK}) / 100)**4)",
}
_DBJ43_CLAUSE = "Peng and Zhou, eqs. 34–36"
_DBJ43_FORMULAS = {
    "n": "1.2 - 0.001 * (fcu - 100)",
    "eps_0": "0.0025 + 1e-5 * (fcu - 100)",
    "eps_cu": "0.0042 - 3e-6 * (fcu - 100)",
}
DBJ43_STEPS: Equations = [
    Step(name, formula, clause=_DBJ43_CLAUSE) for name, formula in _DBJ43_FORMULAS.items()
]
HOGNESTAD_EPS_0 = f"{HOGNESTAD_PEAK} * fc / Ec"
POWER_LAW = "1 - (1 - clip(eps / eps_0, 0, 1))**n"


def _unless_given(formulas: Mapping[str, str], clause: str) -> Equations:
    """A Step for each of a law's constants, which gives way to an input of its name."""
    return [
        Step(name, formula, clause=clause, when=f"not given({name})" if name in INPUTS else "")
        for name, formula in formulas.items()
    ]


def chosen_law_steps(hognestad_eps_cu: str = str(HOGNESTAD_END)) -> Equations:
    """The Steps of `chosen_law`. They define `s`, the stress over its peak of k3·fc."""
    hognestad_strains = {"eps_0": HOGNESTAD_EPS_0, "eps_cu": hognestad_eps_cu}
    return [
        *only("law == 'ec2'", *_unless_given(EC2_FORMULAS, "EN 1992-1-1, table 3.1")),
        *only("law == 'dbj43' or law == 'hsc'", *_unless_given(_DBJ43_FORMULAS, _DBJ43_CLAUSE)),
        *only(
            "law == 'hognestad'",
            *_unless_given(hognestad_strains, "Magbool and El-Abbasy, eq. 23"),
            Step(
                "fall",
                f"where(eps_0 < {HOGNESTAD_END}, "
                f"{HOGNESTAD_LOSS} * eps_0 / ({HOGNESTAD_END} - eps_0), 0)",
                clause="a line through 0.85 at 0.0038, as in the fkit library",
            ),
        ),
        Step("k3", f"where(law == 'hognestad', {HOGNESTAD_K3}, 1)"),
        Step("xi", "max(eps, 0) / eps_0", over="law"),
        Step(
            "s",
            POWER_LAW,
            clause="parabola-rectangle",
            when="law == 'ec2' or law == 'dbj43'",
            over="law",
        ),
        Step(
            "s",
            "where(xi <= 1, 1.2 * xi - 0.2 * xi**6, xi / (10 * (xi - 1)**2 + xi))",
            clause="Peng and Zhou, eq. 1",
            when="law == 'hsc'",
            over="law",
        ),
        Step(
            "s",
            "where(xi <= 1, 2 * xi - xi**2, max(1 - fall * (xi - 1), 0))",
            clause="Magbool and El-Abbasy, eq. 22",
            when="law == 'hognestad'",
            over="law",
        ),
    ]


UNFACTORED_STEPS: Equations = [*chosen_law_steps(), Step("sigma", "k3 * fc * s", "MPa", over="law")]


class ConcreteLaw(NamedTuple):
    kind: int
    k3: float  # peak stress over fc
    eps_0: float
    eps_cu: float
    n: float  # exponent of the rising branch
    fall: float  # -ds/dx after the peak


class Integrals(NamedTuple):
    """A law at some x."""

    s: float
    area: float  # the integral of s from 0 to x
    moment: float  # that of s·x


@inlined
def dbj43_law(fcu: float) -> ConcreteLaw:
    """Peng and Zhou, eqs. 34-36."""
    excess = fcu - 100
    return ConcreteLaw(
        kind=DBJ43,
        k3=1.0,
        eps_0=0.0025 + excess * 1e-5,
        eps_cu=0.0042 - excess * 3e-6,
        n=1.2 - excess * 1e-3,
        fall=0.0,
    )


@inlined
def ec2_law(fc: float) -> ConcreteLaw:
    """EN 1992-1-1, table 3.1. Beyond C90 its formulas turn back, so C90's values hold."""
    fck = min(fc, 90.0)
    above_c50 = not fc <= 50
    u = ((90 - fck) * 0.01) ** 4
    return ConcreteLaw(
        kind=EC2,
        k3=1.0,
        eps_0=choose(above_c50, 0.002 + 0.000085 * power(fck - 50, 0.53), 0.002),
        eps_cu=choose(above_c50, 0.0026 + 0.035 * u, 0.0035),
        n=choose(above_c50, 1.4 + 23.4 * u, 2.0),
        fall=0.0,
    )


@inlined
def hognestad_peak_strain(fc: float, Ec: float) -> float:
    return HOGNESTAD_PEAK * fc / Ec


@inlined
def chosen_law(
    kind: int, fc: float, fcu: float, Ec: float, eps_0: float, eps_cu: float
) -> ConcreteLaw:
    """The law of that kind, with the user's strains where they are given."""
    if kind == HOGNESTAD:
        eps_0 = given_or(eps_0, hognestad_peak_strain(fc, Ec))
        fall = HOGNESTAD_LOSS * eps_0 / (HOGNESTAD_END - eps_0) if eps_0 < HOGNESTAD_END else 0.0
        eps_cu = given_or(eps_cu, HOGNESTAD_END)
        return ConcreteLaw(
            kind=HOGNESTAD, k3=HOGNESTAD_K3, eps_0=eps_0, eps_cu=eps_cu, n=2.0, fall=fall
        )
    law = ec2_law(fc) if kind == EC2 else dbj43_law(fcu)
    eps_0, eps_cu = given_or(eps_0, law.eps_0), given_or(eps_cu, law.eps_cu)
    return ConcreteLaw(kind=kind, k3=1.0, eps_0=eps_0, eps_cu=eps_cu, n=law.n, fall=0.0)


@inlined
def softens(law: ConcreteLaw) -> bool:
    return law.kind == HSC or law.fall > 0


@inlined
def parabola(x: float) -> float:
    """s of a law with n = 2, up to its peak."""
    return x * (2 - x)


@inlined
def hsc_rising(x: float) -> float:
    """s of the hsc law up to its peak (Peng and Zhou, eq. 1)."""
    return x * (1.2 - 0.2 * x**5)


@inlined
def hsc_falling(x: float) -> float:
    """s of the hsc law beyond its peak (Peng and Zhou, eq. 1)."""
    return x / (10 * (x - 1) ** 2 + x)


@inlined
def _parabola_integrals(x: float) -> tuple[float, float]:
    """The area and the moment of `parabola`, from 0 to x <= 1."""
    return x * x * (1 - x * (1 / 3)), x**3 * (2 / 3 - 0.25 * x)


@inlined
def _power_law_integrals(n: float, x: float, u_n: float) -> tuple[float, float]:
    """The area and the moment of s = 1 - u^n with u = 1 - x, from 0 to x <= 1. u_n is u^n."""
    u = 1 - x
    first, second = (1 - u_n * u) / (n + 1), (1 - u_n * u * u) / (n + 2)
    return x - first, 0.5 * x * x - first + second


@inlined
def _with_falling_line(s: float, area: float, moment: float, fall: float, past: float) -> Integrals:
    """Carries a law on along its straight line, for a length `past` beyond the peak."""
    lost = fall * past
    area += past * (1 - 0.5 * lost)
    moment += past * (1 + 0.5 * past - lost * (0.5 + past * (1 / 3)))
    return Integrals(s - lost, area, moment)


@inlined
def _hsc_falling_primitives(x: float) -> tuple[float, float]:
    """Primitives of x/D and of x²/D, with D = 10x² - 19x + 10."""
    of_one = 2 / math.sqrt(39.0) * math.atan((20 * x - 19) / math.sqrt(39.0))
    of_x = 0.05 * math.log(10 * (x - 1) ** 2 + x) + 0.95 * of_one
    return of_x, 0.1 * x + 1.9 * of_x - of_one


@inlined
def integrals(law: ConcreteLaw, x: float) -> Integrals:
    """The stress and the integrals of any law, in closed form on each side of the peak."""
    if x <= 0:
        return Integrals(0.0, 0.0, 0.0)
    rise = min(x, 1.0)
    if law.kind == HSC:
        area = rise * rise * (0.6 - rise**5 * (0.2 / 7))
        moment = rise**3 * (0.4 - 0.025 * rise**5)
        if x > 1:
            area_at_x, moment_at_x = _hsc_falling_primitives(x)
            area_at_peak, moment_at_peak = _hsc_falling_primitives(1.0)
            area = area + area_at_x - area_at_peak
            moment = moment + moment_at_x - moment_at_peak
            return Integrals(hsc_falling(x), area, moment)
        return Integrals(hsc_rising(rise), area, moment)
    u = 1 - rise
    if law.n == 2:
        u_n = u * u
        area, moment = _parabola_integrals(rise)
    else:
        u_n = u**law.n if u > 0 else 0.0
        area, moment = _power_law_integrals(law.n, rise, u_n)
    past = x - rise
    if law.fall * past > 1:  # the falling line has reached zero stress
        past = 1 / law.fall
    return _with_falling_line(1 - u_n, area, moment, law.fall, past)


@inlined
def parabolic_integrals(law: ConcreteLaw, x: float) -> Integrals:
    """`integrals` of a law that rises as a parabola, with no branch, so that a loop vectorises."""
    rise = clamp(x, 0.0, 1.0)
    past = clamp(x - 1, 0.0, 1 / max(law.fall, 1e-300))
    area, moment = _parabola_integrals(rise)
    return _with_falling_line(parabola(rise), area, moment, law.fall, past)


@compiled
def stress(law: ConcreteLaw, x: float) -> float:
    return integrals(law, x).s


@inlined
def block_factors(law: ConcreteLaw) -> tuple[float, float]:
    """k1, the mean stress over the peak, and k2, the resultant's height above the neutral axis
    over that axis's depth (Peng and Zhou, eqs. 18-22)."""
    x = law.eps_cu / law.eps_0
    _, area, moment = integrals(law, x)
    return area / x, moment / (area * x)


@inlined
def power_law_factors(eps_0: float, eps_cu: float, n: float) -> tuple[float, float]:
    """`block_factors` of a law that rises as a power and then stays level, with no branch."""
    x = eps_cu / eps_0
    rise = min(x, 1.0)
    area, moment = _power_law_integrals(n, rise, power(1 - rise, n))
    area, moment = area + (x - rise), moment + 0.5 * (x * x - rise * rise)
    return area / x, moment / (area * x)


@inlined
def equivalent_block(k1: float, k2: float) -> tuple[float, float]:
    """alpha and beta of the rectangle with the same resultant (Peng and Zhou, eqs. 25-26)."""
    beta = 2 * (1 - k2)
    return k1 / beta, beta
