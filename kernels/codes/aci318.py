"""What the models of ACI 318 share. Its SI and inch-pound editions round their constants apart."""

import math

from kernels import quantities as q
from kernels.declaration import Option
from kernels.jit import inlined
from kernels.numerics.elementary import clamp

SI, US = range(2)
PSI, INCH = 0.006894757293168361, 25.4
ROOT_PSI = math.sqrt(PSI)  # k·√fc in psi is k·ROOT_PSI·√fc in MPa

code_units = Option(("SI", "US"), "constants of the SI or of the inch-pound edition")
Es = q.Es.but(default=f"where(code_units == 'US', {29e6 * PSI:.10g}, 200000)")


@inlined
def beta_1(fc: float, code_units: int) -> float:
    """Table 22.2.2.4.3."""
    if code_units == US:
        return clamp(0.85 - (0.05 / (1000 * PSI)) * (fc - 4000 * PSI), 0.65, 0.85)
    return 0.65 if fc >= 55 else clamp(0.85 - (0.05 / 7) * (fc - 28), 0.65, 0.85)


@inlined
def yield_strain(fy: float, Es: float, code_units: int) -> float:
    """For phi. 21.2.2.1 allows 0.002 for Grade 60, and US design guides take it."""
    return 0.002 if (code_units == US) & (abs(fy - 60_000 * PSI) < 0.05) else fy * (1 / Es)


@inlined
def minimum_beam_ratio(fc: float, fy: float, code_units: int) -> float:
    """9.6.1.2."""
    if code_units == US:
        return max(3 * ROOT_PSI * math.sqrt(fc), 200 * PSI) / min(fy, 80_000 * PSI)
    return max(0.25 * math.sqrt(fc), 1.4) / min(fy, 550.0)
