"""Flexure of ultra-high-strength concrete, with a tension block."""

from typing import NamedTuple

from kernels import laws, load_checks
from kernels import quantities as q
from kernels.codes.sources import PENG_ZHOU
from kernels.declaration import (
    Equations,
    Input,
    Limit,
    Notes,
    Output,
    Proof,
    Step,
    TitledOption,
    model,
)
from kernels.flexure.bars import (
    NEUTRAL_AXIS_STEP,
    bar_strains,
    layer_steps,
    neutral_axis,
    steel_stress,
    top_force_steps,
    two_layers,
)
from kernels.jit import inlined
from kernels.numerics.elementary import given_or
from kernels.steps import only


class BlockFactors(NamedTuple):
    alpha: float  # the compression block's stress over fc
    beta: float  # its depth over c
    k: float  # the tension block's stress over ft


DBJ43, CCPA35, PAPER = range(3)
METHODS = {"dbj43": laws.TITLES["dbj43"], "ccpa35": "T/CCPA 35", "peng_zhou": "Peng and Zhou"}

CODES_K = 0.25  # of both DBJ 43/T 325-2017 and T/CCPA 35-2022
CCPA35_BLOCK = BlockFactors(alpha=0.75, beta=0.75, k=CODES_K)  # T/CCPA 35-2022
PAPERS_BLOCK = BlockFactors(alpha=0.89, beta=0.81, k=0.35)  # eqs. 28–32
PLAIN_LIMIT_STRAIN = 0.002  # stands for the yield strain in xi_b without bars, eqs. 42 and 45

LATER_NAMES = ("Mu", "utilisation")

_UNDER_REINFORCED = "x <= xi_b * where(As > 0, d, h)"
_FACTOR = Input("1", above=0, at_most=1, optional=True)

STEPS: Equations = [
    *laws.DBJ43_STEPS,
    *only(
        "method == 'dbj43'",
        Step("r", "min(eps_cu / eps_0, 1)", clause="how far the law rises"),
        Step(
            "area", "eps_cu / eps_0 - (1 - (1 - r)**(n + 1)) / (n + 1)", clause="eq. 33, integrated"
        ),
        Step("lost", "(1 - (1 - r)**(n + 1)) / (n + 1) - (1 - (1 - r)**(n + 2)) / (n + 2)"),
        Step("k1", "area * eps_0 / eps_cu", clause="eqs. 18–22"),
        Step("k2", "(0.5 - lost * (eps_0 / eps_cu)**2) / k1", clause="eqs. 18–22"),
        Step("alpha", "k1 / (2 * (1 - k2))", clause="eq. 26", when="not given(alpha)"),
        Step("beta", "2 * (1 - k2)", clause="eq. 25", when="not given(beta)"),
    ),
    *only(
        "method != 'dbj43'",
        Step(
            "alpha",
            f"where(method == 'ccpa35', {CCPA35_BLOCK.alpha}, {PAPERS_BLOCK.alpha})",
            when="not given(alpha)",
        ),
        Step(
            "beta",
            f"where(method == 'ccpa35', {CCPA35_BLOCK.beta}, {PAPERS_BLOCK.beta})",
            when="not given(beta)",
        ),
    ),
    Step("k", f"where(method == 'peng_zhou', {PAPERS_BLOCK.k}, {CODES_K})", when="not given(k)"),
    NEUTRAL_AXIS_STEP,
    Step("x", "beta * c", "mm"),
    Step("Cc", "alpha * fc * b * x / 1000", "kN", "the compression block"),
    Step("Tc", "k * ft * b * (h - c) / 1000", "kN", "the tension block"),
    *layer_steps("eps_cu", may_be_plain=True),
    *top_force_steps("fs_prime", about="h"),
    Proof("Cc + Cs", "Tc + T", "kN", "equilibrium, eqs. 28 and 39"),
    Step(
        "M",
        "(Cc * (h - x / 2) - Tc * (h - c) / 2 - where(As > 0, T * (h - d), 0)) / 1000 + Ms",
        "kN·m",
        "eqs. 40 and 43",
    ),
    Step("xi_b", f"beta / (1 + where(As > 0, fy / Es, {PLAIN_LIMIT_STRAIN}) / eps_cu)"),
]


