"""What the models of Eurocode 2, and of the codes that follow it, share.

Clauses are those of EN 1992-1-1:2004, and constants have their recommended values.
"""

from kernels import laws
from kernels import quantities as q
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Limit, Step
from kernels.jit import inlined
from kernels.numerics.elementary import choose, log, power

LEAST_ECCENTRICITY = 20.0  # mm, 6.1(4)
DEPTH_OVER_ECCENTRICITY = 30  # 6.1(4)
MOST_STEEL = 0.04  # over Ac, 9.2.1.1(3) and 9.5.2(3)
LEAST_COLUMN_STEEL = 0.002  # over Ac, 9.5.2(2)
LEAST_SHARE_OF_N = 0.1  # that a column's steel must be able to carry, 9.5.2(2)

fc = q.fck.but(valid=(12, 90))
fy = q.fy.but(valid=(200, 700))


def limit(name: str, clause: str, release: int = 0) -> Limit:
    return Limit(name, f"{EUROCODE_2}, {clause}", release=release)


def failure(name: str, clause: str) -> Limit:
    return Limit(name, f"{EUROCODE_2}, {clause}", failure=True)


ECCENTRICITY = failure("minimum eccentricity", "6.1(4)")
MINIMUM_COLUMN_STEEL = limit("minimum column steel", "9.5.2(2)")
MAXIMUM_COLUMN_STEEL = limit("maximum column steel", "9.5.2(3)")


def least_column_steel(Ac: str) -> str:
    """An expression for the least steel in a column of that area, in mm² (9.5.2(2))."""
    return f"max({1000 * LEAST_SHARE_OF_N:g} * N * gamma_s / fy, {LEAST_COLUMN_STEEL} * {Ac})"


FCTM_STEP = Step(
    "fctm", "where(fc <= 50, 0.3 * fc**(2/3), 2.12 * log(1 + (fc + 8) / 10))", "MPa", "table 3.1"
)
DESIGN_LAW_STEPS: Equations = [
    Step("fcd", "alpha_cc * fc / gamma_c", "MPa", "3.1.6"),
    Step("fyd", "fy / gamma_s", "MPa", "3.2.7"),
    *(Step(name, formula, clause="table 3.1") for name, formula in laws.EC2_FORMULAS.items()),
    Step("sigma", f"fcd * ({laws.POWER_LAW})", "MPa", "eqs. 3.17 and 3.18", over="law"),
]


@inlined
def mean_tensile_strength(fc: float) -> float:
    """fctm of table 3.1."""
    return choose(fc <= 50, 0.3 * power(fc, 2 / 3), 2.12 * log(1 + 0.1 * (fc + 8)))


@inlined
def pivot_strain(law: laws.ConcreteLaw) -> float:
    """The strain at pivot C of figure 6.1. It is eps_c2, which at C90 slightly exceeds eps_cu2."""
    return min(law.eps_0, law.eps_cu)


@inlined
def least_eccentricity(depth: float) -> float:
    """e0 of 6.1(4), in mm."""
    return max(depth * (1 / DEPTH_OVER_ECCENTRICITY), LEAST_ECCENTRICITY)
