"""The equations of shear by the Eurocodes, the Model Codes and DBN."""

import itertools
from dataclasses import replace

from kernels.declaration import Equations, Step
from kernels.equations.materials import FCTM, only

_TIES = Step(
    "ties", "Asw * fyw / gamma_s * z / s / 1000", "kN", "the stirrups' force along z", "Asw > 0"
)


def _eurocode(fc: str) -> Equations:
    return [
        Step("d", "z / 0.9", "mm", when="not given(d)"),
        Step("fcd", f"alpha_cc * {fc} / gamma_c", "MPa", "3.1.6"),
        Step("sigma_cp", "where(N != 0, 1000 * N / (b * h), 0)", "MPa"),
        Step("k", "min(1 + sqrt(200 / d), 2)", clause="6.2.2(1)"),
        Step("rho", "where(given(As), min(As / (b * d), 0.02), 0)", clause="6.2.2(1)"),
        Step("v_c", f"0.18 / gamma_c * k * cbrt(100 * rho * {fc})", "MPa", "eq. 6.2a"),
        Step("v_min", f"0.035 * k**1.5 * sqrt({fc})", "MPa", "eq. 6.3N"),
        Step(
            "Vc",
            "max(max(v_c, v_min) + 0.15 * min(sigma_cp, 0.2 * fcd), 0) * b * d / 1000",
            "kN",
            "eq. 6.2",
        ),
        Step("alpha_cw", "1", clause="6.2.3(3)", when="N <= 0 or axial_force == 'load'"),
        Step(
            "alpha_cw",
            "min(1 + sigma_cp / fcd, 1.25, 2.5 * (1 - sigma_cp / fcd))",
            "1",
            "eq. 6.11N",
            "N > 0 and axial_force != 'load'",
        ),
        Step(
            "struts",
            f"alpha_cw * 0.6 * (1 - {fc} / 250) * fcd * b * z / 1000",
            "kN",
            "eqs. 6.6N and 6.9",
        ),
        Step("V", "min(Vc, struts / 2)", "kN", "6.2.1(3) and (6)", "Asw == 0"),
        _TIES,
        *only(
            "Asw > 0",
            Step(
                "cot_theta",
                "sqrt(clip(struts / ties - 1, 1, 2.5**2))",
                clause="the best within eq. 6.7N",
            ),
            Step("Vs", "ties * cot_theta", "kN", "eq. 6.8"),
            Step("V_max", "struts / (cot_theta + 1 / cot_theta)", "kN", "eq. 6.9"),
            Step("V", "min(max(Vc, Vs), V_max)", "kN", "6.2.1 and 6.2.3(3)"),
        ),
    ]


EC2_SHEAR = _eurocode("fc")
_PRISM = {0: 0, 8: 7.5, 12: 11, 16: 15, 20: 18.5, 30: 25.5, 32: 29, 35: 32, 40: 36, 50: 43}
DBN_SHEAR: Equations = [
    *(
        Step(
            "f_prism",
            f"{a} + {b - a:g} * (fc - {low}) / {high - low}",
            "MPa",
            "DBN, table 3.1",
            f"{low} < fc <= {high}",
        )
        for (low, a), (high, b) in itertools.pairwise(_PRISM.items())
    ),
    Step("f_prism", "0.86 * fc", "MPa", "as for the last class", "fc > 50"),
    *_eurocode("f_prism"),
]
MC90_SHEAR: Equations = [
    Step(
        "ties",
        "where(Asw > 0, Asw * fyw / gamma_s * z / s / 1000, 0)",
        "kN",
        "the stirrups' force along z",
    ),
    Step("struts", "0.6 * (1 - fc / 250) * fc / gamma_c * b * z / 1000", "kN"),
    Step(
        "cot_theta",
        "sqrt(clip(struts / ties - 1, 1, 1 / tand(18.4)**2))",
        "1",
        "the best from 18.4° to 45°",
        "not given(theta)",
    ),
    Step("cot_theta", "1 / tand(theta)", when="given(theta)"),
    Step("V_max", "struts / (cot_theta + 1 / cot_theta)", "kN"),
    Step("V", "min(ties * cot_theta, V_max)", "kN", "eq. 4"),
    Step("Vs", "min(ties, struts / 2, V)", "kN", "V at 45°"),
    Step("Vc", "V - Vs", "kN", "eq. 5"),
    Step("Asw_min", "0.2 * 0.3 * fc**(2/3) * b * s / fyw", "mm²", "6.3.3.1", "Asw > 0"),
]
_AT_FAILURE = Step("Vu", "V", "kN", "the shear that equals the resistance that it leaves")


def _strut_limit(name: str, cot: str, when: str = "") -> Equations:
    k_eps = f"min(0.65, 1 / (1.2 + 55 * (eps_x + (eps_x + 0.002) * {cot}**2)))"
    limit = f"k_eps * struts * ({cot} + cot_alpha) / (1 + {cot}**2)"
    return [
        Step("k_eps", f"where(level == 1, 0.55, {k_eps})", "1", "eqs. 7.3-37, -40 and -41", when),
        Step(name, limit, "kN", "eq. 7.3-26", when),
    ]


