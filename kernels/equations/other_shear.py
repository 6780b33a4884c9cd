"""The equations of shear by ACI 318, NBR 6118, SNiP and the papers."""

from kernels.declaration import Equations, Step
from kernels.equations.materials import only


def _aci(si: str, us: str, old: str = "") -> str:
    """A constant. Those of the inch-pound edition are converted from psi."""
    metric = f"where(edition == 1983, {old}, {si})" if old else si
    return f"where(code_units == 'US', {us}, {metric})"


def _on_root(si: str, us: str, old: str = "") -> str:
    return _aci(si, f"{us} * sqrt(psi)", old)


_SIMPLE, _AXIAL = _on_root("0.17", "2", "1 / 6"), _aci("0.29", "1 / (500 * psi)", "0.3")
_ROOT_CAP = _on_root("8.3", "100")
ACI318_SHEAR: Equations = [
    Step("psi", "quantity('1 psi')", "MPa", when="code_units == 'US'"),
    Step("rho", "As / (b * d)"),
    Step("sigma", "where(N != 0, 1000 * N / (b * h), 0)", "MPa"),
    Step(
        "v_min",
        f"max(where(edition == 1983, 0, {_on_root('0.062', '0.75')}) * sqrt(fc), "
        f"{_aci('0.35', '50 * psi')})",
        "MPa",
        "9.6.3.4",
    ),
    Step("v_s", "where(Asw > 0, Asw * min(fyw, fyw_max) / (b * s), 0)", "MPa"),
    Step("Asw_min", "v_min * b * s / min(fyw, fyw_max)", "mm²", "9.6.3.4", "Asw > 0"),
    Step(
        "Vs",
        f"min(v_s, {_on_root('0.66', '8', '2 / 3')} * sqrt(fc)) * b * d / 1000",
        "kN",
        "22.5.8.5.3 and 22.5.1.2",
    ),
    Step(
        "root",
        f"lambda_c * where(v_s >= v_min or edition == 1983, sqrt(fc), min(sqrt(fc), {_ROOT_CAP}))",
        clause="λ√fc, 22.5.3",
    ),
    *only(
        "edition == 2019",
        Step("by_steel", f"{_on_root('0.66', '8')} * cbrt(rho)", clause="table 22.5.5.1"),
        Step(
            "lambda_s",
            f"min(sqrt(2 / (1 + d / {_aci('250', '254')})), 1)",
            "1",
            "22.5.5.1.3",
            "v_s < v_min",
        ),
        Step("factor", "lambda_s * by_steel", "1", "table 22.5.5.1(c)", "v_s < v_min"),
        Step(
            "factor",
            f"where(Vc_formula == 'simplified', {_SIMPLE}, max({_SIMPLE}, by_steel))",
            "1",
            "table 22.5.5.1(a), (b)",
            "v_s >= v_min",
        ),
        Step(
            "v_c",
            f"clip(factor * root + min(sigma / 6, 0.05 * fc), 0, {_on_root('0.42', '5')} * root)",
            "MPa",
            "22.5.5.1",
        ),
    ),
    *only(
        "edition != 2019",
        Step(
            "v_c",
            f"{_SIMPLE} * max(1 + {_AXIAL} * sigma, 0) * root",
            "MPa",
            "ACI 318-14, 22.5.7.1",
            "N < 0",
        ),
        Step(
            "v_c",
            f"{_SIMPLE} * (1 + sigma / {_aci('14', '2000 * psi')}) * root",
            "MPa",
            "ACI 318-14, 22.5.6.1",
            "N >= 0 and Vc_formula == 'simplified'",
        ),
        *only(
            "Vc_formula == 'detailed'",
            Step("v_t", "v_c", "MPa", "that in tension", "N < 0"),
            Step(
                "V",
                unit="kN",
                clause="the shear that equals the resistance at Mu = V·a",
                when="N > 0 and given(a)",
            ),
            Step(
                "a_least", "d * max(1 - sigma / 0.1, 0)", "mm", "the cap on Vu·d/Mu fades", "N > 0"
            ),
            Step(
                "Mm",
                "where(given(a), V * max(a, a_least) / 1000, max(Mu, Vu * a_least / 1000)) "
                "- N * (4 * h - d) / 8000",
                "kN·m",
                when="N > 0",
            ),
            Step(
                "ratio", "where(given(a), V, Vu) * d / (1000 * max(Mm, 0))", "1", "Vu·d/Mm", "N > 0"
            ),
            Step(
                "ratio",
                "min(where(given(a), d / a, Vu * d / (1000 * Mu)), 1)",
                "1",
                "Vu·d/Mu",
                "N <= 0",
            ),
            Step(
                "v_max",
                f"{_on_root('0.29', '3.5', '0.3')} * root * sqrt(1 + {_AXIAL} * max(sigma, 0))",
                "MPa",
            ),
            Step(
                "v_c",
                f"min({_on_root('0.16', '1.9', '1 / 7')} * root + "
                f"{_aci('17', '2500 * psi', '120 / 7')} * rho * ratio, v_max)",
                "MPa",
                "ACI 318-14, tables 22.5.5.1 and 22.5.6.1",
            ),
            Step("v_c", "min(v_c, v_c + (v_t - v_c) * min(-sigma / 0.1, 1))", "MPa", when="N < 0"),
        ),
    ),
    Step("Vc", "v_c * b * d / 1000", "kN"),
    Step("V", "Vc + Vs", "kN", "22.5.1.1"),
    Step("phi", "where(edition == 1983, 0.85, 0.75)", clause="table 21.2.1"),
    Step("phi_V", "phi * V", "kN"),
    Step("s_max", f"min(d / 2, {_aci('600', '609.6')})", "mm", "table 9.7.6.2.2"),
    Step(
        "Vs_halving",
        f"{_on_root('0.33', '4', '1 / 3')} * sqrt(fc) * b * d / 1000",
        "kN",
        "table 9.7.6.2.2",
    ),
    Step("V_unreinforced", "phi * Vc", "kN", "7.6.3.1", "member == 'slab'"),
    Step(
        "V_unreinforced",
        "phi * Vc / 2",
        "kN",
        "ACI 318-14, 9.6.3.1",
        "member == 'beam' and edition != 2019",
    ),
    Step(
        "V_unreinforced",
        f"phi * {_on_root('0.083', '1')} * min(root, lambda_c * {_ROOT_CAP}) * b * d / 1000",
        "kN",
        "9.6.3.1",
        "member == 'beam' and edition == 2019",
    ),
]
_FCTM = "where(fc <= 50, 0.3 * fc**(2/3), 2.12 * log(1 + 0.11 * fc))"
_NBR = [
    Step("fctm", _FCTM, "MPa", "NBR 6118:2014, 8.2.5"),
    Step("Vc0", "0.6 * 0.7 * fctm / gamma_c * b * d / 1000", "kN", "17.4.2.2"),
    Step(
        "Vs",
        "where(Asw > 0, 0.9 * d * Asw / s * min(fyw / gamma_s, 435) / 1000, 0)",
        "kN",
        "17.4.2.2",
    ),
    Step("V_struts", "0.27 * (1 - fc / 250) * fc / gamma_c * b * d / 1000", "kN", "17.4.2.2"),
    Step("Asw_min", "0.2 * fctm * b * s / fyw", "mm²", "17.4.1.1.1", "Asw > 0"),
    Step("M0", "N * (h / 6 + e) / 1000", "kN·m", "the decompression moment", "N > 0"),
    Step(
        "M0",
        "where(N < 0, min(N * (h / 6 + e) / 1000, 0), 0)",
        "kN·m",
        "tension never helps",
        "N <= 0",
    ),
]
_AT_FAILURE = [
    Step("V", unit="kN", clause="the shear that equals the resistance at Mu = V·a"),
    Step("Mu", "V * a / 1000", "kN·m"),
]
NBR6118_SHEAR: Equations = [
    *_NBR,
    Step(
        "Vc0", "0.15 * sqrt(fc) * b * d / 1000", "kN", "eq. 2, in place of that", "edition == 1978"
    ),
    Step("V_max", "where(edition == 1978, min(V_struts, 4.5 * b * d / 1000), V_struts)", "kN"),
    *only(
        "(Asw > 0 or edition == 1978)",
        *only("M0 != 0 and not given(Mu)", *_AT_FAILURE),
        Step("Vc", "Vc0 * where(M0 != 0, clip(1 + M0 / Mu, 0, 2), 1)", "kN", "eqs. 2 and 3"),
        Step("V", "min(Vc + Vs, V_max)", "kN", "17.4.2.1"),
    ),
    *only(
        "Asw == 0 and edition == 2014",
        Step(
            "tau_Rd",
            "0.25 * 0.7 * min(fctm, 2.12 * log(1 + 0.11 * 60)) / gamma_c",
            "MPa",
            "19.4.1, to 60 MPa",
        ),
        Step("rho", "where(given(As), min(As / (b * d), 0.02), 0)"),
        Step("sigma_cp", "where(N != 0, 1000 * N / (b * h), 0)", "MPa"),
        Step(
            "v",
            "max(tau_Rd * max(1.6 - d / 1000, 1) * (1.2 + 40 * rho) + 0.15 * sigma_cp, 0)",
            "MPa",
            "19.4.1",
        ),
        Step("V", "min(v * b * d / 1000, V_max)", "kN"),
    ),
]
COMPRESSION_DEGREE_SHEAR: Equations = [
    *_NBR,
    Step("V_max", "V_struts", "kN"),
    *only("M0 != 0 and not given(Mu)", *_AT_FAILURE),
    Step(
        "kappa", "where(M0 != 0, M0 / (service_ratio * Mu), 0)", clause="the degree of compression"
    ),
    Step("Vc", "Vc0 * min(max(1 + kappa, 0)**2, 2)", "kN", "eqs. 6–7"),
    Step("V", "min(Vc + Vs, V_max)", "kN"),
]
SNIP_SHEAR: Equations = [
    Step("Q0", "ft * b * d / 1000", "kN"),
    Step("K", "1 + where(N >= 0, min(0.1 * N / Q0, 0.5), max(0.2 * N / Q0, -0.8))", clause="3.31"),
    *only(
        "Asw == 0",
        Step("Vc", "Q0 * min(min(K, 1) * max(1.5 * d / a, 0.6), 2.5)", "kN", "3.32"),
        Step("Vs", "0", "kN"),
    ),
    *only(
        "Asw > 0",
        Step("q_sw", "fyw * Asw / s", "kN/m", "3.31"),
        Step("c_0", "min(sqrt(2000 * K * Q0 * d / q_sw), 2 * d)", "mm", "3.31"),
        Step("c_1", "min(a, d)", "mm", "the steepest section"),
        Step("Q_1", "K * Q0 * max(2 * d / c_1, 0.6) + q_sw * min(c_0, c_1) / 1000", "kN"),
        Step(
            "c_2",
            "where(a > d, max(min(c_0, a), d), min(c_0, a))",
            "mm",
            "the crack of the flattest",
        ),
        Step("Q_2", "K * Q0 * max(2 * d / a, 0.6) + q_sw * c_2 / 1000", "kN"),
        Step("Vc", "K * Q0 * max(2 * d / where(Q_1 < Q_2, c_1, a), 0.6)", "kN", "3.31"),
        Step("Vs", "min(Q_1, Q_2) - Vc", "kN"),
    ),
    *only(
        "given(fc)",
        Step(
            "phi_w1",
            "where(Asw > 0 and given(Ec), min(1 + 5 * Es / Ec * Asw / (b * s), 1.3), 1)",
            clause="3.30",
        ),
        Step("V_max", "0.3 * phi_w1 * (1 - 0.01 * fc) * fc * b * d / 1000", "kN", "3.30"),
    ),
    Step("V", "where(given(fc), min(Vc + Vs, V_max), Vc + Vs)", "kN"),
]


