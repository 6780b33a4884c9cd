"""The equations of the models of rectangular and T-sections."""

from kernels.declaration import Equations, Proof, Step
from kernels.equations.materials import (
    ACI_BETA_1,
    DBJ43_CONSTANTS,
    EC2_DESIGN_LAW,
    FCTM,
    UNFACTORED_LAW,
    chosen_law,
    layers,
    only,
)

_AXIS = Step("c", unit="mm", clause="the neutral axis")
_NO_TOP_BARS = [
    Step("Cs", "0", "kN", when="As_prime == 0"),
    Step("Ms", "0", "kN·m", when="As_prime == 0"),
]


def _top_bars(stress: str, lever: str) -> Equations:
    force = Step("Cs", f"As_prime * {stress} / 1000", "kN", "top bars")
    return [
        *only("As_prime > 0", force, Step("Ms", f"Cs * ({lever} - d_prime) / 1000", "kN·m")),
        *_NO_TOP_BARS,
    ]


ACI318_FLEXURE: Equations = [
    *ACI_BETA_1,
    _AXIS,
    Step("a", "beta_1 * c", "mm", "22.2.2.4.1"),
    *layers("0.003"),
    Step("Cw", "0.85 * fc * b * a / 1000", "kN", "22.2.2.4.1"),
    Step("Cf", "0.85 * fc * (bf - b) * min(a, hf) / 1000", "kN", "the flange", "given(bf)"),
    *_top_bars("(fs_prime - where(deduct_displaced and a > d_prime, 0.85 * fc, 0))", "d"),
    Proof("Cw + where(given(bf), Cf, 0) + Cs", "T", "kN", "equilibrium"),
    Step(
        "M",
        "(Cw * (d - a / 2) + where(given(bf), Cf * (d - min(a, hf) / 2), 0)) / 1000 + Ms",
        "kN·m",
        "the paper's eq. 18",
    ),
    Step("eps_t", "0.003 * (where(given(dt), dt, d) - c) / c", clause="at the extreme bars"),
    Step(
        "eps_ty",
        "where(code_units == 'US' and abs(fy - quantity('60 ksi')) < 0.05, 0.002, fy / Es)",
        clause="21.2.2.1",
    ),
    Step("phi", "clip(0.65 + 0.25 * (eps_t - eps_ty) / 0.003, 0.65, 0.9)", clause="table 21.2.2"),
    Step("phi_M", "phi * M", "kN·m"),
    Step("psi", "quantity('1 psi')", "MPa", when="code_units == 'US'"),
    *only(
        "member == 'beam'",
        Step(
            "As_min",
            "max(0.25 * sqrt(fc), 1.4) * b * d / min(fy, 550)",
            "mm²",
            "9.6.1.2",
            "code_units == 'SI'",
        ),
        Step(
            "As_min",
            "max(3 * sqrt(fc * psi), 200 * psi) * b * d / min(fy, 80000 * psi)",
            "mm²",
            "9.6.1.2",
            "code_units == 'US'",
        ),
    ),
    Step(
        "As_min",
        "0.0018 * b * where(given(h), h, where(given(dt), dt, d) + 50)",
        "mm²",
        "7.6.1.1",
        "member == 'slab'",
    ),
]
SHALLOW_BEAM_FLEXURE: Equations = [
    *only(
        "not given(Ec)",
        Step("Ec", "0.043 * density**1.5 * sqrt(fc)", "MPa", "eq. 19", "modulus == 'density'"),
        Step("Ec", "4700 * sqrt(fc)", "MPa", "eq. 20", "modulus == 'aci318'"),
        Step("Ec", "3300 * sqrt(fc) + 7000", "MPa", "eq. 21", "modulus == 'aci363'"),
    ),
    Step("eps_0", "1.62 * fc / Ec", clause="eq. 23"),
    _AXIS,
    *layers("eps_0"),
    Step("Cc", "0.6 * fc * b * c / 1000", "kN", "eq. 24"),
    *_top_bars("(fs_prime - where(c > d_prime, 0.9 * fc, 0))", "d"),
    Proof("Cc + Cs", "T", "kN", "equilibrium"),
    Step("M", "Cc * (d - 3 * c / 8) / 1000 + Ms", "kN·m", "eq. 25"),
    Step("phi_M", "0.65 * M", "kN·m", "the paper's phi, also where the steel yields"),
    Step("P", "2000 * M / a", "kN", "the total of two point loads", "given(a)"),
]


