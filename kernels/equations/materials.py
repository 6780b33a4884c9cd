"""The laws of concrete and steel, as the equations of several models use them."""

from dataclasses import replace

from kernels.declaration import Equations, Proof, Step


def only(when: str, *steps: Step | Proof) -> Equations:
    return [
        replace(
            it,
            when=f"{when} and ({it.when})"
            if " or " in it.when
            else " and ".join(filter(None, (when, it.when))),
        )
        for it in steps
    ]


def layers(eps_top: str, fy: str = "fy", optional: bool = False) -> Equations:
    """Two layers of elastic-plastic bars, from c. Their forces are in kN."""
    bottom = [
        Step("eps_s", f"{eps_top} * (d - c) / c", clause="plane sections"),
        Step("fs", f"clip(Es * eps_s, -{fy}, {fy})", "MPa", "elastic-plastic steel"),
        Step("T", "As * fs / 1000", "kN"),
    ]
    return [
        *([*only("As > 0", *bottom), Step("T", "0", "kN", when="As == 0")] if optional else bottom),
        *only(
            "As_prime > 0",
            Step("eps_s_prime", f"{eps_top} * (c - d_prime) / c", clause="plane sections"),
            Step("fs_prime", f"clip(Es * eps_s_prime, -{fy}, {fy})", "MPa"),
        ),
    ]


ACI_BETA_1 = [
    Step(
        "beta_1",
        "where(fc >= 55, 0.65, min(0.85, 0.85 - 0.05 * (fc - 28) / 7))",
        "1",
        "ACI 318-19, table 22.2.2.4.3",
        "code_units == 'SI'",
    ),
    Step(
        "beta_1",
        "clip(0.85 - 0.05 * (fc / quantity('1000 psi') - 4), 0.65, 0.85)",
        "1",
        "ACI 318-19, table 22.2.2.4.3",
        "code_units == 'US'",
    ),
]
FCTM = Step(
    "fctm", "where(fc <= 50, 0.3 * fc**(2/3), 2.12 * log(1 + (fc + 8) / 10))", "MPa", "table 3.1"
)
_FCK = "min(fc, 90)"
_EC2 = {
    "n": f"where(fc <= 50, 2, 1.4 + 23.4 * ((90 - {_FCK}) / 100)**4)",
    "eps_0": f"where(fc <= 50, 0.002, 0.002 + 0.000085 * ({_FCK} - 50)**0.53)",
    "eps_cu": f"where(fc <= 50, 0.0035, 0.0026 + 0.035 * ((90 - {_FCK}) / 100)**4)",
}
_DBJ43 = {
    "n": "1.2 - 0.001 * (fcu - 100)",
    "eps_0": "0.0025 + 1e-5 * (fcu - 100)",
    "eps_cu": "0.0042 - 3e-6 * (fcu - 100)",
}
DBJ43_CONSTANTS = [
    Step(name, it, clause="Peng and Zhou, eqs. 34–36") for name, it in _DBJ43.items()
]
_POWER_LAW = "1 - (1 - clip(eps / eps_0, 0, 1))**n"
EC2_DESIGN_LAW = [
    Step("fcd", "alpha_cc * fc / gamma_c", "MPa", "3.1.6"),
    Step("fyd", "fy / gamma_s", "MPa", "3.2.7"),
    *(Step(name, it, clause="table 3.1") for name, it in _EC2.items()),
    Step("sigma", f"fcd * ({_POWER_LAW})", "MPa", "eqs. 3.17 and 3.18", over="law"),
]


def _constants(constants: dict[str, str], clause: str) -> Equations:
    return [
        Step(name, it, "1", clause, "" if name == "n" else f"not given({name})")
        for name, it in constants.items()
    ]


def chosen_law(hognestad_end: str = "0.0038") -> Equations:
    """`s` is the stress over its peak, k3·fc."""
    return [
        *only("law == 'ec2'", *_constants(_EC2, "EN 1992-1-1, table 3.1")),
        *only("(law == 'dbj43' or law == 'hsc')", *_constants(_DBJ43, "Peng and Zhou, eqs. 34–36")),
        *only(
            "law == 'hognestad'",
            *_constants(
                {"eps_0": "1.62 * fc / Ec", "eps_cu": hognestad_end},
                "Magbool and El-Abbasy, eq. 23",
            ),
            Step(
                "fall",
                "where(eps_0 < 0.0038, 0.15 * eps_0 / (0.0038 - eps_0), 0)",
                "1",
                "a line through 0.85 at 0.0038, as in the fkit library",
            ),
        ),
        Step("k3", "where(law == 'hognestad', 0.9, 1)"),
        Step("xi", "max(eps, 0) / eps_0", over="law"),
        Step("s", _POWER_LAW, "1", "parabola-rectangle", "law == 'ec2' or law == 'dbj43'", "law"),
        Step(
            "s",
            "where(xi <= 1, 1.2 * xi - 0.2 * xi**6, xi / (10 * (xi - 1)**2 + xi))",
            "1",
            "Peng and Zhou, eq. 1",
            "law == 'hsc'",
            "law",
        ),
        Step(
            "s",
            "where(xi <= 1, 2 * xi - xi**2, max(1 - fall * (xi - 1), 0))",
            "1",
            "Magbool and El-Abbasy, eq. 22",
            "law == 'hognestad'",
            "law",
        ),
    ]


UNFACTORED_LAW = [*chosen_law(), Step("sigma", "k3 * fc * s", "MPa", over="law")]