MC2010_SHEAR: Equations = [
    Step("V_unit", "min(sqrt(fc), 8) / gamma_c * z * b / 1000", "kN", "eq. 7.3-17"),
    Step("h", "d / 0.9", "mm", when="N != 0 and not given(h)"),
    Step("sigma_cp", "1000 * N / (b * h)", "MPa", when="N != 0"),
    *only(
        "level > 1",
        *only(
            "not given(Mu)", Step("V", unit="kN"), _AT_FAILURE, Step("Mu", "Vu * a / 1000", "kN·m")
        ),
        *only(
            "N < 0",
            replace(FCTM, clause="eq. 5.1-3"),
            Step(
                "sigma_face",
                "-sigma_cp - 6e6 * Mu / (b * h**2)",
                "MPa",
                "the tension at the face that the moment compresses",
            ),
            Step(
                "k_cracked",
                "1 + clip((sigma_face / fctm - 0.7) / 0.3, 0, 1)",
                clause="the strain doubles as that face cracks",
            ),
        ),
        Step(
            "eps_x",
            "clip(where(N < 0, k_cracked, 1) * 1000 * (1000 * Mu / z + Vu - N / 2) "
            "/ (2 * Es * As), 0, 0.003)",
            clause="eq. 7.3-16",
        ),
    ),
    *only(
        "Asw == 0",
        Step("k_v", "180 / (1000 + 1.25 * z)", "1", "eq. 7.3-19", "level == 1"),
        Step(
            "k_dg", "max(32 / (16 + where(fc > 70, 0, dg)), 0.75)", "1", "eq. 7.3-20", "level > 1"
        ),
        Step(
            "k_v",
            "0.4 / (1 + 1500 * eps_x) * 1300 / (1000 + k_dg * z)",
            "1",
            "eq. 7.3-21",
            "level > 1",
        ),
        Step("V", "k_v * V_unit", "kN", "eq. 7.3-17"),
    ),
    _TIES,
    *only(
        "Asw > 0",
        Step("cot_alpha", "cosd(alpha) / sind(alpha)"),
        Step("struts", "min(1, cbrt(30 / fc)) * fc / gamma_c * b * z / 1000", "kN", "eq. 7.3-28"),
        Step(
            "theta_min",
            "where(N > 0, 30 - 5 * min(sigma_cp / 3, 1), "
            "where(N < 0, 30 + 10 * min(-sigma_cp / 0.1, 1), 30))",
            "degree",
            "7.3.3.3",
            "level == 1",
        ),
        Step("theta_min", "20 + 10000 * eps_x", "degree", "eq. 7.3-39", "level > 1"),
        Step("cot_theta_max", "1 / tand(theta_min)"),
        Step("cot_theta", clause="as given, or the best from theta_min to 45°"),
        Step("V_ties", "ties * (cot_theta + cot_alpha) * sind(alpha)", "kN", "eq. 7.3-29"),
        *_strut_limit("V_struts", "cot_theta"),
        Step("V", "min(V_ties, V_struts)", "kN", "7.3.3.3", "level < 3"),
        *only(
            "level == 3",
            *_strut_limit("V_ceiling", "cot_theta_max"),
            Step(
                "k_v",
                "max(0.4 / (1 + 1500 * eps_x) * (1 - Vu / V_ceiling), 0)",
                clause="eq. 7.3-43",
            ),
            Step("V_sum", "k_v * V_unit + V_ties", "kN"),
            Step(
                "V",
                "where(V_sum <= V_ceiling * (1 + 1e-12), V_sum, min(V_ties, V_struts))",
                "kN",
                "or else as level 2",
            ),
        ),
    ),
]
EC2_2023_SHEAR: Equations = [
    *only("N != 0 and not given(Mu)", Step("V", unit="kN"), _AT_FAILURE),
    *only(
        "Asw == 0",
        Step("d_dg", "min(16 + D_lower * min(1, (60 / fc)**2), 40)", "mm", "8.2.1(4)"),
        Step("tau_min", "11 / gamma_v * sqrt(fc / (fy / gamma_s) * d_dg / d)", "MPa", "eq. 8.20"),
        Step(
            "a_cs",
            "max(where(given(Mu), 1000 * Mu / Vu, a), d)",
            "mm",
            "eq. 8.30",
            "use_a_v or N != 0",
        ),
        Step("a_v", "where(use_a_v, min(sqrt(a_cs * d / 4), d), d)", "mm", "eq. 8.29"),
        Step("k_vp", "where(N != 0, max(1 - N / Vu * d / (3 * a_cs), 0.1), 1)", clause="eq. 8.31"),
        Step(
            "tau_c",
            "0.66 / gamma_v * cbrt(100 * As / (b * d) * fc * d_dg / (k_vp * a_v))",
            "MPa",
            "eq. 8.27",
        ),
        Step("V", "max(tau_c, tau_min) * b * z / 1000", "kN"),
    ),
    _TIES,
    *only(
        "Asw > 0",
        Step("fcd", "min(1, cbrt(40 / fc)) * k_tc * fc / gamma_c", "MPa", "5.1.6"),
        Step("struts", "0.5 * fcd * b * z / 1000", "kN", "eq. 8.44"),
        Step("cot_max", "where(N < 0, max(2.5 + 0.1 * N / Vu, 1), 2.5)", clause="8.2.3(4)"),
        Step(
            "cot_theta",
            "sqrt(clip(struts / ties - 1, 1, cot_max**2))",
            clause="the best within eq. 8.41",
        ),
        Step("V_max", "struts / (cot_theta + 1 / cot_theta)", "kN", "eq. 8.44"),
        Step("V", "min(ties * cot_theta, V_max)", "kN", "eq. 8.42"),
    ),
]
