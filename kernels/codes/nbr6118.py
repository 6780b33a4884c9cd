"""The constants and clauses of NBR 6118:2014 for shear. Forces are in N."""

from kernels.jit import inlined
from kernels.numerics.elementary import log, power

LEAST_STIRRUPS = 0.2  # Asw·fyw/(b·s) over fctm, 17.4.1.1.1
VC0_FACTOR = 0.42  # 0.6·fctd, with fctd = 0.7·fctm/gamma_c, 17.4.2.2
STRUT_FACTOR = 0.27  # 17.4.2.2
LEVER_ARM = 0.9  # over d, 17.4.2.2
MOST_FYWD = 435.0  # MPa, 17.4.2.2
TAU_RD_FACTOR = 0.175  # 0.25·fctd, 19.4.1
MOST_FC_WITHOUT_STIRRUPS = 60.0  # MPa, 19.4.1
MOST_RHO = 0.02  # 19.4.1
AXIAL_SHARE = 0.15  # of sigma_cp, 19.4.1
VC0_FACTOR_1978 = 0.15  # times √fc; Marinho and Moreno, eq. 2
MOST_STRESS_1978 = 4.5  # MPa, as recalled


@inlined
def mean_tensile_strength(fc: float) -> float:
    """fctm of 8.2.5."""
    return 0.3 * power(fc, 2 / 3) if fc <= 50 else 2.12 * log(1 + 0.11 * fc)


@inlined
def least_stirrup(b: float, fc: float, s: float, fyw: float) -> float:
    """The least area of a stirrup at the spacing s (17.4.1.1.1)."""
    return LEAST_STIRRUPS * mean_tensile_strength(fc) * b * s / fyw


@inlined
def basic_concrete_shear(b: float, d: float, fc: float, gamma_c: float) -> float:
    """Vc0 of 17.4.2.2."""
    return VC0_FACTOR * mean_tensile_strength(fc) * b * d / gamma_c


@inlined
def strut_shear(b: float, d: float, fc: float, gamma_c: float) -> float:
    """VRd2 of 17.4.2.2, at which the struts crush."""
    return STRUT_FACTOR * (1 - 0.004 * fc) * fc * b * d / gamma_c


@inlined
def stress_without_stirrups(
    d: float, rho: float, fc: float, sigma_cp: float, gamma_c: float
) -> float:
    """VRd1/(b·d) of 19.4.1."""
    tau_Rd = TAU_RD_FACTOR * mean_tensile_strength(min(fc, MOST_FC_WITHOUT_STIRRUPS)) / gamma_c
    k = max(1.6 - 1e-3 * d, 1.0)
    return max(tau_Rd * k * (1.2 + 40 * min(rho, MOST_RHO)) + AXIAL_SHARE * sigma_cp, 0.0)
