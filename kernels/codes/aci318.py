"""What the models of ACI 318 share. Clauses are those of ACI 318-19.

Its SI and inch-pound editions round their constants apart. Stresses here are in MPa for both.
"""

import math

from kernels import quantities as q
from kernels.declaration import (
    Equations,
    Option,
    Step,
)
from kernels.jit import inlined
from kernels.numerics.elementary import (
    clamp,
)

SI, US = range(2)
PSI = 0.006894757293168361  # in MPa
INCH = 25.4  # in mm
ROOT_PSI = math.sqrt(PSI)  # k·√fc in psi is k·ROOT_PSI·√fc in MPa

EPS_CU = 0.003  # 22.2.2.1
BLOCK_STRESS = 0.85  # over fc, 22.2.2.4.1
PHI_TIED = 0.65  # compression-controlled, table 21.2.2
PHI_SPIRAL = 0.75  # compression-controlled, table 21.2.2
PHI_TENSION = 0.9  # tension-controlled, table 21.2.2
EPS_TRANSITION = 0.003  # the strain beyond yield over which phi rises, table 21.2.2
FY_MAX_SI = 550.0  # the most that counts in 9.6.1.2 and 22.4.2.1
FY_MAX_US = 80_000 * PSI  # the same

code_units = Option(("SI", "US"), "constants of the SI or of the inch-pound edition")
Es = q.Es.but(default=f"where(code_units == 'US', {29e6 * PSI:.10g}, 200000)")
fc = q.fc.but(valid=(17, 140))
fy = q.fy.but(valid=(200, 690))

PSI_STEP = Step("psi", "quantity('1 psi')", "MPa", when="code_units == 'US'")
BETA_1_SI = "where(fc >= 55, 0.65, min(0.85, 0.85 - 0.05 * (fc - 28) / 7))"
_BETA_1_US = "clip(0.85 - 0.05 * (fc / quantity('1000 psi') - 4), 0.65, 0.85)"
BETA_1_STEPS: Equations = [
    Step("beta_1", BETA_1_SI, clause="ACI 318-19, table 22.2.2.4.3", when="code_units == 'SI'"),
    Step("beta_1", _BETA_1_US, clause="ACI 318-19, table 22.2.2.4.3", when="code_units == 'US'"),
]


@inlined
def beta_1(fc: float, code_units: int) -> float:
    """The depth of the stress block over that of the neutral axis (table 22.2.2.4.3)."""
    if code_units == US:
        return clamp(0.85 - (0.05 / (1000 * PSI)) * (fc - 4000 * PSI), 0.65, 0.85)
    return 0.65 if fc >= 55 else clamp(0.85 - (0.05 / 7) * (fc - 28), 0.65, 0.85)


@inlined
def yield_strain(fy: float, Es: float, code_units: int) -> float:
    """The yield strain for phi. 21.2.2.1 allows 0.002 for Grade 60, and US guides take it."""
    is_grade_60 = (code_units == US) & (abs(fy - 60_000 * PSI) < 0.05)  # no branch, to vectorise
    return 0.002 if is_grade_60 else fy * (1 / Es)


@inlined
def minimum_beam_ratio(fc: float, fy: float, code_units: int) -> float:
    """The least As/(b·d) of a beam (9.6.1.2)."""
    if code_units == US:
        return max(3 * ROOT_PSI * math.sqrt(fc), 200 * PSI) / min(fy, FY_MAX_US)
    return max(0.25 * math.sqrt(fc), 1.4) / min(fy, FY_MAX_SI)
