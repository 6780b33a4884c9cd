"""What the models of ACI 318 share. Clauses are those of ACI 318-19.

Its SI and inch-pound editions round their constants apart. Stresses here are in MPa for both.
"""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.declaration import Equations, Input, Limit, Option, Step
from kernels.jit import inlined
from kernels.numerics.elementary import clamp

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
PHI_SHEAR = 0.75  # table 21.2.1
PHI_SHEAR_1983 = 0.85  # ACI 318-83, 9.3.2.3
AXIAL_CAP_TIED = 0.8  # over P0, table 22.4.2.1
AXIAL_CAP_SPIRAL = 0.85  # over P0, table 22.4.2.1
LEAST_COLUMN_STEEL = 0.01  # over Ag, 10.6.1.1
MOST_COLUMN_STEEL = 0.08  # over Ag, 10.6.1.1


class ShearConstants(NamedTuple):
    """The constants of one-way shear, in N and mm. Stresses are over b·d."""

    vc_simple: float  # times √fc
    vc_detailed: float  # times √fc
    vc_detailed_steel: float  # times ρ·Vu·d/Mu
    vc_detailed_max: float  # times √fc
    vc_by_ratio: float  # times ∛ρ·√fc
    vc_max: float  # times √fc
    axial: float  # times N/Ag, in tension and in the cap of the detailed vc
    axial_simple: float  # times N/Ag, in compression
    size_effect: float  # times d
    root_fc_max: float
    vs_max: float  # times √fc
    vs_halving: float  # times √fc: the vs above which the spacing is halved
    vs_min: float  # times √fc
    vs_min_floor: float
    v_unreinforced: float  # times √fc: the shear above which a beam needs stirrups
    spacing_max: float


SHEAR_SI = ShearConstants(
    vc_simple=0.17,  # table 22.5.5.1(a)
    vc_detailed=0.16,  # ACI 318-14, table 22.5.5.1
    vc_detailed_steel=17.0,  # ACI 318-14, table 22.5.5.1
    vc_detailed_max=0.29,  # ACI 318-14, table 22.5.5.1
    vc_by_ratio=0.66,  # table 22.5.5.1(b) and (c)
    vc_max=0.42,  # 22.5.5.1.1
    axial=0.29,  # ACI 318-14, table 22.5.6.1 and 22.5.7.1
    axial_simple=1 / 14,  # ACI 318-14, 22.5.6.1
    size_effect=0.004,  # 22.5.5.1.3
    root_fc_max=8.3,  # 22.5.3.1
    vs_max=0.66,  # 22.5.1.2
    vs_halving=0.33,  # table 9.7.6.2.2
    vs_min=0.062,  # table 9.6.3.4
    vs_min_floor=0.35,  # table 9.6.3.4
    v_unreinforced=0.083,  # 9.6.3.1
    spacing_max=600.0,  # table 9.7.6.2.2
)
SHEAR_US = ShearConstants(
    vc_simple=2 * ROOT_PSI,  # table 22.5.5.1(a)
    vc_detailed=1.9 * ROOT_PSI,  # ACI 318-14, table 22.5.5.1
    vc_detailed_steel=2500 * PSI,  # ACI 318-14, table 22.5.5.1
    vc_detailed_max=3.5 * ROOT_PSI,  # ACI 318-14, table 22.5.5.1
    vc_by_ratio=8 * ROOT_PSI,  # table 22.5.5.1(b) and (c)
    vc_max=5 * ROOT_PSI,  # 22.5.5.1.1
    axial=1 / (500 * PSI),  # ACI 318-14, table 22.5.6.1 and 22.5.7.1
    axial_simple=1 / (2000 * PSI),  # ACI 318-14, 22.5.6.1
    size_effect=0.1 / INCH,  # 22.5.5.1.3
    root_fc_max=100 * ROOT_PSI,  # 22.5.3.1
    vs_max=8 * ROOT_PSI,  # 22.5.1.2
    vs_halving=4 * ROOT_PSI,  # table 9.7.6.2.2
    vs_min=0.75 * ROOT_PSI,  # table 9.6.3.4
    vs_min_floor=50 * PSI,  # table 9.6.3.4
    v_unreinforced=1 * ROOT_PSI,  # 9.6.3.1
    spacing_max=24 * INCH,  # table 9.7.6.2.2
)
# The metric edition of 1983 rounded these to fractions.
SHEAR_SI_1983 = SHEAR_SI._replace(
    vc_simple=1 / 6,  # ACI 318-83, 11.3.1
    vc_detailed=1 / 7,  # ACI 318-83, 11.3.2
    vc_detailed_steel=120 / 7,  # ACI 318-83, 11.3.2
    vc_detailed_max=0.3,  # ACI 318-83, 11.3.2
    axial=0.3,  # ACI 318-83, 11.3.2
    vs_max=2 / 3,  # ACI 318-83, 11.5.6
    vs_halving=1 / 3,  # ACI 318-83, 11.5.4
)

code_units = Option(
    ("SI", "US"), "the code's SI or inch-pound constants; it does not change the units of inputs"
)
Es = q.Es.but(default=f"where(code_units == 'US', {29e6 * PSI:.10g}, 200000)")
fc = q.fc.but(valid=(17, 140))
fy = q.fy.but(valid=(200, 690))
lambda_c = Input(
    "1", "lightweight concrete factor λ", default=1, above=0, at_most=1, valid=(0.75, 1)
)
Ec = q.Ec.but(
    default=f"where(code_units == 'US', {57_000 * ROOT_PSI:.10g}, 4700) * sqrt(fc)"
)  # 19.2.2.1
US_UNCONFIRMED = "No source confirms the constants of the inch-pound edition."
LIGHTWEIGHT_NEEDS_EC = {"lambda_c == 1 or given(Ec)": "Ec must be given for lightweight concrete"}


def limit(name: str, clause: str) -> Limit:
    return Limit(name, f"ACI 318-19, {clause}")


def either(si: float | str, us: float | str) -> str:
    """An expression for the constant of the SI edition, or of the inch-pound one."""
    return f"where(code_units == 'US', {us}, {si})"


def stress(MPa: float, psi: float) -> str:
    return either(MPa, f"quantity('{psi} psi')")


def length(mm: float, inches: float) -> str:
    return either(mm, f"quantity('{inches} in')")


# A coefficient of either edition times root_fc is a stress in MPa.
ROOT_FC_STEP = Step("root_fc", either("sqrt(fc)", "sqrt(fc * quantity('1 psi'))"), "MPa")
CAPPED_ROOT_STEP = Step("root_fc_capped", f"min(root_fc, {stress(8.3, 100)})", "MPa", "22.5.3.1")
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
