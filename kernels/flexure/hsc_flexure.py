"""Flexure of ultra-high-strength concrete, with a tension block."""

from kernels import laws, load_checks
from kernels import quantities as q
from kernels.codes.sources import PENG_ZHOU
from kernels.declaration import Input, Limit, Notes, Option, Output, model
from kernels.equations import flexure as equations
from kernels.flexure.bars import bar_strains, neutral_axis, steel_stress, two_layers
from kernels.jit import inlined
from kernels.numerics.elementary import given_or

DBJ43, CCPA35, PENG = range(3)
PENG_ZHOU_BLOCK = (0.89, 0.81, 0.35)
_UNDER_REINFORCED = "x <= xi_b * where(As > 0, d, h)"
_FACTOR = Input("1", above=0, at_most=1, optional=True)


@inlined
def block_moment(
    b: float, h: float, fc: float, ft: float, alpha: float, beta: float, k: float, x: float
) -> float:
    """Both concrete blocks about the bottom face (eqs. 32, 40 and 43)."""
    return alpha * fc * b * x * (h - 0.5 * x) - 0.5 * k * ft * b * (h - x / beta) ** 2


@load_checks.checked(
    load_checks.in_flexure("M", "Peng and Zhou, eqs. 40 and 43", load_checks.AS_GIVEN)
)
@model(
    source=f"{PENG_ZHOU}, eqs. 28 and 39–45",
    inputs={
        "b": q.b,
        "h": q.h,
        "fc": q.fc,
        "ft": q.ft,
        "fcu": q.fcu.but(valid=(100, 200)),
        "method": Option(
            ("dbj43", "ccpa35", "peng_zhou"), "DBJ 43/T 325-2017, T/CCPA 35-2022, or the paper's"
        ),
        "As": q.As.but(default=0),
        "d": q.d.but(needed_if="As > 0", used_if="given(As)"),
        "As_prime": q.As_prime,
        "d_prime": q.d_prime.but(used_if="given(As_prime)"),
        "fy": q.fy.but(needed_if="As + As_prime > 0", used_if=q.WITH_BARS),
        "Es": q.Es.but(used_if=q.WITH_BARS),
        "alpha": _FACTOR.but(description="block stress over fc, in place of the method's"),
        "beta": _FACTOR.but(description="block depth over c, in place of the method's"),
        "k": _FACTOR.but(
            description="tension block stress over ft, in place of the method's",
            above=None,
            at_least=0,
        ),
        "Mu": q.Mu,
    },
    outputs={
        "M": Output("kN·m", "moment resistance", resistance=True, basis="nominal"),
        "x": Output("mm", "depth of the compression block"),
        "c": q.c,
        "xi_b": Output("1", "limit of x over the depth"),
    },
    requires={
        **q.TWO_LAYERS,
        "d_prime < h": "the top bars lie below the section",
        "As + As_prime < b * h": "there is more steel than section",
        "ft < fc": "the tensile strength is not below the compressive",
    },
    valid={_UNDER_REINFORCED: "the section is over-reinforced (eqs. 42, 45)", **q.BUILDABLE},
    limits={_UNDER_REINFORCED: Limit("balanced depth", "Peng and Zhou, eqs. 42 and 45")},
    typical={"fc": 110, "ft": 9, "d": 440, "As": 1500, "b": 200, "h": 600, "fy": 500},
    notes=Notes(
        equations=equations.HSC_FLEXURE,
        checked=(
            "The paper's x and M for dbj43 and ccpa35 within 0.5%, and xi_b·h within 1%; it "
            "rounds alpha and beta.",
            "With bars, a slow strain-compatibility solver, to 1e-9. xi_b then follows GB 50010, "
            "6.2.7-1.",
        ),
        unchecked_limits=(
            "Minimum steel, and all else in DBJ 43/T 325 and T/CCPA 35 that the paper omits.",
        ),
        departures=(
            "The paper's fc of 23 MPa is a misprint for 123: only that gives its depths.",
            "Bars, by strain compatibility, are our addition, and so is the range of fcu.",
            "peng_zhou is solved in equilibrium and gives 24.11 kN·m on the paper's beam. "
            "`plain_hsc_flexure` gives the printed 33.24.",
        ),
        caveats=("The tension block presumes fibres. For concrete without them, set k = 0.",),
    ),
)
def hsc_flexure(
    b: float,
    h: float,
    fc: float,
    ft: float,
    fcu: float,
    method: int,
    As: float,
    d: float,
    As_prime: float,
    d_prime: float,
    fy: float,
    Es: float,
    alpha: float,
    beta: float,
    k: float,
) -> tuple[float, ...]:
    """Moment resistance of ultra-high-strength concrete, with a tension block."""
    law = laws.dbj43_law(fcu)
    block = PENG_ZHOU_BLOCK
    if method == DBJ43:
        k1, k2 = laws.block_factors(law)
        integrated = laws.equivalent_block(k1, k2)
        block = (integrated[0], integrated[1], 0.25)
    elif method == CCPA35:
        block = (0.75, 0.75, 0.25)
    alpha, beta, k = given_or(alpha, block[0]), given_or(beta, block[1]), given_or(k, block[2])

    bars = two_layers(As, d, As_prime, d_prime, fy, Es)
    c = neutral_axis((alpha * beta * fc + k * ft) * b, -k * ft * b * h, bars, law.eps_cu, False)
    eps_s, eps_s_prime = bar_strains(bars, law.eps_cu, c)
    M = block_moment(b, h, fc, ft, alpha, beta, k, beta * c)
    M += As_prime * steel_stress(bars, eps_s_prime) * (h - bars.d_prime)
    M -= As * steel_stress(bars, eps_s) * (h - bars.d)
    xi_b = beta * law.eps_cu / (law.eps_cu + (fy / Es if As > 0 else 0.002))
    return M * 1e-6, beta * c, c, xi_b
