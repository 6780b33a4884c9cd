"""Flexure with axial force by Eurocode 2."""

import math
from typing import NamedTuple

from kernels import laws, load_checks
from kernels import quantities as q
from kernels.codes import annexes, eurocode2
from kernels.codes.annexes import factor, national
from kernels.codes.eurocode2 import (
    DEPTH_OVER_ECCENTRICITY,
    ECCENTRICITY,
    LEAST_ECCENTRICITY,
    limit,
)
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import (
    Equations,
    Input,
    LoadCheck,
    Notes,
    Option,
    Output,
    Quickly,
    Step,
    model,
)
from kernels.flexure import ultimate_state
from kernels.flexure.bars import (
    NEUTRAL_AXIS_STEP,
    bar_strains,
    neutral_axis,
    steel_stress,
    two_layers,
)
from kernels.flexure.layered_section import DEPTH_STEP, LayeredSection, equilibrium_steps, flange
from kernels.numerics.elementary import given_or
from kernels.steps import only

NATIONAL: dict[str, Input | Option] = {
    "steel_min_fctm": factor("minimum As·fy over fctm·b·d, eq. 9.1N", 0.26, 0.1, 1),
    "steel_min": factor("minimum As over b·d, eq. 9.1N", 0.0013, 0.0003, 0.01),
    "steel_max": factor("maximum steel in one face over Ac, 9.2.1.1(3)", 0.04, 0.01, 0.1),
    "redistribution_k1": national(
        factor("k1 or k3 of eq. 5.10", "where(fc <= 50, 0.44, 0.54)", 0.2, 0.8), UK=0.4
    ),
    "redistribution_k2": national(
        factor("k2 or k4 of eq. 5.10, over 0.6 + 0.0014/εcu2", 1.25, 0.6, 2), UK=1
    ),
    **annexes.COLUMN_STEEL,
    "annex": annexes.annex,
}
NAMES_AFTER_VERSION_2 = tuple(NATIONAL)
LATER_NAMES = ("member", "delta", "M_min", "As_min", "c_max", "M_design", "Mu", "utilisation")

_AREA = "(b * where(given(h), h, d) + where(given(bf), (bf - b) * hf, 0))"
_COLUMN = (
    "(member == 'column' or (member == 'auto' and N > 0 and "
    f"1000 * N > 0.1 * alpha_cc * fc / gamma_c * {_AREA}))"
)
_E0 = f"max(h / {DEPTH_OVER_ECCENTRICITY}, {LEAST_ECCENTRICITY:g})"
_LEAST_MOMENT = f"where(N > 0, N * {_E0} / 1000, 0)"
_CHECK = LoadCheck(
    actions=("Mu",),
    limit=load_checks.strength_limit("moment strength", f"{EUROCODE_2}, 6.1"),
    formula=f"max(max(abs(Mu), {_LEAST_MOMENT}) / M, where(M_min > 0, M_min / abs(Mu), 0))",
    instead={f"M_min <= 0 and abs(Mu) < {_LEAST_MOMENT}": ECCENTRICITY},
    shown=("N",),
)

STEPS: Equations = [
    *eurocode2.DESIGN_LAW_STEPS,
    DEPTH_STEP,
    NEUTRAL_AXIS_STEP,
    Step("eps_top", "eps_cu", clause="figure 6.1", when="c <= h"),
    *only(
        "c > h",
        Step("eps_c2", "min(eps_0, eps_cu)"),
        Step(
            "eps_top", "eps_c2 / (1 - (1 - eps_c2 / eps_cu) * h / c)", clause="figure 6.1, pivot C"
        ),
    ),
    Step("kappa", "eps_top / c", "1/mm"),
    *equilibrium_steps("fyd"),
    Step(
        "M_min",
        unit="kN·m",
        clause="the resistance of the section turned upside down, where that has the sign of M",
        when="N != 0",
    ),
    eurocode2.FCTM_STEP,
    Step("As_min", "max(steel_min_fctm * fctm / fy, steel_min) * b * d", "mm²", "9.2.1.1"),
    Step(
        "c_max",
        "d * (delta - redistribution_k1) / (redistribution_k2 * (0.6 + 0.0014 / eps_cu))",
        "mm",
        "eq. 5.10",
    ),
]


