"""The equations of the models of any section: a plane of strain, and the forces that prove it."""

from typing import Any

from kernels.declaration import Equations, Proof, Step
from kernels.equations.materials import ACI_BETA_1, EC2_DESIGN_LAW, FCTM, UNFACTORED_LAW, only

_AREAS = [Step("Ag", "1", "mm²", over="concrete"), Step("Ast", "1", "mm²", over="bars")]
_DIRECTION = Step(
    "theta", unit="degree", clause="the compressed side, turned until the moment has its direction"
)
_PLANE = [
    _DIRECTION,
    Step("c", unit="mm", clause="the neutral axis"),
    Step("eps_top", clause="the top fibre's strain at failure"),
    Step("kappa", "eps_top / c", "1/mm"),
]


def _forces(bars: str, tendons: str = "") -> Equations:
    """Compression is positive. Gives N_sum, Mx_sum and My_sum."""
    laws: dict[Any, str] = {"concrete": "sigma", "bars": "sigma_bar"} | (
        {"tendons": "sigma_tendon"} if tendons else {}
    )
    steps = [Step("sigma_bar", bars, "MPa", over="law")]
    steps += [Step("sigma_tendon", tendons, "MPa", over="law")] if tendons else []
    for name, lever, unit in (
        ("N", " / 1000", "kN"),
        ("Mx", " * y / 1e6", "kN·m"),
        ("My", " * x / 1e6", "kN·m"),
    ):
        steps += [
            Step(f"{name}_{part}", stress + lever, unit, over=part) for part, stress in laws.items()
        ]
        steps.append(Step(f"{name}_sum", " + ".join(f"{name}_{part}" for part in laws), unit))
    return steps


def _balancing(N: str, Mx: str, My: str) -> Equations:
    return [
        Proof("N_sum", N, "kN", "equilibrium of forces"),
        Proof("Mx_sum", Mx, "kN·m", "equilibrium about x"),
        Proof("My_sum", My, "kN·m", "equilibrium about y"),
    ]


_EP = "where(given(Ep), Ep, 195000)"
_MOMENT = [
    Step("M", "Mx_sum * cosd(angle) + My_sum * sind(angle)", "kN·m", "in the direction asked for"),
    *_balancing("N", "M * cosd(angle)", "M * sind(angle)"),
]
_ACI = [
    *ACI_BETA_1,
    Step("eps_0", "0.003 * (1 - beta_1)", clause="the strain at the foot of the block"),
    Step("sigma", "where(eps > eps_0, 0.85 * fc, 0)", "MPa", "22.2.2.4.1", over="law"),
    *_AREAS,
    *_PLANE,
    *_forces("clip(Es * eps, -fy, fy) - where(deduct_displaced, sigma, 0)"),
    Step("eps_s", clause="the strain of the farthest bar"),
    Step("phi_c", "where(transverse == 'spiral', 0.75, 0.65)", clause="table 21.2.2"),
    Step(
        "phi",
        "phi_c + (0.9 - phi_c) * clip((eps_s - fy / Es) / 0.003, 0, 1)",
        "1",
        "table 21.2.2",
        "Ast > 0",
    ),
    Step("phi", "phi_c", when="Ast == 0"),
    Step("fy_max", "where(code_units == 'US', quantity('80 ksi'), 550)", "MPa", "22.4.2.1"),
    Step(
        "P0",
        "(0.85 * fc * (Ag - Ast) + min(fy, fy_max) * Ast) / 1000",
        "kN",
        "22.4.2.2",
    ),
    Step("N_cap", "where(transverse == 'spiral', 0.85, 0.8) * P0", "kN", "table 22.4.2.1"),
]
ACI318_COLUMN: Equations = [
    *_ACI,
    *_MOMENT,
    Step("phi_M", "phi * M", "kN·m"),
    Step("phi_N", "phi * N", "kN"),
]


def _scaled(strength: str) -> Equations:
    """The strength lies on the line of the actions."""
    along = "(N * N_sum + Mx * Mx_sum + My * My_sum) / (N**2 + Mx**2 + My**2)"
    return [
        Step("k", along, clause=f"the {strength} over the actions"),
        *_balancing("k * N", "k * Mx", "k * My"),
    ]