@inlined
def block_moment(b: float, h: float, fc: float, ft: float, block: BlockFactors, x: float) -> float:
    """The moment of both concrete blocks about the bottom face (eqs. 32, 40 and 43)."""
    alpha, beta, k = block
    return alpha * fc * b * x * (h - 0.5 * x) - 0.5 * k * ft * b * (h - x / beta) ** 2


@inlined
def _block_of(method: int, law: laws.ConcreteLaw) -> BlockFactors:
    if method == DBJ43:
        k1, k2 = laws.block_factors(law)
        alpha, beta = laws.equivalent_block(k1, k2)
        return BlockFactors(alpha, beta, CODES_K)
    return CCPA35_BLOCK if method == CCPA35 else PAPERS_BLOCK


class HscFlexureOutputs(NamedTuple):
    M: float
    x: float
    c: float
    xi_b: float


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
        "method": TitledOption(
            tuple(METHODS),
            "DBJ 43/T 325-2017, T/CCPA 35-2022, or Peng and Zhou's method",
            titles=METHODS,
        ),
        "As": q.As.but(default=0),
        "d": q.d.but(needed_if="As > 0", used_if="given(As)"),
        "As_prime": q.As_prime,
        "d_prime": q.d_prime.but(used_if="given(As_prime)"),
        "fy": q.fy.but(needed_if="As + As_prime > 0", used_if=q.WITH_BARS),
        "Es": q.Es.but(used_if=q.WITH_BARS),
        "alpha": _FACTOR.but(description="block stress over fc; overrides the method's value"),
        "beta": _FACTOR.but(description="block depth over c; overrides the method's value"),
        "k": _FACTOR.but(
            description="tension block stress over ft; overrides the method's value",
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
    requires={**q.BARS_FIT_IN_B_H, **q.FT_BELOW_FC},
    valid={_UNDER_REINFORCED: "the section is over-reinforced (eqs. 42, 45)", **q.BUILDABLE},
    limits={_UNDER_REINFORCED: Limit("balanced depth", "Peng and Zhou, eqs. 42 and 45")},
    typical={"fc": 110, "ft": 9, "d": 440, "As": 1500, "b": 200, "h": 600, "fy": 500},
    notes=Notes(
        equations=STEPS,
        checked=(
            "For dbj43 and ccpa35, x and M match the paper within 0.5%, and xi_b·h within 1%. The "
            "paper rounds alpha and beta.",
            "With bars, the results match a separate strain-compatibility solver to 1e-9. xi_b "
            "then follows GB 50010, 6.2.7-1.",
        ),
        unchecked_limits=(
            "Minimum steel needs a separate check, as does every rule of DBJ 43/T 325 and T/CCPA "
            "35 that the paper omits.",
        ),
        departures=(
            "The paper's fc of 23 MPa is a misprint for 123 MPa, which alone gives its block "
            "depths.",
            "We added the bars, which follow strain compatibility, and the valid range of fcu.",
            "The method peng_zhou is solved in equilibrium, and gives 24.11 kN·m on the paper's "
            "beam. `plain_hsc_flexure` follows the paper, which prints 33.24.",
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
) -> HscFlexureOutputs:
    """Moment resistance of ultra-high-strength concrete, with a tension block."""
    law = laws.dbj43_law(fcu)
    usual = _block_of(method, law)
    alpha, beta, k = given_or(alpha, usual.alpha), given_or(beta, usual.beta), given_or(k, usual.k)

    bars = two_layers(As, d, As_prime, d_prime, fy, Es)
    K = (alpha * beta * fc + k * ft) * b  # the two blocks sum to K·c − k·ft·b·h
    c = neutral_axis(K, -k * ft * b * h, bars, law.eps_cu, has_axial_force=False)
    eps_s, eps_s_prime = bar_strains(bars, law.eps_cu, c)
    M = block_moment(b, h, fc, ft, BlockFactors(alpha, beta, k), beta * c)
    M += As_prime * steel_stress(bars, eps_s_prime) * (h - bars.d_prime)
    M -= As * steel_stress(bars, eps_s) * (h - bars.d)
    xi_b = beta * law.eps_cu / (law.eps_cu + (fy / Es if As > 0 else PLAIN_LIMIT_STRAIN))
    return HscFlexureOutputs(M=M * 1e-6, x=beta * c, c=c, xi_b=xi_b)