class Ec2FlexureOutputs(NamedTuple):
    M: float
    c: float
    eps_top: float
    eps_s: float
    eps_s_prime: float
    M_min: float
    As_min: float
    c_max: float
    M_design: float


@load_checks.checked(_CHECK)
@model(
    source=f"{EUROCODE_2}, 3.1.7 and 6.1",
    inputs={
        "b": q.b,
        "d": q.d,
        "As": q.As,
        "fc": eurocode2.fc,
        "fy": eurocode2.fy,
        "N": q.N,
        "h": q.h.but(needed_if="N != 0"),
        "As_prime": q.As_prime,
        "d_prime": q.d_prime,
        "Es": q.Es,
        "bf": q.bf,
        "hf": q.hf,
        "gamma_c": annexes.gamma_c,
        "gamma_s": annexes.gamma_s,
        "alpha_cc": annexes.alpha_cc,
        "member": Option(
            ("auto", "beam", "slab", "column"),
            "kind of member, for the code's limits; auto is a column above N = 0.1·fcd·Ac",
        ),
        "delta": Input(
            "1", "redistributed moment over elastic moment", default=1, above=0, valid=(0.7, 1)
        ),
        "Mu": q.Mu,
        **NATIONAL,
    },
    outputs={
        "M": Output(
            "kN·m",
            "design moment resistance about mid-depth",
            resistance=True,
            basis="design",
            least="M_min",
        ),
        "c": q.c,
        "eps_top": Output("1", "strain of the top fibre", auxiliary=True),
        "eps_s": q.eps_s,
        "eps_s_prime": q.eps_s_prime,
        "M_min": Output("kN·m", "least moment with which the section carries N", auxiliary=True),
        "As_min": q.As_min,
        "c_max": Output("mm", "deepest neutral axis that the code allows a beam", auxiliary=True),
        "M_design": q.M_design.but(least="M_min"),
    },
    requires={
        **q.TWO_LAYERS,
        **q.FLANGE,
        **q.STEEL_FITS,
        **q.FLANGE_ABOVE_THE_BARS,
    },
    valid={
        **q.HAS_TENSION_STEEL,
        **q.BUILDABLE,
        **q.FLANGE_IS_COMPRESSED,
        "M_min <= 0": "the section carries this N only with a moment from M_min to M",
    },
    limits={
        f"{_COLUMN} or As >= As_min": limit("minimum steel", "9.2.1.1(1)"),
        f"{_COLUMN} or max(As, As_prime) <= steel_max * {_AREA}": limit(
            "maximum steel", "9.2.1.1(3)"
        ),
        f"{_COLUMN} or c <= c_max": limit("depth of the neutral axis", "5.5(4)"),
        f"N <= 0 or 1000 * M >= N * {_E0}": ECCENTRICITY,
        **{
            f"not {_COLUMN} or {rule}": of_columns
            for rule, of_columns in eurocode2.column_steel_limits("As + As_prime", _AREA).items()
        },
    },
    no_solution="the section cannot carry N at mid-depth",
    typical={
        "fc": 35,
        "As": 1500,
        "N": 1200,
        "d": 440,
        "b": 300,
        "h": 600,
        "fy": 500,
        "As_prime": 1000,
        "d_prime": 50,
    },
    notes=Notes(
        equations=STEPS,
        checked=(
            "Rectangles and T-sections match structuralcodes 0.7.2 to 3e-5. That library omits "
            "the code's strain pivot, so wholly compressed sections are checked by numerical "
            "integration, to 1e-8.",
        ),
        unconfirmed=("No source confirms the steel limits for columns (9.5.2).",),
        unchecked_limits=(
            "A slab has the same limits on its steel as a beam (9.3.1.1). If you give no h, those "
            "limits take the depth of the concrete as d.",
            "Minimum steel for cracks (7.3.2), span over depth (7.4), bar spacing, cover, "
            "anchorage, slenderness (5.8) and the seismic rules of EN 1998 need separate checks.",
        ),
        departures=(
            "The code's detailing rules assume fy of 400 to 600 MPa. We flag fy only outside 200 "
            "to 700 MPa.",
        ),
        caveats=(
            "M compresses the top face and is taken about mid-depth, also for a T-section. Near "
            "the axial limits, an unsymmetric section may carry N only with a moment of the other "
            "sign; that point is `no_solution`.",
            "No second-order effect is applied. Mu is raised to at least N·max(h/30, 20 mm), "
            "about this axis only. `ec2_column_check` checks both axes.",
        ),
    ),
)
def ec2_flexure(
    b: float,
    d: float,
    As: float,
    fc: float,
    fy: float,
    N: float,
    h: float,
    As_prime: float,
    d_prime: float,
    Es: float,
    bf: float,
    hf: float,
    gamma_c: float,
    gamma_s: float,
    alpha_cc: float,
    delta: float,
    steel_min_fctm: float,
    steel_min: float,
    redistribution_k1: float,
    redistribution_k2: float,
    quickly: Quickly,
) -> Ec2FlexureOutputs:
    """Moment resistance of a rectangular or T-section under axial force."""
    h, N = given_or(h, d), N * 1e3
    fcd, fyd = alpha_cc * fc / gamma_c, fy / gamma_s
    law = laws.ec2_law(fc)
    bars = two_layers(As, d, As_prime, d_prime, fyd, Es)
    overhang, hf = flange(b, bf, hf)
    if hf == 0:
        overhang = 0.0
    section = LayeredSection(b, h, overhang, hf, fcd, law, bars)

    # While the compressed zone is a rectangle, its force is K·c.
    k1, k2 = laws.power_law_factors(law.eps_0, law.eps_cu, law.n)
    K = k1 * fcd * (b + overhang)
    c = neutral_axis(K, -N, bars, law.eps_cu, has_axial_force=True)
    rectangle_depth = hf if overhang > 0 else h
    if c <= rectangle_depth:
        eps_top = law.eps_cu
        eps_s, eps_s_prime = bar_strains(bars, eps_top, c)
        M = K * c * (0.5 * h - (1 - k2) * c) + As * steel_stress(bars, eps_s) * (d - 0.5 * h)
        M += As_prime * steel_stress(bars, eps_s_prime) * (0.5 * h - bars.d_prime)
    else:
        M = eps_top = curvature = math.nan
        if (N > 0) & (overhang == 0) & (law.n == 2):  # one branch, to vectorise
            M, eps_top, curvature = ultimate_state.about_the_pivot(section, N)
        if not quickly and math.isnan(M):
            M, eps_top, curvature = ultimate_state.by_search(section, N, rectangle_depth / h)
        c = eps_top / curvature
        eps_s, eps_s_prime = bar_strains(bars, eps_top, c)
    if N < -(As + As_prime) * bars.fy * (1 + 1e-12):  # beyond the strength in pure tension
        M = math.nan
    elif -1e-12 * fcd * b * h * h < M < 0:  # rounding, at the tips of a symmetric diagram
        M = 0.0

    N_central = ultimate_state.carried_centrally(section, K, k2)
    M_min = (
        ultimate_state.least_moment(section, N, N_central, quickly) if N != 0 and M >= 0 else 0.0
    )
    M = math.nan if math.isnan(M_min) else M
    M_min = min(M_min, M) if M_min > 0 else 0.0
    fctm = eurocode2.mean_tensile_strength(fc)
    k2_used = redistribution_k2 * (0.6 + 0.0014 / law.eps_cu)  # eq. 5.10
    return Ec2FlexureOutputs(
        M=M * 1e-6,
        c=c,
        eps_top=eps_top,
        eps_s=eps_s,
        eps_s_prime=eps_s_prime,
        M_min=M_min * 1e-6,
        As_min=max(steel_min_fctm * fctm / fy, steel_min) * b * d,  # eq. 9.1N
        c_max=(delta - redistribution_k1) / k2_used * d,
        M_design=M * 1e-6,
    )
