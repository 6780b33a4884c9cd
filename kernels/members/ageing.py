"""The final creep and shrinkage of concrete, by EN 1992-1-1:2004, 3.1.4 and annex B."""

import math

from kernels.declaration import Equations, Input, Option, Step
from kernels.jit import compiled
from kernels.numerics.elementary import clamp
from kernels.steps import only

# For the classes N, S and R of cement.
AGE_EXPONENTS = (0.0, -1.0, 1.0)  # α, eq. B.9
ALPHA_DS1 = (4.0, 3.0, 6.0)  # eq. B.11
ALPHA_DS2 = (0.12, 0.13, 0.11)  # eq. B.11

_FOR_CREEP = "not given(creep)"
_FOR_EITHER = "not (given(creep) and given(eps_cs))"
INPUTS: dict[str, Input | Option] = {
    "creep": Input(
        "1", "creep coefficient", at_least=0, valid=(None, 6), needed_if="not given(humidity)"
    ),
    "eps_cs": Input(
        "1",
        "free shrinkage strain",
        at_least=0,
        valid=(None, 0.0015),
        needed_if="not given(humidity)",
    ),
    "humidity": Input(
        "1",
        "relative humidity, for the final creep and shrinkage",
        above=0,
        at_most=1,
        valid=(0.2, 1),
        optional=True,
        used_if=_FOR_EITHER,
    ),
    "age_loaded": Input(
        "1",
        "age at loading, in days",
        above=0,
        valid=(1, 1000),
        needed_if=f"given(humidity) and {_FOR_CREEP}",
        used_if=_FOR_CREEP,
    ),
    "notional_size": Input(
        "mm",
        "twice the area over the perimeter that dries",
        default="where(hf > 0, (b * h + (bf - b) * hf) / (bf + h), b * h / (b + h))",
        above=0,
        valid=(30, 5_000),
        used_if=_FOR_EITHER,
    ),
    "cement": Option(("N", "S", "R"), "class of the cement", used_if=_FOR_EITHER),
}


def _by_cement(values: tuple[float, float, float]) -> str:
    return "where(cement == 'N', {}, where(cement == 'S', {}, {}))".format(*values)


STEPS: Equations = [
    Step("creep_used", "creep", when="given(creep)"),
    *only(
        _FOR_CREEP,
        Step("alpha", "min(35 / (fc + 8), 1)", clause="eq. B.8c"),
        Step(
            "phi_RH",
            "(1 + (1 - humidity) / (0.1 * cbrt(notional_size)) * alpha**0.7) * alpha**0.2",
            clause="eq. B.3",
        ),
        Step(
            "t0",
            f"max(age_loaded * (9 / (2 + age_loaded**1.2) + 1)**{_by_cement(AGE_EXPONENTS)}, 0.5)",
            clause="eq. B.9",
        ),
        Step("creep_used", "phi_RH * 16.8 / sqrt(fc + 8) / (0.1 + t0**0.2)", clause="eq. B.2"),
    ),
    Step("eps_cs_used", "eps_cs", when="given(eps_cs)"),
    *only(
        "not given(eps_cs)",
        Step(
            "k_h",
            "1 - 0.15 * clip(notional_size / 100 - 1, 0, 1) - 0.1 * clip(notional_size / 100 "
            "- 2, 0, 1) - 0.025 * clip(notional_size / 100 - 3, 0, 2)",
            clause="table 3.3",
        ),
        Step(
            "eps_cd0",
            f"0.85e-6 * (220 + 110 * {_by_cement(ALPHA_DS1)}) "
            f"* exp(-{_by_cement(ALPHA_DS2)} * (fc + 8) / 10) * 1.55 * (1 - humidity**3)",
            clause="eqs. B.11 and B.12",
        ),
        Step("eps_cs_used", "k_h * eps_cd0 + 2.5e-6 * max(fc - 10, 0)", clause="eqs. 3.8 and 3.12"),
    ),
]


@compiled
def final_creep(fc: float, humidity: float, age_loaded: float, h0: float, cement: int) -> float:
    alpha = min(35 / (fc + 8), 1.0)  # eq. B.8c
    phi_RH = (1 + (1 - humidity) / (0.1 * h0 ** (1 / 3)) * alpha**0.7) * alpha**0.2  # eq. B.3
    t0 = max(age_loaded * (9 / (2 + age_loaded**1.2) + 1) ** AGE_EXPONENTS[cement], 0.5)  # eq. B.9
    return phi_RH * 16.8 / math.sqrt(fc + 8) / (0.1 + t0**0.2)  # eq. B.2


@compiled
def final_shrinkage(fc: float, humidity: float, h0: float, cement: int) -> float:
    size = h0 / 100
    k_h = 1 - 0.15 * clamp(size - 1, 0.0, 1.0) - 0.1 * clamp(size - 2, 0.0, 1.0)  # table 3.3
    k_h -= 0.025 * clamp(size - 3, 0.0, 2.0)
    beta_RH = 1.55 * (1 - humidity * humidity * humidity)  # eq. B.12
    by_cement = (220 + 110 * ALPHA_DS1[cement]) * math.exp(-ALPHA_DS2[cement] * (fc + 8) / 10)
    return k_h * 0.85e-6 * by_cement * beta_RH + 2.5e-6 * max(fc - 10, 0.0)  # eqs. B.11 and 3.12