def sliding_shear(p: float, q: float, r: float, B: float) -> Equations:
    return [
        *only(
            "friction == 'calibrated'",
            Step(
                "A_f",
                f"{p} * fc**{q} * (a / d)**{r} / sqrt(1 + d / 254)",
                "MPa",
                "this project's fit",
                "not given(A_f)",
            ),
            Step("B_f", f"{B}", "1", "this project's fit", "not given(B_f)"),
        ),
        *only(
            "friction == 'zhang'",
            Step("A_z", "0.347 * fc**0.665", "MPa", "Zhang, Oehlers and Visintin"),
            Step("A_f", "A_z", "MPa", when="not given(A_f)"),
            Step("B_f", "(0.4 * fc - 0.37 - A_z) / (0.25 * fc)", when="not given(B_f)"),
        ),
        Step(
            "crack_angle",
            "where(a / d <= 3.14, 86.53 - 13.83 * a / d, 43.1)",
            "degree",
            "eqs. 58–61",
        ),
        Step("n_rho", "Es / Ec * As / (b * d)"),
        Step("d_NA", "d * (sqrt(n_rho**2 + 2 * n_rho) - n_rho)", "mm", "the elastic neutral axis"),
        Step(
            "beta_1",
            "where(fc >= 55, 0.65, min(0.85, 0.85 - 0.05 * (fc - 28) / 7))",
            clause="ACI 318",
        ),
        Step("d_2", "d - beta_1 * d_NA / 2", "mm"),
        Step("C", "(B_f * sind(crack_angle) - cosd(crack_angle)) * sind(crack_angle)"),
        Step("denominator", "1 - C * (a - d / tand(crack_angle)) / d_2"),
        Step("V", "b * d_NA * A_f / denominator / 1000", "kN", "eq. 58"),
    ]
