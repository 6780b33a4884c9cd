"""The cracking moment of a high-strength section."""

from kernels import quantities as q
from kernels.codes.sources import PENG_ZHOU
from kernels.declaration import Equations, Notes, Option, Output, Step, model
from kernels.steps import closed_form

GAMMA_M_PLAIN = 1.1  # the plastic factor without bars, eq. 10
GAMMA_M_PER_RHO = 18.4  # eq. 10
RHO_MAX = 0.043  # the steel ratio from which the factor is level, eq. 10
GAMMA_M_MAX = 1.89  # eq. 10
LEAST_H = 400.0  # mm, GB 50010's bound in eq. 12
GREATEST_H = 1600.0  # mm, GB 50010's bound in eq. 12

LATER_NAMES = ("N",)


@closed_form
@model(
    source=f"{PENG_ZHOU}, eqs. 2–6, 10 and 12",
    inputs={
        "b": q.b,
        "h": q.h,
        "ft": q.ft,
        "As": q.As.but(default=0),
        "d": q.d.but(needed_if="As > 0", used_if="given(As)"),
        "As_prime": q.As_prime,
        "d_prime": q.d_prime.but(used_if="given(As_prime)"),
        "fc": q.fc.but(description="concrete strength, only for the default Ec", optional=True),
        "Ec": q.Ec.but(needed_if="As + As_prime > 0", used_if=q.WITH_BARS),
        "Es": q.Es.but(used_if=q.WITH_BARS),
        "bound_h": Option((False, True), "limit h to 400–1600 mm in eq. 12, as GB 50010 does"),
        "N": q.N.but(description="axial force at mid-depth, compression positive"),
    },
    outputs={
        "M": Output("kN·m", "cracking moment", resistance=True),
        "gamma": Output("1", "plastic factor of the section modulus"),
    },
    requires=q.BARS_FIT_IN_B_H,
    valid={
        "bound_h or h >= 300": "eq. 12 grows without limit in shallow sections",
        **q.BUILDABLE,
        "-1000 * N <= ft * b * h": "N alone cracks the section",
        "1000 * N <= 0.45 * where(given(fc), fc, 12 * ft) * b * h": (
            "N is too large for the concrete to stay linear"
        ),
    },
    typical={"b": 200, "h": 600, "ft": 8, "As": 900, "d": 440, "fc": 110},
    notes=Notes(
        checked=("With b = 150, h = 300 and ft = 10.55, M matches the paper's 28.72 kN·m.",),
        unconfirmed=("No source confirms GB 50010's bound on h (`bound_h`).",),
        departures=(
            "Eq. 10 is read with ρ as a fraction and its limit as 4.3%: only then do its two "
            "branches meet. The paper does not define ρ; we take As/(b·d).",
            "Eq. 8 is not used, here or in the paper.",
            "The axial force is our addition, and its effect is taken as elastic.",
        ),
        caveats=("Eq. 10 was proposed for concrete of about 100 MPa.",),
    ),
)
def cracking_moment() -> Equations:
    """Cracking moment of a high-strength rectangular section."""
    return [
        Step("A_bottom", "where(As > 0, (Es / Ec - 1) * As, 0)", "mm²", "transformed bars"),
        Step("A_top", "where(As_prime > 0, (Es / Ec - 1) * As_prime, 0)", "mm²"),
        Step("d", "h", "mm", when="not given(d)"),
        Step("d_prime", "0", "mm", when="not given(d_prime)"),
        Step("A0", "b * h + A_bottom + A_top", "mm²", "eqs. 2–6"),
        Step("x0", "(b * h**2 / 2 + A_bottom * d + A_top * d_prime) / A0", "mm", "eqs. 2–6"),
        Step("I_bars", "A_bottom * (d - x0)**2 + A_top * (x0 - d_prime)**2", "mm⁴"),
        Step(
            "W0", "(b * h**3 / 12 + b * h * (x0 - h / 2)**2 + I_bars) / (h - x0)", "mm³", "eqs. 2–6"
        ),
        Step("rho", "As / (b * d)"),
        Step(
            "gamma_m",
            f"where(rho <= {RHO_MAX}, {GAMMA_M_PLAIN} + {GAMMA_M_PER_RHO} * rho, {GAMMA_M_MAX})",
            clause="eq. 10",
        ),
        Step(
            "gamma",
            f"(0.7 + 120 / where(bound_h, clip(h, {LEAST_H:g}, {GREATEST_H:g}), h)) * gamma_m",
            clause="eq. 12",
        ),
        Step("M", "gamma * ft * W0 / 1e6 + N * (W0 / A0 - (x0 - h / 2)) / 1000", "kN·m"),
    ]