ACI318_COLUMN_CHECK: Equations = [
    *_ACI,
    *_scaled("nominal strength"),
    Step("utilisation", "max(1 / (phi * k), N / (phi_c * N_cap))", clause="10.5.1.1 and 22.4.2.1"),
]
_EC2 = [
    *EC2_DESIGN_LAW,
    *_AREAS,
    *_PLANE,
    *_forces(
        "clip(Es * eps, -fyd, fyd)", f"clip({_EP} * (eps - prestrain), -fp / gamma_s, fp / gamma_s)"
    ),
]
EC2_COLUMN: Equations = [
    *_EC2,
    *_MOMENT,
    Step("e0", unit="mm", clause="6.1(4): a thirtieth of the depth, and at least 20 mm"),
]
EC2_COLUMN_CHECK: Equations = [
    *_EC2,
    *_scaled("resistance"),
    Step("utilisation_e0", clause="6.1(4): under N at e0 about each axis alone"),
    Step("utilisation", "max(1 / k, utilisation_e0)"),
]
CRACKED_SECTION: Equations = [
    Step("sigma", "Ec * max(eps, 0)", "MPa", "no tension", over="law"),
    _DIRECTION,
    Step("c", unit="mm", clause="the neutral axis"),
    Step("curvature", unit="1/mm"),
    Step("kappa", "curvature", "1/mm"),
    Step("eps_top", "kappa * c"),
    *_forces("Es * eps", f"{_EP} * (eps - prestrain)"),
    *_balancing("N", "Ms * cosd(angle)", "Ms * sind(angle)"),
    Step("sigma_c", "Ec * max(eps_top, 0)", "MPa"),
    Step("sigma_s_min", unit="MPa", clause="the least of sigma_bar"),
]
_UNFACTORED = [
    *_forces("clip(Es * eps, -fy, fy)", f"clip({_EP} * (eps - prestrain), -fp, fp)"),
    Proof("N_sum", "N", "kN", "equilibrium of forces"),
    Step("M", "Mx_sum * cosd(theta) + My_sum * sind(theta)", "kN·m", "in the direction theta"),
]
SECTION_CURVATURE: Equations = [
    *UNFACTORED_LAW,
    Step("eps_top", clause="the least that carries N, which is the loading branch"),
    Step("kappa", "abs(curvature)", "1/mm"),
    Step("c", "eps_top / kappa", "mm"),
    *_UNFACTORED,
]
SECTION_DUCTILITY: Equations = [
    *UNFACTORED_LAW,
    Step(
        "curvature_y",
        unit="1/mm",
        clause="where the farthest bar or tendon yields; or at failure, if sooner",
    ),
    Step(
        "curvature_u", unit="1/mm", clause="where the concrete reaches eps_cu, or any steel eps_su"
    ),
    Step("c", unit="mm", clause="the neutral axis at failure"),
    Step("kappa", "curvature_u", "1/mm"),
    Step("eps_top", "kappa * c"),
    *_UNFACTORED,
    Step("ductility", "curvature_u / curvature_y"),
]
EC2_CRACK_WIDTH: Equations = [
    Step("Ecm", "22000 * ((fc + 8) / 10)**0.3", "MPa", "table 3.1"),
    FCTM,
    Step("curvature", unit="1/mm", clause="of the cracked section"),
    Step("sigma_s", unit="MPa"),
    Step("kappa", "curvature", "1/mm"),
    Step("eps_top", "kappa * d - sigma_s / Es"),
    Step("sigma", "Ecm / (1 + creep) * max(eps, 0)", "MPa", over="law"),
    Step("Cc", "sigma / 1000", "kN", over="concrete"),
    Step("Mc", "sigma * (d - z) / 1e6", "kN·m", "about the bars", over="concrete"),
    Step("Cs", "where(As_prime > 0, As_prime * Es * (eps_top - kappa * d_prime) / 1000, 0)", "kN"),
    Proof("Cc + Cs", "N + As * sigma_s / 1000", "kN", "equilibrium of forces"),
    Proof(
        "Mc + where(As_prime > 0, Cs * (d - d_prime) / 1000, 0)",
        "Ms + N * (d - h / 2) / 1000",
        "kN·m",
        "equilibrium of moments",
    ),
    Step("wk", "0", "mm", "the bars are not in tension", "sigma_s <= 0"),
    *only(
        "sigma_s > 0",
        Step("c", "where(eps_top > 0, min(eps_top / kappa, h), 0)", "mm"),
        Step("h_eff", "min(2.5 * (h - d), h / 2, where(c > 0, (h - c) / 3, h))", "mm", "7.3.2(3)"),
        Step("rho", "As / (b * h_eff)", clause="eq. 7.10"),
        Step(
            "eps_sm",
            "max(sigma_s - kt * fctm * (1 / rho + Es / Ecm), 0.6 * sigma_s) / Es",
            clause="eq. 7.9",
        ),
        Step(
            "k2",
            "where(c > 0, 0.5, (eps_top - kappa * h / 2) / min(eps_top, eps_top - kappa * h))",
            clause="eq. 7.13",
        ),
        Step("s_close", "5 * (clear_cover + bar_diameter / 2)", "mm", "7.3.4(3)"),
        Step(
            "sr",
            "3.4 * clear_cover + 0.34 * k2 * bar_diameter / rho",
            "mm",
            "eq. 7.11",
            "bar_spacing <= s_close",
        ),
        Step("sr", "1.3 * (h - c)", "mm", "eq. 7.14", "bar_spacing > s_close"),
        Step("wk", "sr * eps_sm", "mm", "eq. 7.8"),
    ),
]
