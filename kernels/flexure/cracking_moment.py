"""The cracking moment of a high-strength section."""

from kernels import quantities as q
from kernels.codes.sources import PENG_ZHOU
from kernels.declaration import Notes, Option, Output, model
from kernels.equations import flexure as equations
from kernels.jit import inlined
from kernels.numerics.elementary import clamp, given_or


@inlined
def plastic_factor(rho: float, h: float) -> float:
    """Eqs. 10 and 12."""
    return (0.7 + 120 / h) * (1.1 + 18.4 * rho if rho <= 0.043 else 1.89)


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
        "bound_h": Option((False, True), "hold h to 400–1600 mm in eq. 12, as GB 50010 does"),
        "N": q.N.but(description="axial force at mid-depth, compression positive"),
    },
    outputs={
        "M": Output("kN·m", "cracking moment", resistance=True),
        "gamma": Output("1", "plastic factor of the section modulus"),
    },
    requires={
        **q.TWO_LAYERS,
        "d_prime < h": "the top bars lie below the section",
        "As + As_prime < b * h": "there is more steel than section",
    },
    valid={
        "bound_h or h >= 300": "eq. 12 grows without limit in shallow sections",
        **q.BUILDABLE,
        "-1000 * N <= ft * b * h": "N alone cracks the section",
        "1000 * N <= 0.45 * where(given(fc), fc, 12 * ft) * b * h": (
            "under this N the concrete is not linear"
        ),
    },
    typical={"b": 200, "h": 600, "ft": 8, "As": 900, "d": 440, "fc": 110},
    notes=Notes(
        equations=equations.CRACKING_MOMENT,
        checked=("b 150, h 300, ft 10.55 gives the paper's 28.72 kN·m.",),
        unconfirmed=("GB 50010's bound on h (`bound_h`).",),
        departures=(
            "Eq. 10 is read with ρ as a fraction and its limit as 4.3%: only then do its two "
            "branches meet. The paper does not define ρ; we take As/(b·d).",
            "Eq. 8 is unused, as in the paper.",
            "The axial force is our addition. Its term is elastic.",
        ),
        caveats=("Eq. 10 was proposed for fibre concrete of about 100 MPa.",),
    ),
)
def cracking_moment(
    b: float,
    h: float,
    ft: float,
    As: float,
    d: float,
    As_prime: float,
    d_prime: float,
    Ec: float,
    Es: float,
    bound_h: int,
    N: float,
) -> tuple[float, ...]:
    """Cracking moment of a high-strength rectangular section."""
    d, d_prime, extra = given_or(d, h), given_or(d_prime, 0.0), given_or(Es / Ec - 1, 0.0)
    bottom, top = extra * As, extra * As_prime
    x0 = (0.5 * b * h * h + bottom * d + top * d_prime) / (b * h + bottom + top)
    I0 = b * h * (h * h * (1 / 12) + (x0 - 0.5 * h) ** 2)
    I0 += bottom * (d - x0) ** 2 + top * (x0 - d_prime) ** 2
    gamma = plastic_factor(As / (b * d), clamp(h, 400.0, 1600.0) if bound_h else h)
    by_force = N * 1e3 * (I0 / ((h - x0) * (b * h + bottom + top)) - (x0 - 0.5 * h))
    return (gamma * ft * I0 / (h - x0) + by_force) * 1e-6, gamma