def _integrated(fy: str) -> Equations:
    """Of the gross concrete and two layers, about mid-depth."""
    return [
        Step("Cc", "sigma / 1000", "kN", "the concrete's force", over="concrete"),
        Step("Mc", "sigma * (h / 2 - z) / 1e6", "kN·m", "its moment", over="concrete"),
        *layers("eps_top", fy),
        *_top_bars("fs_prime", "h / 2"),
        Proof("Cc + Cs", "T + N", "kN", "equilibrium"),
        Step("M", "Mc + Ms + T * (d - h / 2) / 1000", "kN·m", "about mid-depth"),
    ]


_DEPTH = Step("h", "d", "mm", when="not given(h)")
EC2_FLEXURE: Equations = [
    *EC2_DESIGN_LAW,
    _DEPTH,
    _AXIS,
    Step("eps_top", "eps_cu", clause="figure 6.1", when="c <= h"),
    *only(
        "c > h",
        Step("eps_c2", "min(eps_0, eps_cu)"),
        Step(
            "eps_top", "eps_c2 / (1 - (1 - eps_c2 / eps_cu) * h / c)", clause="figure 6.1, pivot C"
        ),
    ),
    Step("kappa", "eps_top / c", "1/mm"),
    *_integrated("fyd"),
    Step(
        "M_min",
        unit="kN·m",
        clause="the resistance the other way up, if it has M's sign",
        when="N != 0",
    ),
    FCTM,
    Step("As_min", "max(0.26 * fctm / fy, 0.0013) * b * d", "mm²", "9.2.1.1"),
    Step(
        "c_max",
        "d * (delta - where(fc <= 50, 0.44, 0.54)) / (1.25 * (0.6 + 0.0014 / eps_cu))",
        "mm",
        "eq. 5.10",
    ),
]
MOMENT_CURVATURE: Equations = [
    *UNFACTORED_LAW,
    _DEPTH,
    Step("eps_top", clause="the least that carries N, which is the loading branch"),
    Step("kappa", "curvature", "1/mm"),
    Step("c", "eps_top / kappa", "mm"),
    *_integrated("fy"),
]


def _block(s: str) -> Equations:
    """Over a compressed zone of unit depth and width."""
    return [
        Step("eps_top", "eps_cu"),
        Step("kappa", "eps_cu", clause="over a zone of unit depth and width"),
        Step("k1", s, clause="eqs. 18–22", over="concrete"),
        Step("k2", f"({s}) * (1 - z) / k1", clause="eqs. 18–22", over="concrete"),
    ]


