"""What the models of Eurocode 2, and of the codes that follow it, share.

Clauses are those of EN 1992-1-1:2004. `annexes` holds the nationally determined values.
"""

from kernels import laws
from kernels import quantities as q
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Input, Limit, Step
from kernels.jit import inlined
from kernels.numerics.elementary import choose, log, power

LEAST_ECCENTRICITY = 20.0  # mm, 6.1(4)
DEPTH_OVER_ECCENTRICITY = 30  # 6.1(4)

fc = q.fck.but(valid=(12, 90))
fy = q.fy.but(valid=(200, 700))
effective_creep = Input("1", "effective creep ratio, 5.8.4", at_least=0, valid=(None, 6))


def limit(name: str, clause: str, release: int = 0) -> Limit:
    return Limit(name, f"{EUROCODE_2}, {clause}", release=release)


def failure(name: str, clause: str) -> Limit:
    return Limit(name, f"{EUROCODE_2}, {clause}", failure=True)


ECCENTRICITY = failure("minimum eccentricity", "6.1(4)")
MINIMUM_COLUMN_STEEL = limit("minimum column steel", "9.5.2(2)")
MAXIMUM_COLUMN_STEEL = limit("maximum column steel", "9.5.2(3)")


def least_column_steel(Ac: str) -> str:
    """An expression for the least steel in a column of that area, in mm² (9.5.2(2))."""
    by_load = "1000 * column_steel_share * where(given(N), N, 0) * gamma_s / fy"
    return f"max({by_load}, column_steel_min * {Ac})"


def column_steel_limits(As: str, Ac: str, tendons: str = "") -> dict[str, Limit]:
    """`tendons` is a term that counts toward the minimum alone."""
    return {
        f"{As}{tendons} >= {least_column_steel(Ac)}": MINIMUM_COLUMN_STEEL,
        f"{As} <= column_steel_max * {Ac}": MAXIMUM_COLUMN_STEEL,
    }


ECM = "22000 * ((fc + 8) / 10)**0.3"  # table 3.1
FCTM = "where(fc <= 50, 0.3 * fc**(2/3), 2.12 * log(1 + (fc + 8) / 10))"  # table 3.1
FCTM_STEP = Step("fctm", FCTM, "MPa", "table 3.1")
FCD_STEP = Step("fcd", "alpha_cc * fc / gamma_c", "MPa", "3.1.6")
FCTD_STEPS: Equations = [FCTM_STEP, Step("fctd", "alpha_ct * 0.7 * fctm / gamma_c", "MPa", "3.1.6")]
DESIGN_LAW_STEPS: Equations = [
    FCD_STEP,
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