STRESS_BLOCK: Equations = [
    *chosen_law("eps_0"),
    *_block("s"),
    Step("beta", "2 * (1 - k2)", clause="eq. 25"),
    Step("alpha", "k1 / beta", clause="eq. 26"),
]
CRACKING_MOMENT: Equations = [
    Step("A_bottom", "where(As > 0, (Es / Ec - 1) * As, 0)", "mm²", "transformed bars"),
    Step("A_top", "where(As_prime > 0, (Es / Ec - 1) * As_prime, 0)", "mm²"),
    Step("d", "h", "mm", when="not given(d)"),
    Step("d_prime", "0", "mm", when="not given(d_prime)"),
    Step("A0", "b * h + A_bottom + A_top", "mm²", "eqs. 2–6"),
    Step("x0", "(b * h**2 / 2 + A_bottom * d + A_top * d_prime) / A0", "mm", "eqs. 2–6"),
    Step("I_bars", "A_bottom * (d - x0)**2 + A_top * (x0 - d_prime)**2", "mm⁴"),
    Step("W0", "(b * h**3 / 12 + b * h * (x0 - h / 2)**2 + I_bars) / (h - x0)", "mm³", "eqs. 2–6"),
    Step("rho", "As / (b * d)"),
    Step("gamma_m", "where(rho <= 0.043, 1.1 + 18.4 * rho, 1.89)", clause="eq. 10"),
    Step("gamma", "(0.7 + 120 / where(bound_h, clip(h, 400, 1600), h)) * gamma_m", clause="eq. 12"),
    Step("M", "gamma * ft * W0 / 1e6 + N * (W0 / A0 - (x0 - h / 2)) / 1000", "kN·m"),
]
HSC_FLEXURE: Equations = [
    *DBJ43_CONSTANTS,
    *only(
        "method == 'dbj43'",
        Step("r", "min(eps_cu / eps_0, 1)", clause="how far the law rises"),
        Step(
            "area", "eps_cu / eps_0 - (1 - (1 - r)**(n + 1)) / (n + 1)", clause="eq. 33, integrated"
        ),
        Step("lost", "(1 - (1 - r)**(n + 1)) / (n + 1) - (1 - (1 - r)**(n + 2)) / (n + 2)"),
        Step("k1", "area * eps_0 / eps_cu", clause="eqs. 18–22"),
        Step("k2", "(0.5 - lost * (eps_0 / eps_cu)**2) / k1", clause="eqs. 18–22"),
        Step("alpha", "k1 / (2 * (1 - k2))", "1", "eq. 26", "not given(alpha)"),
        Step("beta", "2 * (1 - k2)", "1", "eq. 25", "not given(beta)"),
    ),
    *only(
        "method != 'dbj43'",
        Step("alpha", "where(method == 'ccpa35', 0.75, 0.89)", when="not given(alpha)"),
        Step("beta", "where(method == 'ccpa35', 0.75, 0.81)", when="not given(beta)"),
    ),
    Step("k", "where(method == 'peng_zhou', 0.35, 0.25)", when="not given(k)"),
    _AXIS,
    Step("x", "beta * c", "mm"),
    Step("Cc", "alpha * fc * b * x / 1000", "kN", "the compression block"),
    Step("Tc", "k * ft * b * (h - c) / 1000", "kN", "the tension block"),
    *layers("eps_cu", optional=True),
    *_top_bars("fs_prime", "h"),
    Proof("Cc + Cs", "Tc + T", "kN", "equilibrium, eqs. 28 and 39"),
    Step(
        "M",
        "(Cc * (h - x / 2) - Tc * (h - c) / 2 - where(As > 0, T * (h - d), 0)) / 1000 + Ms",
        "kN·m",
        "eqs. 40 and 43",
    ),
    Step("xi_b", "beta / (1 + where(As > 0, fy / Es, 0.002) / eps_cu)"),
]
PLAIN_HSC_FLEXURE: Equations = [
    Step("M_cr", "(0.7 + 120 / h) * 1.1 * ft * b * h**2 / 6e6", "kN·m", "eqs. 10 and 12"),
    Step("x", unit="mm", clause="the depth of the block"),
    Step("Cc", "0.89 * fc * b * x / 1000", "kN"),
    Proof("Cc * (h / 2 + x * (1 / 0.81 - 1) / 2) / 1000", "M_cr", "kN·m", "eqs. 30–31"),
    Step("k_equilibrium", "1000 * Cc / (ft * b * (h - x / 0.81))", clause="eq. 28"),
    Step("Tc", "0.35 * ft * b * (h - x / 0.81) / 1000", "kN", "with k lowered to 0.35"),
    Step("force_imbalance", "Cc - Tc", "kN", "the paper's result is not in equilibrium"),
    Step("M", "(Cc * (h - x / 2) - Tc * (h - x / 0.81) / 2) / 1000", "kN·m", "eq. 32"),
]
